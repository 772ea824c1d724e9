import { randomUUID } from 'node:crypto';
import { listImports, readCounts, readLoggedSessions, removeImport } from '#forecasting-store';
import { DEFAULT_PRIORS, fitHistory, forecastDay, buildHistory, generateSyntheticSessions } from '#forecast';
import { ForecastFactRow, ForecastScoreRow, ForecastStateRow, PublishedForecastRow } from '#tables/forecasting';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation, TEST_START } from '#test/installation';
import { addDays, toInstant } from '#time';
import { importHistory } from './index.js';

const ZONE = 'America/Chicago';
const TODAY = '2027-01-11';
const TOMORROW = '2027-01-12';
const MINUTES = { distribution: 'lognormal', mean: 50, sd: 20 } as const;

let installation: Installation;
beforeAll(async () => (installation = await startInstallation({ services: ['forecasting'] })));
afterEach(() => installation.clock.set(TEST_START));
afterAll(() => installation.stop());

const toTimestamp = (date: string, time = '10:30') => toInstant(date, time, ZONE).toISOString();
const listPastDates = (days: number) => Array.from({ length: days }, (_, day) => addDays(TODAY, day - days));
const repeat = <T>(count: number, make: (index: number) => T) =>
  Array.from({ length: count }, (_, index) => make(index));

function createArrival(date: string, changes = {}) {
  const start = toTimestamp(date);
  const visit = { kind: 'visit', class: 'emergency', status: 'active', language: 'es', interpreter: 'needed' };
  return {
    requestId: randomUUID(),
    version: 1,
    patientId: null,
    ...visit,
    start,
    emergencyArrivalAt: start,
    ...changes,
  };
}

function createAppointment(date: string, changes = {}) {
  const booking = { kind: 'appointment', class: 'outpatient', status: 'finished', emergencyArrivalAt: null };
  return createArrival(date, { ...booking, bookedAt: toTimestamp(addDays(date, -5)), ...changes });
}

function createSession(minutes: number, changes = {}) {
  const ids = { assignmentId: randomUUID(), requestId: randomUUID(), version: 1, interpreterId: null };
  const what = {
    mode: 'in-person',
    class: 'outpatient',
    language: 'es',
    start: toTimestamp('2027-01-08'),
    bookedMinutes: null,
  };
  return { ...ids, ...what, minutes, waitMinutes: 0, measured: true, ...changes };
}

function toCsv(sessions) {
  const rows = sessions.map((row) => `${row.date} ${row.hour}:15,${row.language},${row.class},${row.minutes}`);
  return Buffer.from(['start,language,class,minutes', ...rows].join('\n'));
}

async function createSite(settings = {}) {
  const site = await installation.sites.save({
    id: `site-${randomUUID().slice(0, 8)}`,
    name: 'Test',
    timeZone: ZONE,
    settings,
  });
  const { dataSource, outbox } = installation;
  const where = { siteId: site.id };
  const context = { now: installation.clock.now(), actor: 'test', outbox };
  const send = (type, list) =>
    outbox.publishAll(
      dataSource.manager,
      list.map((data) => ({ type, siteId: site.id, data })),
    );
  const getCurrentForecast = (date = TOMORROW) =>
    dataSource.manager.findOneOrFail(PublishedForecastRow, { where: { ...where, date }, order: { version: 'DESC' } });
  return {
    site,
    where,
    send,
    current: getCurrentForecast,
    watch: (from: string, to: string, carries = ['visit', 'appointment']) =>
      send('feed.observed', [{ feedId: 'feed', source: 'mllp', from, to, messages: 1, carries }]),
    load: (bytes: Buffer, options = {}) =>
      importHistory(dataSource, site, bytes, 'history.csv', { ...context, ...options }),
    remove: (id: string) => dataSource.transaction((manager) => removeImport(manager, site, id, context)),
    listImports: () => listImports(dataSource.manager, site.id),
    listSessions: () => readLoggedSessions(dataSource.manager, site.id, '2026-01-01', TODAY),
    published: async (type) => (await installation.getPublishedEvents(type)).filter(({ siteid }) => siteid === site.id),
    async refresh(date = TOMORROW) {
      await installation.waitUntilIdle();
      const outcome = await installation.commands.send('forecast.refresh', site.id, { date }, { timeoutMs: 60_000 });
      expect(outcome.status).toBe('done');
      return { ...(await getCurrentForecast(date)).report, answer: outcome.value };
    },
  };
}

