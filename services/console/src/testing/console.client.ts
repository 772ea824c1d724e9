import { type NewToken, type RouteKey, ROUTES } from '#api';
import type { Installation } from '#test/installation';
import { createAccessServices, COMMAND_LINE } from '../access/access-services.js';

export interface RequestParts {
  params?: Record<string, string>;
  query?: Record<string, string | number>;
  body?: unknown;
  headers?: Record<string, string>;
}

const UNAUDITED_ROUTES = [
  'POST /sites/:siteId/roster/preview',
  'POST /sites/:siteId/bills/preview',
  'POST /sign-in/provider',
];

/** Calls the API over HTTP as one caller. Every change that succeeds must leave an audit record, or the call fails. */
export class ConsoleClient {
  constructor(
    private readonly installation: Installation,
    public headers: Record<string, string> = {},
    private readonly params: Record<string, string> = { siteId: 'main' },
    private readonly baseUrl?: string,
  ) {}

  async send(key: RouteKey, { params, query, body, headers }: RequestParts = {}) {
    const [method, pattern] = key.split(' ');
    const path = pattern.replace(/:(\w+)/g, (_, name) => encodeURIComponent({ ...this.params, ...params }[name]));
    const search = new URLSearchParams(Object.entries(query ?? {}).map(([name, value]) => [name, String(value)]));
    const isJson = body !== undefined && !('upload' in ROUTES[key]);
    const response = await fetch(`${this.baseUrl ?? this.installation.url}/api/v1${path}?${search}`, {
      method,
      // On a starved machine the server may close a kept connection just as it is used again.
      headers: {
        connection: 'close',
        ...(isJson && { 'content-type': 'application/json' }),
        ...this.headers,
        ...headers,
      },
      body: (isJson && typeof body !== 'string' ? JSON.stringify(body) : body) as string | undefined,
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    const parsed = response.headers.get('content-type')?.includes('json') ? JSON.parse(bytes.toString()) : bytes;
    const cookie = response.headers.getSetCookie().at(-1);
    if (cookie && parsed.csrfToken) {
      this.headers = { ...this.headers, cookie: cookie.split(';')[0], 'x-csrf-token': parsed.csrfToken };
    }
    if (response.ok && method !== 'GET' && !UNAUDITED_ROUTES.includes(key)) await this.expectAudit(key, response);
    return { status: response.status, headers: response.headers, body: parsed };
  }

  /** The answer's body, if the call succeeded. */
  async fetchBody(key: RouteKey, parts?: RequestParts) {
    const { status, body } = await this.send(key, parts);
    if (status !== 200 && status !== 204) throw new Error(`${key} answered ${status}: ${JSON.stringify(body)}`);
    return body;
  }

  /** The refusal, with its status. */
  async fetchError(key: RouteKey, parts?: RequestParts) {
    const { status, body } = await this.send(key, parts);
    return { status, ...body.error };
  }

  private async expectAudit(key: RouteKey, response: Response) {
    const records = await this.installation.dataSource.query('SELECT 1 FROM console_audit WHERE correlation_id = $1', [
      response.headers.get('x-correlation-id'),
    ]);
    if (records.length === 0) throw new Error(`${key} left no audit record`);
  }
}

export const getLastPathSegment = (url: string) => url.slice(url.lastIndexOf('/') + 1);

export function createBearerClient(installation: Installation, token: string, siteId = 'main') {
  return new ConsoleClient(installation, { authorization: `Bearer ${token}` }, { siteId });
}

export async function createTokenClient(
  installation: Installation,
  role: NewToken['role'],
  siteId: string | null,
  agencyId: string | null = null,
) {
  const tokenInput = { name: role, role, siteId, agencyId, expiresInDays: null };
  const { secret } = await createAccessServices(installation).tokens.create(COMMAND_LINE, tokenInput);
  return createBearerClient(installation, secret, siteId ?? 'main');
}

export async function createUserClient(
  installation: Installation,
  username: string,
  role: Exclude<NewToken['role'], 'agency'>,
  siteId: string | null,
) {
  const { users, links } = createAccessServices(installation);
  const user = await users.add(COMMAND_LINE, { username, name: username, grants: [{ role, siteId }] });
  const client = new ConsoleClient(installation, {}, { siteId: siteId ?? 'main', userId: user.id });
  await client.fetchBody('POST /sign-in/link', {
    body: { token: getLastPathSegment((await links.issueForUser(COMMAND_LINE, user)).url) },
  });
  return client;
}

export async function createLinkClient(
  installation: Installation,
  kind: 'order' | 'interpreter',
  siteId: string,
  subjectId: string,
) {
  const tomorrow = new Date(installation.clock.now().getTime() + 2 * 86_400_000);
  return createBearerClient(
    installation,
    getLastPathSegment(await installation.links.createUrl(kind, { siteId, subjectId }, tomorrow)),
    siteId,
  );
}
