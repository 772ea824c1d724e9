import { Clock, sleep, SERVICE_NAMES } from '#platform';
import { FeedImporter } from '#services/ingest';
import { findZoneWithLocalHour } from '#synthetic';
import { runCli, runCliJson } from '#test/cli';
import { createFullTimer } from '#test/department';
import { waitUntil } from '#test/wait-until';
import { startInstallation } from '#test/installation';
import { DAY_MS, addDays, toInstant, toLocalDate } from '#time';
import { createTokenClient } from '../../services/console/src/testing/console.client.js';

/** A machine's clock, which an operator can set wrong. */
class MachineClock extends Clock {
  daysAhead = 0;
  now() {
    return new Date(Date.now() + this.daysAhead * DAY_MS);
  }
}

/** Long enough for every job to poll. */
const POLL_WAIT_MS = 1000;
const timeZone = findZoneWithLocalHour(10);
const today = toLocalDate(new Date(), timeZone);
const clock = new MachineClock();
let installation, before;

const query = (sql: string) => installation.dataSource.query(sql);
const findClockAlerts = (state: string) =>
  query(`SELECT audience FROM alert WHERE key LIKE 'clock-jump%' AND state = '${state}' ORDER BY audience`);
const waitForBothAlerts = () =>
  waitUntil(async () =>
    expect(await findClockAlerts('firing')).toEqual([{ audience: 'coordinator' }, { audience: 'it' }]),
  );
const waitForRecovery = () => waitUntil(async () => expect(await findClockAlerts('firing')).toEqual([]));
const fetchHealth = async () => (await fetch(`${installation.url}/health/ready`)).json();
const readProtectedState = async () => ({
  journal: await query('SELECT control_id FROM ingest_journal ORDER BY id'),
  requests: await query('SELECT status FROM planning_request'),
  dispatched: await query(`SELECT state->>'status' AS status FROM dispatch_request`),
  orders: await query(`SELECT date FROM evening WHERE status <> 'draft'`),
});

function book(id: string) {
  const day = addDays(today, 20).replaceAll('-', '');
  const message = `MSH|^~\\&|EHR|NORTH|||${today.replaceAll('-', '')}0900||SIU^S12|${id}|P|2.5.1\rSCH||${id}|||||||30|min|^^^${day}1000\rPID|1||${id}||||||||||||spa\r`;
  return installation.host.get('ingest', FeedImporter).importHl7([message]);
}

beforeAll(async () => {
  installation = await startInstallation({ clock, env: { DRAGOMAN_TIMEZONE: timeZone } });
  const settings = { it: { emails: ['it@example.org'] }, solveSeconds: 5 };
  await installation.sites.save({ id: 'main', name: 'Synthetic', timeZone, settings });
  await installation.dataSource.query('UPDATE site SET created_at = $1', [toInstant(today, '00:00', timeZone)]);
  await installation.roster.save('main', [createFullTimer('es-1')]);
  await installation.restart([...SERVICE_NAMES]);
  await book('FIRST');
  await installation.waitUntilIdle();
});
afterAll(() => installation.stop());

it('loses and orders nothing while the clock is a year ahead, stamps the true time, and goes on by itself', async () => {
  clock.daysAhead = 365.4;
  await book('DURING');
  await waitForBothAlerts();
  await sleep(POLL_WAIT_MS);
  before = await readProtectedState();
  const booked = [{ status: 'booked' }, { status: 'booked' }];
  expect(before).toEqual({
    journal: [{ control_id: 'FIRST' }, { control_id: 'DURING' }],
    requests: booked,
    dispatched: booked,
    orders: [],
  });
  expect(await query(`SELECT FROM ingest_journal WHERE received_at > now() + interval '1 minute'`)).toEqual([]);
  expect(await fetchHealth()).toMatchObject({
    status: 'held',
    problems: { clock: expect.stringContaining('clock confirm') },
  });
  await waitUntil(async () =>
    expect(
      await query(`SELECT FROM delivery WHERE 'it@example.org' = ANY(sent_to) AND reference ~ 'has jumped'`),
    ).toHaveLength(1),
  );

  clock.daysAhead = 0;
  await waitForRecovery();
  expect([await readProtectedState(), (await fetchHealth()).status]).toEqual([before, 'ok']);
});

it.each([
  ['ahead', 365.4],
  ['behind', -365.4],
])('holds services that start on a clock that is a year %s, and alerts again', async (_way, days) => {
  await installation.host.stop();
  clock.daysAhead = days;
  const restarted = await installation.startCopy([...SERVICE_NAMES]);
  await waitForBothAlerts();
  await sleep(POLL_WAIT_MS);
  await restarted.stop();
  await query(`UPDATE clock_record SET doubt_renewed_at = now() - interval '1 minute'`);
  clock.daysAhead = 0;
  await installation.restart([...SERVICE_NAMES]);
  await waitForRecovery();
  expect(await readProtectedState()).toEqual(before);
  expect(await query(`SELECT FROM alert WHERE resolved_at > now() + interval '1 minute'`)).toEqual([]);
});

