import { createHmac } from 'node:crypto';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import {
  buildAlertEvent,
  buildAssignmentEvent,
  buildOrderEvent,
  buildScheduleEvent,
  createNotifierSite,
} from './testing/event-builders.js';
import { startHttpStub } from './testing/http-stub.js';

const SECRET = 'a shared secret for tests';
const OWN_KEY = Buffer.alloc(24, 7);
const ACCOUNT = `AC${'0'.repeat(32)}`;
const texter = { channel: 'sms', phone: '+16125550100' };
let installation, mail, remote;

beforeAll(async () => {
  [mail, remote] = await Promise.all([startMailServer(), startHttpStub()]);
  const env = {
    SMTP_URL: mail.url,
    DRAGOMAN_SETTLE_MINUTES: '0',
    DRAGOMAN_WEBHOOK_SECRET: SECRET,
    DRAGOMAN_WEBHOOK_SECRET_OWN: `whsec_${OWN_KEY.toString('base64')}`,
    TWILIO_API_URL: remote.url,
    TWILIO_ACCOUNT_SID: ACCOUNT,
    TWILIO_AUTH_TOKEN: 'token',
    TWILIO_FROM: '+16125550199',
  };
  installation = await startInstallation({ services: ['notifier'], env });
  await waitUntil(async () => expect(await installation.dataSource.query('SELECT FROM channel_probe')).toHaveLength(2));
});
beforeEach(async () => {
  await installation.dataSource.query('UPDATE delivery SET follow_at = NULL');
  await installation.dataSource.query('UPDATE channel_probe SET probed_at = now()');
  remote.requests.length = 0;
  answerWith(201, { sid: 'SM1', status: 'queued' });
});
afterAll(async () => {
  await installation.stop();
  await Promise.all([mail.stop(), remote.stop()]);
});

