import { randomUUID } from 'node:crypto';
import { HttpAdapterHost } from '@nestjs/core';
import { type RouteKey, ROUTES } from '#api';
import { type Installation, startInstallation } from '#test/installation';
import {
  createBearerClient,
  ConsoleClient,
  getLastPathSegment,
  createLinkClient,
  createTokenClient,
  createUserClient,
} from '../testing/console.client.js';
import { createPartTimer, createSiteRecords, TODAY } from '../testing/records.js';

const STAFF = ['administrator', 'coordinator', 'it', 'compliance'];
const COORDINATORS = ['administrator', 'coordinator'];
const REQUESTERS = [...COORDINATORS, 'requester'];
const IT = ['administrator', 'it'];

/** Written apart from the contract on purpose. Each route must match exactly one row. */
const OPEN_TO: [RegExp, string[] | 'anyone' | 'sessions'][] = [
  [/^POST \/sign-in(\/link|\/first-administrator|\/provider|\/provider\/answer)?$|^GET \/sign-in\/methods$/, 'anyone'],
  [/^\w+ \/(account|sign-out)\b/, 'sessions'],
  [/^\w+ \/(users|tokens|audit)\b|^POST \/sites$/, ['administrator']],
  [/^GET \/(languages|sites|sites\/:siteId|sites\/:siteId\/status)$/, STAFF],
  [/:siteId\/(language-reviews|deliveries|chart-entries|alerts)\b/, STAFF],
  [/^PUT \/sites\/:siteId$|:siteId\/(interpreters|roster|history|imports|bills|agencies)\b/, COORDINATORS],
  [
    /:siteId\/(evenings|plans|orders|lines|days|assignments|sessions|requests|forecasts|forecast-scores|reports)\b/,
    COORDINATORS,
  ],
  [/^\w+ \/(system|dead-letters)\b|:siteId\/(feeds|feed-health|journal|merges|ignored-messages)\b/, IT],
  [/^GET \/wards$|:siteId\/ward\b/, REQUESTERS],
  [/:siteId\/(need-questions|links|patients)\b/, COORDINATORS],
  [/:siteId\/access-records\b/, ['administrator', 'compliance']],
  [/:siteId\/(months|timesheets)\b/, COORDINATORS],
  [/^GET \/wall$/, ['wall']],
  [/^\w+ \/orders\b/, ['agency']],
  [/^\w+ \/me\b/, ['interpreter']],
];

let installation: Installation;
let routes: RouteKey[];
let callers: { name: string; role: string; client: ConsoleClient; session?: true }[];

beforeAll(async () => {
  installation = await startInstallation({ services: ['console'], env: { DRAGOMAN_TRUSTED_PROXIES: '127.0.0.1' } });
  await createSiteRecords(installation, 'north');
  await installation.roster.save('north', [createPartTimer('es1')]);
  const { router } = installation.host.get('console', HttpAdapterHost).httpAdapter.getInstance();
  routes = router.stack
    .filter(({ route }) => route)
    .flatMap(({ route }) => Object.keys(route.methods).map((method) => `${method.toUpperCase()} ${route.path}`));
  callers = [
    {
      name: 'agency token',
      role: 'agency',
      client: await createTokenClient(installation, 'agency', 'north', 'agency'),
    },
    {
      name: 'order link',
      role: 'agency',
      client: await createLinkClient(installation, 'order', 'north', randomUUID()),
    },
    {
      name: 'interpreter link',
      role: 'interpreter',
      client: await createLinkClient(installation, 'interpreter', 'north', 'es1'),
    },
  ];
  for (const role of [...STAFF, 'requester'] as 'it'[]) {
    callers.push({
      name: `${role} user`,
      role,
      session: true,
      client: await createUserClient(installation, role, role, 'north'),
    });
    callers.push({ name: `${role} token`, role, client: await createTokenClient(installation, role, 'north') });
  }
  const { client: coordinator } = callers.find(({ name }) => name === 'coordinator user')!;
  for (const [role, ward] of [
    ['requester', { unit: '4W' }],
    ['wall', null],
  ] as const) {
    const { url } = await coordinator.fetchBody('POST /sites/:siteId/links', { body: { name: role, ward } });
    callers.push({
      name: `${role} link`,
      role,
      client: createBearerClient(installation, getLastPathSegment(url), 'north'),
    });
  }
});
afterAll(() => installation.stop());

const listApiRoutes = () =>
  routes.filter((route) => route.includes(' /api/v1/')).map((route) => route.replace('/api/v1', '') as RouteKey);

