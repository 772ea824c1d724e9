import { randomUUID } from 'node:crypto';
import { Random } from '#statistics';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import { ScheduleNotifications1797724800016 } from '../../../../migrations/1797724800016-schedule-notifications.js';
import {
  buildAssignmentEvent,
  buildOrderEvent,
  buildScheduleEvent,
  DATE,
  createNotifierSite,
} from '../testing/event-builders.js';
import { readLastNotifiedStates } from './last-notified-state.js';

/** 08:10 on the day itself, in Chicago. */
const MORNING = '2027-01-12T14:10:00Z';
const buildInterval = (from, to) => ({ start: `${DATE}T${from}:00.000Z`, end: `${DATE}T${to}:00.000Z` });
let installation, mail;

beforeAll(async () => {
  mail = await startMailServer();
  const env = { SMTP_URL: mail.url, DRAGOMAN_AGENCY_EMAIL: 'main.agency@example.org' };
  installation = await startInstallation({ services: ['notifier'], env });
});
afterAll(async () => {
  await installation.stop();
  await mail.stop();
});

async function waitUntilIdle(minutes = 0) {
  await installation.waitUntilIdle();
  installation.clock.advanceMinutes(minutes);
  const due = `SELECT FROM briefing WHERE look_at <= $1
    UNION ALL SELECT FROM delivery WHERE status = 'pending' AND next_attempt_at <= $1`;
  await waitUntil(async () => expect(await installation.dataSource.query(due, [installation.clock.now()])).toEqual([]));
}

async function createOnDutySite(schedule = {}) {
  const site = await createNotifierSite(installation);
  installation.clock.set(MORNING);
  await site.publish('schedule.published', buildScheduleEvent({ assignments: [], ...schedule }));
  await waitUntilIdle();
  const getInbox = (name = 'es-1') => mail.to(site.address(name));
  return { ...site, inbox: getInbox, getNewMessages: () => getInbox().slice(1) };
}

it('sends one net change once changes have settled, across a restart, and nothing of what came and went', async () => {
  const [kept, dropped] = [
    buildAssignmentEvent(buildInterval('17:00', '18:00')),
    buildAssignmentEvent(buildInterval('18:00', '19:00')),
  ];
  const site = await createOnDutySite({ assignments: [kept, dropped] });
  const [passing, added] = [
    buildAssignmentEvent(buildInterval('19:00', '20:00')),
    buildAssignmentEvent(buildInterval('20:00', '21:00')),
  ];
  await site.publish('assignment.changed', passing);
  await site.publish('assignment.changed', { ...kept, version: 2, ...buildInterval('17:30', '18:30') });
  await waitUntilIdle(4);
  await site.publish('assignment.changed', { ...passing, version: 2, status: 'cancelled' });
  await site.publish('assignment.changed', { ...kept, version: 3 });
  await site.publish('assignment.changed', { ...dropped, version: 2, status: 'cancelled' });
  await site.publish('assignment.changed', added);
  await waitUntilIdle(4);
  expect(site.getNewMessages()).toEqual([]);

  await installation.restart();
  await waitUntilIdle(1);
  expect(site.getNewMessages()).toHaveLength(1);
  const [{ text, attachments }] = site.getNewMessages();
  expect(text).toMatch(
    /New or changed:\s+\* Time: 14:00[^*]*Cancelled:\s+\* Time: 12:00[^*]*As before:\s+\* Time: 11:00/,
  );
  expect(attachments[0].text).not.toContain(passing.assignmentId);
});

