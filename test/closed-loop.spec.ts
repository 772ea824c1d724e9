import { once } from 'node:events';
import { createServer } from 'node:http';
import { toInstant } from '#time';
import { DispatchLoop } from '#services/dispatcher';
import { MllpListener } from '#services/ingest';
import { RetryingMllpSender } from '#synthetic';
import { Assignment, DispatchVisit } from '#tables/dispatcher';
import { Delivery } from '#tables/notifier';
import { OrderLine } from '#tables/optimizer';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { startMailServer } from '#test/mail-server';
import { describeOnEachTransport } from '#test/transports';
import { buildSegment } from '../libs/hl7/src/testing/sample-messages.js';

const [MONDAY, TUESDAY] = ['2027-01-11', '2027-01-12'];
const PLANTED = { name: 'Zzyzxplanted', recordNumber: 'MRN7734001' };
const HOUR = { distribution: 'lognormal', mean: 60, sd: 10 };

const createPerson = (id: string, language: string) => ({
  id,
  name: id,
  languages: [language],
  email: `${id}@example.org`,
});
const hire = { employment: 'part-time', includedMinutes: 160, extraPerHour: 24 };
const ROSTER = [
  { ...createPerson('spanish-1', 'es'), employment: 'full-time', regularMinutes: 480, overtimePerHour: 45 },
  { ...createPerson('somali-1', 'so'), ...hire, fixedCost: 40 },
  { ...createPerson('somali-2', 'so'), ...hire, fixedCost: 60 },
];

const formatTimestamp = (time: string, date = TUESDAY) => `${date.replaceAll('-', '')}${time.replace(':', '')}00`;
const buildPidSegment = (number: number, language: string) =>
  buildSegment('PID', {
    3: `${PLANTED.recordNumber}${number}^^^TEST^MR`,
    5: `${PLANTED.name}^Synthetic`,
    15: language,
  });
const buildBookingSegments = (number: number, language: string, from: string, to: string) => [
  buildSegment('SCH', { 2: `B${number}` }),
  buildSegment('TQ1', { 7: formatTimestamp(from), 8: formatTimestamp(to) }),
  buildPidSegment(number, language),
  buildSegment('PV1', { 2: 'O', 3: `CLINIC${number}` }),
];
const buildEmergencySegments = (number: number, language: string, time: string) => [
  buildPidSegment(number, language),
  buildSegment('PV1', { 2: 'E', 3: `BAY${number}`, 19: `V${number}`, 44: formatTimestamp(time) }),
];

