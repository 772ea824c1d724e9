import type { RouteBody, ErrorBody, RouteParams, RouteQuery, RouteResponse, RouteKey } from '#api';
import { getActivityHeader } from './user-activity';

type Part<Name extends string, Value> = [Value] extends [void]
  ? unknown
  : object extends Value
    ? Partial<Record<Name, Value>>
    : Record<Name, Value>;

/** The arguments of a route. `ApiClient` supplies `siteId`. */
export type RequestParts<Key extends RouteKey> = Part<'params', Omit<RouteParams<Key>, 'siteId'>> &
  Part<'query', RouteQuery<Key>> &
  Part<'body', RouteBody<Key>> & { file?: Blob };

interface UntypedRequestParts {
  params?: Record<string, string>;
  query?: Record<string, string | number | undefined>;
  body?: unknown;
  file?: Blob;
}

type ErrorDetails = ErrorBody['error'];
const REQUEST_TIMEOUT_MS = 60_000;

export class ApiRequestError extends Error {
  readonly code: ErrorDetails['code'];
  readonly fields: ErrorDetails['fields'];
  readonly correlationId: string;

  constructor({
    code,
    message,
    fields = [],
    correlationId = '',
  }: Pick<ErrorDetails, 'code' | 'message'> & Partial<ErrorDetails>) {
    super(message);
    this.code = code;
    this.fields = fields;
    this.correlationId = correlationId;
  }
}

export function hasErrorCode(error: unknown, ...codes: ErrorDetails['code'][]): boolean {
  return error instanceof ApiRequestError && codes.includes(error.code);
}

/** Calls the REST API as one caller, at one site. */
export class ApiClient {
  constructor(
    private readonly headers: Record<string, string> = {},
    private readonly siteId = '',
  ) {}

  withSite(siteId: string): ApiClient {
    return new ApiClient(this.headers, siteId);
  }

  buildUrl<Key extends RouteKey>(key: Key, parts?: RequestParts<Key>): string {
    const { params, query = {} } = (parts ?? {}) as UntypedRequestParts;
    const values: Record<string, string> = { siteId: this.siteId, ...params };
    const path = key.split(' ')[1].replace(/:(\w+)/g, (_, name: string) => encodeURIComponent(values[name]));
    const queryEntries = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
    const search = new URLSearchParams(queryEntries.map(([name, value]) => [name, String(value)])).toString();
    return `/api/v1${path}${search && `?${search}`}`;
  }

  async call<Key extends RouteKey>(key: Key, parts?: RequestParts<Key>): Promise<RouteResponse<Key>> {
    const { body, file } = (parts ?? {}) as UntypedRequestParts;
    const type = file ? 'application/octet-stream' : 'application/json';
    try {
      const response = await fetch(this.buildUrl(key, parts), {
        method: key.split(' ')[0],
        headers: {
          ...this.headers,
          ...getActivityHeader(),
          ...((file ?? body) !== undefined && { 'Content-Type': type }),
        },
        body: file ?? JSON.stringify(body),
        signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
      });
      const responseBody: unknown = response.status === 204 ? undefined : await response.json();
      if (!response.ok) throw new ApiRequestError((responseBody as ErrorBody).error);
      return responseBody as RouteResponse<Key>;
    } catch (error) {
      if (error instanceof ApiRequestError) throw error;
      // A network error, a timeout, or a proxy's non-JSON error page.
      throw new ApiRequestError({
        code: 'unavailable',
        message: 'Dragoman cannot be reached. Check the connection and try again.',
      });
    }
  }
}
