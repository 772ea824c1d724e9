import { EventEmitter, once } from 'node:events';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { getErrorMessage } from '#input';
import { Clock, HostingContext, JobScheduler, Log, Metrics, sleep } from '#platform';
import { listBacklogs } from '#tables/ingest';
import { ApplyExecutor } from '../apply/apply-executor.js';
import type { BacklogResult } from '../apply/apply-runner.js';
import { FeedDirectory } from '../feeds/feed-directory.js';
import { FeedMonitor } from '../monitoring/feed-monitor.js';
import { type AppendedRow, UnappliedRows } from './unapplied-rows.js';

/** The poll finds only what another process stored before it died. */
const ORPHAN_POLL_INTERVAL_MS = 10_000;
/** While messages keep arriving, the delay between transactions doubles, since a large batch costs less per message. */
const BATCH_DELAY_MS = { min: 30, max: 480 };
const RETRY_DELAY_MS = 1000;
/** Far below a sender's acknowledgement timeout, so that a stalled applier causes no resend. */
const MAX_ACKNOWLEDGEMENT_DELAY_MS = 1000;
const SHUTDOWN_TIMEOUT_MS = 10_000;

/** Applies acknowledged messages in order. Each site has its own loop, so a locked site delays no other. */
@Injectable()
export class BacklogApplier implements OnModuleInit {
  private readonly unapplied = new Map<string, UnappliedRows>();
  private readonly loops = new Map<string, Promise<void>>();
  private readonly progress = new EventEmitter().setMaxListeners(0);
  private readonly stopController = new AbortController();
  private readonly delayedCounter: ReturnType<Metrics['getCounter']>;
  private stopDeadline = Infinity;

  constructor(
    private readonly executor: ApplyExecutor,
    private readonly directory: FeedDirectory,
    private readonly monitor: FeedMonitor,
    private readonly dataSource: DataSource,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly clock: Clock,
    private readonly log: Log,
    metrics: Metrics,
  ) {
    const help = 'Acknowledgements delayed because the backlog was over its bound';
    this.delayedCounter = metrics.getCounter('ingest_delayed_total', help, ['site']);
  }

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    // A simulation starts the worker only when it first has a full batch.
    if (!this.clock.isSimulated) this.executor.startWorker();
    this.jobs.scheduleUnguarded('ingest backlog', ORPHAN_POLL_INTERVAL_MS, async () => {
      for (const { siteId } of await listBacklogs(this.dataSource.manager)) this.startLoop(siteId);
    });
  }

  notifyAppended(siteId: string, row: AppendedRow): void {
    this.getUnappliedRows(siteId).add(row);
    this.startLoop(siteId);
  }

  /** Waits while the site's backlog is over its bound, for at most `MAX_ACKNOWLEDGEMENT_DELAY_MS`. */
  async waitForCapacity(siteId: string): Promise<void> {
    const isOverBound = () => this.getUnappliedRows(siteId).isOverBound(this.clock.now().getTime());
    if (!isOverBound()) return;
    this.delayedCounter.inc({ site: siteId });
    const signal = AbortSignal.timeout(MAX_ACKNOWLEDGEMENT_DELAY_MS);
    while (!signal.aborted && isOverBound()) await once(this.progress, 'batch', { signal }).catch(() => undefined);
  }

  /** For a command: applies every message that was acknowledged before the call. Safe beside a running server. */
  async applyAll(): Promise<void> {
    const backlogs = await listBacklogs(this.dataSource.manager);
    for (const { siteId, lastId } of backlogs) {
      let result;
      do result = await this.applyBatch(siteId);
      while (result.hasMore && result.lastId < lastId);
    }
    if (backlogs.length > 0) await this.monitor.flush();
  }

  /** Finishes the backlog, unless that fails or takes over `SHUTDOWN_TIMEOUT_MS`. The next start applies any rest. */
  async stop(): Promise<void> {
    this.stopDeadline = performance.now() + SHUTDOWN_TIMEOUT_MS;
    this.stopController.abort();
    await this.waitUntilIdle();
  }

  /** Waits for this process's running loops, which also record their outcomes for monitoring. */
  async waitUntilIdle(): Promise<void> {
    await Promise.all(this.loops.values());
  }

  private getUnappliedRows(siteId: string): UnappliedRows {
    return this.unapplied.getOrInsertComputed(siteId, () => new UnappliedRows());
  }

  private startLoop(siteId: string): void {
    if (!this.loops.has(siteId)) this.loops.set(siteId, this.runLoop(siteId));
  }

  private async runLoop(siteId: string): Promise<void> {
    const { signal } = this.stopController;
    const rows = this.getUnappliedRows(siteId);
    let lastFailure: string | null = null;
    let delayMs = BATCH_DELAY_MS.min;
    do {
      try {
        const lastStoredId = rows.lastId;
        const { hasMore, lastId } = await this.applyBatch(siteId);
        // A row stored during the batch may be missing from it, even if another process's later row is not.
        rows.removeThrough(hasMore ? lastId : lastStoredId);
        this.progress.emit('batch');
        lastFailure = null;
        if (hasMore) continue;
        if (rows.lastId === 0) break;
        await sleep(delayMs, signal);
        delayMs = Math.min(2 * delayMs, BATCH_DELAY_MS.max);
      } catch (error) {
        if (getErrorMessage(error) !== lastFailure)
          this.log.error('the backlog cannot be applied', { site: siteId, error });
        lastFailure = getErrorMessage(error);
        if (signal.aborted) break;
        await sleep(RETRY_DELAY_MS, signal);
      }
    } while (performance.now() < this.stopDeadline);
    this.loops.delete(siteId);
  }

  private async applyBatch(siteId: string): Promise<BacklogResult> {
    const feeds = await this.directory.listCachedFeeds();
    const result = await this.executor.applyBacklog(siteId);
    if (result.hasMore && this.hosting.serving) this.executor.startWorker();
    for (const [feedId, outcomes] of Map.groupBy(result.outcomes, (outcome) => outcome.feedId)) {
      const feed = feeds.find((candidate) => candidate.siteId === siteId && candidate.id === feedId);
      if (feed) this.monitor.recordOutcomes(feed, outcomes);
      for (const { status, repeat, journalId, reason } of outcomes.map(({ receipt }) => receipt))
        if (status === 'rejected' && !repeat)
          this.log.warn('a message was rejected', { feed: feedId, journalId, reason });
    }
    return result;
  }
}
