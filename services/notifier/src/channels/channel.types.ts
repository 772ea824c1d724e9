import type { Site } from '#reference';
import type { DeliveryChannel, Delivery, DeliveryFailureKind } from '#tables/notifier';
import type { OutboundMessage } from '../messages/message.types.js';

export type DeliveryRoute =
  | { channel: 'email'; addresses: string[] }
  | { channel: 'sms'; phone: string }
  | { channel: 'webhook'; url: string; secret: string };

export interface SendContext {
  delivery: Delivery;
  site: Site;
  message: OutboundMessage;
  signal: AbortSignal;
}

export interface SendFailure {
  kind: DeliveryFailureKind;
  detail: string;
  /** The fault lies with the mail server or with Twilio, and not with this recipient. */
  serverFault?: boolean;
  /** True for a configuration error, which raises an alert immediately. */
  needsMending?: boolean;
  retryAfterSeconds?: number;
}

/** A mail to several addresses can both reach some and fail for others. */
export interface SendOutcome {
  sentTo: string[];
  receipt?: string;
  file?: string;
  /** Twilio's SID of an accepted SMS. */
  textId?: string;
  failure?: SendFailure;
}

export interface AttemptResult extends SendOutcome {
  channel: DeliveryChannel | null;
  recipientName: string;
  /** The preferred channel's failure, if the attempt fell back to email. */
  bypassed?: { channel: DeliveryChannel; failure: SendFailure };
}

export function toFailedOutcome(failure: SendFailure): SendOutcome {
  return { sentTo: [], failure };
}
