import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { SERVICE_NAMES } from '#platform';
import { MllpListener } from '#services/ingest';
import { RetryingMllpSender } from '#synthetic';
import { ROOT } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import {
  type ConsoleClient,
  createLinkClient,
  createTokenClient,
} from '../services/console/src/testing/console.client.js';
import { createPartTimer, TODAY } from '../services/console/src/testing/records.js';

const TOMORROW = '2027-01-12';
let installation: Installation;
let coordinator: ConsoleClient;
let itClient: ConsoleClient;

/** One hospital on all six services. The tests follow each other through its day. */
beforeAll(async () => {
  installation = await startInstallation({
    services: [...SERVICE_NAMES],
    env: { DRAGOMAN_AGENCY_EMAIL: 'agency@example.org' },
  });
  const horizon = { start: '08:00', end: '12:00', periodMinutes: 60 };
  const settings = { horizon, priors: { emergencyArrivalsPerHour: { so: 0.3 } }, remote: { pricePerMinute: 20 } };
  await installation.sites.save({ id: 'main', name: 'Main hospital', timeZone: 'America/Chicago', settings });
  const staff = { employment: 'full-time' as const, languages: ['es'], regularMinutes: 240, overtimePerHour: 40 };
  await installation.roster.save('main', [
    ...['es1', 'es2'].map((id) => ({ id, name: `Spanish ${id}`, email: `${id}@example.org`, ...staff })),
    createPartTimer('so1', { languages: ['so'], fixedCost: 60 }),
    createPartTimer('so2', { languages: ['so'], fixedCost: 5000 }),
  ]);
  [coordinator, itClient] = [
    await createTokenClient(installation, 'coordinator', 'main'),
    await createTokenClient(installation, 'it', 'main'),
  ];
});
afterAll(() => installation.stop());

/** On a loaded machine a command may be answered before it is carried out. */
async function sendCommand(client: ConsoleClient, ...[key, parts]: Parameters<ConsoleClient['send']>) {
  const { status, body } = await client.send(key, parts);
  expect([key, status < 300 ? 'taken' : body]).toEqual([key, 'taken']);
  await installation.waitUntilIdle();
  return body;
}

const waitForEvening = (check: (state: Awaited<ReturnType<ConsoleClient['fetchBody']>>) => unknown = () => undefined) =>
  waitUntil(async () => {
    const state = await coordinator.fetchBody('GET /sites/:siteId/evenings/:date', { params: { date: TOMORROW } });
    expect(state.solving).toBe(false);
    check(state);
    return state;
  });
const waitForBoard = (expected: object) =>
  waitUntil(async () => {
    const state = await coordinator.fetchBody('GET /sites/:siteId/days/:date', { params: { date: TODAY } });
    expect(state).toMatchObject(expected);
    return state;
  });

test('tomorrow is planned, adjusted, approved and answered', async () => {
  const params = { date: TOMORROW, interpreterId: 'so2' };
  expect(await waitForEvening()).toMatchObject({
    status: 'unplanned',
    plan: null,
    cutOffAt: '2027-01-11T23:00:00.000Z',
  });
  await sendCommand(coordinator, 'POST /sites/:siteId/evenings/:date/plan', { params, body: {} });
  const first = (await waitForEvening()).plan;
  expect(first.partTimers).toMatchObject([
    { name: 'Interpreter so1', hired: true, reason: expect.any(String) },
    { hired: false },
  ]);
  expect(
    (await coordinator.fetchBody('GET /sites/:siteId/forecasts/:date', { params })).forecast.languages.so.hours,
  ).toHaveLength(24);

  await sendCommand(coordinator, 'PUT /sites/:siteId/evenings/:date/hires/:interpreterId', {
    params,
    body: { choice: 'in' },
  });
  const { plan, previous } = await waitForEvening();
  expect([plan.partTimers[1].pin, previous.cost]).toEqual(['in', first.expected.cost]);
  expect(plan.expected.parts.fixed).toBe(5060);

  await sendCommand(coordinator, 'POST /sites/:siteId/plans/:planId/approval', { params: { planId: plan.id } });
  const [order] = (
    await waitForEvening((state) => expect(state).toMatchObject({ status: 'ordered', awaitsApproval: false }))
  ).orders;
  const answer = (index: number, overrides: object) => ({
    params: { orderId: order.id },
    body: { answers: [{ lineId: order.lines[index].id, ...overrides }] },
  });
  const agency = await createLinkClient(installation, 'order', 'main', order.id);
  await sendCommand(
    agency,
    'POST /orders/:orderId/answers',
    answer(0, { answer: 'substitute', substitute: { name: 'Stand-in 1', email: 'stand-in@example.org' } }),
  );
  await sendCommand(coordinator, 'POST /sites/:siteId/orders/:orderId/answers', answer(1, { answer: 'decline' }));
  expect((await waitForEvening()).orders[0].lines).toMatchObject([
    { status: 'accepted', substitute: { name: 'Stand-in 1' } },
    { status: 'declined' },
  ]);
  await waitUntil(async () =>
    expect(await agency.fetchError('POST /orders/:orderId/answers', answer(1, { answer: 'accept' }))).toMatchObject({
      status: 409,
      message: expect.stringContaining('final'),
    }),
  );

  const sweep = { params: { planId: first.id } };
  await sendCommand(coordinator, 'POST /sites/:siteId/plans/:planId/sensitivity', sweep);
  await waitUntil(async () => {
    const { sweeps } = await coordinator.fetchBody('GET /sites/:siteId/plans/:planId/sensitivity', sweep);
    expect(sweeps.map(({ points }) => points.at(-1).label)).toEqual(Array(5).fill('+100%'));
  });
});