function answerWith(status, body = {}, headers = {}) {
  remote.answer = (response) => response.writeHead(status, headers).end(JSON.stringify(body));
}
const closeConnection = () => (remote.answer = (response) => response.destroy());
const computeSignature = ({ headers, body }, key) =>
  `v1,${createHmac('sha256', key).update(`${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`).digest('base64')}`;
const buildWebhookOptions = (extra = {}) => ({
  agency: { channel: 'webhook', webhookUrl: `${remote.url}/hook/private`, emails: [], ...extra },
});

describe('webhooks', () => {
  it('signs an order, and repeats it unchanged under the same id when the answer is lost', async () => {
    const site = await createNotifierSite(installation, buildWebhookOptions());
    closeConnection();
    await site.publish('order.issued', buildOrderEvent());
    await site.waitForDelivery('order', { status: 'pending', failure: 'ambiguous' });
    answerWith(204);
    installation.clock.advanceMinutes(1);
    const delivery = await site.waitForDelivery('order', { status: 'sent', channel: 'webhook', sentTo: [remote.url] });

    const [first, repeat] = remote.requests;
    expect(repeat.body).toBe(first.body);
    for (const request of [first, repeat]) {
      expect(request.headers).toMatchObject({
        'webhook-id': delivery.id,
        'webhook-signature': computeSignature(request, SECRET),
      });
    }
    expect(repeat.headers['webhook-timestamp'] - first.headers['webhook-timestamp']).toBe(60);
    expect(JSON.parse(first.body)).toMatchObject({
      type: 'order.placed',
      data: {
        reference: '20270112-ABC123',
        site: { id: site.id },
        lines: [{ action: 'book', terms: { fixedCost: 50 } }],
      },
    });
    expect(JSON.stringify(delivery.attempts)).not.toContain('private');
  });

  it("uses an agency's own secret, and sends nothing unsigned", async () => {
    const site = await createNotifierSite(
      installation,
      buildWebhookOptions({ webhookSecretName: 'DRAGOMAN_WEBHOOK_SECRET_UNSET' }),
    );
    await site.publish('order.issued', buildOrderEvent());
    await site.waitForDelivery('order', {
      failure: 'no-address',
      detail: expect.stringContaining('DRAGOMAN_WEBHOOK_SECRET_UNSET'),
    });
    expect(remote.requests).toEqual([]);

    await site.saveAgency(buildWebhookOptions({ webhookSecretName: 'DRAGOMAN_WEBHOOK_SECRET_OWN' }).agency);
    installation.clock.advanceMinutes(1);
    await site.waitForDelivery('order', { status: 'sent' });
    expect(remote.requests[0].headers['webhook-signature']).toBe(computeSignature(remote.requests[0], OWN_KEY));
  });

  it('follows no redirect, and mails the order when the agency also has an address', async () => {
    const site = await createNotifierSite(installation, buildWebhookOptions({ emails: ['hooked@example.org'] }));
    answerWith(307, {}, { location: `${remote.url}/elsewhere` });
    await site.publish('order.issued', buildOrderEvent());

    await site.waitForDelivery('order', {
      status: 'sent',
      channel: 'email',
      detail: expect.stringContaining('answered 307'),
    });
    expect(remote.requests.map(({ path }) => path)).toEqual(['/hook/private']);
    expect(mail.to('hooked@example.org')).toHaveLength(1);
  });

  it("sends IT's alerts to the coordinator's mail and webhook when IT has neither", async () => {
    const coordinator = { emails: ['both@example.org'], webhookUrl: remote.url };
    const site = await createNotifierSite(installation, { settings: { it: {}, coordinator } });
    await site.publish('alert.changed', buildAlertEvent());

    await waitUntil(async () => expect(await site.deliveries({ status: 'sent' })).toHaveLength(2));
    expect(JSON.parse(remote.requests[0].body)).toMatchObject({
      type: 'alert.firing',
      data: { key: 'feed-silent:adt' },
    });
    expect(mail.to('both@example.org')).toHaveLength(1);
  });
});

describe('SMS', () => {
  it('creates a Twilio message with the time, place, language, reference and link', async () => {
    const site = await createNotifierSite(installation, { people: [texter] });
    await site.publish('assignment.changed', buildAssignmentEvent());
    const { reference } = await site.waitForDelivery('assignment', {
      status: 'sent',
      channel: 'sms',
      detail: 'Twilio queued SM1',
    });

    const [{ method, path, headers, body }] = remote.requests;
    expect([method, path]).toEqual(['POST', `/2010-04-01/Accounts/${ACCOUNT}/Messages.json`]);
    expect(headers.authorization).toBe(`Basic ${btoa(`${ACCOUNT}:token`)}`);
    expect(Object.fromEntries(new URLSearchParams(body))).toEqual({
      To: '+16125550100',
      From: '+16125550199',
      ValidityPeriod: '300',
      Body: expect.stringMatching(
        `Spanish, Tue Jan 12 at 09:00, Outpatient clinic, Clinic 4. Ref ${reference}. http.*/me/`,
      ),
    });
    expect(mail.to(site.address('es-1'))).toEqual([]);
  });

  it('waits as long as a 429 asks', async () => {
    const site = await createNotifierSite(installation, { people: [texter] });
    answerWith(429, { code: 20429, message: 'Too Many Requests' }, { 'retry-after': '120' });
    await site.publish('schedule.published', buildScheduleEvent());
    await site.waitForDelivery('schedule', { failure: 'transient', nextAttemptAt: new Date('2027-01-11T15:02:00Z') });
    answerWith(201);
    installation.clock.advanceMinutes(2);
    await site.waitForDelivery('schedule', { status: 'sent', attemptCount: 2 });
  });

  it('mails an assignment at once when Twilio is down', async () => {
    const site = await createNotifierSite(installation, { people: [texter] });
    answerWith(503);
    await site.publish('assignment.changed', buildAssignmentEvent());
    await site.waitForDelivery('assignment', { status: 'sent', channel: 'email', attemptCount: 1 });
  });

  it.each([
    [401, 20003],
    [400, 21606],
  ])('alerts IT to a %d with error %d, although the message goes by mail', async (status, code) => {
    const site = await createNotifierSite(installation, { people: [texter] });
    answerWith(status, { code, message: 'Synthetic' });
    await site.publish('schedule.published', buildScheduleEvent());
    await site.waitForDelivery('schedule', { status: 'sent', channel: 'email', attemptCount: 1 });
    expect(await site.listAlerts()).toMatchObject([
      { key: 'channel-down:sms', state: 'firing', audience: 'it', detail: expect.stringContaining(`error ${code}`) },
    ]);
  });

  it('alerts the coordinator once to a number that Twilio refuses', async () => {
    const site = await createNotifierSite(installation, { people: [{ ...texter, email: null }] });
    answerWith(400, { code: 21610, message: 'Attempt to send to unsubscribed recipient' });
    await site.publish('assignment.changed', buildAssignmentEvent({ class: 'emergency' }));
    await site.publish('assignment.changed', buildAssignmentEvent({ class: 'emergency' }));

    await waitUntil(async () => expect(await site.deliveries({ status: 'failed' })).toHaveLength(2));
    expect(await site.listAlerts()).toMatchObject([
      { state: 'firing', audience: 'coordinator', detail: expect.stringContaining('21610') },
    ]);
  });

  it.each([
    [21610, 'failed', 'coordinator'],
    [30034, 'undelivered', 'it'],
  ])('mails a text that Twilio accepts and later fails with %d, and says so', async (code, status, audience) => {
    const site = await createNotifierSite(installation, { people: [texter] });
    await site.publish('assignment.changed', buildAssignmentEvent());
    await site.waitForDelivery('assignment', { status: 'sent', channel: 'sms' });
    answerWith(200, { sid: 'SM1', status, error_code: code, error_message: null });
    installation.clock.advanceMinutes(0.1);

    await site.waitForDelivery('assignment', { status: 'sent', channel: 'email', sentTo: [site.address('es-1')] });
    expect(remote.requests.at(-1)).toMatchObject({ method: 'GET', path: expect.stringMatching(/Messages\/SM1.json$/) });
    expect(remote.requests.filter(({ method }) => method === 'POST')).toHaveLength(1);
    expect(await site.listAlerts()).toMatchObject([{ audience, detail: expect.stringContaining(`error ${code}`) }]);
  });

  it('follows a text until it is delivered, and counts one that failed as failed where there is no mail', async () => {
    const site = await createNotifierSite(installation, { people: [{ ...texter, email: null }] });
    await site.publish('schedule.published', buildScheduleEvent({ assignments: [] }));
    await site.waitForDelivery('schedule', { status: 'sent' });
    for (const status of ['sent', 'delivered']) {
      answerWith(200, { sid: 'SM1', status });
      installation.clock.advanceMinutes(1);
      await site.waitForDelivery('schedule', { status: 'sent', detail: `Twilio reports SM1 as ${status}` });
    }
    await site.waitForDelivery('schedule', { followAt: null });

    await site.publish('assignment.changed', buildAssignmentEvent());
    await site.waitForDelivery('assignment', { status: 'sent' });
    answerWith(200, { sid: 'SM1', status: 'undelivered', error_code: 30003 });
    installation.clock.advanceMinutes(1);
    await site.waitForDelivery('assignment', { status: 'failed', sentTo: [] });
    expect(await site.listAlerts()).toMatchObject([{ state: 'firing', key: 'undelivered:interpreter:es-1' }]);
  });

  it('stops after three sends that may each have arrived', async () => {
    const site = await createNotifierSite(installation, { people: [{ ...texter, email: null }] });
    closeConnection();
    await site.publish('schedule.published', buildScheduleEvent());
    for (const attemptCount of [1, 2]) {
      await site.waitForDelivery('schedule', { status: 'pending', attemptCount });
      installation.clock.advanceMinutes(1);
    }
    await site.waitForDelivery('schedule', { status: 'failed', failure: 'ambiguous', attemptCount: 3 });
  });
});

describe('channel probes', () => {
  const getHealth = async () => (await fetch(`${installation.url}/health/ready`)).json();
  const waitForAlertCount = (channel, count) =>
    waitUntil(async () => {
      await installation.dataSource.query(`UPDATE channel_probe SET probed_at = '2000-01-01' WHERE channel = $1`, [
        channel,
      ]);
      const alerts = await installation.dataSource.query(
        `SELECT FROM alert WHERE site_id = 'main' AND key = $1 AND state = 'firing'`,
        [`channel-down:${channel}`],
      );
      expect(alerts).toHaveLength(count);
    });
  beforeAll(() => installation.dataSource.query(`DELETE FROM delivery; DELETE FROM alert`));
  beforeEach(() => installation.clock.advanceMinutes(1));

  it.each([
    ['a wrong token', 401, { code: 20003, message: 'Authenticate' }],
    ['a suspended account', 200, { status: 'suspended' }],
    ['a number of another account', 200, { status: 'active', incoming_phone_numbers: [] }],
  ])('detect %s without sending an SMS, and its recovery', async (_case, status, body) => {
    answerWith(status, body);
    await waitForAlertCount('sms', 1);
    expect(await getHealth()).toMatchObject({ status: 'degraded', problems: { sms: expect.any(String) } });
    answerWith(200, { status: 'active', incoming_phone_numbers: [{ capabilities: { sms: true } }] });
    await waitForAlertCount('sms', 0);
    expect(remote.requests.filter(({ method }) => method !== 'GET')).toEqual([]);
  });

  it('detect a mail outage while no message is queued, and its recovery', async () => {
    await mail.stop();
    try {
      await waitForAlertCount('email', 1);
      expect(await (await fetch(`${installation.url}/metrics`)).text()).toContain('dragoman_problems{kind="email"} 1');
    } finally {
      await mail.start();
    }
    await waitForAlertCount('email', 0);
    expect(await getHealth()).toMatchObject({ status: 'ok' });
  });
});

describe('alerts', () => {
  it('texts an alert, but no notice, to the numbers that are on call', async () => {
    const onCall = [
      { phone: '+16125550101', weekdays: ['mon'], from: '22:00', to: '06:00' },
      { phone: '+16125550102', weekdays: ['tue'], from: '22:00', to: '06:00' },
      { phone: '+16125550103', from: '06:00', to: '22:00' },
    ];
    const site = await createNotifierSite(installation, { settings: { it: { emails: ['it@example.org'], onCall } } });
    // Tuesday, 02:30 in Chicago.
    installation.clock.set('2027-01-12T08:30:00Z');
    await site.publish('alert.changed', buildAlertEvent({ key: 'routine', state: 'notice' }));
    await site.publish('alert.changed', buildAlertEvent());
    await installation.waitUntilIdle();
    await waitUntil(async () => expect(await site.deliveries({ status: 'pending' })).toEqual([]));
    expect(await site.deliveries({ channel: 'sms' })).toMatchObject([{ sentTo: ['+16125550101'] }]);
    expect(new URLSearchParams(remote.requests.at(-1).body).get('Body')).toMatch(/^Alert: ADT is silent .* http/);
  });

  it('sends a burst of 60 as six mails that name every one', async () => {
    const site = await createNotifierSite(installation);
    const summaries = Array.from({ length: 60 }, (_, index) => `Feed ${index} is silent`);
    for (const summary of summaries) await site.publish('alert.changed', buildAlertEvent({ key: summary, summary }));
    await installation.waitUntilIdle();
    installation.clock.advanceMinutes(1);
    await waitUntil(async () => expect(await site.deliveries({ status: 'pending' })).toEqual([]));

    const inbox = mail.to(site.address('it'));
    expect(inbox).toHaveLength(6);
    expect(inbox[5].subject).toBe('Alert: Feed 5 is silent, and 54 more (Synthetic General)');
    expect(summaries.filter((summary) => !inbox.some(({ text }) => text.includes(summary)))).toEqual([]);
  });
});
