import { Injectable } from '@nestjs/common';
import { Clock, Settings } from '#platform';
import { MINUTE_MS } from '#time';
import { type SendFailure, toFailedOutcome, type SendContext, type SendOutcome } from './channel.types.js';
import { formatBasicAuthorization, sendHttpRequest, type HttpResponseSummary } from './http-request.js';

const MESSAGING_SERVICE_SID_PATTERN = /^MG[0-9a-f]{32}$/i;
/** Twilio discards an SMS that it has queued for this long, and the notifier sends an email instead. */
export const MAX_QUEUED_MS = 5 * MINUTE_MS;
/** Twilio's 400 errors for an invalid, foreign or SMS-incapable `From`, and for a missing or empty Messaging Service. */
const SENDER_ERROR_CODES = new Set([21212, 21601, 21606, 21659, 21660, 21661, 21701, 21704]);
const CONFIGURATION_RETRY_SECONDS = 60;

const STATE_BY_TWILIO_STATUS: Partial<Record<string, SmsStatus['state']>> = {
  accepted: 'queued',
  queued: 'queued',
  sending: 'queued',
  delivered: 'delivered',
  read: 'delivered',
  failed: 'failed',
  undelivered: 'failed',
  canceled: 'failed',
};

export interface SmsStatus {
  /** `unknown`: the carrier has not reported a status, or the request to Twilio failed. */
  state: 'queued' | 'delivered' | 'failed' | 'unknown';
  detail: string;
}

/** Creates and reads Messages through Twilio's REST API. */
@Injectable()
export class SmsChannel {
  constructor(
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  async send(phone: string, { delivery, message, signal }: SendContext): Promise<SendOutcome> {
    const { TWILIO_FROM = '' } = this.settings.env;
    const validityMs = Math.min(MAX_QUEUED_MS, delivery.expiresAt.getTime() - this.clock.now().getTime());
    const form = new URLSearchParams({
      To: phone,
      [MESSAGING_SERVICE_SID_PATTERN.test(TWILIO_FROM) ? 'MessagingServiceSid' : 'From']: TWILIO_FROM,
      Body: message.sms ?? message.subject,
      ValidityPeriod: String(Math.max(1, Math.floor(validityMs / 1000))),
    });
    const response = await this.sendRequest('/Messages.json', signal, form.toString());
    if ('kind' in response) return toFailedOutcome({ ...response, serverFault: true });
    if (response.status >= 300) return toFailedOutcome(classifyTwilioFailure(response));
    const { sid } = parseTwilioResponse(response);
    return { sentTo: [phone], receipt: `Twilio queued ${sid ?? 'it'}`, textId: sid };
  }

  async fetchStatus(sid: string, signal: AbortSignal): Promise<SmsStatus> {
    const response = await this.sendRequest(`/Messages/${encodeURIComponent(sid)}.json`, signal);
    if ('kind' in response || response.status >= 300) {
      const { detail } = 'kind' in response ? response : classifyTwilioFailure(response);
      return { state: 'unknown', detail: `Twilio queued ${sid}, and its status could not be read: ${detail}` };
    }
    const { status = 'unknown', error_code: code, error_message: errorMessage } = parseTwilioResponse(response);
    const cause = code ? `, error ${code}${errorMessage ? `: ${errorMessage}` : ''}` : '';
    return { state: STATE_BY_TWILIO_STATUS[status] ?? 'unknown', detail: `Twilio reports ${sid} as ${status}${cause}` };
  }

  /** Checks the credentials, the account's status and the sending number, without sending an SMS. */
  async probe(signal: AbortSignal): Promise<SendFailure | null> {
    const { TWILIO_FROM = '' } = this.settings.env;
    const account = await this.fetchResource('.json', signal);
    if ('kind' in account) return account;
    if (account.status === 'suspended' || account.status === 'closed')
      return toConfigurationFailure(`the Twilio account is ${account.status}`);
    // Messaging Services and short codes are not listed under IncomingPhoneNumbers.
    if (!TWILIO_FROM.startsWith('+')) return null;
    const query = new URLSearchParams({ PhoneNumber: TWILIO_FROM });
    const list = await this.fetchResource(`/IncomingPhoneNumbers.json?${query.toString()}`, signal);
    if ('kind' in list) return list;
    const isUnusable = list.incoming_phone_numbers?.every(({ capabilities }) => capabilities?.sms === false);
    return isUnusable ? toConfigurationFailure('TWILIO_FROM is not an SMS-capable number of the Twilio account') : null;
  }

  private async fetchResource(resource: string, signal: AbortSignal): Promise<TwilioFields | SendFailure> {
    const response = await this.sendRequest(resource, signal);
    if ('kind' in response) return response;
    return response.status >= 300 ? classifyTwilioFailure(response) : parseTwilioResponse(response);
  }

  private sendRequest(
    resource: string,
    signal: AbortSignal,
    body?: string,
  ): Promise<HttpResponseSummary | SendFailure> {
    const { TWILIO_API_URL, TWILIO_ACCOUNT_SID = '', TWILIO_AUTH_TOKEN = '' } = this.settings.env;
    const path = `/2010-04-01/Accounts/${encodeURIComponent(TWILIO_ACCOUNT_SID)}${resource}`;
    const headers = {
      authorization: formatBasicAuthorization(TWILIO_ACCOUNT_SID, TWILIO_AUTH_TOKEN),
      'content-type': 'application/x-www-form-urlencoded',
    };
    return sendHttpRequest(new URL(TWILIO_API_URL.replace(/\/+$/, '') + path), { headers, body, signal });
  }
}

function classifyTwilioFailure(response: HttpResponseSummary): SendFailure {
  const { status, retryAfterSeconds } = response;
  const { code, message } = parseTwilioResponse(response);
  const detail = `Twilio answered ${status}${code ? `, error ${code}: ${message}` : ''}`;
  if ([401, 403, 404].includes(status) || SENDER_ERROR_CODES.has(code ?? 0)) return toConfigurationFailure(detail);
  if (status === 400) return { kind: 'permanent', detail };
  // Twilio did not process a 429.
  const kind = status < 500 || status === 503 ? 'transient' : 'ambiguous';
  return { kind, detail, retryAfterSeconds, serverFault: true };
}

function toConfigurationFailure(detail: string): SendFailure {
  const retryAfterSeconds = CONFIGURATION_RETRY_SECONDS;
  return { kind: 'transient', detail, serverFault: true, needsMending: true, retryAfterSeconds };
}

interface TwilioFields {
  incoming_phone_numbers?: { capabilities?: { sms?: boolean } }[];
  sid?: string;
  status?: string;
  error_code?: number | null;
  error_message?: string | null;
  /** Error code of a rejected request. */
  code?: number;
  message?: string;
}

function parseTwilioResponse({ text }: HttpResponseSummary): TwilioFields {
  try {
    return (JSON.parse(text) as object | null) ?? {};
  } catch {
    return {};
  }
}