describeOnEachTransport('an evening and its day', (env) => {
  let installation: Installation;
  let mail: Awaited<ReturnType<typeof startMailServer>>;
  let sender: RetryingMllpSender;
  let now = formatTimestamp('09:00', MONDAY);
  let sent = 0;
  let read = 0;
  const webhooks: string[] = [];
  const webhookServer = createServer(async (request, response) => {
    webhooks.push(Buffer.concat(await request.toArray()).toString());
    response.end();
  });

  beforeAll(async () => {
    mail = await startMailServer();
    await once(webhookServer.listen(0, '127.0.0.1'), 'listening');
    installation = await startInstallation({
      services: ['ingest', 'forecasting', 'optimizer', 'dispatcher', 'notifier'],
      env: {
        ...env,
        SMTP_URL: mail.url,
        DRAGOMAN_SETTLE_MINUTES: '0',
        DRAGOMAN_AGENCY_EMAIL: 'agency@example.org',
        DRAGOMAN_WEBHOOK_SECRET: 'a secret for this test',
      },
    });
    const settings = {
      priors: { outpatientMinutes: HOUR, emergencyMinutes: HOUR },
      remote: { mode: 'video', pricePerMinute: 5 },
      coordinator: {
        emails: ['coordinator@example.org'],
        webhookUrl: `http://127.0.0.1:${webhookServer.address().port}/`,
      },
    };
    await installation.sites.save({ id: 'main', name: 'Synthetic', timeZone: 'America/Chicago', settings });
    await installation.roster.save('main', ROSTER);
    sender = new RetryingMllpSender(installation.host.get('ingest', MllpListener).port);
  }, 180_000);

  afterAll(async () => {
    sender?.close();
    await installation?.stop();
    await mail.stop();
    webhookServer.close().closeAllConnections();
  });

  function setClock(time: string, date = TUESDAY) {
    installation.clock.set(toInstant(date, time, 'America/Chicago'));
    now = formatTimestamp(time, date);
  }

  async function sendMessage(type: string, segments: string[]) {
    const controlId = `M${++sent}`;
    const header = `MSH|^~\\&|EHR|TEST|DRAGOMAN||${now}||${type}|${controlId}|P|2.5.1`;
    await sender.send([{ controlId, text: [header, ...segments].join('\r') }]);
    await installation.progress.waitUntilCaughtUp([], 60_000);
  }

  async function sendCommand(type: string, data: object) {
    const outcome = await installation.commands.send(type, 'main', { ...data, by: 'Test' }, { timeoutMs: 60_000 });
    expect(outcome).toMatchObject({ status: 'done' });
  }

  async function sendAction(location: string, action: string) {
    const [{ id }] = (await findRows(Assignment)).filter(
      (assignment) => assignment.location === location && assignment.status !== 'cancelled',
    );
    await sendCommand('assignment.act', { assignmentId: id, action, interpreterId: null });
  }

  const findRows = (entity) => installation.dataSource.manager.find(entity);

  /** Exactly these messages, as [recipient, subject], have come since the last call. Returns them in that order. */
  async function expectMail(...expected: [string, RegExp][]) {
    await waitUntil(() => expect(mail.received.slice(read).length).toBeGreaterThanOrEqual(expected.length));
    await installation.waitUntilIdle();
    await installation.host.get('dispatcher', DispatchLoop).processPending();
    await installation.waitUntilIdle();
    await waitUntil(async () =>
      expect((await findRows(Delivery)).filter(({ status }) => status === 'pending')).toEqual([]),
    );
    const fresh = mail.received.slice(read).sort((left, right) => left.to[0].localeCompare(right.to[0]));
    read = mail.received.length;
    expect(fresh.map(({ to, subject }) => [to.join(), subject])).toEqual(
      expected.map(([to, subject]) => [`${to}@example.org`, expect.stringMatching(subject)]),
    );
    return fresh;
  }

  const getCalendar = ({ attachments }) => attachments.find(({ contentType }) => contentType === 'text/calendar').text;
  const getCalendarEntries = (message) =>
    getCalendar(message)
      .replace(/\r\n /g, '')
      .split('BEGIN:VEVENT')
      .slice(1)
      .map((entry) => Object.fromEntries(entry.split('\r\n').map((line) => line.split(/[:;]/, 2))));
  let firstSomaliSchedule;
  let spanishSchedule;

  it('orders at the cut-off and sends each interpreter a schedule', async () => {
    setClock('16:50', MONDAY);
    await sendMessage('SIU^S12', buildBookingSegments(1, 'es', '09:00', '10:00'));
    await sendMessage('SIU^S12', buildBookingSegments(2, 'so', '10:00', '11:00'));
    setClock('16:55', MONDAY);
    await sendMessage('SIU^S12', buildBookingSegments(3, 'es', '14:00', '15:00'));
    // Otherwise the order would rightly warn that no feed has been heard.
    await waitUntil(async () => expect(await installation.getPublishedEvents('feed.observed')).not.toEqual([]));
    await expectMail();

    setClock('17:00', MONDAY);
    const [order, somali, spanish] = await expectMail(
      ['agency', /^Interpreter order .*: 1 interpreter, 2027-01-12/],
      ['somali-1', /^Provisional schedule .* 1 session/],
      ['spanish-1', /^Provisional schedule .* 2 sessions/],
    );
    expect(order.text).toMatch(/somali-1.*Somali.*\$40\.00/s);
    expect(order.attachments[0].text).toContain('book,Synthetic,2027-01-12');
    expect(somali.text).toMatch(/10:00.*CLINIC2.*Somali/s);
    expect(spanish.text).toMatch(/09:00.*CLINIC1.*14:00.*CLINIC3/s);
    [firstSomaliSchedule, spanishSchedule] = [somali, spanish];
  });

  it('answers a decline with an amendment, and moves the schedule to the new hire', async () => {
    setClock('17:20', MONDAY);
    const [{ id: lineId, orderId }] = await findRows(OrderLine);
    await sendCommand('hire.answered', { orderId, answers: [{ lineId, answer: 'decline' }] });
    const [amendment, , released, hired] = await expectMail(
      ['agency', /^Amendment 1 to order .*: 1 added,/],
      ['coordinator', /Staffing has changed for 2027-01-12/],
      ['somali-1', /^Shift cancelled/],
      ['somali-2', /^Provisional schedule .* 1 session/],
    );
    expect(amendment.text).toContain('somali-2');
    expect(amendment.text).not.toContain('somali-1');
    expect(hired.text).toMatch(/10:00.*CLINIC2/s);
    expect(getCalendarEntries(released).map(({ UID, STATUS }) => [UID, STATUS])).toEqual(
      getCalendarEntries(firstSomaliSchedule).map(({ UID }) => [UID, 'CANCELLED']),
    );

    const added = (await findRows(OrderLine)).find(({ status }) => status === 'ordered');
    await sendCommand('hire.answered', { orderId, answers: [{ lineId: added.id, answer: 'accept' }] });
    await expectMail();
  });

  it('dispatches the day', async () => {
    setClock('03:00');
    await sendMessage('ADT^A04', buildEmergencySegments(4, 'es', '03:00'));
    await expectMail(['coordinator', /Use video interpreting: Spanish, emergency, BAY4, 03:00/]);

    setClock('09:00');
    await sendAction('CLINIC1', 'check-in');
    await expectMail();

    setClock('09:45');
    await sendMessage('ADT^A04', buildEmergencySegments(5, 'es', '09:45'));
    await expectMail();
    setClock('09:50');
    await sendAction('CLINIC1', 'check-out');
    const [call] = await expectMail(['spanish-1', /^Emergency assignment: Spanish, .* at 09:50, .*BAY5/]);
    expect(call.text).toMatch(/\/me\/\S+/);
    await sendAction('BAY5', 'check-in');

    setClock('10:00');
    await sendAction('CLINIC2', 'check-in');
    setClock('10:30');
    await sendMessage('ADT^A06', [buildPidSegment(5, 'es'), buildSegment('PV1', { 2: 'I', 3: 'BAY5', 19: 'V5' })]);
    await expectMail();
    setClock('11:10');
    await sendAction('BAY5', 'check-out');
    await sendAction('CLINIC2', 'check-out');
    await expectMail();

    await sendMessage('SIU^S13', buildBookingSegments(3, 'es', '13:00', '14:00'));
    const [moved] = await expectMail(['spanish-1', /^Provisional assignment: Spanish, .* at 13:00, .*CLINIC3/]);
    const [entry] = getCalendarEntries(moved);
    const before = getCalendarEntries(spanishSchedule).find(({ UID }) => UID === entry.UID);
    expect(Number(entry.SEQUENCE)).toBeGreaterThan(Number(before.SEQUENCE));

    setClock('12:00');
    await sendCommand('absence.report', { interpreterId: 'somali-2', date: TUESDAY, absent: true });
    await expectMail(
      ['agency', /^Amendment 2 .*: 1 cancelled/],
      ['coordinator', /Staffing has changed/],
      ['somali-2', /^Sick day recorded/],
    );
    await sendMessage('ADT^A04', buildEmergencySegments(6, 'so', '12:00'));
    await expectMail(['coordinator', /Use video interpreting: Somali, emergency, BAY6, 12:00/]);

    setClock('13:00');
    await expectMail();
    setClock('13:20');
    await sendMessage('SIU^S26', buildBookingSegments(3, 'es', '13:00', '14:00'));
    await expectMail(['spanish-1', /^Cancelled: Spanish, .* at 13:00, .*CLINIC3/]);
    setClock('16:00');
    await expectMail();
  });

  it('leaves a record of who interpreted, how and after what wait', async () => {
    const visits = (await findRows(DispatchVisit))
      .filter(({ date }) => date === TUESDAY)
      .sort((left, right) => left.dueAt - right.dueAt);
    expect(
      visits.map((visit) => [visit.location, visit.status, visit.interpreterId ?? visit.mode, visit.waitMinutes]),
    ).toEqual([
      ['BAY4', 'unconfirmed', null, null],
      ['CLINIC1', 'served', 'spanish-1', 0],
      ['BAY5', 'served', 'spanish-1', 5],
      ['CLINIC2', 'served', 'somali-2', 0],
      ['BAY6', 'unconfirmed', null, null],
      ['CLINIC3', 'no-show', null, null],
    ]);
    const sessions = (await installation.getPublishedEvents('session.completed')).filter(({ data }) => data.measured);
    expect(sessions.map(({ data }) => data.minutes)).toEqual([50, 80, 70]);
  });

  it('carries one correlation id from the ED message to its notification', async () => {
    const [{ id }] = await installation.dataSource.query(
      `SELECT 'journal-' || id AS id FROM ingest_journal WHERE control_id = 'M5'`,
    );
    const findCausedEvents = async (type) =>
      (await installation.getPublishedEvents(type)).filter(({ correlationid }) => correlationid === id);
    expect(await findCausedEvents('request.changed')).toMatchObject([{ data: { location: 'BAY5' } }]);
    expect((await findCausedEvents('assignment.changed')).filter(({ data }) => data.announce)).toHaveLength(1);
    const logged = installation.logLines.map((line) => JSON.parse(line)).filter((line) => line.correlationId === id);
    expect(logged.map(({ service }) => service)).toEqual(expect.arrayContaining(['dispatcher', 'notifier']));
  });

  it("lets no patient's name or record number out of ingest", async () => {
    const events = await installation.dataSource.query('SELECT envelope FROM event_outbox');
    const outlets = {
      events: events.map(({ envelope }) => envelope),
      logs: installation.logLines,
      metrics: [await (await fetch(`${installation.url}/metrics`)).text()],
      mail: mail.received.flatMap((message) => [
        message.raw,
        message.text,
        message.html,
        ...message.attachments.map(({ text }) => text),
      ]),
      webhooks,
    };
    const planted = new RegExp(`${PLANTED.name}|${PLANTED.recordNumber}`, 'i');
    expect(buildEmergencySegments(5, 'es', '09:45').join()).toMatch(planted);
    for (const [outlet, texts] of Object.entries(outlets)) {
      expect([outlet, texts.join('').length > 200]).toEqual([outlet, true]);
      expect([outlet, texts.filter((text) => planted.test(text))]).toEqual([outlet, []]);
    }
    expect(webhooks.map((body) => JSON.parse(body).type)).toEqual(Array(4).fill('alert.notice'));
  });
});