/** An unknown query key is refused just after the guard, so 400 means admitted, and nothing is changed. */
async function probe(client: ConsoleClient, key: RouteKey, siteId: string) {
  const params = Object.fromEntries([...key.matchAll(/:(\w+)/g)].map(([, name]) => [name, getSampleParameter(name)]));
  // All the probes together are more than one address may send in a minute.
  const headers = { 'x-forwarded-for': `192.0.2.${key.length}` };
  const { status, message } = await client.fetchError(key, {
    params: { ...params, siteId },
    query: { probe: 1 },
    headers,
  });
  return status === 400 && message.includes('probe') ? 'admitted' : status;
}

function getSampleParameter(name: string) {
  if (name === 'date') return TODAY;
  if (name === 'month') return '2027-01';
  return name === 'journalId' || name === 'deadLetterId' ? '1' : randomUUID();
}

test('the application has the routes of the contract, and only a few others', () => {
  expect(listApiRoutes().sort()).toEqual(Object.keys(ROUTES).sort());
  expect(routes.filter((route) => !route.includes(' /api/v1/')).sort()).toEqual([
    'GET /api/openapi.json',
    'GET /calendar/:token.ics',
    'GET /jwks/:siteId/:feedId.json',
    'GET /{*path}',
  ]);
});

test('each role on each route, on its own site and on another', async () => {
  const expected: Record<string, unknown> = {};
  const actual: Record<string, unknown> = {};
  const strangers = {
    nobody: new ConsoleClient(installation),
    'made-up token': createBearerClient(installation, 'dgm_made-up'),
  };
  for (const key of listApiRoutes()) {
    const rows = OPEN_TO.filter(([pattern]) => pattern.test(key));
    expect([key, rows.length]).toEqual([key, 1]);
    const [[, openTo]] = rows;
    const expectOutcome = async (name: string, client: ConsoleClient, siteId: string, outcome: unknown) => {
      expected[`${key} as ${name} at ${siteId}`] = outcome;
      actual[`${key} as ${name} at ${siteId}`] = await probe(client, key, siteId);
    };
    await Promise.all([
      ...Object.entries(strangers).map(([name, client]) =>
        expectOutcome(name, client, 'north', openTo === 'anyone' ? 'admitted' : 401),
      ),
      ...callers.map(async ({ name, role, client, session }) => {
        const isAllowed = openTo === 'anyone' || (openTo === 'sessions' ? session : openTo.includes(role));
        await expectOutcome(name, client, 'north', isAllowed ? 'admitted' : 403);
        if (isAllowed && key.includes(':siteId')) await expectOutcome(name, client, 'main', 403);
      }),
    ]);
  }
  expect(actual).toEqual(expected);
});

