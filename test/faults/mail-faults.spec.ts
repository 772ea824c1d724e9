import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { sleep } from '#platform';
import { runCli, runCliJson } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import {
  buildAssignmentEvent,
  buildOrderEvent,
  buildScheduleEvent,
  DATE,
  createNotifierSite,
} from '../../services/notifier/src/testing/event-builders.js';
import { startHttpStub } from '../../services/notifier/src/testing/http-stub.js';

const NO_SMTP = { SMTP_URL: '', SMTP_OAUTH_TOKEN_URL: '', SMTP_OAUTH_CLIENT_ID: '', SMTP_OAUTH_CLIENT_SECRET: '' };
const createSmtpError = (responseCode, text) => Object.assign(new Error(text), { responseCode });
let installation, mail, identity, monitor;

/** Behaves as Microsoft documents its submission server: tokens only, three connections, refusals after DATA. */
const exchange = { token: 'first', open: 0, maxOpen: 0, afterData: async () => undefined };

beforeAll(async () => {
  [identity, monitor] = await Promise.all([startHttpStub(), startHttpStub()]);
  identity.answer = (response) => response.end(JSON.stringify({ access_token: exchange.token, expires_in: 3599 }));
  const options = {
    authOptional: false,
    authMethods: ['XOAUTH2'],
    onConnect(_session, done) {
      exchange.maxOpen = Math.max(exchange.maxOpen, ++exchange.open);
      done(exchange.open > 3 ? createSmtpError(432, '4.3.2 Concurrent connections limit exceeded') : null);
    },
    // A probe signs in and leaves without a transaction.
    onClose(session) {
      if (session.user && !session.hasSentMail) exchange.open--;
    },
    onMailFrom(_address, session, done) {
      session.hasSentMail = true;
      done();
    },
    onAuth({ username, accessToken }, _session, done) {
      const isRight = username === 'dragoman@example.org' && accessToken === exchange.token;
      if (!isRight) exchange.open--;
      done(isRight ? null : createSmtpError(535, '5.7.3 Authentication unsuccessful'), { user: username });
    },
  };
  mail = await startMailServer(options, () => exchange.afterData().finally(() => exchange.open--));
  const env = {
    SMTP_URL: mail.url,
    SMTP_OAUTH_TOKEN_URL: `${identity.url}/tenant/oauth2/v2.0/token`,
    SMTP_OAUTH_CLIENT_ID: 'client',
    SMTP_OAUTH_CLIENT_SECRET: 'synthetic secret',
    DRAGOMAN_MAIL_FROM: 'dragoman@example.org',
    DRAGOMAN_HEARTBEAT_URL: `${monitor.url}/ping/{site}`,
  };
  installation = await startInstallation({ services: ['notifier'], env });
  await waitUntil(() => expect([exchange.maxOpen, exchange.open]).toEqual([1, 0]));
});
afterEach(() => (exchange.afterData = async () => undefined));
afterAll(async () => {
  await installation.stop();
  await Promise.all([mail.stop(), identity.stop(), monitor.stop()]);
});

const publishApprovedPlan = (site, overrides = {}) =>
  site.publish('plan.approved', { planId: randomUUID(), date: DATE, version: 1, hires: [], ...overrides });
const countHeartbeatCalls = (site) => monitor.requests.filter(({ path }) => path === `/ping/${site.id}`).length;

it('signs in with one token, opens three connections at most, and lets an emergency go first', async () => {
  const site = await createNotifierSite(installation, { people: Array(12).fill({}) });
  let release;
  const replyGate = new Promise((resolve) => (release = resolve));
  exchange.afterData = () => replyGate;
  for (let number = 1; number <= 11; number++)
    await site.publish('schedule.published', buildScheduleEvent({ interpreterId: `es-${number}`, assignments: [] }));
  await waitUntil(() => expect(mail.received).toHaveLength(3));
  await site.publish('assignment.changed', buildAssignmentEvent({ interpreterId: 'es-12', class: 'emergency' }));
  await site.waitForDelivery('assignment', { leasedUntil: expect.any(Date) });
  await sleep(500);
  release();

  await waitUntil(async () => expect(await site.deliveries({ status: 'sent', attemptCount: 1 })).toHaveLength(12));
  expect(exchange.maxOpen).toBe(3);
  expect(mail.received.slice(3, 6).map(({ to }) => to[0])).toContain(site.address('es-12'));
  expect(identity.requests.map(({ body }) => Object.fromEntries(new URLSearchParams(body)))).toEqual([
    {
      grant_type: 'client_credentials',
      client_id: 'client',
      client_secret: 'synthetic secret',
      scope: 'https://outlook.office365.com/.default',
    },
  ]);
});

