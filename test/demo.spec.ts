import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { simpleParser } from 'mailparser';
import { sum } from '#statistics';
import { findZoneWithLocalHour } from '#synthetic';
import { Plan } from '#tables/optimizer';
import { runCliJson, startCli } from '#test/cli';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { addDays, addMonths, toLocalDate, toMonth } from '#time';
import { DEMO_KINDS, DemoHospital } from '../services/cli/src/demo/demo-hospital.js';
import {
  createBearerClient,
  ConsoleClient,
  getLastPathSegment,
} from '../services/console/src/testing/console.client.js';
import { createPartTimer } from '../services/console/src/testing/records.js';

// Where it is now about noon, midnight cannot fall within a test.
const ZONE = findZoneWithLocalHour(12);
const TODAY = toLocalDate(new Date(), ZONE);
const TOMORROW = addDays(TODAY, 1);

let installation: Installation;
beforeEach(async () => {
  installation = await startInstallation({ env: { DRAGOMAN_TIMEZONE: ZONE } });
  // The demo makes its own site, at a time of its choosing.
  await installation.dataSource.query('TRUNCATE site CASCADE');
});
afterEach(() => installation.stop());

test('`demo --once --paper` orders from eight weeks of HL7, and a second run orders nothing more', async () => {
  const { env, dataSource, dataDir } = installation;
  const report = await runCliJson(['demo', '--once', '--paper', '--time-limit', '2'], env);
  expect(report).toMatchObject({ date: TOMORROW, outcome: 'ordered' });
  expect(report.hires.length).toBeGreaterThan(0);
  const mail = await simpleParser(readFileSync(report.confirmations[0].file));
  for (const id of report.hires) expect(mail.attachments[0].content.toString()).toContain(id);
  const journal = await dataSource.query('SELECT status, count(*) > 4000 AS many FROM ingest_journal GROUP BY status');
  expect(journal).toEqual([{ status: 'applied', many: true }]);

  expect(await runCliJson(['demo', '--once'], env)).toMatchObject({ outcome: 'unchanged', hires: report.hires });
  expect(readdirSync(join(dataDir, 'mail')).filter((name) => name.includes('-order-'))).toHaveLength(1);
});

test('the campus opens on a morning in motion, four weeks of history, a plan to approve and a link for each user', async () => {
  const demo = startCli(['demo', '--json', '--time-limit', '1'], installation.env);
  try {
    const opened = await waitUntil(() => demo.child.exitCode === null && JSON.parse(demo.output.stdout), 390_000);
    if (!opened) throw new Error(demo.output.stderr);
    const there = { ...installation, url: new URL(opened.signInUrl).origin };
    const api = new ConsoleClient(there);
    await api.fetchBody('POST /sign-in/link', { body: { token: getLastPathSegment(opened.signInUrl) } });
    const createLinkClient = (url: string) => createBearerClient(there, getLastPathSegment(url));

    const board = await api.fetchBody('GET /sites/:siteId/days/:date', { params: { date: TODAY } });
    expect(board.visits.filter(({ state }) => state === 'served').length).toBeGreaterThan(5);
    expect(board.visits.filter(({ status }) => status === 'waiting').length).toBeGreaterThan(100);
    expect(await api.fetchBody('GET /sites/:siteId/evenings/:date', { params: { date: TODAY } })).toMatchObject({
      status: 'ordered',
      outOfDate: null,
    });
    expect(await api.fetchBody('GET /sites/:siteId/evenings/:date', { params: { date: opened.date } })).toMatchObject({
      date: TOMORROW,
      awaitsApproval: true,
      orders: [],
    });
    expect((await createLinkClient(opened.interpreterUrl).fetchBody('GET /me')).assignments.length).toBeGreaterThan(0);
    expect((await createLinkClient(opened.agencyUrl).fetchBody('GET /orders')).items).toMatchObject([{ date: TODAY }]);
    expect((await createLinkClient(opened.unitUrl).fetchBody('GET /wards')).items).toMatchObject([
      { ward: { unit: 'ED' } },
    ]);

    const query = { from: addDays(TODAY, -28), to: addDays(TODAY, -1) };
    const { items: days } = await api.fetchBody('GET /sites/:siteId/reports/spending', { query });
    const { items: invoices } = await api.fetchBody('GET /sites/:siteId/reports/invoices', { query });
    const sumField = (side: string, key: string) => sum(days.map((day) => day[side][key]));
    expect(days).toHaveLength(28);
    // An invoice also holds the extra time of unconfirmed sessions, which is only estimated.
    const invoiced = sum(invoices.map((invoice) => invoice.total)) - sumField('actual', 'paidToAgencies');
    expect(invoiced).toBeGreaterThan(-0.05);
    expect(invoiced).toBeLessThan(sumField('cash', 'estimated') - sumField('vendorCash', 'estimated') + 0.05);
    // The plans' own costing and the reports' pay rules are separate code.
    expect(Math.abs(sumField('cash', 'total') / sumField('planned', 'paid') - 1)).toBeLessThan(0.15);
    expect(Math.abs(sumField('actual', 'patients') / sumField('planned', 'patients') - 1)).toBeLessThan(0.15);

    // The forecaster has learned from the very patients who are in the reports.
    const arrivals = `SELECT
      (SELECT sum(count)::int FROM forecast_count WHERE measure = 'arrival' AND date BETWEEN $1 AND $2) AS counted,
      (SELECT count(*)::int FROM dispatch_visit WHERE class = 'emergency' AND date BETWEEN $1 AND $2) AS recorded`;
    const recorded = await waitUntil(async () => {
      const [{ counted, recorded }] = await installation.dataSource.query(arrivals, [query.from, query.to]);
      expect(counted).toBe(recorded);
      return recorded;
    });
    const { dayFile } = await installation.dataSource.manager.findOneBy(Plan, { date: TOMORROW, status: 'solved' });
    const expected = sum(Object.values(dayFile.forecast.emergencyArrivalsPerHour).flat());
    expect(Math.abs(expected / (recorded / 28) - 1)).toBeLessThan(0.3);
    const params = { month: addMonths(toMonth(TODAY), -1) };
    await waitUntil(async () => {
      const { status, openItems, chargeback } = await api.fetchBody('GET /sites/:siteId/months/:month', { params });
      expect([status, openItems.map(({ kind }) => kind)]).toEqual(['open', expect.arrayContaining(['bill-findings'])]);
      expect(sum(chargeback.rows.map(({ total }) => total))).toBeCloseTo(chargeback.total, 3);
    });
    expect(await installation.deadLetters.list()).toEqual([]);
  } finally {
    demo.child.kill();
    await demo.finished;
  }
});

test('it keeps out of an installation that holds real data', async () => {
  await installation.sites.ensureDefault(ZONE);
  await installation.roster.save('main', [createPartTimer('es1')]);
  await expect(DemoHospital.open(installation, DEMO_KINDS.campus)).rejects.toThrow("a hospital's data");
  expect(await installation.roster.list('main')).toHaveLength(1);
});