it('migrates the deliveries of 1.0.0, so that a later schedule cancels an assignment that they listed', async () => {
  const [kept, dropped] = [
    buildAssignmentEvent(buildInterval('17:00', '18:00')),
    buildAssignmentEvent(buildInterval('18:00', '19:00')),
  ];
  const site = await createOnDutySite({ assignments: [kept, dropped] });
  await site.publish('assignment.changed', buildAssignmentEvent(buildInterval('14:20', '15:00')));
  await waitUntilIdle();
  const { dataSource } = installation;
  const readStoredState = async () => [
    await dataSource.query('SELECT day FROM briefing WHERE site_id = $1', [site.id]),
    (await site.deliveries()).map(({ content }) => content),
  ];
  const expected = await readStoredState();

  await dataSource.transaction(async (manager) => {
    await manager.query('DELETE FROM briefing WHERE site_id = $1', [site.id]);
    await manager.query(
      `UPDATE delivery SET content = jsonb_build_object(
         'type', kind, 'data', (content -> 'data') - '{onCall,reason,lunch,calledIn}'::text[]
       ) WHERE site_id = $1 AND kind = 'schedule'`,
      [site.id],
    );
    await new ScheduleNotifications1797724800016().up(manager.queryRunner);
  });
  expect(await readStoredState()).toEqual(expected);

  await site.publish('schedule.published', buildScheduleEvent({ version: 2, assignments: [kept] }));
  await waitUntilIdle(15);
  expect(site.inbox().at(-1).text).toContain('Cancelled:');
});

it('sends what is due now at once, and lets the rest wait', async () => {
  const site = await createOnDutySite();
  await site.publish('assignment.changed', buildAssignmentEvent(buildInterval('19:00', '20:00')));
  await site.publish(
    'assignment.changed',
    buildAssignmentEvent({ ...buildInterval('15:00', '16:00'), setOffAt: `${DATE}T14:30:00Z` }),
  );
  await waitUntilIdle();
  expect(site.getNewMessages().map(({ subject }) => subject)).toEqual([expect.stringContaining('at 09:00')]);
  await waitUntilIdle(5);
  expect(site.getNewMessages()[1].subject).toContain('at 13:00');
});

it('gathers for an hour the schedules that change only sessions far off', async () => {
  const site = await createOnDutySite();
  const assignments = [];
  for (const hour of [22, 23]) {
    assignments.push(buildAssignmentEvent(buildInterval(`${hour}:00`, `${hour}:30`)));
    await site.publish('schedule.published', buildScheduleEvent({ version: assignments.length + 1, assignments }));
    await waitUntilIdle(29);
  }
  expect(site.getNewMessages()).toEqual([]);
  await waitUntilIdle(2);
  expect(site.getNewMessages().map(({ subject }) => subject)).toEqual([expect.stringContaining('2 sessions')]);
});

it('calls out at once someone who is on call', async () => {
  const site = await createOnDutySite({ shifts: [], onCall: [{ from: `${DATE}T06:00:00Z`, to: `${DATE}T23:00:00Z` }] });
  await site.publish('assignment.changed', buildAssignmentEvent(buildInterval('15:30', '16:00')));
  await waitUntilIdle();
  expect(site.inbox().map(({ subject }) => subject)).toEqual([
    expect.stringMatching(/^On call for Tue Jan 12: 00:00-17:00/),
    expect.stringMatching(/^Assignment.* at 09:30/),
  ]);
});

it('still sends an assignment that is presumed to have started before its message went', async () => {
  const site = await createOnDutySite();
  const assignment = buildAssignmentEvent({ class: 'emergency' });
  const started = { ...assignment, version: 2, status: 'started', announce: false };
  const events = [assignment, started].map((data) => ({ type: 'assignment.changed', siteId: site.id, data }));
  await installation.outbox.publishAll(installation.dataSource.manager, events);
  await waitUntilIdle();
  expect(site.getNewMessages().map(({ subject }) => subject)).toEqual([expect.stringMatching(/^Emergency assignment/)]);
});

it('never cancels what a mail outage or a backlog kept from being sent', async () => {
  const site = await createOnDutySite();
  const [first, second] = [1, 2].map(() => buildAssignmentEvent({ class: 'emergency' }));
  await mail.stop();
  await site.publish('assignment.changed', first);
  await site.waitForDelivery('assignment', { failure: 'transient' });
  await site.publish('assignment.changed', { ...first, version: 2, status: 'cancelled' });
  await installation.waitUntilIdle();
  await mail.start();

  await installation.restart([]);
  await site.publish('assignment.changed', second);
  for (let version = 1; version <= 250; version++)
    await site.publish('plan.approved', { planId: randomUUID(), date: DATE, version, hires: [], early: true });
  await site.publish('assignment.changed', { ...second, version: 2, status: 'cancelled' });
  installation.clock.advanceMinutes(1);
  await installation.restart();
  await waitUntilIdle(20);
  expect(site.getNewMessages()).toEqual([]);
});