async function createSiteWithArrivals(days: number, perDay: number) {
  const site = await createSite();
  const arrivals = listPastDates(days).flatMap((date) => repeat(perDay, () => createArrival(date)));
  await site.send('request.changed', arrivals);
  await site.watch(toTimestamp(addDays(TODAY, -days), '00:00'), toTimestamp(TODAY, '00:00'));
  return { ...site, arrivals };
}

describe('a new site', () => {
  it('publishes the coming week from its priors, says so, and follows a change to them', async () => {
    const {
      site,
      current: getCurrentForecast,
      published,
    } = await createSite({ priors: { emergencyArrivalsPerHour: { es: 0.5 } } });
    const updates = await waitUntil(async () => {
      const events = await published('forecast.updated');
      expect(events.map(({ data }) => data.date)).toEqual(repeat(8, (day) => addDays(TODAY, day)));
      return events;
    });
    expect(updates[1].data).toMatchObject({ version: 1, fromPriors: true });
    expect(updates[1].data.warnings[0]).toContain("site's priors");
    expect(updates[1].data.forecast.emergencyArrivalsPerHour).toEqual({ es: repeat(24, () => 0.5) });

    await installation.sites.save({ ...site, settings: { priors: { emergencyArrivalsPerHour: { es: 1 } } } });
    await waitUntil(async () =>
      expect(await getCurrentForecast()).toMatchObject({ version: 2, report: { total: { expectedArrivals: 24 } } }),
    );
  });

  it('is refused a forecast while it does not exist', async () => {
    const outcome = await installation.commands.send(
      'forecast.refresh',
      'nowhere',
      { date: TODAY },
      { timeoutMs: 60_000 },
    );
    expect(outcome).toEqual({ status: 'refused', reason: 'There is no site "nowhere".' });
  });
});

describe('arrivals from events', () => {
  it('are published unasked after a burst, in a few versions', async () => {
    const { current: getCurrentForecast } = await createSiteWithArrivals(14, 6);
    await waitUntil(async () => expect((await getCurrentForecast()).report.languages.es.expectedArrivals).toBe(6));
    const { version, report } = await getCurrentForecast();
    expect(version).toBeLessThan(5);
    expect(report.fromPriors).toBe(false);
    expect(report.languages.es.hours[10].expectedArrivals).toBeGreaterThan(5);
  });

  it('count once, whatever is replayed, late or admitted', async () => {
    const { send, refresh, arrivals } = await createSiteWithArrivals(7, 2);
    const before = await refresh();
    await send(
      'request.changed',
      arrivals.map((item) => ({ ...item, version: 3, class: 'inpatient', start: toTimestamp(TODAY, '08:00') })),
    );
    await send(
      'request.changed',
      arrivals.map((item) => ({ ...item, version: 2, status: 'cancelled' })),
    );
    await send('request.changed', arrivals);
    expect(before.languages.es.expectedArrivals).toBe(2);
    expect((await refresh()).answer).toEqual(before.answer);
  });

  it('are taken back when cancelled or corrected', async () => {
    const { send, refresh, arrivals } = await createSiteWithArrivals(7, 4);
    await refresh();
    const corrections = [{ status: 'cancelled' }, { language: 'so' }, { interpreter: 'not-needed' }, {}];
    await send(
      'request.changed',
      arrivals.map((item, index) => ({ ...item, version: 2, ...corrections[index % 4] })),
    );
    expect((await refresh()).languages).toMatchObject({ es: { expectedArrivals: 1 }, so: { expectedArrivals: 1 } });
  });

  it('are missing, not zero, while the visit feed is down', async () => {
    const { send, watch, refresh } = await createSite();
    await send(
      'request.changed',
      listPastDates(28)
        .slice(0, 14)
        .flatMap((date) => repeat(3, () => createArrival(date))),
    );
    await watch(toTimestamp(addDays(TODAY, -28), '00:00'), toTimestamp(addDays(TODAY, -14), '00:00'), ['visit']);
    await watch(toTimestamp(addDays(TODAY, -28), '00:00'), toTimestamp(TODAY, '00:00'), ['appointment']);
    expect(await refresh()).toMatchObject({ history: { observedDays: 14 }, total: { expectedArrivals: 3 } });

    await watch(toTimestamp(addDays(TODAY, -14), '00:00'), toTimestamp(TODAY, '00:00'), ['visit']);
    expect((await refresh()).total.expectedArrivals).toBeLessThan(1.5);
  });

  it('give any date a forecast from the days before it', async () => {
    const { send, refresh } = await createSiteWithArrivals(60, 1);
    await send(
      'request.changed',
      repeat(5, () => createArrival(addDays(TODAY, -50), { language: 'so' })),
    );
    expect(Object.keys((await refresh(addDays(TODAY, -50))).languages)).toEqual(['es']);
    expect((await refresh('2020-01-01')).fromPriors).toBe(true);
    expect((await refresh('2031-06-03')).languages.es.expectedArrivals).toBeCloseTo(1, 1);
  });
});

