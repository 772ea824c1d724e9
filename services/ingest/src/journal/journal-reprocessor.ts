import { Injectable } from '@nestjs/common';
import { type EntityManager, MoreThan } from 'typeorm';
import { Keyring } from '#database';
import { Outbox } from '#events';
import { readFhirResource } from '#fhir';
import { Clock } from '#platform';
import { DEFAULT_FEED_ID, DEFAULT_SITE_ID } from '#reference';
import { JournalRow, type JournalStatus } from '#tables/ingest';
import { type ActiveFeed, FeedDirectory } from '../feeds/feed-directory.js';
import { getDefaultFeed, routeHl7 } from '../feeds/feed-router.js';
import { BatchApplier } from '../apply/batch-applier.js';
import { type InboundMessage, toParsedMessage } from '../intake/intake.types.js';
import { SqlTransaction } from '../storage/sql-transaction.js';
import { isFrameError } from './frame-errors.js';

const REPROCESS_BATCH_SIZE = 25;
const READ_BATCH_SIZE = 200;

export type StatusCounts = Record<JournalStatus, number>;

/** Reapplies journal entries with the current settings. Each keeps its timestamp, so it overwrites no later change. */
@Injectable()
export class JournalReprocessor {
  constructor(
    private readonly directory: FeedDirectory,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly keyring: Keyring,
  ) {}

  /** Skips the `ids` that are not in the site's journal. */
  async reprocess(manager: EntityManager, siteId: string, ids: string[]): Promise<StatusCounts> {
    const counts = { applied: 0, ignored: 0, rejected: 0 };
    const feeds = await this.directory.loadFeeds(manager);
    const transaction = await SqlTransaction.fromEntityManager(manager);
    const dataKeys = await this.keyring.getKeys();
    await transaction.lockSite(siteId);
    for (let offset = 0; offset < ids.length; offset += REPROCESS_BATCH_SIZE) {
      const rows = await manager
        .createQueryBuilder(JournalRow, 'entry')
        .addSelect('entry.body')
        .where('entry.id = ANY(:ids) AND entry.siteId = :siteId', {
          ids: ids.slice(offset, offset + REPROCESS_BATCH_SIZE),
          siteId,
        })
        .orderBy('entry.id')
        .getMany();
      const inboundMessages = await Promise.all(rows.map((row) => this.decodeEntry(row, feeds)));
      for (const [site, siteMessages] of Map.groupBy(inboundMessages, ({ feed }) => feed.siteId)) {
        // A message that no feed took may now belong to another site.
        if (site !== siteId) await transaction.lockSite(site);
        const applier = new BatchApplier({ siteId: site, dataKeys, outbox: this.outbox, now: this.clock.now() });
        for (const { status } of await applier.apply(transaction, siteMessages.map(toParsedMessage))) counts[status]++;
      }
    }
    return counts;
  }

  /** A site's applied messages after an id, oldest first, as today's settings read them. Nothing is applied. */
  async *readApplied(
    manager: EntityManager,
    siteId: string,
    afterId = 0,
  ): AsyncGenerator<InboundMessage & { id: number }> {
    const feeds = await this.directory.loadFeeds(manager);
    for (let after = String(afterId); ;) {
      const rows = await manager
        .createQueryBuilder(JournalRow, 'entry')
        .addSelect('entry.body')
        .where({ siteId, status: 'applied', id: MoreThan(after) })
        .orderBy('entry.id')
        .limit(READ_BATCH_SIZE)
        .getMany();
      if (rows.length === 0) return;
      for (const row of rows) yield { ...(await this.decodeEntry(row, feeds)), id: Number(row.id) };
      after = rows[rows.length - 1].id;
    }
  }

  private async decodeEntry(row: JournalRow, feeds: ActiveFeed[]): Promise<InboundMessage> {
    const { siteId, feedId, source, receivedAt, controlId, type } = row;
    const body = await this.keyring.decrypt(row.body);
    const common = { source, receivedAt, journalled: { id: Number(row.id), status: row.status, repeats: row.repeats } };
    if (row.format === 'fhir') {
      const feed =
        feeds.find((candidate) => candidate.siteId === siteId && candidate.id === feedId) ??
        getDefaultFeed(feeds, siteId);
      return {
        ...common,
        feed,
        message: { controlId, type, body, update: readFhirResource(body, { ...feed, now: receivedAt.getTime() }) },
      };
    }
    // A message that no feed took may by now have one, at any site.
    const isUnrouted = feedId === DEFAULT_FEED_ID && siteId === DEFAULT_SITE_ID && row.status === 'rejected';
    const hints = isUnrouted
      ? { isFile: source === 'file' }
      : { siteId, feedId: feedId === DEFAULT_FEED_ID ? undefined : feedId };
    const frameError = isFrameError(row.reason) ? row.reason : undefined;
    const { feed, message } = routeHl7(body, feeds, hints, receivedAt, frameError);
    return { ...common, feed, message };
  }
}
