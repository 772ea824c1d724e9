import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { DataSource, In, LessThan, LessThanOrEqual } from 'typeorm';
import { withAdvisoryLock, queryNextDueTime } from '#database';
import { Clock, HostingContext, JobScheduler, Log, Settings, type JobHandle } from '#platform';
import { ChartEntryRow } from '#tables/ingest';
import { DAY_MS, HOUR_MS } from '#time';
import { FeedDirectory } from '../feeds/feed-directory.js';
import { ChartSender } from './chart-sender.js';
import { isWriteBackFeed, type WriteBackFeed } from './chart.types.js';

const POLL_INTERVAL_MS = 2000;
/** Each holds a database connection for its lock. */
const MAX_CONCURRENT_FEEDS = 3;

/** Sends due entries, sequentially within a feed and concurrently across feeds. */
@Injectable()
export class ChartWorker implements OnModuleInit, OnModuleDestroy {
  private readonly running = new Map<string, Promise<void>>();
  private job?: JobHandle;

  constructor(
    private readonly dataSource: DataSource,
    private readonly directory: FeedDirectory,
    private readonly sender: ChartSender,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    const options = { tables: ['ingest_chart_entry'], intervalMs: POLL_INTERVAL_MS, isThrottled: true } as const;
    this.job = this.jobs.watch('chart entries', options, async (signal) => {
      await this.startDueFeeds(signal);
      return queryNextDueTime(
        this.dataSource,
        `SELECT min(next_attempt_at) FROM ingest_chart_entry WHERE status = 'pending'`,
      );
    });
    this.jobs.schedule('chart retention', HOUR_MS, () => this.purgeExpiredEntries());
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all(this.running.values());
  }

  private async startDueFeeds(signal: AbortSignal): Promise<void> {
    const due = await this.dataSource.query<{ siteId: string; feedId: string }[]>(
      `SELECT site_id AS "siteId", feed_id AS "feedId" FROM ingest_chart_entry
       WHERE status = 'pending' AND next_attempt_at <= $1 GROUP BY 1, 2 ORDER BY min(next_attempt_at)`,
      [this.clock.now()],
    );
    const feeds = due.length > 0 ? (await this.directory.loadFeeds()).filter(isWriteBackFeed) : [];
    for (const { siteId, feedId } of due) {
      const key = `chart ${siteId} ${feedId}`;
      const feed = feeds.find((candidate) => candidate.siteId === siteId && candidate.id === feedId);
      if (!feed) await this.skipPendingEntries(siteId, feedId);
      if (!feed?.enabled || this.running.has(key) || this.running.size >= MAX_CONCURRENT_FEEDS) continue;
      const work = withAdvisoryLock(this.dataSource, key, () => this.sendDueEntries(feed, signal))
        .catch((error: unknown) => this.log.error('a chart entry was not recorded', { siteId, feedId, error }))
        .finally(() => this.running.delete(key));
      this.running.set(key, work);
    }
  }

  /** Stops after one poll interval, so that changed settings apply and other feeds are not starved. */
  private async sendDueEntries(feed: WriteBackFeed, signal: AbortSignal): Promise<void> {
    const startedAt = performance.now();
    while (!signal.aborted && performance.now() - startedAt < POLL_INTERVAL_MS) {
      const entry = await this.dataSource.manager.findOne(ChartEntryRow, {
        where: {
          siteId: feed.siteId,
          feedId: feed.id,
          status: 'pending',
          nextAttemptAt: LessThanOrEqual(this.clock.now()),
        },
        // Ordering by attempts keeps an entry that always fails from blocking the others.
        order: { attemptCount: 'ASC', sequence: 'ASC' },
      });
      if (!entry) return;
      await this.sender.deliver(feed, entry);
    }
    this.job?.wake();
  }

  private async skipPendingEntries(siteId: string, feedId: string): Promise<void> {
    const detail = `The feed ${feedId} no longer writes back`;
    await this.dataSource.manager.update(
      ChartEntryRow,
      { siteId, feedId, status: 'pending' },
      { status: 'skipped', detail },
    );
  }

  private async purgeExpiredEntries(): Promise<void> {
    const before = new Date(this.clock.now().getTime() - this.settings.env.DRAGOMAN_RETAIN_IDENTITY_DAYS * DAY_MS);
    await this.dataSource.manager.delete(ChartEntryRow, {
      status: In(['sent', 'skipped']),
      queuedAt: LessThan(before),
    });
  }
}