describe('where a unit waits to be asked', () => {
  it.each([
    ['its requests', { units: [{ unit: 'ED', sending: 'on-request' }] }, { arrival: 3, 'same-day-booking': 0 }],
    ['the requests of every unit', { sending: 'on-request' }, { arrival: 3, 'same-day-booking': 1 }],
    ['arrivals alone elsewhere', {}, { arrival: 2, 'same-day-booking': 0 }],
  ])('counts %s', async (_name, settings, expected) => {
    const { site, send, refresh } = await createSite(settings);
    const date = addDays(TODAY, -1);
    const [visit, admitted] = repeat(2, () => createArrival(date, { unit: 'ED' }));
    const asked = { kind: 'appointment', origin: 'unit', parentRequestId: visit.requestId, emergencyArrivalAt: null };
    await send('request.changed', [
      visit,
      admitted,
      { ...admitted, version: 2, class: 'inpatient', unit: '4W' },
      ...['booked', 'active', 'finished', 'cancelled'].map((status) =>
        createArrival(date, { ...asked, status, unit: 'ED' }),
      ),
      createArrival(date, { ...asked, class: 'inpatient', unit: '4W', bookedAt: toTimestamp(date, '10:00') }),
      createArrival(date, { ...asked, class: 'inpatient', unit: '4W', bookedAt: toTimestamp(addDays(date, -1)) }),
    ]);
    await refresh();
    const totals = { arrival: 0, 'same-day-booking': 0 };
    for (const { measure, count } of await readCounts(installation.dataSource.manager, site.id, date, date))
      totals[measure] += count;
    expect(totals).toEqual(expected);
  });
});

