import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Clock } from '#platform';
import type { Delivery } from '#tables/notifier';
import type { AttemptResult } from '../channels/channel.types.js';
import { ESCALATION_ATTEMPT_COUNT } from '../queue/retry-policy.js';
import { AlertService } from './alert.service.js';
import { buildChannelDownAlert } from './channel-down-alert.js';

/** Twilio's errors for a suspended account, and for a toll-free or 10DLC number that is not registered. */
const TWILIO_ACCOUNT_ERROR_PATTERN = /error (30002|30032|30034)\b/;

/** Raises one alert per unreachable order, recipient or channel, and resolves it on the next successful delivery. */
@Injectable()
export class DeliveryAlertReporter {
  constructor(
    private readonly clock: Clock,
    private readonly alertService: AlertService,
  ) {}

  async report(manager: EntityManager, delivery: Delivery, attempt: AttemptResult): Promise<void> {
    const { siteId, recipientKind, recipientId } = delivery;
    const { failure, channel, recipientName } = attempt;
    const at = this.clock.now().toISOString();
    const isOrder = recipientKind === 'agency';
    const recipientKey = `undelivered:${isOrder ? delivery.reference : `${recipientKind}:${recipientId}`}`;
    const channelKey = `channel-down:${channel}`;
    const raiseAlert = (
      key: string,
      audience: 'coordinator' | 'it',
      summary: string,
      advice: string,
      isNotice = false,
    ) =>
      this.alertService.raise(manager, siteId, {
        key,
        state: isNotice ? 'notice' : 'firing',
        audience,
        summary,
        detail: `${failure?.kind === 'no-address' ? 'To fix this' : 'Cause'}: ${delivery.detail}.\n\n${advice}`,
        at,
      });

    const { bypassed } = attempt;
    if (
      bypassed?.failure.serverFault &&
      (bypassed.failure.needsMending || delivery.attemptCount >= ESCALATION_ATTEMPT_COUNT)
    )
      await this.alertService.raise(
        manager,
        siteId,
        buildChannelDownAlert(bypassed.channel, bypassed.failure.detail, at),
      );

    if (delivery.status === 'sent') {
      for (const key of [channelKey, recipientKey]) await this.alertService.resolve(manager, siteId, key, at);
      if (delivery.textFailure) await this.reportUndeliveredSms(manager, delivery, recipientName, at);
      if (!failure) return;
      const key = `address-refused:${recipientKind}:${recipientId}:${at.slice(0, 10)}`;
      return raiseAlert(
        key,
        'it',
        `An address of ${recipientName} was refused`,
        'The other addresses accepted the message.',
        true,
      );
    }
    const isPersistent = delivery.attemptCount === ESCALATION_ATTEMPT_COUNT || failure?.needsMending;
    if (!failure || !(isPersistent || delivery.status === 'failed' || failure.kind === 'no-address')) return;

    const isRetried = delivery.status === 'pending';
    const advice = isRetried
      ? 'The message is sent as soon as that is fixed.'
      : 'Fix that, then retry the delivery in the console.';
    if (failure.serverFault && channel)
      await this.alertService.raise(manager, siteId, buildChannelDownAlert(channel, delivery.detail ?? '', at, advice));
    if (isOrder) {
      const summary = `Order ${delivery.reference} has not reached ${recipientName}`;
      await raiseAlert(recipientKey, 'coordinator', summary, `${advice} If time is short, phone the agency.`);
    } else if (!failure.serverFault || !isRetried || (channel === 'sms' && recipientKind === 'interpreter')) {
      const audience = recipientKind === 'interpreter' ? 'coordinator' : 'it';
      await raiseAlert(recipientKey, audience, `Messages are not reaching ${recipientName}`, advice);
    }
  }

  /** Sends one notice a day: to IT for a Twilio account error, otherwise to the coordinator. */
  private async reportUndeliveredSms(
    manager: EntityManager,
    delivery: Delivery,
    name: string,
    at: string,
  ): Promise<void> {
    const isAccountError = TWILIO_ACCOUNT_ERROR_PATTERN.test(delivery.textFailure ?? '');
    await this.alertService.raise(manager, delivery.siteId, {
      key: `text-lost:${isAccountError ? 'all' : `interpreter:${delivery.recipientId}`}:${at.slice(0, 10)}`,
      state: 'notice',
      audience: isAccountError ? 'it' : 'coordinator',
      summary: isAccountError ? 'Texts are not arriving' : `A text did not reach ${name}`,
      detail: `Cause: ${delivery.textFailure}.\n\nThe message went by email instead.`,
      at,
    });
  }
}