describe("with the day's patients", () => {
  const readOpenWork = async () => ({
    visits: await query(
      `SELECT class, status FROM dispatch_visit WHERE date = '${today}' AND status <> 'withdrawn' ORDER BY class`,
    ),
    orders: await query(`SELECT date FROM evening WHERE status <> 'draft'`),
  });
  const waiting = (visitClass: string) => ({ class: visitClass, status: 'waiting' });
  const day = today.replaceAll('-', '');
  const importMessage = (type: string, id: string, segments: string) =>
    installation.host
      .get('ingest', FeedImporter)
      .importHl7([`MSH|^~\\&|EHR|NORTH|||${day}0955||${type}|${id}|P|2.5.1\r${segments}\r`]);
  // Nobody speaks Somali, so an ED visit stays in the queue.
  const arrive = (id: string) => importMessage('ADT^A04', id, `PID|1||${id}||||||||||||som\rPV1|1|E|ED`);
  const bookToday = (id: string, language: string) =>
    importMessage('SIU^S12', id, `SCH||${id}|||||||30|min|^^^${day}1400\rPID|1||${id}||||||||||||${language}`);
  const expected = { visits: [waiting('emergency'), waiting('outpatient'), waiting('outpatient')], orders: [] };

  beforeAll(async () => {
    await arrive('ED1');
    await bookToday('SPANISH', 'spa');
    await bookToday('SOMALI', 'som');
    await waitUntil(async () => expect(await readOpenWork()).toEqual(expected));
  });

  // The site is up to 11 hours old at its first start, so a smaller backward step could be the correction of a fast clock.
  it.each([11, -11.5])('works on the monotonic clock through a step of %d hours, and alerts only IT', async (hours) => {
    clock.daysAhead = hours / 24;
    await waitUntil(async () => expect(await findClockAlerts('firing')).toEqual([{ audience: 'it' }]));
    await sleep(POLL_WAIT_MS);
    expect([await readOpenWork(), (await fetchHealth()).status]).toEqual([expected, 'degraded']);
    clock.daysAhead = 0;
    await waitForRecovery();
  });

  it('orders nothing after a start three days ahead, and reopens the visits once the clock is corrected', async () => {
    await installation.host.stop();
    clock.daysAhead = 3;
    const restarted = await installation.startCopy([...SERVICE_NAMES]);
    await waitUntil(async () => {
      expect((await readOpenWork()).visits.filter(({ status }) => status === 'waiting')).toEqual([]);
      expect(await query(`SELECT FROM dispatch_request WHERE state->>'expired' = 'true'`)).toHaveLength(1);
    });
    clock.daysAhead = 0;
    await waitUntil(async () => expect(await readOpenWork()).toEqual(expected));
    expect(await restarted.runtime.clockGuard.getAnomaly()).toBeNull();
    await restarted.stop();

    await installation.restart([...SERVICE_NAMES]);
    await arrive('ED2');
    await waitUntil(async () =>
      expect((await readOpenWork()).visits).toEqual([waiting('emergency'), ...expected.visits]),
    );
  });
});

it('needs no word after a long weekend, and one command after a longer stop', async () => {
  await installation.host.stop();
  const simulateDowntime = (days: number) =>
    query(`UPDATE clock_record SET trusted_at = now() - interval '${days} days'`);
  await simulateDowntime(3);
  expect(await installation.clockGuard.detectLocalAnomaly()).toBeNull();

  await simulateDowntime(30);
  const refused = await runCli(['evening'], installation.env);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining('dragoman clock confirm') });
  await installation.clockGuard.detectLocalAnomaly();
  await installation.restart([...SERVICE_NAMES]);
  await waitForBothAlerts();
  expect(await runCliJson(['clock', 'confirm'], installation.env)).toMatchObject({ wasHeld: true });
  await waitForRecovery();
});

it('catches up once the console confirms the time that it shows, for IT of every site only', async () => {
  const [everySite, oneSite] = [
    await createTokenClient(installation, 'it', null),
    await createTokenClient(installation, 'it', 'main'),
  ];
  clock.daysAhead = 100.4;
  await waitForBothAlerts();
  const { reading } = (await everySite.fetchBody('GET /system')).clockDoubt;
  const confirm = (client, time) => client.send('POST /system/clock/confirm', { body: { reading: time } });
  expect((await confirm(oneSite, reading)).status).toBe(403);
  expect((await confirm(everySite, new Date().toISOString())).status).toBe(409);
  expect((await confirm(everySite, reading)).status).toBe(204);

  await waitForRecovery();
  await waitUntil(async () => {
    const { journal, orders } = await readProtectedState();
    expect([journal.length, orders.length > 0]).toEqual([0, true]);
  });
});