it('does cancel what may have arrived', async () => {
  const site = await createOnDutySite({ assignments: [] });
  const assignment = buildAssignmentEvent({ class: 'emergency' });
  await site.publish('assignment.changed', assignment);
  const { id } = await site.waitForDelivery('assignment', { status: 'sent' });
  const senderDied = `UPDATE delivery SET status = 'pending', leased_until = now(), next_attempt_at = expires_at WHERE id = $1`;
  await installation.dataSource.query(senderDied, [id]);
  await site.publish('assignment.changed', { ...assignment, version: 2, status: 'cancelled' });
  await waitUntilIdle();
  expect(site.getNewMessages().map(({ subject }) => subject.split(':')[0])).toEqual([
    'Emergency assignment',
    'Cancelled',
  ]);
});

it('words a sick day, a call-in and a release each as what it is', async () => {
  const site = await createOnDutySite();
  const changes = [{ shifts: [], reason: 'sick' }, { calledIn: true }, { shifts: [], reason: 'released' }];
  for (const [index, change] of changes.entries()) {
    await site.publish('schedule.published', buildScheduleEvent({ version: index + 2, assignments: [], ...change }));
    await waitUntilIdle();
  }
  const [sick, calledIn, released] = site.getNewMessages();
  expect([sick.subject, calledIn.subject]).toEqual([
    expect.stringMatching(/^Sick day recorded/),
    expect.stringMatching(/^You are called in for Tue Jan 12: 08:00-16:00/),
  ]);
  expect(sick.text + calledIn.text).not.toMatch(/needed/);
  expect(released.subject).toContain('you are not needed');
});

it('tells nobody that a shift is off which they never heard of', async () => {
  expect((await createOnDutySite({ shifts: [], reason: 'released' })).inbox()).toEqual([]);
});

it('writes to nobody for an unnamed hire, then to each person named, and tells the one who is replaced', async () => {
  const line = { interpreterId: 'agency:es:1', assignments: [buildAssignmentEvent({ interpreterId: 'agency:es:1' })] };
  const site = await createOnDutySite(line);
  expect([await site.deliveries(), await site.listAlerts()]).toEqual([[], []]);
  for (const [index, name] of ['first', 'second'].entries()) {
    const substitute = { name, email: site.address(name), phone: null };
    await site.publish('schedule.published', buildScheduleEvent({ ...line, version: index + 2, substitute }));
    await waitUntilIdle();
  }
  const [[welcome, farewell], [successor]] = [site.inbox('first'), site.inbox('second')];
  for (const { subject } of [welcome, successor]) expect(subject).toMatch(/^Provisional schedule.*1 session/);
  expect(farewell.text).toContain('Someone else is now covering your shift');
  expect(farewell.raw).not.toContain('/me/');
  expect(farewell.attachments[0].text.match(/STATUS:\w+/g)).toEqual(['STATUS:CANCELLED', 'STATUS:CANCELLED']);
});

it('keeps a night shift whole, and says where to go and when to set off', async () => {
  const night = { from: '2027-01-13T05:00:00.000Z', to: '2027-01-13T13:30:00.000Z' };
  const lunch = { from: '2027-01-13T09:00:00.000Z', to: '2027-01-13T09:30:00.000Z' };
  const site = await createOnDutySite({ shifts: [night], lunch });
  const [schedule] = site.inbox();
  expect(schedule.text).toContain('On duty: 23:00-07:30 next day\nBreak: about 03:00-03:30');
  expect(schedule.attachments[0].text.match(/DT(START|END):\w+/g)).toEqual([
    'DTSTART:20270113T050000Z',
    'DTEND:20270113T133000Z',
  ]);

  installation.clock.set('2027-01-13T07:30:00Z');
  const times = { setOffAt: '2027-01-13T07:40:00Z', start: '2027-01-13T08:00:00Z', end: '2027-01-13T08:30:00Z' };
  const where = {
    place: 'Northside',
    unit: 'Clinic 4',
    location: 'Clinic 4, NORTH',
    room: '12',
    department: 'Cardiology',
    provider: 'Dr Example',
    callBack: 'x4100',
  };
  await site.publish(
    'assignment.changed',
    buildAssignmentEvent({ ...times, ...where, appointmentAt: '2027-01-13T07:55:00Z' }),
  );
  await waitUntilIdle();
  const [{ subject, text, attachments }] = site.getNewMessages();
  expect(subject).toContain('Wed Jan 13 at 02:00, Outpatient clinic, Northside, Clinic 4, room 12');
  const invitation = attachments.at(-1).text.replaceAll('\r\n ', '');
  const lines = [
    'Leave at: 01:40',
    'Department: Cardiology',
    'Provider: Dr Example',
    'Appointment: 01:55',
    'Call back: x4100',
  ];
  for (const words of [...lines, 'does not see an answer that you give in your calendar']) {
    expect(text).toContain(words);
    expect(invitation).toContain(words);
  }
  expect(invitation).toMatch(/RSVP=FALSE[^]*TRIGGER:-PT20M/);
});

