import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { ClockGuard, HeartbeatRepository } from '#database';
import { EventProgress, type EventType } from '#events';
import { HostingContext, type JobHandle, JobScheduler, Log, withCorrelation, Clock } from '#platform';
import type { Delivery } from '#tables/notifier';
import { MailRoute } from '../channels/mail-route.js';
import { DeliverySender } from './delivery-sender.js';
import { type ClaimFilter, DeliveryQueue, getConcurrencyKey } from './delivery-queue.js';

const POLL_INTERVAL_MS = 500;
const LEASE_RENEWAL_INTERVAL_MS = 3000;
const MAX_CONCURRENT_SENDS = 12;
/** A send older than this no longer counts toward the concurrency limit, so slow recipients do not block others. */
const SLOW_SEND_MS = 500;
const MAX_IN_FLIGHT_SENDS = 200;
const DRAIN_TIMEOUT_MS = 5000;
const BACKLOG_MS = 5000;
const SCHEDULE_EVENT_TYPES: EventType[] = ['assignment.changed', 'schedule.published'];

interface ActiveSend {
  id: string;
  startedAt: number;
  abort: AbortController;
  completion: Promise<void>;
}

/** Claims and sends due deliveries. */
@Injectable()
export class DeliveryWorker implements OnModuleInit, OnModuleDestroy {
  private readonly activeSends = new Map<string, ActiveSend>();
  private job?: JobHandle;

  constructor(
    private readonly jobs: JobScheduler,
    private readonly hosting: HostingContext,
    private readonly heartbeats: HeartbeatRepository,
    private readonly clock: Clock,
    private readonly clockGuard: ClockGuard,
    private readonly progress: EventProgress,
    private readonly log: Log,
    private readonly queue: DeliveryQueue,
    private readonly mailRoute: MailRoute,
    private readonly sender: DeliverySender,
  ) {}

  onModuleInit(): void {
    const options = { tables: ['delivery'], intervalMs: POLL_INTERVAL_MS, isUnguarded: true } as const;
    this.job = this.jobs.watch('send messages', options, async () => {
      const nextAttemptAt = await this.queue.getNextAttemptTime();
      if (nextAttemptAt !== 'idle' && nextAttemptAt <= this.clock.now()) await this.startDueSends();
      return nextAttemptAt;
    });
    this.clockGuard.scheduleRewindJob(this.jobs, 'requeue after a clock correction', () =>
      this.queue.requeueAfterClockCorrection(),
    );
    this.jobs.scheduleUnguarded('renew leases', LEASE_RENEWAL_INTERVAL_MS, () =>
      this.queue.renewLeases(this.listActiveSends().map(({ id }) => id)),
    );
  }

  async onModuleDestroy(): Promise<void> {
    const activeSends = this.listActiveSends();
    const abortTimer = setTimeout(() => activeSends.forEach(({ abort }) => abort.abort()), DRAIN_TIMEOUT_MS);
    await Promise.all(activeSends.map(({ completion }) => completion));
    clearTimeout(abortTimer);
  }

  wake(): void {
    this.job?.wake();
  }

  private listActiveSends(): ActiveSend[] {
    return [...this.activeSends.values()];
  }

  private async startDueSends(): Promise<void> {
    if (!(await this.queue.hasDue()) || (await this.isStandingBy())) return;
    const recentCount = this.listActiveSends().filter(
      ({ startedAt }) => performance.now() - startedAt < SLOW_SEND_MS,
    ).length;
    const capacity = Math.min(MAX_CONCURRENT_SENDS - recentCount, MAX_IN_FLIGHT_SENDS - this.activeSends.size);
    if (capacity <= 0) return;
    const filter = await this.getClaimFilter();
    for (const delivery of await this.queue.claim(capacity, [...this.activeSends.keys()], filter))
      this.startSend(delivery);
  }

  private async getClaimFilter(): Promise<ClaimFilter> {
    // With a wrong clock, pending deliveries would expire incorrectly.
    if (!this.clockGuard.isTrusted()) return 'fresh-alerts';
    // Later events of a backlog may supersede the queued schedule notifications.
    const before = new Date(this.clockGuard.now().getTime() - BACKLOG_MS);
    return (await this.progress.hasUnhandledEvents('notifier', SCHEDULE_EVENT_TYPES, before)) ? 'no-briefings' : 'all';
  }

  /** A command, or a second server, may lack the settings that the first server sends with. */
  private async isStandingBy(): Promise<boolean> {
    if (this.hosting.serving) return this.mailRoute.isServedByAnotherProcess();
    return (await this.heartbeats.list()).some(({ service, alive }) => service === 'notifier' && alive);
  }

  private startSend(delivery: Delivery): void {
    const abort = new AbortController();
    const completion = withCorrelation(delivery.correlationId, () =>
      this.sender.attemptDelivery(delivery, abort.signal),
    )
      .catch((error: unknown) => this.log.error('an attempt was not recorded', { deliveryId: delivery.id, error }))
      .finally(() => {
        this.activeSends.delete(getConcurrencyKey(delivery));
        this.wake();
      });
    this.activeSends.set(getConcurrencyKey(delivery), {
      id: delivery.id,
      startedAt: performance.now(),
      abort,
      completion,
    });
  }
}
