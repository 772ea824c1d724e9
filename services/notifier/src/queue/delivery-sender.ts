import { Injectable } from '@nestjs/common';
import { isTransientDatabaseError } from '#database';
import { getErrorMessage } from '#input';
import { Clock, sleep } from '#platform';
import { type Site, SiteRepository } from '#reference';
import type { Delivery } from '#tables/notifier';
import {
  type AttemptResult,
  toFailedOutcome,
  type DeliveryRoute,
  type SendOutcome,
} from '../channels/channel.types.js';
import { EmailChannel } from '../channels/email-channel.js';
import { SmsChannel } from '../channels/sms-channel.js';
import { WebhookChannel } from '../channels/webhook-channel.js';
import { MessageComposer } from '../messages/message-composer.js';
import { AddressBook, type Recipient } from './address-book.js';
import { DeliveryLog } from './delivery-log.js';
import { getQuietHoursDeferral } from './quiet-hours.js';
import { ESCALATION_ATTEMPT_COUNT } from './retry-policy.js';

const OUTAGE_RETRY_MS = 500;

/** Makes one attempt at one delivery. */
@Injectable()
export class DeliverySender {
  constructor(
    private readonly clock: Clock,
    private readonly sites: SiteRepository,
    private readonly addressBook: AddressBook,
    private readonly composer: MessageComposer,
    private readonly deliveryLog: DeliveryLog,
    private readonly email: EmailChannel,
    private readonly sms: SmsChannel,
    private readonly webhook: WebhookChannel,
  ) {}

  async attemptDelivery(delivery: Delivery, signal: AbortSignal): Promise<void> {
    const now = this.clock.now();
    if (delivery.expiresAt <= now) return this.deliveryLog.expire(delivery);
    let attempt: AttemptResult;
    try {
      const site = await this.sites.get(delivery.siteId);
      const recipient = await this.addressBook.find(delivery, site);
      const quietUntil = getQuietHoursDeferral(delivery.content, recipient.quietHours, now, site.timeZone);
      if (quietUntil) return await this.deliveryLog.postpone(delivery, quietUntil);
      attempt = await this.tryRoutes(delivery, site, recipient, signal);
    } catch (error) {
      const outcome = toFailedOutcome({ kind: 'transient', detail: getErrorMessage(error) });
      attempt = { ...outcome, channel: null, recipientName: delivery.recipientId };
    }
    await this.recordWithRetry(delivery, attempt, signal);
  }

  private async tryRoutes(
    delivery: Delivery,
    site: Site,
    recipient: Recipient,
    signal: AbortSignal,
  ): Promise<AttemptResult> {
    const recipientName = recipient.name;
    const [preferred, fallback] = recipient.routes;
    if (!preferred)
      return { ...toFailedOutcome({ kind: 'no-address', detail: recipient.remedy }), channel: null, recipientName };

    const outcome = await this.send(preferred, delivery, site, signal);
    // Assignments and codes are urgent, so they fall back on the first failure.
    const shouldFallBack =
      ['assignment', 'code'].includes(delivery.kind) || delivery.attemptCount + 1 >= ESCALATION_ATTEMPT_COUNT;
    if (
      fallback &&
      outcome.failure &&
      (outcome.failure.kind === 'permanent' || outcome.failure.needsMending || shouldFallBack)
    ) {
      const fallbackOutcome = await this.send(fallback, delivery, site, signal);
      const receipt = `sent by email, because ${outcome.failure.detail}`;
      const bypassed = { channel: preferred.channel, failure: outcome.failure };
      if (fallbackOutcome.failure?.kind !== 'permanent')
        return { ...fallbackOutcome, receipt, channel: fallback.channel, recipientName, bypassed };
    }
    return { ...outcome, channel: preferred.channel, recipientName };
  }

  private async send(route: DeliveryRoute, delivery: Delivery, site: Site, signal: AbortSignal): Promise<SendOutcome> {
    const message = await this.composer.compose(delivery, site, route.channel === 'email' ? route.addresses[0] : '');
    const context = { delivery, site, message, signal };
    switch (route.channel) {
      case 'email':
        return this.email.send(route.addresses, context);
      case 'sms':
        if (delivery.textFailure) return toFailedOutcome({ kind: 'permanent', detail: delivery.textFailure });
        return this.sms.send(route.phone, context);
      case 'webhook':
        return this.webhook.send(route.url, route.secret, context);
    }
  }

  /** Retries transient database errors, since an unrecorded send would be repeated. */
  private async recordWithRetry(delivery: Delivery, attempt: AttemptResult, signal: AbortSignal): Promise<void> {
    for (;;) {
      try {
        return await this.deliveryLog.record(delivery, attempt);
      } catch (error) {
        if (signal.aborted || !isTransientDatabaseError(error)) throw error;
        await sleep(OUTAGE_RETRY_MS, signal);
      }
    }
  }
}
