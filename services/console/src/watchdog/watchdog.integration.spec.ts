import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { pollUntil } from '#platform';
import { APPLY_FAILURE_REASON } from '#tables/ingest';
import { type Installation, startInstallation } from '#test/installation';
import { createTokenClient } from '../testing/console.client.js';
import { createPartTimer, createSiteRecords } from '../testing/records.js';
import { Watchdog } from './watchdog.js';

let installation: Installation;

beforeAll(async () => (installation = await startInstallation({ services: ['console'] })));
afterAll(() => installation.stop());

/** Every alert so far of a site and kind, once the watchdog has looked at this local time in Chicago's winter. */
async function pollAlertsAt(localTime: string, siteId: string, kind: string) {
  installation.clock.set(`${localTime}-06:00`);
  await pollUntil(() => installation.host.get('console', Watchdog).poll(), 60_000);
  return (await installation.getPublishedEvents('alert.changed'))
    .filter(({ siteid, data }) => siteid === siteId && data.key.startsWith(kind))
    .map(({ data }) => `${data.state} ${data.key}`);
}

/** A message in each minute of the stretch that `busy`, SQL over the local time `t`, allows. */
async function insertTraffic(
  siteId: string,
  from: string,
  to: string,
  { busy = 'true', applied = 1, rejected = 0 } = {},
) {
  await installation.dataSource.query(
    `WITH added AS (
       INSERT INTO ingest_feed_minute SELECT $1, 'default', t AT TIME ZONE 'America/Chicago', $4, 0, $5, 0, 0, 4, 4
       FROM generate_series($2::timestamp, $3, '1 minute') t WHERE ${busy} RETURNING minute)
     INSERT INTO ingest_feed_status SELECT $1, 'default', max(minute), null, true, true FROM added
     ON CONFLICT (site_id, feed_id) DO UPDATE SET last_message_at = excluded.last_message_at`,
    [siteId, from, to, applied, rejected],
  );
}

const OFFICE_HOURS = 'extract(isodow FROM t) < 6 AND extract(hour FROM t) BETWEEN 8 AND 16';

test('a service that never beats is down after a minute, told once to each IT team and however many copies watch', async () => {
  await createSiteRecords(installation, 'same-team');
  await createSiteRecords(installation, 'own-team', { it: { emails: ['it@example.org'] } });
  const copy = await installation.startCopy(['console']);
  expect(await pollAlertsAt('2027-01-11T09:00:00', 'main', 'service-down')).toEqual([]);
  const down = ['firing service-down:optimizer'];
  expect(await pollAlertsAt('2027-01-11T09:01:00', 'main', 'service-down:opt')).toEqual(down);
  expect(await pollAlertsAt('2027-01-11T09:02:00', 'own-team', 'service-down:opt')).toEqual(down);
  expect(await pollAlertsAt('2027-01-11T09:02:00', 'same-team', 'service-down')).toEqual([]);
  const { services } = await (await createTokenClient(installation, 'it', 'main')).fetchBody('GET /system');
  expect(services.filter(({ alive }) => alive).map(({ name }) => name)).toEqual(['console']);
  await copy.stop();

  await writeHeartbeat('optimizer');
  expect(await pollAlertsAt('2027-01-11T09:03:00', 'main', 'service-down:opt')).toEqual([
    ...down,
    'resolved service-down:optimizer',
  ]);
});

function writeHeartbeat(service: string) {
  const beat = `INSERT INTO heartbeat (service, instance, beat_at) VALUES ($1, 'test', now() + interval '1 hour')`;
  return installation.dataSource.query(beat, [service]);
}