it('sends one block of hours as one calendar entry, and cancels a block that is dropped', async () => {
  const blocks = [buildInterval('15:00', '17:00'), buildInterval('20:00', '22:00')].map(({ start, end }) => ({
    from: start,
    to: end,
  }));
  const site = await createOnDutySite({ shifts: blocks });
  await site.publish(
    'schedule.published',
    buildScheduleEvent({ version: 2, shifts: blocks.slice(0, 1), assignments: [] }),
  );
  await waitUntilIdle(5);
  expect(site.inbox().map(({ attachments }) => attachments[0].text.match(/(?<=STATUS:)\w+/g))).toEqual([
    ['CONFIRMED', 'CONFIRMED'],
    ['CONFIRMED', 'CANCELLED'],
  ]);
});

it('leaves a person knowing the true day after random changes, in few messages', async () => {
  const site = await createOnDutySite();
  const random = new Random(7, 'changes');
  const sessions = [];
  for (let minute = 0; minute < 14; minute++) {
    for (let change = 0; change < 5; change++) {
      const live = sessions.filter(({ status }) => status !== 'cancelled');
      const session =
        live[random.int(live.length + 2)] ?? sessions[sessions.push(buildAssignmentEvent({ version: 0 })) - 1];
      const hour = 17 + random.int(4);
      const status = session.version > 0 && random.int(2) ? 'cancelled' : 'assigned';
      Object.assign(session, buildInterval(`${hour}:00`, `${hour}:30`), { status, version: session.version + 1 });
      await site.publish('assignment.changed', session);
    }
    await waitUntilIdle(1);
  }
  await waitUntilIdle(5);
  expect(site.getNewMessages()).toHaveLength(1);
  const [lastNotified] = await readLastNotifiedStates(installation.dataSource.manager, site.id, DATE);
  const summarizeAssignments = (list) => list.map(({ assignmentId, start }) => assignmentId + start).sort();
  expect(lastNotified.sessions.length).toBeGreaterThan(0);
  expect(summarizeAssignments(lastNotified.sessions)).toEqual(
    summarizeAssignments(sessions.filter(({ status }) => status !== 'cancelled')),
  );
});

it('sends a one-time code at once, and keeps it out of the subject and the log', async () => {
  const site = await createOnDutySite();
  const codeId = randomUUID();
  await site.publish('code.requested', { codeId, interpreterId: 'es-1', date: DATE, expiresAt: `${DATE}T14:20:00Z` });
  await waitUntilIdle();
  const code = await installation.links.deriveOneTimeCode(codeId);
  const [{ subject, text }] = site.getNewMessages();
  expect(text).toContain(`code is ${code}. It works for 10 minutes.`);
  expect(subject + JSON.stringify(await site.deliveries({ kind: 'code' }))).not.toContain(code);
});

it("sends DRAGOMAN_AGENCY_EMAIL the default site's order and no other's", async () => {
  const site = await createNotifierSite(installation, { agency: { emails: [] } });
  await site.publish('order.issued', buildOrderEvent({ reference: 'OTHER' }));
  await installation.publish('order.issued', buildOrderEvent({ reference: 'MAIN' }));
  await site.waitForDelivery('order', { status: 'pending', failure: 'no-address' });
  await waitUntilIdle();
  expect(mail.to('main.agency@example.org').map(({ subject }) => subject)).toEqual([expect.stringContaining('MAIN')]);
});
