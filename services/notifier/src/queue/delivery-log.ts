import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { Clock, Log, Metrics } from '#platform';
import { Delivery } from '#tables/notifier';
import { DeliveryAlertReporter } from '../alerts/delivery-alert-reporter.js';
import type { AttemptResult } from '../channels/channel.types.js';
import { EXPIRED_DETAIL } from './delivery-queue.js';
import { FIRST_SMS_POLL_DELAY_MS, getRetryDelaySeconds } from './retry-policy.js';

const MAX_STORED_ATTEMPTS = 20;
const MAX_DETAIL_LENGTH = 500;

/** Records the outcome of a leased delivery, and releases the lease. */
@Injectable()
export class DeliveryLog {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly log: Log,
    private readonly metrics: Metrics,
    private readonly alerts: DeliveryAlertReporter,
  ) {}

  async postpone({ id }: Delivery, until: Date): Promise<void> {
    await this.dataSource.manager.update(Delivery, id, { nextAttemptAt: until, leasedUntil: null });
  }

  async expire({ id }: Delivery): Promise<void> {
    await this.updateDelivery(id, (delivery) => {
      if (delivery.status !== 'pending') return;
      delivery.status = delivery.sentTo.length > 0 ? 'sent' : delivery.failure ? 'failed' : 'skipped';
      delivery.detail = `${EXPIRED_DETAIL}${delivery.detail ? `; ${delivery.detail}` : ''}`;
    });
  }

  async record({ id }: Delivery, attempt: AttemptResult): Promise<void> {
    await this.updateDelivery(id, async (delivery, manager) => {
      const shouldRecord = attempt.failure?.kind !== 'no-address' || delivery.failure !== 'no-address';
      if (shouldRecord) this.appendAttempt(delivery, attempt);
      this.updateStatus(delivery, attempt);
      if (shouldRecord) await this.alerts.report(manager, delivery, attempt);
    });
  }

  private appendAttempt(delivery: Delivery, { channel, sentTo, receipt, file, textId, failure }: AttemptResult): void {
    const now = this.clock.now();
    const outcome = failure?.kind ?? ('sent' as const);
    const detail = (failure?.detail ?? receipt ?? '').replace(/\p{C}+/gu, ' ').slice(0, MAX_DETAIL_LENGTH);
    delivery.attempts = [...delivery.attempts, { at: now.toISOString(), outcome, detail }].slice(-MAX_STORED_ATTEMPTS);
    delivery.attemptCount += 1;
    delivery.channel = channel;
    delivery.sentTo = [...new Set([...delivery.sentTo, ...sentTo])];
    delivery.file = file ?? null;
    delivery.failure = failure?.kind ?? null;
    delivery.detail = detail || null;
    if (sentTo.length > 0) delivery.sentAt ??= now;
    if (textId) Object.assign(delivery, { textId, followAt: new Date(now.getTime() + FIRST_SMS_POLL_DELAY_MS) });

    const labels = { kind: delivery.kind, channel: channel ?? 'none', outcome };
    this.metrics.getCounter('delivery_attempts_total', 'Attempts to send a message', Object.keys(labels)).inc(labels);
    const fields = { site: delivery.siteId, deliveryId: delivery.id, ...labels };
    if (!failure) this.log.info('message sent', fields);
    else if (delivery.attemptCount === 1) this.log.warn('message not sent', { ...fields, detail });
  }

  private updateStatus(delivery: Delivery, { failure }: AttemptResult): void {
    if (!failure) {
      delivery.status = 'sent';
      return;
    }
    // A newer message may have superseded it during the attempt.
    if (delivery.status !== 'pending') return;
    const seconds = getRetryDelaySeconds(delivery, failure);
    if (seconds !== null) delivery.nextAttemptAt = new Date(this.clock.now().getTime() + seconds * 1000);
    else delivery.status = delivery.sentTo.length > 0 ? 'sent' : 'failed';
  }

  private updateDelivery(id: string, mutate: (delivery: Delivery, manager: EntityManager) => void | Promise<void>) {
    return this.dataSource.transaction(async (manager) => {
      const delivery = await manager.findOne(Delivery, { where: { id }, lock: { mode: 'pessimistic_write' } });
      if (!delivery) return;
      await mutate(delivery, manager);
      const { content, sequence, ...changes } = delivery;
      await manager.update(Delivery, id, { ...changes, leasedUntil: null });
    });
  }
}