test('acknowledged messages fire when they wait or fail, until they are applied', async () => {
  await createSiteRecords(installation, 'backlog');
  const query = (sql: string, ...values: unknown[]) => installation.dataSource.query(sql, values);
  await query(`INSERT INTO ingest_backlog VALUES ('backlog', 1, '2027-01-11T09:30-06', 3, '')`);
  await pollAlertsAt('2027-01-11T09:30:30', 'backlog', 'ingest');
  expect(await pollAlertsAt('2027-01-11T09:32:00', 'backlog', 'ingest')).toEqual([]);
  expect(await pollAlertsAt('2027-01-11T09:33:00', 'backlog', 'ingest')).toEqual(['firing ingest-backlog:hl7']);
  await query(
    `WITH taken AS (DELETE FROM ingest_backlog RETURNING *)
     INSERT INTO ingest_journal (site_id, feed_id, source, format, sender, control_id, type, status, reason, warnings,
       received_at, digest, character_set, key_id, body)
     SELECT site_id, 'default', 'mllp', 'hl7', '', '', '', 'rejected', $1, '[]', received_at, gen_random_uuid(), '', 1, payload
     FROM taken`,
    APPLY_FAILURE_REASON,
  );
  expect(await pollAlertsAt('2027-01-11T09:34:00', 'backlog', 'ingest-failed')).toEqual(['firing ingest-failed:hl7']);
  await query(`UPDATE ingest_journal SET status = 'applied', reason = NULL WHERE site_id = 'backlog'`);
  expect((await pollAlertsAt('2027-01-11T09:35:00', 'backlog', 'ingest')).slice(2)).toEqual([
    'resolved ingest-backlog:hl7',
    'resolved ingest-failed:hl7',
  ]);
});

test('lag fires when an event has waited five minutes for a live service, and dead letters until they are gone', async () => {
  installation.clock.set('2027-01-11T10:00:00-06:00');
  await writeHeartbeat('forecasting');
  const updateCursor = (changes: string) =>
    installation.dataSource.query(`UPDATE event_cursor SET ${changes} WHERE consumer = 'forecasting'`);
  await updateCursor(`types = '{forecast.refresh}'`);
  await installation.publish('forecast.refresh', { date: '2027-01-12' });
  expect(await pollAlertsAt('2027-01-11T10:04:00', 'main', 'lag')).toEqual([]);
  await pollAlertsAt('2027-01-11T10:06:00', 'main', 'lag');
  expect(await pollAlertsAt('2027-01-11T10:07:00', 'main', 'lag')).toEqual(['firing lag:forecasting']);
  // A consumer numbers the events before it reads them.
  await installation.dataSource.query('SELECT number_events()');
  await updateCursor('position = 1000000');
  expect((await pollAlertsAt('2027-01-11T10:08:00', 'main', 'lag')).at(-1)).toBe('resolved lag:forecasting');

  const deadLetterId = await (await createSiteRecords(installation, 'parked')).insertDeadLetter();
  const client = await createTokenClient(installation, 'it', 'parked');
  await client.fetchBody('POST /dead-letters/:deadLetterId/retry', { params: { deadLetterId } });
  expect((await client.fetchBody('GET /dead-letters')).items).toMatchObject([{ id: deadLetterId, retrying: true }]);
  expect(await pollAlertsAt('2027-01-11T10:09:00', 'parked', 'dead')).toEqual(['firing dead-letters:optimizer']);
  await client.fetchBody('DELETE /dead-letters/:deadLetterId', { params: { deadLetterId } });
  expect((await pollAlertsAt('2027-01-11T10:10:00', 'parked', 'dead')).at(-1)).toBe('resolved dead-letters:optimizer');
});

test('a missed cut-off is raised unless the plan is ordered, held, or the optimizer has said so', async () => {
  const sites = {
    missed: null,
    ordered: {},
    reported: { status: 'deciding', overdue: true },
    held: { status: 'held', sendAt: '2027-01-12T00:00:00Z' },
  };
  for (const [siteId, evening] of Object.entries(sites)) {
    const records = await createSiteRecords(installation, siteId);
    await installation.roster.save(siteId, [createPartTimer('es1')]);
    if (evening) await records.evening({ date: '2027-01-12', ...evening });
  }
  // It has nobody on its roster, and orders all from a rate card.
  await createSiteRecords(installation, 'rated');
  await installation.agencies.save('rated', [{ id: 'agency', name: 'Agency', rateCard: [{ perHour: 60 }] }]);
  const late = ['firing no-plan:2027-01-12'];
  expect(await pollAlertsAt('2027-01-11T17:10:00', 'missed', 'no-plan')).toEqual([]);
  expect(await pollAlertsAt('2027-01-11T17:20:00', 'missed', 'no-plan')).toEqual(late);
  expect(await pollAlertsAt('2027-01-11T17:20:00', 'rated', 'no-plan')).toEqual(late);
  for (const siteId of ['ordered', 'reported', 'held', 'main'])
    expect(await pollAlertsAt('2027-01-11T17:20:00', siteId, 'no-plan')).toEqual([]);
  expect(await pollAlertsAt('2027-01-11T18:20:00', 'held', 'no-plan')).toEqual(late);
  // Its roster was imported on the morning after the cut-off.
  const postponed = await createSiteRecords(installation, 'postponed');
  await postponed.evening({ date: '2027-01-12', status: 'draft', postponedUntil: '2027-01-12T06:10:00Z' });
  await installation.dataSource.query(`UPDATE site SET created_at = '2027-01-11' WHERE id = 'postponed'`);
  await installation.roster.save('postponed', [createPartTimer('es1')]);
  expect(await pollAlertsAt('2027-01-12T07:00:00', 'postponed', 'no-plan')).toEqual([]);
  expect(await pollAlertsAt('2027-01-12T07:00:00', 'missed', 'no-plan')).toEqual(late);
  await (await createSiteRecords(installation, 'missed')).evening({ date: '2027-01-12' });
  expect(await pollAlertsAt('2027-01-12T07:01:00', 'missed', 'no-plan')).toEqual([
    ...late,
    'resolved no-plan:2027-01-12',
  ]);
});