describe('outpatients and sessions', () => {
  it('give no-show and same-day rates', async () => {
    const { send, watch, refresh } = await createSite({ priors: { noShowRate: 0.25 } });
    const requests = listPastDates(14).flatMap((date) => [
      ...repeat(3, () => createAppointment(date)),
      createAppointment(date, { status: 'noshow' }),
      createAppointment(date, { status: 'cancelled' }),
      createAppointment(date, { bookedAt: toTimestamp(date, '08:00') }),
      createAppointment(date, { kind: 'visit', bookedAt: null }),
      createAppointment(TOMORROW, { status: 'booked' }),
    ]);
    await send('request.changed', requests);
    await watch(toTimestamp(addDays(TODAY, -14), '00:00'), toTimestamp(TODAY, '00:00'));
    const report = await refresh(addDays(TODAY, 3));
    expect(report).toMatchObject({ noShowRate: 0.25, expectedSameDayBookings: 2, languages: {} });
    expect(report.forecast.sameDayBookingsPerHour.es[10]).toBeGreaterThan(1.5);
  });

  it('give lengths, without stays, missed check-outs or corrected values', async () => {
    const { send, refresh } = await createSite();
    const sessions = repeat(40, () => createSession(100, { bookedMinutes: 30 }));
    await send('session.completed', [...sessions, createSession(600), createSession(45, { measured: false })]);
    await send(
      'request.changed',
      repeat(12, () => createArrival('2027-01-08', { status: 'finished', minutes: 300 })),
    );
    await refresh();
    await send(
      'session.completed',
      sessions.map((item, index) => ({ ...item, version: 2, minutes: index % 2 ? 38 : 42 })),
    );
    const { answer, lengths } = await refresh();
    expect(lengths[0]).toMatchObject({ class: 'outpatient', sessions: 40, outliers: 1 });
    expect(Object.keys(answer.outpatientMinutesByBookedLength)).toEqual(['30']);
    expect(lengths[0].candidates.find(({ minutes }) => minutes.distribution === 'normal').minutes.mean).toBe(40);
    expect(answer.forecast.emergencyMinutes).toEqual(DEFAULT_PRIORS.emergencyMinutes);
  });
});