test('a request by hand is assigned, reassigned, served and logged', async () => {
  const enterRequest = (body: object) =>
    sendCommand(coordinator, 'POST /sites/:siteId/requests', {
      body: { class: 'emergency', language: 'Spanish', ...body },
    });
  const { requestId } = await enterRequest({ location: 'ED 4' });
  const assigned = await waitForBoard({
    visits: [{ byHand: true, eligible: ['es1', 'es2'] }],
    assignments: [{ location: 'ED 4' }],
  });
  const sick = assigned.assignments[0].interpreterId;
  const colleagueId = sick === 'es1' ? 'es2' : 'es1';
  const params = { date: TODAY, requestId, interpreterId: sick };
  await sendCommand(coordinator, 'PUT /sites/:siteId/days/:date/requests/:requestId/assignment', {
    params,
    body: { kind: 'interpreter', interpreterId: colleagueId },
  });
  await sendCommand(coordinator, 'PUT /sites/:siteId/days/:date/absences/:interpreterId', {
    params,
    body: { absent: true },
  });
  const moved = await waitForBoard({
    visits: [{ overriddenBy: 'token:coordinator' }],
    assignments: [{ interpreterId: colleagueId }],
  });
  expect(moved.interpreters.find(({ interpreterId }) => interpreterId === sick).status).toBe('absent');

  const interpreter = await createLinkClient(installation, 'interpreter', 'main', colleagueId);
  const session = { params: { assignmentId: moved.assignments[0].id } };
  await waitUntil(async () => expect((await interpreter.fetchBody('GET /me')).assignments).toHaveLength(1));
  installation.clock.advanceMinutes(5);
  await sendCommand(interpreter, 'POST /me/assignments/:assignmentId/actions', {
    ...session,
    body: { action: 'check-in' },
  });
  installation.clock.advanceMinutes(25);
  await sendCommand(coordinator, 'POST /sites/:siteId/assignments/:assignmentId/actions', {
    ...session,
    body: { action: 'check-out' },
  });
  const log = await coordinator.fetchBody('GET /sites/:siteId/reports/language-access', {
    query: { from: TODAY, to: TODAY },
  });
  expect(log.items).toMatchObject([{ interpreterId: colleagueId, mode: 'in-person', waitMinutes: 5, confirmed: true }]);

  const later = await enterRequest({ class: 'outpatient', start: '2027-01-11T11:00:00-06:00' });
  await waitForBoard({ visits: [{}, { status: 'waiting', waitMinutes: 0, dueAt: '2027-01-11T17:00:00.000Z' }] });
  await sendCommand(coordinator, 'DELETE /sites/:siteId/requests/:requestId', { params: later });
  await waitForBoard({ visits: [{ status: 'served' }] });
  const vague = { body: { class: 'emergency', language: 'Chinese' } };
  expect((await coordinator.fetchError('POST /sites/:siteId/requests', vague)).fields[0].path).toBe('language');
});