test('an office-hours feed may be silent all weekend but not on Monday morning, and only a message ends the alert', async () => {
  await createSiteRecords(installation, 'office');
  await insertTraffic('office', '2027-01-01T00:00', '2027-01-15T23:59', { busy: OFFICE_HOURS });
  const pollSilenceAlerts = (time: string) => pollAlertsAt(time, 'office', 'feed-silent');
  for (const time of ['2027-01-15T22:00', '2027-01-16T11:00', '2027-01-18T08:05'])
    expect(await pollSilenceAlerts(time)).toEqual([]);
  const firing = ['firing feed-silent:default'];
  expect(await pollSilenceAlerts('2027-01-18T08:20')).toEqual(firing);
  const health = await (
    await createTokenClient(installation, 'it', 'office')
  ).fetchBody('GET /sites/:siteId/feed-health');
  expect(health.items).toMatchObject([{ id: 'default', state: 'down', silent: true }]);
  expect(await pollSilenceAlerts('2027-03-01T03:00')).toEqual(firing);
  await insertTraffic('office', '2027-03-01T03:01', '2027-03-01T03:01');
  expect(await pollSilenceAlerts('2027-03-01T03:02')).toEqual([...firing, 'resolved feed-silent:default']);
});

test('a sparse feed gets longer than a busy one, a holiday is no outage, and a new feed gets four hours', async () => {
  installation.clock.set('2027-03-02T10:00:00-06:00');
  for (const siteId of ['busy', 'sparse', 'fresh']) await createSiteRecords(installation, siteId);
  await createSiteRecords(installation, 'holiday', { closedDates: ['2027-03-02'] });
  await insertTraffic('busy', '2027-03-01T00:00', '2027-03-02T10:00');
  await insertTraffic('sparse', '2027-02-20T00:00', '2027-03-02T10:00', {
    busy: 'extract(minute FROM t)::int % 10 = 0',
  });
  await insertTraffic('holiday', '2027-02-22T00:00', '2027-03-01T23:59', { busy: OFFICE_HOURS });
  await insertTraffic('fresh', '2027-03-02T09:00', '2027-03-02T10:00');
  const pollSilenceAlerts = async (time: string) => {
    const silent = [];
    for (const siteId of ['busy', 'sparse', 'fresh', 'holiday']) {
      if ((await pollAlertsAt(`2027-03-02T${time}`, siteId, 'feed-silent')).length > 0) silent.push(siteId);
    }
    return silent;
  };
  expect(await pollSilenceAlerts('10:16')).toEqual(['busy']);
  expect(await pollSilenceAlerts('12:01')).toEqual(['busy', 'sparse']);
  expect(await pollSilenceAlerts('14:01')).toEqual(['busy', 'sparse', 'fresh']);
});

test("errors are judged against the feed's usual share, which they do not raise", async () => {
  installation.clock.set('2027-03-04T10:00:00-06:00');
  await createSiteRecords(installation, 'noisy');
  await insertTraffic('noisy', '2027-03-03T10:00', '2027-03-04T10:00', { applied: 8, rejected: 2 });
  const pollErrorAlerts = (time: string) => pollAlertsAt(time, 'noisy', 'feed-errors');
  expect(await pollErrorAlerts('2027-03-04T10:00')).toEqual([]);
  await insertTraffic('noisy', '2027-03-04T10:01', '2027-03-05T10:00', { applied: 5, rejected: 5 });
  expect(await pollErrorAlerts('2027-03-04T10:20')).toEqual(['firing feed-errors:default']);
  expect(await pollErrorAlerts('2027-03-05T10:00')).toEqual(['firing feed-errors:default']);
  await insertTraffic('noisy', '2027-03-05T10:01', '2027-03-05T10:20', { applied: 8, rejected: 2 });
  expect((await pollErrorAlerts('2027-03-05T10:20')).at(-1)).toBe('resolved feed-errors:default');
});