describe('a history file', () => {
  const createLog = (header: string, days: number, createRows: (date: string) => string[]) =>
    Buffer.from([header, ...listPastDates(days).flatMap(createRows)].join('\n'));
  const departmentLog = createLog('start,language,class', 28, (date) => [
    ...repeat(10, (hour) => `${date} ${hour + 8}:00,es,ED`),
    `${date} 20:00,es,outpatient`,
  ]);
  const createCalls = (header: string, days: number, times: string[]) =>
    createLog(`${header},Language,Minutes`, days, (date) => times.map((time) => `${date} ${time},es,7`));

  it.each([
    ['a named vendor', 'Date', { vendor: 'Lingo' }],
    ['a call header', 'Call Date', {}],
  ])('marks no day as observed if it is a call log by %s', async (_name, header, options) => {
    const { load, refresh } = await createSite();
    const { forecast, coverage } = await load(createCalls(header, 6, ['13:30']), options);
    expect([forecast.after, coverage.added.unclassified]).toEqual([forecast.before, 6]);
    expect((await refresh()).history.observedDays).toBe(0);
  });

  it.each([
    ['calls that the log has', createCalls('Call Date', 28, ['08:02', '09:05', '10:01', '20:03']), 112],
    ['calls of unknown class', createCalls('Call Date', 40, ['23:30']), 0],
    ['a few rows with no sign of a vendor', createCalls('Date', 40, ['23:30']), 0],
  ])('leaves the forecast alone for %s, in either order', async (_name, calls, matched) => {
    const { load, refresh, listSessions } = await createSite();
    await load(departmentLog);
    expect(await load(calls)).toMatchObject({
      partial: true,
      coverage: { matched },
      forecast: { before: 10, after: 10 },
    });
    expect(await refresh()).toMatchObject({ history: { observedDays: 28 }, total: { expectedArrivals: 10 } });
    expect(await listSessions()).toHaveLength(matched > 0 ? 308 : 348);
    if (!calls.includes('Call')) return;
    const reversed = await createSite();
    await reversed.load(calls);
    expect((await reversed.load(departmentLog)).forecast.after).toBe(10);
  });

  it("counts a vendor's calls once, however the file is named, saved or cut", async () => {
    const { load, listImports, listSessions } = await createSite();
    const calls = createCalls('Date', 6, ['13:30', '15:30']);
    await load(calls);
    await load(calls, { vendor: 'Lingo' });
    expect(await load(calls)).toMatchObject({ vendor: 'Lingo', changed: false });
    expect(await load(Buffer.from(`\uFEFF${String(calls).replaceAll('\n', '\r\n')}`))).toMatchObject({
      changed: false,
    });
    expect(await listImports()).toMatchObject([{ vendor: 'Lingo', rowCount: 12 }]);
    await load(createCalls('Call Date', 6, ['13:30']));
    expect(await listSessions()).toHaveLength(12);
    await load(createCalls('Date', 6, ['13:31']), { vendor: 'Other' });
    expect(await listSessions()).toHaveLength(18);
  });

  it('takes the class of a row from its unit, as other rows or the name give it', async () => {
    const { load } = await createSite();
    await load(createLog('start,language,class,unit', 2, (date) => [`${date} 09:00,es,inpatient,Maple`]));
    const units = ['Maple', 'Emergency', 'Eye Clinic', 'Radiology'];
    const log = createLog('start,language,unit', 1, (date) => units.map((unit) => `${date} 15:00,so,${unit}`));
    expect((await load(log)).coverage.added).toEqual({ emergency: 1, outpatient: 1, inpatient: 1, unclassified: 1 });
  });

  it('previews the forecast without saving, and restores the earlier state when removed', async () => {
    const { site, load, remove, refresh, listImports } = await createSite();
    const readAllCounts = () => readCounts(installation.dataSource.manager, site.id, '2026-01-01', TODAY);
    const { importId: firstId } = await load(departmentLog);
    const counts = await readAllCounts();
    const correction = createLog('start,language,class', 35, (date) =>
      repeat(6, (hour) => `${date} ${hour + 8}:30,es,ED`),
    );
    expect(await load(correction, { dryRun: true })).toMatchObject({
      importId: null,
      forecast: { before: 10, after: 6 },
    });
    expect([await readAllCounts(), (await listImports()).length]).toEqual([counts, 1]);

    const { importId } = await load(correction);
    expect((await refresh()).total.expectedArrivals).toBe(6);
    await remove(importId);
    expect([await readAllCounts(), await remove(importId)]).toEqual([counts, null]);
    expect(await refresh()).toMatchObject({ history: { observedDays: 28 }, total: { expectedArrivals: 10 } });
    await remove(firstId);
    expect([await readAllCounts(), (await refresh()).history.observedDays]).toEqual([[], 0]);
  });

  const sessions = generateSyntheticSessions(
    { from: addDays(TODAY, -100), days: 100, perDay: { es: 6, so: 1 }, minutes: MINUTES },
    1,
  );

  it('gives the forecast that the command gives, also from a saved model, and changes nothing a second time', async () => {
    const { load, refresh, where } = await createSite();
    expect(await load(toCsv(sessions))).toMatchObject({ sessions: sessions.length, days: 100, changed: true });
    await waitUntil(async () =>
      expect(await installation.dataSource.manager.countBy(ForecastScoreRow, where)).toBe(35),
    );
    const { answer, ...report } = await refresh();
    const direct = forecastDay(fitHistory(buildHistory(sessions, ZONE).days), TOMORROW, {
      timeZone: ZONE,
      priors: DEFAULT_PRIORS,
    });
    expect(report).toEqual(direct);
    expect((await load(toCsv(sessions))).changed).toBe(false);
    expect((await refresh()).answer).toEqual(answer);
  });

  it('is not read again by an update, unless a settled day is corrected', async () => {
    const { load, refresh, where, send, watch } = await createSite();
    await load(toCsv(sessions));
    await waitUntil(async () =>
      expect(await installation.dataSource.manager.countBy(ForecastScoreRow, where)).toBe(35),
    );
    const { total } = await refresh();
    const oldDate = addDays(TODAY, -60);
    await installation.dataSource.query('UPDATE forecast_count SET count = 0.1 WHERE site_id = $1 AND date < $2', [
      where.siteId,
      oldDate,
    ]);
    expect((await refresh()).total).toEqual(total);
    await send('request.changed', [createArrival(oldDate, { language: 'vi' })]);
    await watch(toTimestamp(oldDate, '00:00'), toTimestamp(oldDate, '24:00'));
    expect(Object.keys((await refresh()).languages)).toContain('vi');
  });

  it('counts no session twice where it overlaps another file or the feed', async () => {
    const { load, refresh } = await createSiteWithArrivals(7, 2);
    const createRows = (days: number, perDay: number) =>
      toCsv(
        listPastDates(days).flatMap((date) =>
          repeat(perDay, () => ({ date, hour: 10, language: 'es', class: 'emergency', minutes: 30 })),
        ),
      );
    await load(createRows(14, 5));
    expect((await load(createRows(21, 2))).warnings).toEqual([
      expect.stringContaining('other sessions on 14 of these days'),
    ]);
    expect(await refresh()).toMatchObject({ history: { observedDays: 21 }, total: { expectedArrivals: 2 } });
  });

  it('changes nothing when a row is bad', async () => {
    const { load, refresh } = await createSite();
    const bad = Buffer.concat([toCsv(sessions), Buffer.from('\nsoon,es,emergency,5')]);
    await expect(load(bad)).rejects.toThrow(`history.csv, row ${sessions.length + 2}, column "start"`);
    expect((await refresh()).history.observedDays).toBe(0);
  });
});

