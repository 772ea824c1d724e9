import { Injectable } from '@nestjs/common';
import type { Instant } from '#clinical';
import { IncompleteSearchError, type JsonObject, type SearchPage } from '#fhir';
import { DAY_MS } from '#time';
import { isFullReadDue, getSearchWindow, type TimeWindow } from './poll-schedule.js';
import type { PollContext, PolledType } from './poll.types.js';
import { readOrRecordProblem, ResourceReceiver } from './resource-receiver.js';
import {
  createLastUpdatedFilter,
  searchWithOptionalFilter,
  searchPages,
  createStatusFilter,
} from './resource-search.js';
import { WatchStore } from './watch.store.js';

const ANY_TIME: TimeWindow = { from: 0, to: Date.UTC(9999, 0) };

/** Brings one resource type up to date. Its progress moves only once everything read has been stored. */
@Injectable()
export class ResourceSync {
  constructor(
    private readonly receiver: ResourceReceiver,
    private readonly watchStore: WatchStore,
  ) {}

  /** Returns the time from which this read leaves no gap, and how many resources it read. */
  async sync(poll: PollContext, type: PolledType): Promise<{ from: Instant; messages: number }> {
    const { feed, site, now } = poll;
    const progress = poll.state.types[type];
    const full = isFullReadDue(feed.fhir, site, progress, now);
    if (full) {
      progress.lacks = [];
      await this.watchStore.deleteExpired(poll);
    }
    const window = getSearchWindow(site, progress, now, full ? feed.fhir.horizonDays : 1);
    let messages = 0;
    const store: StoreResources = (resources) => {
      messages += resources.length;
      return this.receiver.receive(poll, type, resources);
    };

    let cursor = await this.readChanges(poll, type, store);
    if (full || cursor === undefined) {
      const serverTime = await this.readWindow(poll, type, window, store);
      cursor ??= serverTime;
    }
    const from = Math.max(progress.readAt ?? 0, window.from);
    Object.assign(progress, { cursor, readAt: now }, full && { fullReadAt: now });
    return { from, messages };
  }

  /** A change of language touches neither appointments nor visits. */
  async syncPatients(poll: PollContext): Promise<void> {
    const progress = poll.state.types.Patient;
    if (isFullReadDue(poll.feed.fhir, poll.site, progress, poll.now))
      Object.assign(progress, { lacks: [], fullReadAt: poll.now });
    const cursor = await this.readChanges(poll, 'Patient', (resources) =>
      this.receiver.receivePatients(poll, resources),
    );
    const { Appointment, Encounter } = poll.state.types;
    progress.cursor =
      cursor ?? Encounter.cursor ?? Appointment.cursor ?? progress.cursor ?? (await this.fetchServerTime(poll));
  }

  /** Returns the server's time at the start. */
  private async readWindow(
    poll: PollContext,
    type: PolledType,
    window: TimeWindow,
    store: StoreResources,
  ): Promise<Instant> {
    const recent = { from: window.from - DAY_MS, to: poll.now + DAY_MS };
    // What began earlier and is still open: some servers match a visit's `date` on its start alone.
    const { query, open, watched } = {
      Appointment: { query: { date: window }, open: null, watched: window },
      Encounter: { query: { date: recent }, open: 'in-progress', watched: { ...recent, from: 0 } },
      ServiceRequest: { query: { authored: recent }, open: 'active', watched: ANY_TIME },
    }[type];
    const read = await storePages(searchPages(poll, type, query), store).catch((error: unknown) => {
      if (error instanceof IncompleteSearchError) return error;
      throw error;
    });
    if (open) await storePages(searchWithOptionalFilter(poll, type, createStatusFilter(open)), store);
    if (read instanceof IncompleteSearchError) throw read;
    await this.readUnseen(poll, type, watched, read ?? poll.now);
    return read ?? poll.now;
  }

  private async fetchServerTime({ client, signal, now }: PollContext): Promise<Instant> {
    return (await client.fetchServerTime(signal))?.getTime() ?? now;
  }

  /** Returns the new cursor, or undefined if the server could not be asked what changed. */
  private async readChanges(
    poll: PollContext,
    type: PolledType | 'Patient',
    store: StoreResources,
  ): Promise<Instant | undefined> {
    const { useLastUpdated, overlapSeconds } = poll.feed.fhir;
    const { cursor, lacks } = poll.state.types[type];
    if (!useLastUpdated || cursor === undefined) return undefined;
    const serverTime = await storePages(
      searchWithOptionalFilter(poll, type, createLastUpdatedFilter(cursor - overlapSeconds * 1000)),
      store,
    );
    return lacks.includes('_lastUpdated') ? undefined : (serverTime ?? poll.now);
  }

  /**
   * Reads by id the open resources that a complete search omitted, to learn whether they were moved, closed or deleted.
   */
  private async readUnseen(
    poll: PollContext,
    type: PolledType,
    window: TimeWindow,
    serverTime: Instant,
  ): Promise<void> {
    // The server's time is cut to the second, and the deletion must not seem older than the last change.
    const meta = { lastUpdated: new Date(serverTime + 999).toISOString() };
    for (const id of await this.watchStore.findUnseenIds(poll, type, window)) {
      const resource = await readOrRecordProblem(poll, type, id);
      if (resource === undefined) continue;
      await this.receiver.receive(poll, type, [
        resource ?? { resourceType: type, id, meta, status: 'entered-in-error' },
      ]);
    }
  }
}

type StoreResources = (resources: JsonObject[]) => Promise<void>;

/** Stores every page, and returns the server's time at the first. */
async function storePages(pages: AsyncIterable<SearchPage>, store: StoreResources): Promise<Instant | undefined> {
  let firstPageTime: Instant | undefined;
  for await (const { resources, serverTime } of pages) {
    firstPageTime ??= serverTime?.getTime();
    await store(resources);
  }
  return firstPageTime;
}
