import { setTimeout as sleep } from 'node:timers/promises';
import { HOUR_MS } from '#time';
import type { FhirSource } from '../fhir-source.schema.js';
import { isObject, asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { FhirError, toUnreachableError } from './fhir-error.js';
import { readSecret, type SecretStore } from './secret.reader.js';
import type { ResourceAccess } from './smart-scopes.js';
import { SmartAuthorizer } from './smart-authorizer.js';

export interface FhirResponse {
  status: number;
  /** Empty when a write is answered without one. */
  body: JsonObject;
  location: string;
  /** The server's own time, to the second. */
  date: Date | null;
}

export interface WriteRequest {
  method: 'POST' | 'PUT';
  body: JsonObject;
  headers: Record<string, string>;
}

interface RequestOptions {
  authorized: boolean;
  signal?: AbortSignal;
  write?: WriteRequest;
}

interface HttpResponse {
  status: number;
  headers: Headers;
  body: unknown;
}

const MAX_ATTEMPTS = 6;
const MAX_RETRY_DELAY_MS = 20_000;
const MAX_RETRY_AFTER_MS = HOUR_MS;
const REDIRECTS = [301, 302, 303, 307, 308];
/** Other redirects change the method to GET. */
const WRITE_REDIRECTS = [307, 308];
const RESOURCE_TYPE_PATTERN = /\/(Appointment|Encounter|Patient|ServiceRequest|Location|Observation|metadata)\b/;
/** Without strict handling a server may drop a filter that it does not know, and answer with everything. */
const READ_HEADERS = { prefer: 'handling=strict', 'cache-control': 'no-cache' };
const HINTS: Record<number, string> = {
  401: 'the credentials were refused',
  403: 'the client may not do this; check its scopes',
  404: 'check the base URL',
  429: 'too many requests',
};

/** Adds authorization, retries and timeouts to fhir-kit-client, and confines requests to the configured origin. */
export class FhirTransport {
  private readonly base: URL;
  private readonly smart?: SmartAuthorizer;

  constructor(
    private readonly source: FhirSource,
    private readonly secrets: SecretStore,
    requiredAccess: readonly ResourceAccess[],
  ) {
    this.base = new URL(source.baseUrl.replace(/\/*$/, '/'));
    if (source.auth.type !== 'smart') return;
    const readPublic = async (path: string, signal?: AbortSignal) =>
      (await this.request(path, { authorized: false, signal })).body;
    this.smart = new SmartAuthorizer(source, source.auth, secrets, requiredAccess, readPublic);
  }

  /** Requests the path and query of `link` from the configured origin, since a proxied server may name another host. */
  get(link: string, signal?: AbortSignal): Promise<FhirResponse> {
    return this.request(link, { authorized: true, signal });
  }

  write(path: string, write: WriteRequest, signal?: AbortSignal): Promise<FhirResponse> {
    return this.request(path, { authorized: true, signal, write });
  }

  /** Null unless the server uses SMART. */
  async getGrantedScope(): Promise<string | null> {
    return (await this.smart?.getAccessToken())?.scope ?? null;
  }

  private async request(link: string, requestOptions: RequestOptions): Promise<FhirResponse> {
    const { authorized, signal, write } = requestOptions;
    if (!URL.canParse(link, this.base.href)) throw new FhirError('The server gave a link that is not a URL');
    const { pathname, search } = new URL(link, this.base);
    let url = new URL(`${this.base.origin}${pathname.replace(/^\/?/, '/')}${search}`);
    let renewed = false;
    for (let attempt = 1; ; attempt++) {
      const { status, headers, body } = await this.sendRequest(url, requestOptions);
      const location = headers.get('location') ?? '';
      if (status < 300 && isObject(body)) return { status, body, location, date: parseHttpDate(headers.get('date')) };
      const busy = status === 429 || (status === 503 && headers.has('retry-after'));
      const retryAfterMs = busy ? (parseRetryAfter(headers) ?? 500 * 2 ** attempt) : 0;
      const mayRetry = attempt < MAX_ATTEMPTS;
      if (mayRetry && (write ? WRITE_REDIRECTS : REDIRECTS).includes(status)) {
        url = this.resolveRedirect(url, location);
      } else if (mayRetry && busy && !write && retryAfterMs <= MAX_RETRY_DELAY_MS) {
        await sleep(retryAfterMs, undefined, { signal });
      } else if (mayRetry && status === 401 && authorized && this.smart && !renewed) {
        renewed = true;
        this.smart.invalidateToken();
      } else {
        const hint = status < 300 ? 'the answer is not JSON, and only JSON is read' : HINTS[status];
        const subject = RESOURCE_TYPE_PATTERN.exec(url.pathname)?.[1] ?? 'a page';
        const message = `The server answered HTTP ${status} for ${subject}${hint ? `: ${hint}` : ''}`;
        // A gateway reports an error for a request that the server behind it goes on to finish.
        const mayHaveWritten = !!write && (status < 400 || status === 408 || status >= 500);
        throw new FhirError(message, { status, retryAfterMs, mayHaveWritten, ...readOperationOutcome(body) });
      }
    }
  }

  private resolveRedirect(from: URL, location: string): URL {
    const target = URL.canParse(location, from.href) ? new URL(location, from) : undefined;
    if (target?.origin === this.base.origin) return target;
    throw new FhirError(
      `The server redirects to ${target?.origin ?? 'a bad address'}, which is not the configured origin`,
    );
  }

  private async sendRequest(url: URL, { authorized, signal, write }: RequestOptions): Promise<HttpResponse> {
    const { Client } = await import('fhir-kit-client');
    const client = new Client({
      baseUrl: this.base.href,
      bearerToken: authorized ? await this.getBearerToken(signal) : undefined,
    });
    const { timeoutSeconds } = this.source;
    const timeout = AbortSignal.timeout(Math.ceil(timeoutSeconds * 1000));
    const headers: Record<string, string> = write
      ? { 'content-type': 'application/fhir+json', prefer: 'return=representation', ...write.headers }
      : READ_HEADERS;
    const options = {
      redirect: 'manual' as const,
      signal: signal ? AbortSignal.any([signal, timeout]) : timeout,
      headers,
    };
    try {
      const body = await client.request(url.href, { options, method: write?.method, body: write?.body });
      const { response } = Client.httpFor(body);
      return { status: response?.status ?? 200, headers: response?.headers ?? new Headers(), body };
    } catch (error) {
      signal?.throwIfAborted();
      const { response, config } = error as {
        response?: { status: number; data: unknown };
        config?: { headers: Headers };
      };
      if (!response || !config) throw toUnreachableError(this.base.origin, error, timeoutSeconds, !!write);
      return { status: response.status, headers: config.headers, body: response.data };
    }
  }

  private async getBearerToken(signal?: AbortSignal): Promise<string | undefined> {
    const { auth } = this.source;
    if (auth.type !== 'token') return (await this.smart?.getAccessToken(signal))?.value;
    const token = readSecret(auth.tokenVariable, this.secrets).replace(/^Bearer +/i, '');
    if (!/^[!-~]+$/.test(token))
      throw new FhirError(`The token in ${auth.tokenVariable} must be printable ASCII with no spaces or line breaks`);
    return token;
  }
}

function parseHttpDate(text: string | null): Date | null {
  const time = Date.parse(text ?? '');
  return Number.isNaN(time) ? null : new Date(time);
}

function parseRetryAfter(headers: Headers): number | undefined {
  const value = headers.get('retry-after') ?? '';
  const now = parseHttpDate(headers.get('date'))?.getTime() ?? Date.now();
  const delayMs = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - now;
  return Number.isNaN(delayMs) ? undefined : Math.min(Math.max(delayMs, 0), MAX_RETRY_AFTER_MS);
}

export function readOperationOutcome(outcome: unknown): Pick<FhirError, 'diagnostics' | 'issues'> {
  const issues = asObjects(asObject(outcome).issue);
  const descriptions = issues.map((issue) => asText(issue.diagnostics) || asText(asObject(issue.details).text));
  return { diagnostics: descriptions.join('; ').slice(0, 300), issues: issues.map(({ code }) => asText(code)) };
}