it('gets a new token when its own is refused', async () => {
  const site = await createNotifierSite(installation);
  exchange.token = 'second';
  await site.publish('order.issued', buildOrderEvent());
  await site.waitForDelivery('order', { status: 'pending', detail: expect.stringContaining('535') });
  installation.clock.advanceMinutes(1);
  await site.waitForDelivery('order', { status: 'sent' });
});

it('keeps an order whose sender is refused after DATA, alerts at once, and calls the heartbeat only when it has gone', async () => {
  const site = await createNotifierSite(installation);
  exchange.afterData = () =>
    Promise.reject(createSmtpError(554, '5.2.252 SendAsDenied; not allowed to send as this address'));
  await site.publish('order.issued', buildOrderEvent());
  await publishApprovedPlan(site);
  await site.waitForDelivery('order', { status: 'pending', attemptCount: 1 });
  const getFiringAlertKeys = async () =>
    (await site.listAlerts())
      .filter(({ state }) => state === 'firing')
      .map(({ key }) => key)
      .sort();
  expect(await getFiringAlertKeys()).toEqual(['channel-down:email', 'undelivered:20270112-ABC123']);
  await sleep(500);
  expect(countHeartbeatCalls(site)).toBe(0);

  exchange.afterData = async () => undefined;
  installation.clock.advanceMinutes(2);
  await site.waitForDelivery('order', { status: 'sent' });
  await waitUntil(async () => expect([countHeartbeatCalls(site), await getFiringAlertKeys()]).toEqual([1, []]));
});

it('calls the heartbeat once for an evening with no hires, until it is heard, and not for an early order', async () => {
  const site = await createNotifierSite(installation);
  monitor.answer = (response) => response.writeHead(countHeartbeatCalls(site) === 1 ? 503 : 200).end();
  await publishApprovedPlan(site, { date: '2027-01-20', early: true });
  await publishApprovedPlan(site);
  await waitUntil(() => expect(countHeartbeatCalls(site)).toBe(2));
  await publishApprovedPlan(site, { version: 2 });
  await installation.waitUntilIdle();
  await sleep(500);
  expect(countHeartbeatCalls(site)).toBe(2);
});

it('lets no server without SMTP_URL write a waiting order to a file, until it is told to', async () => {
  const site = await createNotifierSite(installation);
  const query = (sql) => installation.dataSource.query(sql);
  await query(`UPDATE delivery SET status = 'skipped' WHERE status = 'pending'`);
  const second = await installation.startCopy(['notifier'], NO_SMTP);
  await site.publish('order.issued', buildOrderEvent());
  await site.waitForDelivery('order', { status: 'sent', attemptCount: 1, file: null });

  await installation.restart([]);
  await query(`UPDATE mail_route SET served_at = now() - interval '1 minute'`);
  await site.publish('order.issued', buildOrderEvent({ kind: 'amendment', revision: 1 }));
  await site.waitForDelivery('amendment', {
    status: 'pending',
    detail: expect.stringContaining('SMTP_URL is not set'),
  });
  expect(existsSync(join(installation.dataDir, 'mail'))).toBe(false);
  const env = { ...installation.env, ...NO_SMTP };
  const { findings } = JSON.parse((await runCli(['doctor', '--json'], env)).stdout);
  expect(findings).toContainEqual({
    check: 'Mail',
    status: 'failed',
    detail: expect.stringContaining('mail use-files'),
  });

  await runCliJson(['mail', 'use-files'], env);
  installation.clock.advanceMinutes(1);
  await site.waitForDelivery('amendment', { status: 'sent', file: expect.stringMatching(/\.eml$/) });
  await second.stop();
});
