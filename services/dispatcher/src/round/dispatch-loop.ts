import { randomUUID } from 'node:crypto';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { ClockGuard, isTransientDatabaseError, queryNextDueTime } from '#database';
import { type EventContext, type EventEnvelope, Outbox } from '#events';
import { Clock, HostingContext, type JobHandle, JobScheduler, Log, withCorrelation } from '#platform';
import { HOUR_MS, addMinutes } from '#time';
import { BoardStore } from '../board/board.store.js';
import { RequestStore } from '../inputs/request.store.js';
import { DispatchMetrics } from '../outputs/dispatch-metrics.js';
import { Debouncer } from './debouncer.js';
import { DispatchRound } from './dispatch-round.js';
import { ReviewStore } from './review.store.js';

const RETRY_MINUTES = 0.5;

/** Runs a dispatch round for each site that has a trigger or is due. */
@Injectable()
export class DispatchLoop implements OnModuleInit {
  private job: JobHandle | null = null;
  private readonly debouncer = new Debouncer();

  constructor(
    private readonly dataSource: DataSource,
    private readonly reviews: ReviewStore,
    private readonly boards: BoardStore,
    private readonly round: DispatchRound,
    private readonly requests: RequestStore,
    private readonly outbox: Outbox,
    private readonly metrics: DispatchMetrics,
    private readonly jobs: JobScheduler,
    private readonly hosting: HostingContext,
    private readonly clock: Clock,
    private readonly clockGuard: ClockGuard,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    // Handlers in this process call `wake`, so notifications matter only for changes by other processes.
    const options = { tables: ['dispatch_trigger', 'dispatch_review'], intervalMs: 1000, isThrottled: true } as const;
    this.job = this.jobs.watch('dispatch', options, async (signal) => {
      await this.debouncer.runDebounced(signal, () => this.processDueSites(this.hosting.serving, signal));
      return this.hosting.serving
        ? queryNextDueTime(this.dataSource, 'SELECT min(due_at) FROM dispatch_review')
        : 'idle';
    });
    if (!this.hosting.serving) return;
    const { manager } = this.dataSource;
    this.jobs.watch('watch rosters and settings', { tables: ['site', 'interpreter'], intervalMs: 5000 }, async () => {
      if (await this.reviews.detectReferenceChanges(manager)) this.wake();
      return 'idle';
    });
    this.clockGuard.scheduleRewindJob(this.jobs, 'dispatch after a clock correction', () =>
      this.reviews.triggerAllSites(manager),
    );
    this.jobs.schedule('forget old requests', HOUR_MS, async () => (await this.requests.purge(manager)) && 'again');
  }

  wake(eventCount = 1): void {
    this.debouncer.recordEvents(eventCount);
    this.job?.wake();
  }

  /** Triggers a round after the handler's transaction commits. */
  async trigger(context: EventContext, { siteid, correlationid }: Pick<EventEnvelope, 'siteid' | 'correlationid'>) {
    await this.reviews.trigger(context.manager, siteid, correlationid);
    context.afterCommit(() => this.wake());
  }

  /** Resolves after all pending triggers and due rounds are processed. */
  async processPending(): Promise<void> {
    await this.reviews.detectReferenceChanges(this.dataSource.manager);
    await this.processDueSites(true);
  }

  private async processDueSites(includeScheduled: boolean, signal?: AbortSignal): Promise<void> {
    for (const siteId of await this.reviews.findDueSiteIds(this.dataSource.manager, includeScheduled)) {
      if (signal?.aborted) return;
      try {
        await this.dataSource.transaction((manager) => this.processSite(manager, siteId));
      } catch (error) {
        if (isTransientDatabaseError(error)) throw error;
        this.log.error('dispatching failed', { siteId, error });
        await this.dataSource.transaction((manager) => this.recordFailure(manager, siteId));
      }
    }
  }

  private async processSite(manager: EntityManager, siteId: string): Promise<void> {
    await this.boards.lock(manager, siteId);
    const { cause, requestIds } = await this.reviews.consumeTriggers(manager, siteId);
    const review = await this.reviews.find(manager, siteId);
    const isDoneByAnotherReplica = cause === null && review !== null && review.dueAt > this.clock.now();
    if (isDoneByAnotherReplica) return;
    const nextRoundAt = await this.metrics.measureRound(() =>
      withCorrelation(cause ?? randomUUID(), () => this.round.run(manager, siteId, requestIds)),
    );
    await this.reviews.scheduleNextRound(manager, siteId, nextRoundAt, false);
    if (review?.failing)
      await this.publishFailureAlert(manager, siteId, 'resolved', 'Interpreters are being assigned again');
  }

  /** Schedules a retry and raises an alert, so that the other sites can continue. */
  private async recordFailure(manager: EntityManager, siteId: string): Promise<void> {
    await this.boards.lock(manager, siteId);
    await this.reviews.consumeTriggers(manager, siteId);
    await this.boards.invalidateCaches(manager, siteId);
    const review = await this.reviews.find(manager, siteId);
    await this.reviews.scheduleNextRound(manager, siteId, addMinutes(this.clock.now(), RETRY_MINUTES), true);
    if (!review?.failing)
      await this.publishFailureAlert(manager, siteId, 'firing', 'Interpreters are not being assigned');
  }

  private async publishFailureAlert(
    manager: EntityManager,
    siteId: string,
    state: 'firing' | 'resolved',
    summary: string,
  ) {
    const detail =
      state === 'firing'
        ? "Check the dispatcher's log for the cause. The dispatcher tries again every 30 seconds."
        : '';
    const at = this.clock.now().toISOString();
    for (const audience of ['coordinator', 'it'] as const) {
      const key = `dispatch-failing:${audience}`;
      await this.outbox.publish(manager, 'alert.changed', siteId, { key, state, audience, summary, detail, at });
    }
  }
}
