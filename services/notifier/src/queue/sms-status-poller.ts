import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, LessThanOrEqual } from 'typeorm';
import { withAdvisoryLock, queryNextDueTime } from '#database';
import { Clock, JobScheduler, Settings } from '#platform';
import { Delivery } from '#tables/notifier';
import { HOUR_MS } from '#time';
import { ScheduleNotificationService } from '../schedule-notifications/schedule-notification.service.js';
import { MAX_QUEUED_MS, SmsChannel, type SmsStatus } from '../channels/sms-channel.js';
import { DeliveryWorker } from './delivery-worker.js';
import { FIRST_SMS_POLL_DELAY_MS } from './retry-policy.js';

const POLL_INTERVAL_MS = 2000;
const BATCH_SIZE = 10;
/** Polling stops after this time, since some carriers never confirm delivery. */
const MAX_POLLING_MS = 4 * HOUR_MS;

/** Polls Twilio for SMS status, which needs no inbound connection. A failed SMS is resent by email. */
@Injectable()
export class SmsStatusPoller implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly settings: Settings,
    private readonly jobs: JobScheduler,
    private readonly sms: SmsChannel,
    private readonly notifications: ScheduleNotificationService,
    private readonly worker: DeliveryWorker,
  ) {}

  onModuleInit(): void {
    if (!this.settings.env.TWILIO_ACCOUNT_SID) return;
    const options = { tables: ['delivery'], intervalMs: POLL_INTERVAL_MS, isThrottled: true } as const;
    this.jobs.watch('follow texts', options, async (signal) => {
      const followAt = await queryNextDueTime(this.dataSource, 'SELECT min(follow_at) FROM delivery');
      if (followAt === 'idle' || followAt > this.clock.now()) return followAt;
      return (await withAdvisoryLock(this.dataSource, 'follow texts', () => this.pollDueStatuses(signal))) ?? 'poll';
    });
  }

  private async pollDueStatuses(signal: AbortSignal): Promise<'again' | undefined> {
    const due = await this.dataSource.manager.find(Delivery, {
      where: { followAt: LessThanOrEqual(this.clock.now()) },
      order: { followAt: 'ASC' },
      take: BATCH_SIZE,
    });
    const statuses = await Promise.all(due.map(({ textId }) => this.sms.fetchStatus(textId ?? '', signal)));
    if (signal.aborted) return;
    for (const [index, delivery] of due.entries()) await this.recordStatus(delivery, statuses[index]);
    return due.length === BATCH_SIZE ? 'again' : undefined;
  }

  private async recordStatus(delivery: Delivery, { state, detail }: SmsStatus): Promise<void> {
    const now = this.clock.now().getTime();
    const age = now - (delivery.sentAt ?? delivery.createdAt).getTime();
    if (state === 'failed' || (state === 'queued' && age >= MAX_QUEUED_MS))
      return this.requeueDelivery(delivery, detail);
    const isFinal = state === 'delivered' || age >= MAX_POLLING_MS;
    const followAt = isFinal ? null : new Date(now + Math.max(FIRST_SMS_POLL_DELAY_MS, age / 2));
    await this.dataSource.manager.update(Delivery, delivery.id, { followAt, detail });
  }

  private async requeueDelivery({ id, siteId, recipientId, content }: Delivery, textFailure: string): Promise<void> {
    await this.dataSource.transaction(async (manager) => {
      await this.notifications.lock(manager, siteId);
      const reopened = { status: 'pending' as const, sentTo: [], sentAt: null, nextAttemptAt: this.clock.now() };
      await manager.update(Delivery, id, {
        ...reopened,
        followAt: null,
        textFailure,
        failure: 'permanent',
        detail: textFailure,
      });
      // The last notified state has changed, and the message may be obsolete by now.
      if (content.type === 'schedule' || content.type === 'assignment')
        await this.notifications.reviewInterpreter(manager, {
          siteId,
          date: content.data.date,
          interpreterId: recipientId,
        });
    });
    this.worker.wake();
  }
}
