import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { FhirClient } from '#fhir';
import { getErrorMessage } from '#input';
import { HostingContext, JobScheduler, Log, Settings, type NextRun, sleep } from '#platform';
import { FeedDirectory } from '../feeds/feed-directory.js';
import { FeedPoller } from './feed-poller.js';
import { getPolledTypes, getReadAccess } from './poll-schedule.js';
import type { FeedConnection, FhirFeed } from './poll.types.js';

interface CachedFeed {
  /** The connection settings, as text. */
  source: string;
  connection: FeedConnection;
  lastFailure?: string;
  nextCheckAt?: number;
}

const SCHEDULER_INTERVAL_MS = 2000;
const CHECK_TIMEOUT_MS = 200;
/** Each poll holds a database connection for its lock. */
const MAX_CONCURRENT_POLLS = 6;

/** Starts the polls of all FHIR feeds side by side, so that a slow server holds up no other. */
@Injectable()
export class PollScheduler implements OnModuleInit, OnModuleDestroy {
  private readonly feedCache = new Map<string, CachedFeed>();
  private readonly running = new Map<string, Promise<void>>();

  constructor(
    private readonly directory: FeedDirectory,
    private readonly poller: FeedPoller,
    private readonly settings: Settings,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    const options = {
      tables: ['feed', 'site', 'ingest_fhir_cursor'],
      intervalMs: SCHEDULER_INTERVAL_MS,
      isThrottled: true,
    } as const;
    this.jobs.watch('fhir polls', options, (signal) => this.startPolls(signal));
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private async startPolls(signal: AbortSignal): Promise<NextRun> {
    const keys: string[] = [];
    for (const feed of await this.directory.loadFeeds()) {
      const key = `${feed.siteId} ${feed.id}`;
      if (feed.kind !== 'fhir' || !feed.enabled || !feed.fhir) continue;
      keys.push(key);
      if (this.running.has(key)) continue;
      if (this.running.size >= MAX_CONCURRENT_POLLS) await Promise.race(this.running.values());
      if (signal.aborted) return 'idle';
      this.running.set(
        key,
        this.pollFeed(key, { ...feed, fhir: feed.fhir }, signal).finally(() => this.running.delete(key)),
      );
    }
    if (keys.length === 0) return 'idle';
    // A poll that is still running after this wait has no next time yet, so the scheduler checks again.
    await Promise.race([Promise.all(this.running.values()), sleep(CHECK_TIMEOUT_MS)]);
    return new Date(Math.min(...keys.map((key) => this.feedCache.get(key)?.nextCheckAt ?? 0)));
  }

  private async pollFeed(key: string, feed: FhirFeed, signal: AbortSignal): Promise<void> {
    const source = JSON.stringify([feed.fhir, getPolledTypes(feed)]);
    let cached = this.feedCache.get(key);
    if (cached?.source !== source) {
      const client = new FhirClient(feed.fhir, this.settings, getReadAccess(feed));
      cached = { source, connection: { client, fetchedAt: new Map(), locations: new Map() } };
      this.feedCache.set(key, cached);
    }
    cached.nextCheckAt = undefined;
    try {
      cached.nextCheckAt = await this.poller.pollIfDue(feed, cached.connection, signal);
      cached.lastFailure = undefined;
    } catch (error) {
      if (signal.aborted || cached.lastFailure === getErrorMessage(error)) return;
      cached.lastFailure = getErrorMessage(error);
      this.log.error('FHIR poll could not be stored', { siteId: feed.siteId, feedId: feed.id, error });
    }
  }
}