test("another site's things are absent, even when asked for under one's own site", async () => {
  const south = await createSiteRecords(installation, 'south');
  await installation.roster.save('south', [createPartTimer('es9')]);
  await installation.agencies.save('south', [{ id: 'theirs', name: 'Theirs' }]);
  await installation.feeds.save('south', [{ id: 'theirs', name: 'Theirs', kind: 'hl7' }]);
  const southAdministrator = await createUserClient(installation, 'south', 'administrator', 'south');
  const assignment = await south.insertAssignment('es9');
  const params = {
    planId: (await south.insertPlan()).id,
    orderId: (await south.insertOrder('agency', [{ interpreterId: 'es9' }])).id,
    lineId: (await installation.dataSource.query(`SELECT id FROM order_line WHERE site_id = 'south'`))[0].id,
    assignmentId: assignment.id,
    requestId: assignment.requestId,
    journalId: (await south.insertJournalEntry('MSH|')).id,
    deliveryId: (await south.insertDelivery()).id,
    deadLetterId: await south.insertDeadLetter(),
    userId: (await southAdministrator.fetchBody('GET /account')).user.id,
    tokenId: (
      await southAdministrator.fetchBody('POST /tokens', { body: { name: 'theirs', role: 'it', siteId: 'south' } })
    ).token.id,
    mergeId: randomUUID(),
    visitId: assignment.visitId,
    importId: randomUUID(),
    billId: randomUUID(),
    interpreterId: 'es9',
    agencyId: 'theirs',
    feedId: 'theirs',
  };
  const bodies: [RegExp, unknown][] = [
    [/answers$/, { answers: [{ lineId: randomUUID(), answer: 'accept' }] }],
    [/cancellation$/, {}],
    [/remote-session$/, { mode: 'video' }],
    [/lines.*resolution$/, { choice: 'keep' }],
    [/actions$/, { action: 'accept' }],
    [/answer$/, { answer: 'accept' }],
    [/ward\/requests/, { status: 'cancelled' }],
    [/:requestId\/language$/, { language: 'so' }],
    [/:requestId\/interpreters/, { choice: 'none' }],
    [/:visitId$/, { outcome: 'no-show', note: 'The clinic called' }],
    [/:billId\/settlements$/, { findingIds: ['0'], decision: 'accepted' }],
    [/^PATCH/, { disabled: true }],
    [/^PUT.*:interpreterId$/, createPartTimer('es9')],
    [/^PUT.*:agencyId$/, { id: 'theirs', name: 'Ours' }],
    [/^PUT.*:feedId$/, { id: 'theirs', name: 'Ours', kind: 'hl7' }],
  ];
  const queries: [RegExp, Record<string, string>][] = [
    [/reports\/(?!advice)|scores|timesheets|evenings$|bills$/, { from: TODAY, to: TODAY }],
    [/ward$/, { unit: '4W' }],
    [/quotes$/, { language: 'es', from: '14:00', to: '16:00' }],
  ];
  // Routes of a date only pass an id on to a service, which looks it up within the event's site.
  const byId = listApiRoutes().filter((key) => /:(?!siteId)\w+Id/.test(key) && !key.includes(':date'));
  expect(byId.length).toBeGreaterThan(20);
  for (const key of byId) {
    const [, openTo] = OPEN_TO.find(([pattern]) => pattern.test(key))!;
    for (const { name, client } of callers.filter(({ role }) => openTo.includes(role))) {
      const { status } = await client.send(key, { params, body: bodies.find(([pattern]) => pattern.test(key))?.[1] });
      expect([key, name, status]).toEqual([key, name, 404]);
    }
  }

  const { client } = callers.find(({ name }) => name === 'administrator user')!;
  const reprocess = { body: { journalIds: [params.journalId] } };
  expect((await client.send('POST /sites/:siteId/journal/reprocess', reprocess)).status).toBe(404);
  for (const key of listApiRoutes().filter(
    (routeKey) => routeKey.startsWith('GET') && !/:(?!siteId)\w+Id|^GET \/(me|orders|wall)/.test(routeKey),
  )) {
    const query = queries.find(([pattern]) => pattern.test(key))?.[1];
    const { status, body } = await client.send(key, { params: { date: TODAY, month: '2027-01' }, query });
    expect([key, status]).toEqual([key, key.endsWith('advice.html') ? 404 : 200]);
    const text = Buffer.isBuffer(body) ? body.toString() : JSON.stringify(body);
    expect([key, /"south|es9|theirs|R-1|it failed|EHR/.exec(text)?.[0]]).toEqual([key, undefined]);
  }
  expect((await callers[0].client.fetchBody('GET /orders')).items).toEqual([]);
});

test('an administrator of one site cannot hand out more than that site', async () => {
  const { client } = callers.find(({ name }) => name === 'administrator user')!;
  for (const siteId of [null, 'main']) {
    const grants = [{ role: 'it', siteId }];
    expect((await client.send('POST /users', { body: { username: 'more', name: 'More', grants } })).status).toBe(403);
    expect((await client.send('PATCH /users/:userId', { body: { grants } })).status).toBe(403);
    expect((await client.send('POST /tokens', { body: { name: 'more', ...grants[0] } })).status).toBe(403);
  }
  expect((await client.send('POST /sites', { body: { id: 'more', name: 'More', timeZone: 'UTC' } })).status).toBe(403);
  expect((await client.send('GET /audit', { query: { siteId: 'main' } })).status).toBe(403);
  expect((await client.send('GET /sites/:siteId', { params: { siteId: 'nowhere' } })).status).toBe(403);
});

test("one site's IT can change how its feed is read, but not whose messages it takes", async () => {
  const { client } = callers.find(({ name }) => name === 'it user')!;
  const feed = { id: 'adt', name: 'ADT', kind: 'hl7' as const, route: { senders: [{ facility: 'NORTH' }] } };
  expect((await client.send('POST /sites/:siteId/feeds', { body: feed })).status).toBe(403);
  await installation.feeds.save('north', [feed]);
  const put = (changes: object) =>
    client.send('PUT /sites/:siteId/feeds/:feedId', { params: { feedId: 'adt' }, body: { ...feed, ...changes } });
  expect((await put({ settings: { languageCodes: { SPN: 'es' } } })).status).toBe(200);
  expect((await put({ route: { senders: [{ facility: 'MAIN' }] } })).status).toBe(403);
});
