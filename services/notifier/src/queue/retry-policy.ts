import type { Delivery } from '#tables/notifier';
import type { SendFailure } from '../channels/channel.types.js';

/** Short, so that messages go soon after an outage ends. */
const MAX_BACKOFF_SECONDS = 30;
const MAX_RETRY_DELAY_SECONDS = 900;
const MISSING_ADDRESS_RETRY_SECONDS = 5;
/** Twilio takes no idempotency key, so each repeat may ring a phone again. */
const MAX_AMBIGUOUS_SMS_ATTEMPTS = 3;

/** Delay before the first SMS status poll. */
export const FIRST_SMS_POLL_DELAY_MS = 5000;

/** The attempt, after about 90 s, at which a transient failure raises an alert and falls back to email. */
export const ESCALATION_ATTEMPT_COUNT = 8;

/** Seconds until the next attempt, or null to give up. `delivery` already counts the attempt that failed. */
export function getRetryDelaySeconds(delivery: Delivery, failure: SendFailure): number | null {
  switch (failure.kind) {
    case 'permanent':
      return null;
    case 'no-address':
      return delivery.recipientKind === 'agency' ? MISSING_ADDRESS_RETRY_SECONDS : null;
    case 'transient': {
      const backOff = Math.min(2 ** (delivery.attemptCount - 1), MAX_BACKOFF_SECONDS);
      return Math.min(Math.max(backOff, failure.retryAfterSeconds ?? 0), MAX_RETRY_DELAY_SECONDS);
    }
    case 'ambiguous': {
      const ambiguousCount = delivery.attempts.filter(({ outcome }) => outcome === 'ambiguous').length;
      if (delivery.channel === 'sms' && ambiguousCount >= MAX_AMBIGUOUS_SMS_ATTEMPTS) return null;
      return Math.min(3 ** ambiguousCount, MAX_RETRY_DELAY_SECONDS);
    }
  }
}
