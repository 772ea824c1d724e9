import { buildInterpreterLinkSubject } from '#database';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import {
  buildOrderLine,
  buildAlertEvent,
  buildAssignmentEvent,
  buildOrderEvent,
  buildScheduleEvent,
  createNotifierSite,
} from './testing/event-builders.js';

let installation, mail;
/** Address to SMTP reply code, or to a promise that holds the reply back. */
const verdicts = new Map();

beforeAll(async () => {
  mail = await startMailServer({
    async onRcptTo({ address }, _session, done) {
      const responseCode = await verdicts.get(address);
      done(responseCode ? Object.assign(new Error('not here'), { responseCode }) : null);
    },
  });
  installation = await startInstallation({
    services: ['notifier'],
    env: { SMTP_URL: mail.url, DRAGOMAN_SETTLE_MINUTES: '0' },
  });
});
afterAll(async () => {
  await installation.stop();
  await mail.stop();
});

const getInbox = (address, count) =>
  waitUntil(() => {
    expect(mail.to(address)).toHaveLength(count);
    return mail.to(address);
  });
const getCalendar = (received) => received.attachments.at(-1).text.replaceAll('\r\n ', '');

describe('what is sent', () => {
  it('sends an order once, as text, HTML and CSV, with a link to that order', async () => {
    const site = await createNotifierSite(installation);
    const risky = buildOrderLine({ number: 2, interpreterId: 'hmn-1', name: '=1+1 <b>Hmong</b>', languages: ['hmn'] });
    const order = buildOrderEvent({ lines: [buildOrderLine(), risky], notes: ['The feed was stale.'] });
    await site.publish('order.issued', order);
    await site.publish('order.issued', order);
    await installation.waitUntilIdle();

    const { id } = await site.waitForDelivery('order', { status: 'sent', sentTo: [site.address('agency')] });
    expect(await site.deliveries()).toHaveLength(1);
    const [{ subject, text, html, attachments, messageId }] = await getInbox(site.address('agency'), 1);
    expect(messageId).toContain(id);
    expect(subject).toBe('Interpreter order 20270112-ABC123: 2 interpreters, 2027-01-12, Synthetic General');
    for (const part of [
      'Spanish 1 (es-1)',
      '08:00-16:00',
      '$50.00 for 160 min, then $24.00/h',
      'The feed was stale.',
    ]) {
      expect(text).toContain(part);
      expect(html.replaceAll('<br>', '')).toContain(part);
    }
    expect(html).not.toContain('<b>');
    expect(attachments[0].filename).toBe('20270112-ABC123.csv');
    const rows = attachments[0].text.trim().split('\r\n');
    expect(rows[1]).toBe(
      '20270112-ABC123,0,1,book,Synthetic General,2027-01-12,08:00-16:00,America/Chicago,es-1,Spanish 1,Spanish,es,50,0,160,24,,,Synthetic General,',
    );
    expect(rows[2]).not.toMatch(/,"?=1/);
    const token = /\/order\/(\S+)/.exec(text)[1];
    expect(await installation.links.verify('order', token)).toMatchObject({
      siteId: site.id,
      subjectId: order.orderId,
    });
    installation.clock.advanceMinutes(3 * 1440);
    expect(await installation.links.verify('order', token)).toBe('expired');
  });

  it('updates and cancels a calendar entry in place', async () => {
    const site = await createNotifierSite(installation);
    const booked = buildAssignmentEvent({ status: 'provisional' });
    await site.publish('schedule.published', buildScheduleEvent({ assignments: [booked] }));
    await getInbox(site.address('es-1'), 1);
    await site.publish('assignment.changed', {
      ...booked,
      version: 2,
      status: 'assigned',
      start: '2027-01-12T15:20:00Z',
    });
    await getInbox(site.address('es-1'), 2);
    await site.publish('assignment.changed', { ...booked, version: 3, status: 'accepted', announce: false });
    await site.publish('assignment.changed', { ...booked, version: 4, status: 'cancelled' });

    const [schedule, moved, cancelled] = await getInbox(site.address('es-1'), 3);
    const uid = `UID:${booked.assignmentId}@dragoman\r\n`;
    expect(schedule.text).toMatch(/09:00-10:00[^]*Clinic 4[^]*Spanish/);
    expect(getCalendar(schedule)).toMatch(new RegExp(`METHOD:PUBLISH[^]*${uid}SEQUENCE:1[^]*STATUS:TENTATIVE`));
    expect(getCalendar(moved)).toMatch(new RegExp(`METHOD:REQUEST[^]*${uid}SEQUENCE:2[^]*DTSTART:20270112T152000Z`));
    expect(getCalendar(moved)).toMatch(new RegExp(`ORGANIZER[^]*ATTENDEE.*${site.address('es-1')}`));
    expect(getCalendar(cancelled)).toMatch(new RegExp(`METHOD:CANCEL[^]*${uid}SEQUENCE:4[^]*STATUS:CANCELLED`));
    expect(cancelled.raw).toMatch(/text\/calendar;[^]{0,40}method=CANCEL/);
    expect(cancelled.subject).toMatch(/^Cancelled: Spanish, Tue Jan 12 at 09:00/);
  });

  it("writes to an outside substitute, with a link to that day only, and not to the roster's person", async () => {
    const site = await createNotifierSite(installation);
    const substitute = { name: 'Substitute 1', email: site.address('substitute'), phone: null };
    await site.publish('schedule.published', buildScheduleEvent({ substitute }));

    const [{ text }] = await getInbox(site.address('substitute'), 1);
    const target = await installation.links.verify('interpreter', /\/me\/(\S+)/.exec(text)[1]);
    expect(target.subjectId).toBe(buildInterpreterLinkSubject('es-1', '2027-01-12', substitute));
    expect(mail.to(site.address('es-1'))).toEqual([]);
  });

  it('holds a schedule through quiet hours and sends only the newest, but never holds an emergency', async () => {
    const site = await createNotifierSite(installation, { people: [{ quietHours: { from: '21:00', to: '06:00' } }] });
    installation.clock.set('2027-01-12T04:00:00Z');
    await site.publish('schedule.published', buildScheduleEvent({ version: 2 }));
    await site.waitForDelivery('schedule', { status: 'pending', nextAttemptAt: new Date('2027-01-12T12:00:00Z') });
    await site.publish('schedule.published', buildScheduleEvent({ version: 3, assignments: [] }));
    await site.publish('schedule.published', buildScheduleEvent({ version: 1 }));
    await site.publish('assignment.changed', buildAssignmentEvent({ class: 'emergency' }));
    expect((await getInbox(site.address('es-1'), 1))[0].subject).toMatch(/^Emergency assignment/);
    await waitUntil(async () =>
      expect(await site.deliveries({ kind: 'schedule', status: 'pending' })).toMatchObject([
        { content: { data: { assignments: [{}] } } },
      ]),
    );

    installation.clock.set('2027-01-12T12:00:00Z');
    expect((await getInbox(site.address('es-1'), 2))[1].subject).toContain('1 session');
    await waitUntil(async () => expect(await site.deliveries({ kind: 'schedule', status: 'sent' })).toHaveLength(1));
  });

  it('takes back an unsent assignment that has been settled another way', async () => {
    const site = await createNotifierSite(installation, { people: [{ quietHours: { from: '08:00', to: '12:00' } }] });
    const assignment = buildAssignmentEvent();
    await site.publish('assignment.changed', assignment);
    await site.publish('assignment.changed', { ...assignment, version: 2, status: 'declined', announce: false });
    await site.waitForDelivery('assignment', { status: 'skipped', attemptCount: 0 });
  });

  it('drops an assignment that is long over', async () => {
    const site = await createNotifierSite(installation);
    installation.clock.set('2027-01-12T20:00:00Z');
    await site.publish('assignment.changed', buildAssignmentEvent());
    await installation.waitUntilIdle();
    expect(await site.deliveries()).toEqual([]);
  });

  it('tells of an alert once at onset and once at recovery, and of a notice once', async () => {
    const site = await createNotifierSite(installation);
    const later = '2027-01-11T15:30:00Z';
    const notice = buildAlertEvent({ key: 'plan-held:1', state: 'notice', audience: 'coordinator' });
    const resolved = buildAlertEvent({ state: 'resolved', at: later });
    for (const alert of [
      resolved,
      buildAlertEvent(),
      buildAlertEvent(),
      notice,
      notice,
      resolved,
      resolved,
      buildAlertEvent(),
    ]) {
      await site.publish('alert.changed', alert);
    }
    await installation.waitUntilIdle();

    expect(await site.deliveries()).toHaveLength(3);
    expect((await getInbox(site.address('it'), 2)).map(({ subject }) => subject)).toEqual([
      'Alert: ADT is silent (Synthetic General)',
      'Resolved: ADT is silent (Synthetic General)',
    ]);
    await site.publish('alert.changed', buildAlertEvent({ at: later }));
    await getInbox(site.address('it'), 3);
    await site.publish('alert.changed', buildAlertEvent({ at: later, state: 'resolved', expired: true }));
    expect((await getInbox(site.address('it'), 4))[3].subject).toBe('Expired: ADT is silent (Synthetic General)');
    await getInbox(site.address('coordinator'), 1);
  });
});

describe('when sending fails', () => {
  it('raises an alert for an agency without an address, and sends the order once it has one', async () => {
    const site = await createNotifierSite(installation, { agency: { emails: [] } });
    const order = buildOrderEvent();
    await site.publish('order.issued', order);
    await site.publish('order.issued', { ...order, kind: 'reminder' });
    const [alert] = await getInbox(site.address('coordinator'), 1);
    expect(alert.subject).toContain('Order 20270112-ABC123 has not reached Agency 1');
    expect(alert.text).toContain('give Agency 1 an email address');

    await site.saveAgency({});
    installation.clock.advanceMinutes(1);
    await getInbox(site.address('agency'), 1);
    expect((await getInbox(site.address('coordinator'), 2))[1].subject).toMatch(/^Resolved/);
    expect(await site.deliveries({ kind: 'reminder' })).toEqual([]);
  });

  it('sends a reminder once, and a later one of the same revision too', async () => {
    const site = await createNotifierSite(installation);
    const reminder = buildOrderEvent({ kind: 'reminder' });
    for (const minutes of [0, 0, 60]) {
      installation.clock.advanceMinutes(minutes);
      await site.publish('order.issued', reminder);
      await installation.waitUntilIdle();
      await waitUntil(async () => expect(await site.deliveries({ status: 'pending' })).toEqual([]));
    }
    expect(mail.to(site.address('agency'))).toHaveLength(2);
  });

  it('gives up on a refused address, keeps the amendment behind its order, and sends both on a retry', async () => {
    const site = await createNotifierSite(installation);
    verdicts.set(site.address('agency'), 550);
    const order = buildOrderEvent();
    await site.publish('order.issued', order);
    await site.publish('order.issued', {
      ...order,
      kind: 'amendment',
      revision: 1,
      lines: [buildOrderLine({ status: 'cancelled' })],
    });
    const { id } = await site.waitForDelivery('order', { status: 'failed', failure: 'permanent', attemptCount: 1 });
    await getInbox(site.address('coordinator'), 1);
    await site.waitForDelivery('amendment', { status: 'pending', attemptCount: 0 });

    verdicts.clear();
    expect(await site.send('delivery.retry', { deliveryId: id })).toMatchObject({ status: 'done' });
    const [first, second] = await getInbox(site.address('agency'), 2);
    expect(first.subject).toMatch(/^Interpreter order/);
    expect(second.subject).toMatch(/^Amendment 1 to order 20270112-ABC123: 1 cancelled/);
    expect(await site.send('delivery.retry', { deliveryId: id })).toMatchObject({ status: 'refused' });
  });

  it('closes the alert of an undelivered order once its day is over', async () => {
    const site = await createNotifierSite(installation, { agency: { emails: [] } });
    await site.publish('order.issued', buildOrderEvent());
    await getInbox(site.address('coordinator'), 1);
    installation.clock.advanceMinutes(2 * 1440);

    await site.waitForDelivery('order', { status: 'failed', detail: expect.stringContaining('too late') });
    await waitUntil(async () => expect(await site.listAlerts()).toMatchObject([{ state: 'resolved' }]));
  });

  it('tries again only for the address that was deferred', async () => {
    const site = await createNotifierSite(installation);
    const [accepted, deferred] = [site.address('taken'), site.address('deferred')];
    await site.saveAgency({ emails: [accepted, deferred] });
    verdicts.set(deferred, 451);
    await site.publish('order.issued', buildOrderEvent());
    await site.waitForDelivery('order', { status: 'pending', failure: 'transient', sentTo: [accepted] });

    verdicts.clear();
    installation.clock.advanceMinutes(1);
    await site.waitForDelivery('order', { status: 'sent', sentTo: [accepted, deferred] });
    expect(mail.to(accepted).map(({ messageId }) => messageId)).toEqual([mail.to(deferred)[0].messageId]);
  });

  it('outlasts an outage of the mail server, with one alert, and sends within 30 s of its end', async () => {
    const site = await createNotifierSite(installation);
    await mail.stop();
    try {
      await site.publish('order.issued', buildOrderEvent());
      for (let attemptCount = 1; attemptCount <= 9; attemptCount++) {
        await site.waitForDelivery('order', { status: 'pending', failure: 'transient', attemptCount });
        if (attemptCount < 9) installation.clock.advanceMinutes(0.5);
      }
    } finally {
      await mail.start();
    }
    installation.clock.advanceMinutes(0.5);

    await getInbox(site.address('agency'), 1);
    await waitUntil(async () => {
      installation.clock.advanceMinutes(0.5);
      expect(await site.deliveries({ status: 'pending' })).toEqual([]);
    });
    expect((await site.listAlerts()).map(({ key, state }) => `${key} ${state}`).sort()).toEqual([
      'channel-down:email resolved',
      'undelivered:20270112-ABC123 resolved',
    ]);
  });

  it('repeats a message whose sender died, with the same Message-ID and words', async () => {
    const site = await createNotifierSite(installation);
    await site.publish('order.issued', buildOrderEvent());
    const { id } = await site.waitForDelivery('order', { status: 'sent' });
    installation.clock.advanceMinutes(5);
    await installation.dataSource.query(
      `UPDATE delivery SET status = 'pending', sent_to = '{}', leased_until = now() WHERE id = $1`,
      [id],
    );

    const [first, repeat] = await getInbox(site.address('agency'), 2);
    expect({ ...repeat, raw: '' }).toEqual({ ...first, raw: '' });
  });

  it('lets no slow recipient hold up another, and two notifiers send each message once', async () => {
    const site = await createNotifierSite(installation, { people: Array(16).fill({}) });
    const copy = await installation.startCopy(['notifier']);
    const ids = Array.from({ length: 16 }, (_, index) => `es-${index + 1}`);
    let release;
    const held = new Promise((resolve) => (release = resolve));
    for (const id of ids.slice(0, -1)) verdicts.set(site.address(id), held);
    for (const interpreterId of ids) await site.publish('assignment.changed', buildAssignmentEvent({ interpreterId }));

    await getInbox(site.address('es-16'), 1);
    expect(mail.to(site.address('es-1'))).toEqual([]);
    release();
    await waitUntil(async () => expect(await site.deliveries({ status: 'sent' })).toHaveLength(16));
    await copy.stop();
    expect(ids.map((id) => mail.to(site.address(id)).length)).toEqual(Array(16).fill(1));
  });
});

it('purges old messages and past alerts, and keeps an alert that still fires', async () => {
  const site = await createNotifierSite(installation);
  await site.publish('alert.changed', buildAlertEvent());
  await site.publish('alert.changed', buildAlertEvent({ key: 'old', state: 'notice' }));
  await getInbox(site.address('it'), 2);
  installation.clock.advanceMinutes(92 * 1440);

  await waitUntil(async () => expect((await site.listAlerts()).map(({ state }) => state)).toEqual(['firing']));
  expect(await site.deliveries()).toEqual([]);
  expect(await installation.metrics.registry.metrics()).toContain(`dragoman_alerts_firing{site="${site.id}"} 1`);
});
