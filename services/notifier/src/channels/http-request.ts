import { getErrorMessage } from '#input';
import type { SendFailure } from './channel.types.js';

const TIMEOUT_MS = 20_000;
const MAX_RESPONSE_BYTES = 8192;
/** Error codes that occur before the request is written. */
const PRE_REQUEST_ERROR_PATTERN =
  /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT)$|CERT|TLS|SSL|UNABLE_TO/;

export interface HttpResponseSummary {
  status: number;
  text: string;
  retryAfterSeconds?: number;
}

/**
 * Sends one request (GET if there is no `body`) without following redirects. Returns the truncated response or a
 * failure.
 */
export async function sendHttpRequest(
  url: URL,
  request: { headers: Record<string, string>; body?: string; signal: AbortSignal },
): Promise<HttpResponseSummary | SendFailure> {
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(new Error(`no answer in ${TIMEOUT_MS / 1000} s`)), TIMEOUT_MS);
  try {
    const signal = AbortSignal.any([request.signal, timeout.signal]);
    const response = await fetch(url, {
      ...request,
      method: request.body === undefined ? 'GET' : 'POST',
      redirect: 'manual',
      signal,
    });
    const retryAfterSeconds = Number(response.headers.get('retry-after')) || undefined;
    return { status: response.status, text: await readTruncatedBody(response).catch(() => ''), retryAfterSeconds };
  } catch (error) {
    const cause = ((error as Error).cause ?? error) as NodeJS.ErrnoException;
    const kind = PRE_REQUEST_ERROR_PATTERN.test(cause.code ?? '') ? 'transient' : 'ambiguous';
    return { kind, detail: `${url.origin}: ${getErrorMessage(cause) || cause.code}` };
  } finally {
    clearTimeout(timer);
  }
}

export function formatBasicAuthorization(user: string, password: string): string {
  return `Basic ${Buffer.from(`${user}:${password}`).toString('base64')}`;
}

async function readTruncatedBody({ body }: Response): Promise<string> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of body ?? []) {
    bytes = Buffer.concat([bytes, chunk as Uint8Array]);
    if (bytes.length >= MAX_RESPONSE_BYTES) break;
  }
  return bytes.toString();
}