test('a FHIR feed whose polls fail for ten minutes is failing', async () => {
  installation.clock.set('2027-03-06T10:00:00-06:00');
  await createSiteRecords(installation, 'polled');
  await installation.feeds.save('polled', [
    { id: 'ehr', name: 'EHR', kind: 'fhir', fhir: { baseUrl: 'https://ehr.example.org' } },
  ]);
  await installation.dataSource.query(
    `INSERT INTO ingest_fhir_cursor (site_id, feed_id, cursor, error) VALUES ('polled', 'ehr', '2027-03-06T16:00Z', 'HTTP 503')`,
  );
  expect(await pollAlertsAt('2027-03-06T10:00', 'polled', 'feed')).toEqual([]);
  expect(await pollAlertsAt('2027-03-06T10:10', 'polled', 'feed')).toEqual(['firing feed-failing:ehr']);
  const metrics = await (await fetch(`${installation.url}/metrics`)).text();
  expect(metrics).toContain('dragoman_feed_failing{site="polled",feed="ehr"} 1');
  expect(metrics).toContain('dragoman_feed_cursor_age_seconds{site="polled",feed="ehr"} 600');
});

test('events that do not reach Kafka are raised', async () => {
  const broker = createServer((socket) => socket.destroy());
  await once(broker.listen(0, '127.0.0.1'), 'listening');
  const env = { KAFKA_BROKERS: `127.0.0.1:${(broker.address() as AddressInfo).port}` };
  const cutOff = await startInstallation({ services: ['console'], env });
  try {
    await cutOff.publish('forecast.refresh', { date: '2027-01-12' });
    for (const minutes of [6, 1]) {
      cutOff.clock.advanceMinutes(minutes);
      await pollUntil(() => cutOff.host.get('console', Watchdog).poll(), 60_000);
    }
    expect((await cutOff.getPublishedEvents('alert.changed')).map(({ data }) => data.key)).toContain('lag:kafka');
  } finally {
    await cutOff.stop();
    broker.close();
  }
});

test('a credential alerts from 60 days before its expiration until it is renewed', async () => {
  await createSiteRecords(installation, 'credentials');
  const saveExpiration = (date: string) =>
    installation.roster.save('credentials', [
      {
        ...{ id: 'ana', name: 'Ana', languages: ['es'], employment: 'full-time', perHour: 30, overtimePerHour: 45 },
        ...{ credentials: ['CMI'], credentialExpirations: { CMI: date } },
      },
    ]);
  await saveExpiration('2027-04-30');
  expect(await pollAlertsAt('2027-02-28T09:00:00', 'credentials', 'credential')).toEqual([]);
  const firing = 'firing credential-expiration:2027-04-30';
  expect(await pollAlertsAt('2027-03-01T09:00:00', 'credentials', 'credential')).toEqual([firing]);
  await saveExpiration('2031-04-30');
  expect(await pollAlertsAt('2027-03-01T09:01:00', 'credentials', 'credential')).toEqual([
    firing,
    'resolved credential-expiration:2027-04-30',
  ]);
});

test('a schedule alerts from three days before its last date until the next is imported', async () => {
  await createSiteRecords(installation, 'schedule');
  const person = { id: 'ana', name: 'Ana', languages: ['es'], perHour: 30, overtimePerHour: 45, weeklyHours: {} };
  const saveLastDate = (date: string) =>
    installation.roster.save('schedule', [{ ...person, employment: 'full-time', datedShifts: { [date]: [] } }]);
  await saveLastDate('2027-03-06');
  expect(await pollAlertsAt('2027-03-02T09:00:00', 'schedule', 'schedule-end')).toEqual([]);
  expect(await pollAlertsAt('2027-03-03T09:00:00', 'schedule', 'schedule-end')).toHaveLength(1);
  await saveLastDate('2027-04-03');
  expect(await pollAlertsAt('2027-03-03T09:01:00', 'schedule', 'schedule-end')).toEqual([
    'firing schedule-end:2027-03-06',
    'resolved schedule-end:2027-03-06',
  ]);
});
