import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { errorBody, ROUTES } from '#api';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { type ConsoleClient, createTokenClient } from '../testing/console.client.js';
import { MAX_REQUESTS_PER_MINUTE } from './http-setup.js';

let installation: Installation;
let client: ConsoleClient;

beforeAll(async () => {
  installation = await startInstallation({ services: ['console'], env: { DRAGOMAN_TRUSTED_PROXIES: 'loopback' } });
  client = await createTokenClient(installation, 'administrator', null);
});
afterEach(() => jest.restoreAllMocks());
afterAll(() => installation.stop());

const get = (path: string, headers = {}) =>
  fetch(installation.url + path, { headers: { ...client.headers, ...headers } });

test.each([
  ['not JSON', '{"id": }', 400, /not valid JSON/],
  ['empty', ' ', 400, /empty/],
  ['no object', '[]', 400, /^The request must be a JSON object\.$/],
  ['too deep', '['.repeat(100_000), 400, /nested more than 64/],
  ['too large', `"${'x'.repeat(2 ** 20)}"`, 413, /larger than 1 MB/],
  ['an unknown key', '{"id": "a", "name": "A", "emial": []}', 400, /emial/],
  ['a prototype key', '{"id": "a", "name": "A", "__proto__": {"channel": "webhook"}}', 400, /__proto__/],
  [
    'a NUL',
    '{"id": "a", "name": "A", "webhookUrl": "http://a.example.org/\\u0000"}',
    400,
    /^The field "Webhook URL" has a character/,
  ],
  ['half a surrogate pair', '{"id": "a", "name": "A\\ud800"}', 400, /^The field "Name" has a character/],
  [
    'a bad field',
    '{"id": "a", "name": "A", "emails": ["nobody"]}',
    400,
    /^The field "Emails" \(entry 1\) must be an email address\.$/,
  ],
])('a body that is %s is refused with its cause', async (_name, body, status, cause) => {
  const answer = await client.send('POST /sites/:siteId/agencies', { body });
  expect([answer.status, errorBody.parse(answer.body).error.message]).toEqual([status, expect.stringMatching(cause)]);
  expect(answer.body.error.correlationId).toBe(answer.headers.get('x-correlation-id'));
});

test('a body may start with a byte-order mark, and hold any script', async () => {
  const saved = await client.fetchBody('POST /sites/:siteId/agencies', {
    body: '\uFEFF{"id": "口译", "name": "𠮷 <b>&"}',
  });
  expect(saved).toMatchObject({ id: '口译', name: '𠮷 <b>&' });
});

test('an upload of unstated length is cut off at the limit', async () => {
  const response = await fetch(`${installation.url}/api/v1/sites/main/roster/preview`, {
    method: 'POST',
    headers: client.headers,
    body: Readable.toWeb(Readable.from(Array(11).fill(Buffer.alloc(2 ** 20, 'a')))) as ReadableStream,
    duplex: 'half',
  });
  expect([response.status, (await response.json()).error.code]).toEqual([413, 'too-large']);
});

test.each([
  ['/api/v1/nothing', 404],
  ['/assets/missing.js', 404],
  ['/api/v1/sites/nowhere', 404],
  ['/api/v1/sites/constructor', 404],
  ['/api/v1/sites/%E0%A4%A', 400],
  ['/api/v1/sites/%00', 400],
  ['/api/v1/sites/main/days/2027-02-30', 400],
  ['/api/v1/sites/main/days/0000-01-01', 400],
  ['/api/v1/sites/main/journal/99999999999999999999', 400],
  ['/api/v1/sites/main/journal?limit=0', 400],
  ['/api/v1/sites/main/journal?status=applied&status=ignored', 400],
  ['/api/v1/sites/main/journal?from=0000-01-01T00:00:00Z', 400],
  ['/api/v1/sites/main/reports/costs?from=2027-01-02&to=2027-01-01', 400],
  ['/api/v1/sites/main/reports/language-access?from=2020-01-01&to=2027-01-01', 400],
  ['/calendar/made-up.ics', 401],
])('%s answers %i in the one error shape', async (path, status) => {
  const response = await get(path);
  expect([response.status, errorBody.safeParse(await response.json()).success]).toEqual([status, true]);
});

test('the content policy allows nothing inline or foreign, and does not force https', async () => {
  const { headers } = await get('/me/some.link.token');
  expect(headers.get('content-security-policy')).toMatch(/^default-src 'self';.*frame-ancestors 'none'/);
  expect(headers.get('content-security-policy')).not.toMatch(/unsafe|upgrade|http/);
  expect(Object.fromEntries(headers)).toMatchObject({ 'referrer-policy': 'no-referrer', 'cache-control': 'no-store' });
  expect(headers.has('strict-transport-security')).toBe(false);
});

test('the OpenAPI document gives every route its schemas and security', async () => {
  const document = await (await fetch(`${installation.url}/api/openapi.json`)).json();
  const operations = Object.values(document.paths).flatMap((item) => Object.values(item as object));
  expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(Object.keys(ROUTES).length);
  for (const [key, route] of Object.entries(ROUTES)) {
    const [method, path] = key.replace(/:(\w+)/g, '{$1}').split(' ');
    const { security, parameters, requestBody, responses } = document.paths[`/api/v1${path}`][method.toLowerCase()];
    expect([key, security.length > 0]).toEqual([key, !path.startsWith('/sign-in')]);
    for (const scheme of security.flatMap(Object.keys))
      expect(document.components.securitySchemes).toHaveProperty(scheme);
    const inPath = parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => `{${name}}`);
    expect(inPath.sort()).toEqual((path.match(/\{\w+\}/g) ?? []).sort());
    if ('body' in route) expect(JSON.stringify(requestBody)).toContain('"properties"');
    if ('response' in route) expect(JSON.stringify(responses[200])).toContain('"properties"');
  }
});

test('one address is held to its rate, and others are not held with it', async () => {
  // The limiter's minute must not end on a slow machine.
  jest.spyOn(Date, 'now').mockReturnValue(Date.now());
  const request = 'HEAD /api/nothing HTTP/1.1\r\nHost: console\r\nX-Forwarded-For: 192.0.2.1\r\n';
  const socket = connect(installation.settings.httpPort, '127.0.0.1');
  socket.write(`${request}\r\n`.repeat(MAX_REQUESTS_PER_MINUTE - 1) + `${request}Connection: close\r\n\r\n`);
  const answers = await text(socket);
  const from = (address: string) => get('/api/v1/nothing', { 'x-forwarded-for': address });
  const [refused, otherAddressResponse] = [await from('192.0.2.1'), await from('192.0.2.2')];

  expect(answers.match(/HTTP\/1.1 404/g)).toHaveLength(MAX_REQUESTS_PER_MINUTE);
  expect([(await refused.json()).error.code, refused.headers.get('retry-after')]).toEqual(['rate-limited', '60']);
  expect(otherAddressResponse.status).toBe(404);
});

test('while the database is down the answer is 503, and afterwards all is well', async () => {
  await installation.database.startOutage();
  expect(await client.fetchError('GET /sites')).toMatchObject({ status: 503, code: 'unavailable' });
  await installation.database.endOutage();
  await waitUntil(() => client.fetchBody('GET /sites'));
});