test('IT finds a message, reads it on the record, maps its language and reprocesses it', async () => {
  const buildArrival = (controlId: string, language: string) => ({
    controlId,
    text: [
      `MSH|^~\\&|EHR|MAIN|DRAGOMAN|MAIN|20270111093000||ADT^A04|${controlId}|P|2.5`,
      `PID|1||${controlId}^^^MAIN^MR||Synthetic^Zoë||19800101|F|||||||${language}`,
      `PV1|1|E|ED^1||||||||||||||||V${controlId}`,
    ].join('\r'),
  });
  const sender = new RetryingMllpSender(installation.host.get('ingest', MllpListener).port);
  const messages = [buildArrival('A_1', 'Q77'), buildArrival('AB2', 'eng'), buildArrival('AB3', 'eng')];
  await sender.send(messages);
  await waitUntil(async () =>
    expect((await itClient.fetchBody('GET /sites/:siteId/feed-health')).items).toMatchObject([
      { state: 'connected', lastHour: { messages: 3, errors: 0 } },
    ]),
  );
  sender.close();

  const search = async (query: Record<string, string | number>) =>
    itClient.fetchBody('GET /sites/:siteId/journal', { query });
  const page = await search({ limit: 2, type: 'ADT', from: '2027-01-11T09:00:00-06:00' });
  expect([...page.items, ...(await search({ cursor: page.next })).items].map(({ controlId }) => controlId)).toEqual([
    'AB3',
    'AB2',
    'A_1',
  ]);
  const { items } = await search({ controlId: 'A_' });
  expect([items.length, JSON.stringify(items).includes('Zoë')]).toEqual([1, false]);
  const journalId = items[0].id;
  expect((await itClient.fetchBody('GET /sites/:siteId/journal/:journalId/raw', { params: { journalId } })).text).toBe(
    messages[0].text,
  );
  const administrator = await createTokenClient(installation, 'administrator', 'main');
  expect((await administrator.fetchBody('GET /audit', { query: { action: 'journal.view' } })).items).toMatchObject([
    { actor: 'token:it', subject: journalId },
  ]);

  expect((await itClient.fetchBody('GET /sites/:siteId/language-reviews')).items).toMatchObject([
    { value: 'Q77', patients: 1 },
  ]);
  await sendCommand(itClient, 'POST /sites/:siteId/language-reviews', { body: { value: 'Q77', language: 'so' } });
  await sendCommand(itClient, 'POST /sites/:siteId/journal/reprocess', { body: { journalIds: [journalId] } });
  await waitForBoard({ visits: [{}, { language: 'so', byHand: false }] });

  const { items: deliveries } = await itClient.fetchBody('GET /sites/:siteId/deliveries', {
    query: { status: 'sent' },
  });
  expect(deliveries).toContainEqual(
    expect.objectContaining({ kind: 'order', recipientName: 'Interpreting agency', sentTo: ['agency@example.org'] }),
  );
  expect(JSON.stringify(deliveries)).not.toMatch(/\/(order|me)\//);
  const listAlerts = (query = {}) => itClient.fetchBody('GET /sites/:siteId/alerts', { query });
  await waitUntil(async () => {
    const [all, newest] = [await listAlerts(), await listAlerts({ limit: 1 })];
    expect(newest.next).not.toBeNull();
    expect([...newest.items, ...(await listAlerts({ cursor: newest.next })).items]).toEqual(all.items);
  });
});

test('every metric and label that the rules and the dashboard name is exported', async () => {
  const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
  const { rules } = parse(read('deploy/prometheus/alerts.yml')).groups[0];
  const { panels, templating } = JSON.parse(read('deploy/grafana/dashboards/dragoman.json'));
  const expressions: string[] = [...rules, ...panels.flatMap(({ targets }) => targets)].map(({ expr }) => expr);
  const exported = await (await fetch(`${installation.url}/metrics`)).text();
  expect(expressions.length).toBeGreaterThan(25);
  for (const expression of [...expressions, templating.list[0].query]) {
    const grouped = /\bby \((.*?)\)/.exec(expression)?.[1].split(', ') ?? [];
    for (const name of expression.match(/\b(dragoman|process)_\w+/g) ?? []) {
      expect(exported).toContain(`# TYPE ${name.replace(/_bucket$/, '')} `);
      // A gauge with nothing to show just now has no line to check.
      const sample = new RegExp(`^${name}\\{.*`, 'm').exec(exported)?.[0];
      if (sample) for (const label of grouped) expect(sample).toContain(`${label}="`);
    }
  }

  const { scrape_configs: jobs } = parse(read('deploy/prometheus/prometheus.yml'));
  expect(jobs[0].static_configs[0].targets).toEqual(SERVICE_NAMES.map((name) => `${name}:3000`));
  for (const { alert } of rules) expect(read('docs/monitoring.md')).toContain(alert);
});
