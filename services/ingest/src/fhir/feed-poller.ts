import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { withAdvisoryLock } from '#database';
import { Outbox, type EventInput } from '#events';
import { FhirError } from '#fhir';
import { Clock, Log } from '#platform';
import { SiteRepository } from '#reference';
import { HOUR_MS } from '#time';
import { CursorStore } from './cursor.store.js';
import { PatientLookup } from './patient-lookup.js';
import { isFullReadDue, isPollDue, getPolledTypes, getNextPollTime } from './poll-schedule.js';
import type { FeedConnection, FhirFeed, PollContext } from './poll.types.js';
import { ResourceSync } from './resource-sync.js';
import { isSearchRejected } from './search-narrowing.js';
import { WatchStore } from './watch.store.js';

const MAX_RETRY_DELAY_SECONDS = 60;
const PATIENT_CACHE_TTL_MS = HOUR_MS;

/** Makes one poll of one feed if it is due and no other process is making it. */
@Injectable()
export class FeedPoller {
  constructor(
    private readonly dataSource: DataSource,
    private readonly sites: SiteRepository,
    private readonly cursors: CursorStore,
    private readonly watchStore: WatchStore,
    private readonly resources: ResourceSync,
    private readonly lookup: PatientLookup,
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  /** Returns the time of the next check, or undefined if another process holds the feed's lock. */
  pollIfDue(feed: FhirFeed, connection: FeedConnection, signal: AbortSignal): Promise<number | undefined> {
    return withAdvisoryLock(this.dataSource, `fhir-poll ${feed.siteId} ${feed.id}`, async () => {
      const site = await this.sites.get(feed.siteId);
      const { state, polledAt } = await this.cursors.load(feed);
      const now = this.clock.now().getTime();
      if (!isPollDue(feed.fhir, site, state, polledAt, now))
        return getNextPollTime(feed.fhir, state, polledAt ?? now, now);
      if (polledAt === null) await this.watchStore.deleteAll(feed);
      await this.runPoll({ ...connection, feed, site, state, now, signal, problems: new Set() });
      return getNextPollTime(feed.fhir, state, now, now);
    });
  }

  private async runPoll(poll: PollContext): Promise<void> {
    const { feed, state, now } = poll;
    const wasFailing = state.notBefore > 0;
    state.round++;
    state.notBefore = 0;
    evictStalePatients(poll);
    const observed: EventInput<'feed.observed'>[] = [];
    const steps = getPolledTypes(feed).map((type) => async () => {
      const { from: since, messages } = await this.resources.sync(poll, type);
      const [from, to] = [since, now].map((instant) => new Date(instant).toISOString());
      const carries = [type === 'Encounter' ? ('visit' as const) : ('appointment' as const)];
      if (from < to && type !== 'ServiceRequest')
        observed.push({ feedId: feed.id, source: 'fhir', from, to, messages, carries });
    });
    steps.push(() => this.resources.syncPatients(poll));
    if (feed.fhir.lookUpPatients) steps.push(() => this.lookup.run(poll));
    for (const step of steps) if (!(await runStep(poll, step, this.clock))) break;

    const failed = state.notBefore > 0;
    await this.dataSource.transaction(async (manager) => {
      await this.cursors.save(poll, failed, manager);
      for (const interval of observed) await this.outbox.publish(manager, 'feed.observed', feed.siteId, interval);
    });
    const fields = { siteId: feed.siteId, feedId: feed.id };
    if (failed && !wasFailing) this.log.warn('FHIR poll failed', { ...fields, error: [...poll.problems].join('; ') });
    if (wasFailing && !failed) this.log.info('FHIR poll recovered', fields);
  }
}

/** Runs `step` and records a FHIR failure in `poll`. Returns false if the remaining steps should be skipped. */
async function runStep(poll: PollContext, step: () => Promise<void>, clock: Clock): Promise<boolean> {
  try {
    await step();
    return true;
  } catch (error) {
    poll.signal.throwIfAborted();
    if (!(error instanceof FhirError)) throw error;
    poll.problems.add(isSearchRejected(error) ? `${error.message}; run "dragoman doctor" to see why` : error.message);
    const retryMs = Math.min(poll.feed.fhir.pollSeconds, MAX_RETRY_DELAY_SECONDS) * 1000;
    poll.state.notBefore = clock.now().getTime() + Math.max(retryMs, error.retryAfterMs);
    return error.retryAfterMs === 0 && error.status !== 401 && error.status !== 429;
  }
}

function evictStalePatients({ feed, site, state, now, fetchedAt }: PollContext): void {
  const full = feed.fhir.appointments.enabled && isFullReadDue(feed.fhir, site, state.types.Appointment, now);
  for (const [key, time] of fetchedAt) if (full || Math.abs(now - time) >= PATIENT_CACHE_TTL_MS) fetchedAt.delete(key);
}