describe('as days pass', () => {
  it("scores yesterday's published forecast over the hours that were watched", async () => {
    const { send, watch, refresh, where } = await createSiteWithArrivals(14, 6);
    const { answer } = await refresh();
    installation.clock.set(toTimestamp('2027-01-13', '01:00'));
    await send('request.changed', [
      ...repeat(9, () => createArrival(TOMORROW)),
      createArrival(TOMORROW, { emergencyArrivalAt: toTimestamp(TOMORROW, '15:00') }),
    ]);
    await watch(toTimestamp(TOMORROW, '00:00'), toTimestamp(TOMORROW, '12:20'));
    await waitUntil(async () =>
      expect(
        await installation.dataSource.manager.findOneBy(ForecastScoreRow, { ...where, date: TOMORROW }),
      ).toMatchObject({
        forecastVersion: answer.version,
        score: {
          observedHours: 12,
          languages: { es: { actualArrivals: 9, expectedArrivals: expect.closeTo(5.9, 0) } },
        },
      }),
    );
  });

  it('raises one alert for lasting drift, and clears it when the counts are corrected', async () => {
    const { send, published } = await createSiteWithArrivals(42, 1);
    const surge = listPastDates(7).flatMap((date, day) =>
      repeat(3 + day, () => createArrival(date, { language: 'so' })),
    );
    const readAlerts = async () => (await published('alert.changed')).map(({ data }) => data);
    await send('request.changed', surge);
    await waitUntil(async () =>
      expect(await readAlerts()).toMatchObject([
        { state: 'firing', detail: expect.stringContaining('Somali: 42 arrivals in 7 days') },
      ]),
    );
    await send(
      'request.changed',
      surge.map((item) => ({ ...item, version: 2, status: 'deleted' })),
    );
    await waitUntil(async () => expect((await readAlerts()).map(({ state }) => state)).toEqual(['firing', 'resolved']));
  });

  it('purges single requests but keeps their counts, and does not count them again', async () => {
    const { send, refresh, arrivals, where } = await createSiteWithArrivals(7, 2);
    await refresh();
    const { manager } = installation.dataSource;
    installation.clock.set(toTimestamp(addDays(TODAY, 401)));
    await waitUntil(async () => expect(await manager.countBy(ForecastFactRow, where)).toBe(0));
    await send(
      'request.changed',
      arrivals.map((item) => ({ ...item, version: 2 })),
    );
    expect((await refresh()).total.expectedArrivals).toBe(2);
    await waitUntil(async () =>
      expect(await manager.findOneBy(ForecastStateRow, where)).toMatchObject({ updatedOn: addDays(TODAY, 401) }),
    );
  });
});
