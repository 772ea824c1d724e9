import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { In, type EntityManager } from 'typeorm';
import { CommandRejectedError, type EventData } from '#events';
import { Clock } from '#platform';
import { ChartEntryRow, type ChartOutcome } from '#tables/ingest';
import { FeedDirectory } from '../feeds/feed-directory.js';
import { ChartSources, selectWriteBackFeed } from './chart-sources.js';
import { isWriteBackFeed, type WriteBackFeed } from './chart.types.js';
import { createShortId } from './result-content.js';

const LOCKED = { mode: 'pessimistic_write' } as const;

/** Keeps one entry for each visit, holding its latest outcome. */
@Injectable()
export class ChartQueue {
  constructor(
    private readonly directory: FeedDirectory,
    private readonly sources: ChartSources,
    private readonly clock: Clock,
  ) {}

  async addOutcome(manager: EntityManager, siteId: string, ended: EventData<'visit.ended'>): Promise<void> {
    const { visitId: id, version, requestId, parentRequestId, seat } = ended;
    if (seat > 1) return;
    const existing = await manager.findOne(ChartEntryRow, { where: { id }, lock: LOCKED });
    const feeds = await this.loadWriteBackFeeds(manager, siteId);
    if (existing ? existing.version >= version : feeds.length === 0) return;
    const outcome = toChartOutcome(ended);
    if (isDeepStrictEqual(existing?.outcome, outcome))
      return void (await manager.update(ChartEntryRow, id, { version }));
    const entry = existing ?? manager.create(ChartEntryRow, { id, siteId, reference: createShortId(id) });
    Object.assign(entry, { requestId, parentRequestId, version, revision: version, outcome, isReleased: false });
    await this.enqueue(manager, entry, feeds);
  }

  /** Retries or dismisses the entry `entryId`, or all failed entries if it is null. Returns the number of entries. */
  async settleEntries(manager: EntityManager, siteId: string, { entryId, action, by }: EventData<'chart.settle'>) {
    const status = In(action === 'retry' && entryId ? ['pending', 'failed', 'skipped'] : ['failed']);
    const where = { siteId, status, ...(entryId && { id: entryId }) };
    const entries = await manager.find(ChartEntryRow, { where, lock: LOCKED });
    if (entryId && entries.length === 0)
      throw new CommandRejectedError(
        action === 'retry' ? 'The chart has that entry already' : 'Only a failed entry can be dismissed',
      );
    const feeds = await this.loadWriteBackFeeds(manager, siteId);
    for (const entry of entries) {
      if (action === 'dismiss') {
        await manager.update(ChartEntryRow, entry.id, { status: 'skipped', detail: `Dismissed by ${by}` });
        continue;
      }
      // Only an explicit retry of one stopped entry may risk a duplicate result.
      entry.isReleased = entryId !== null && entry.status !== 'pending';
      // Rebuild a rejected draft from the patient's latest message.
      if (!entry.unanswered && entry.status !== 'pending') entry.draft = null;
      await this.enqueue(manager, entry, feeds);
    }
    return { entries: entries.length };
  }

  private async enqueue(manager: EntityManager, entry: ChartEntryRow, feeds: WriteBackFeed[]): Promise<void> {
    const now = this.clock.now();
    let detail: string | null = null;
    if (!entry.written && !entry.unanswered && entry.status !== 'pending') {
      const sources = await this.sources.findSources(entry, manager);
      const origin = [...sources.visit, ...sources.patient].at(0)?.feedId;
      entry.feedId = selectWriteBackFeed(sources, feeds)?.id ?? null;
      if (!entry.feedId)
        detail = origin ? `No feed writes back for the feed ${origin}` : 'No message in the journal names its patient';
    }
    // Keep the delay after an unanswered write, which the server may still be processing.
    const nextAttemptAt = entry.unanswered && entry.status === 'pending' ? entry.nextAttemptAt : now;
    const status = entry.feedId ? 'pending' : 'skipped';
    await manager.save(Object.assign(entry, { status, detail, attemptCount: 0, queuedAt: now, nextAttemptAt }));
  }

  private async loadWriteBackFeeds(manager: EntityManager, siteId: string): Promise<WriteBackFeed[]> {
    return (await this.directory.loadFeeds(manager)).filter(isWriteBackFeed).filter((feed) => feed.siteId === siteId);
  }
}

function toChartOutcome(ended: EventData<'visit.ended'>): ChartOutcome {
  const { outcome, presumed, language, mode, interpreterId, interpreterName, dueAt, start, minutes, vendor } = ended;
  const vendorName = vendor?.name ?? null;
  return { outcome, presumed, language, mode, interpreterId, interpreterName, vendorName, dueAt, start, minutes };
}
