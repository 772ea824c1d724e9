import { createHmac } from 'node:crypto';
import { unescape } from 'node:querystring';
import { Injectable } from '@nestjs/common';
import { Clock } from '#platform';
import { toFailedOutcome, type SendContext, type SendOutcome } from './channel.types.js';
import { formatBasicAuthorization, sendHttpRequest } from './http-request.js';

const BASE64_SECRET_PREFIX = 'whsec_';
const RETRYABLE_STATUSES = new Set([408, 425, 429]);

/** Posts JSON signed according to the Standard Webhooks specification. */
@Injectable()
export class WebhookChannel {
  constructor(private readonly clock: Clock) {}

  async send(address: string, secret: string, { delivery, site, message, signal }: SendContext): Promise<SendOutcome> {
    const { type, data } = message.webhook;
    const body = JSON.stringify({
      type,
      timestamp: delivery.createdAt,
      data: {
        site: { id: site.id, name: site.name, timeZone: site.timeZone },
        ...data,
        url: message.email.action?.url,
      },
    });
    const seconds = String(Math.floor(this.clock.now().getTime() / 1000));
    const headers: Record<string, string> = {
      'content-type': 'application/json',
      'idempotency-key': delivery.id,
      'webhook-id': delivery.id,
      'webhook-timestamp': seconds,
      'webhook-signature': `v1,${signPayload(`${delivery.id}.${seconds}.${body}`, secret)}`,
    };
    const url = new URL(address);
    if (url.username || url.password) {
      headers.authorization = formatBasicAuthorization(unescape(url.username), unescape(url.password));
      url.username = url.password = '';
    }

    const response = await sendHttpRequest(url, { headers, body, signal });
    if ('kind' in response) return toFailedOutcome(response);
    const { status, retryAfterSeconds } = response;
    // A webhook's path often holds a secret, so only the origin is recorded.
    const detail = `${url.origin} answered ${status}`;
    if (status < 300) return { sentTo: [url.origin], receipt: detail };
    return toFailedOutcome({
      kind: status >= 500 || RETRYABLE_STATUSES.has(status) ? 'transient' : 'permanent',
      detail,
      retryAfterSeconds,
    });
  }
}

function signPayload(content: string, secret: string): string {
  const key = secret.startsWith(BASE64_SECRET_PREFIX)
    ? Buffer.from(secret.slice(BASE64_SECRET_PREFIX.length), 'base64')
    : secret;
  return createHmac('sha256', key).update(content).digest('base64');
}
