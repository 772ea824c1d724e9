import { readFileSync } from 'node:fs';
import { findReportViolations } from '#test/report-invariants';
import { waitUntil } from '#test/wait-until';
import { type Installation, startInstallation } from '#test/installation';
import { createTokenClient } from '../testing/console.client.js';
import { createSiteRecords, TODAY } from '../testing/records.js';

const query = { from: '2027-01-01', to: '2027-01-31' };
let installation: Installation;

beforeAll(async () => (installation = await startInstallation({ services: ['console'] })));
afterAll(() => installation.stop());

test('invoices and costs follow the terms as ordered, and who really came', async () => {
  const records = await createSiteRecords(installation, 'costs');
  await installation.agencies.save('costs', [{ id: 'other', name: '=Other' }]);
  const parts = { fixed: 300, waiting: 40.004, overtime: 10, extraTime: 20, remote: 0 };
  await records.insertPlan({ result: { hires: ['a', 'b', 'c'], live: { parts } } });
  await records.insertPlan({ result: { hires: ['a'], live: { parts } } }, '2027-01-12');
  await records.insertOrder('agency', [{ interpreterId: 'a' }], '2027-01-12');
  await records.insertOrder('agency', [
    { interpreterId: 'busy', terms: { fixedCost: 80, surcharge: 20 } },
    { interpreterId: 'idle', status: 'timed-out', substitute: { name: 'Stand-in 1', email: null, phone: null } },
    { interpreterId: 'sick' },
    { interpreterId: 'declined', status: 'declined' },
  ]);
  await records.insertShift('busy', { workedMinutes: 150 });
  await records.insertShift('idle');
  await records.insertShift('sick', { status: 'absent' });
  await records.insertShift('called-in', { status: 'released', agencyId: 'other', workedMinutes: 30 });
  const terms = { id: 'staff', employment: 'full-time', languages: ['es'], regularMinutes: 480, overtimePerHour: 40 };
  await records.insertShift('staff', { agencyId: null, terms, workedMinutes: 510 });
  const byVideo = { mode: 'video', startedAt: '2027-01-11T15:10:00Z', endedAt: '2027-01-11T15:35:00Z' };
  await records.insertVisit({
    status: 'served',
    confirmed: true,
    remotePenalty: 7,
    waitMinutes: 10,
    waitCost: 20,
    remoteCost: 50,
    ...byVideo,
  });
  await records.insertVisit({ status: 'unserved', class: 'inpatient', waitMinutes: 60, waitCost: 40 });
  await records.insertVisit({ status: 'withdrawn', waitMinutes: 500, waitCost: 900 });
  const client = await createTokenClient(installation, 'coordinator', 'costs');

  expect((await client.fetchBody('GET /sites/:siteId/reports/invoices', { query })).items).toMatchObject([
    {
      agencyId: 'agency',
      total: 230,
      lines: [
        { interpreterId: 'busy', orderReference: `agency-${TODAY}`, extraCost: 30, total: 130 },
        { interpreterName: 'Stand-in 1', total: 100 },
      ],
    },
    { agencyId: 'other', total: 100, lines: [{ interpreterId: 'called-in', orderReference: null }] },
  ]);
  const planned = { ...parts, waiting: 40, total: 330 };
  const actual = { fixed: 300, extraTime: 30, overtime: 20, remote: 50, waiting: 60, total: 400 };
  const cash = { billed: 0, owed: 400, estimated: 0, total: 400 };
  expect((await client.fetchBody('GET /sites/:siteId/reports/costs', { query })).items).toMatchObject([
    { date: TODAY, hires: 3, cash, penalties: { waiting: 60, remote: 7 }, planned, actual, served: 1, unserved: 1 },
    { date: '2027-01-12', hires: 1, planned, actual: null, served: 0, unserved: 0 },
  ]);

  const { headers, body } = await client.send('GET /sites/:siteId/reports/invoices.csv', { query });
  expect(headers.get('content-disposition')).toBe('attachment; filename=invoices-2027-01-01-to-2027-01-31.csv');
  expect(body.toString()).toContain(
    `\r\n'=Other,${TODAY},,called-in,Interpreter called-in,30,120,,,0,60,100,0,0,100\r\n`,
  );
  expect(String(await client.fetchBody('GET /sites/:siteId/reports/costs.csv', { query }))).toContain(
    `${TODAY},3,1,1,0,0,400,0,400,0,300,20,10,0,330,300,30,20,50,400,40,60,7`,
  );
});

test('the language-access log pages without gap or repeat, and exports in local time', async () => {
  const records = await createSiteRecords(installation, 'log');
  const served = {
    status: 'served',
    mode: 'in-person',
    interpreterName: 'Spanish 1',
    waitMinutes: 4.6,
    confirmed: true,
  };
  const ids = [(await records.insertVisit({ ...served, date: '2027-01-10', dueAt: '2027-01-11T05:30:00Z' })).id];
  for (let count = 0; count < 6; count++) ids.push((await records.insertVisit(served)).id);
  await records.insertVisit({ status: 'waiting' });
  const client = await createTokenClient(installation, 'coordinator', 'log');

  const seen: string[] = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await client.fetchBody('GET /sites/:siteId/reports/language-access', {
      query: { ...query, limit: 3, cursor },
    });
    seen.push(...page.items.map(({ id }) => id));
    cursor = page.next;
  }
  expect([seen.at(-1), seen.toSorted()]).toEqual([ids[0], ids.toSorted()]);
  const lines = String(await client.fetchBody('GET /sites/:siteId/reports/language-access.csv', { query })).split(
    '\r\n',
  );
  expect(lines[1]).toMatch(/^2027-01-10 23:30,emergency,es,Spanish,,served,5,in-person,,Spanish 1,,,yes,/);
});

test("a vendor's bill proves and prices the call that it matches, until the import is removed", async () => {
  const records = await createSiteRecords(installation, 'bill');
  const vendor = { id: 'lingo', name: 'Lingo', dial: null, pricePerMinute: 2, penaltyPerMinute: 0 };
  const insertUnconfirmedCall = (start: string, end: string) => {
    const estimate = { mode: 'phone', interpreterId: null, interpreterName: null, vendor, start, end };
    const times = { date: '2027-01-08', dueAt: start, closedAt: end };
    return records.insertVisit({ ...times, status: 'unconfirmed', state: 'presumed', estimate, remoteCost: 40 });
  };
  await insertUnconfirmedCall('2027-01-08T15:00:00Z', '2027-01-08T15:20:00Z');
  await insertUnconfirmedCall('2027-01-08T18:00:00Z', '2027-01-08T18:20:00Z');
  const client = await createTokenClient(installation, 'coordinator', 'bill');
  const dispatcher = await installation.startCopy(['dispatcher']);
  const expectReports = (totals: object, cash: object) =>
    waitUntil(async () => {
      expect(
        (await client.fetchBody('GET /sites/:siteId/reports/language-access/totals', { query })).all,
      ).toMatchObject(totals);
      const [day] = (await client.fetchBody('GET /sites/:siteId/reports/spending', { query })).items;
      expect(day).toMatchObject({ cash, actual: { paidToVendors: day.cash.billed } });
      expect(await findReportViolations(client, query)).toEqual([]);
    });
  try {
    const file = Buffer.from('Date,Language,Minutes,Charge\n2027-01-08 09:04,es,6,9.50\n2027-01-08 21:00,so,4,5');
    const { importId } = await client.fetchBody('POST /sites/:siteId/history/import', {
      body: file,
      query: { vendor: 'Lingo' },
    });
    await client.fetchBody('POST /sites/:siteId/history/import', { body: file });
    await expectReports(
      { proven: 1, presumed: 1, loggedCalls: 1, minutes: 10 },
      { billed: 14.5, owed: 0, estimated: 40 },
    );
    expect((await client.fetchBody('GET /sites/:siteId/imports')).items).toMatchObject([
      { id: importId, vendor: 'Lingo', coverage: { observedDays: 0, matched: 1 } },
    ]);

    const removeImport = () => client.send('DELETE /sites/:siteId/imports/:importId', { params: { importId } });
    expect([(await removeImport()).status, (await removeImport()).status]).toEqual([204, 404]);
    await expectReports({ proven: 0, presumed: 2, loggedCalls: 0 }, { billed: 0, owed: 0, estimated: 80 });
  } finally {
    await dispatcher.stop();
  }
});

test("the department's log appears in the log, the totals and the CSV alike", async () => {
  await createSiteRecords(installation, 'example');
  const client = await createTokenClient(installation, 'coordinator', 'example');
  const file = readFileSync('examples/spreadsheets/log.csv');
  const { sessions, from, to } = await client.fetchBody('POST /sites/:siteId/history/import', { body: file });
  const { all } = await client.fetchBody('GET /sites/:siteId/reports/language-access/totals', { query: { from, to } });
  expect(all).toMatchObject({ loggedSessions: sessions, noShows: 68, proven: 0, share: null });
  expect(await findReportViolations(client, { from, to })).toEqual([]);
});

test('an adjustment is audited, counted once in invoices and costs, and refused without a reason', async () => {
  const records = await createSiteRecords(installation, 'adjusted');
  await records.insertOrder('agency', [{ interpreterId: 'a' }]);
  const client = await createTokenClient(installation, 'coordinator', 'adjusted');
  const route = 'POST /sites/:siteId/reports/adjustments';
  const body = { date: TODAY, payee: 'agency', payeeId: 'agency', amount: -30.5, reason: '=Came late', key: 'first' };
  const [first, repeated] = await Promise.all([client.fetchBody(route, { body }), client.fetchBody(route, { body })]);
  expect(repeated).toEqual(first);
  expect((await client.send(route, { body: { ...body, amount: 5 } })).status).toBe(409);
  const invalidChanges = [
    { reason: ' ' },
    { amount: 0 },
    { amount: 1.005 },
    { date: '2027-02-01' },
    { payee: 'vendor' },
  ];
  for (const change of invalidChanges)
    expect([change, (await client.send(route, { body: { ...body, ...change, key: 'second' } })).status]).toEqual([
      change,
      400,
    ]);

  const readReport = (name) => client.fetchBody(`GET /sites/:siteId/reports/${name}`, { query });
  expect((await readReport('adjustments')).items).toEqual([first]);
  expect((await readReport('invoices')).items).toMatchObject([{ total: 69.5, adjustments: [first] }]);
  expect((await readReport('costs')).items).toMatchObject([{ cash: { owed: 69.5 }, actual: { total: 69.5 } }]);
  expect(String(await readReport('invoices.csv'))).toContain(",-30.5,'=Came late\r\n");
  expect(await findReportViolations(client, query)).toEqual([]);
  const audited = await installation.dataSource.query(
    `SELECT actor, detail FROM console_audit WHERE action = 'adjustment.create'`,
  );
  expect(audited).toMatchObject([{ actor: first.createdBy, detail: { amount: -30.5, reason: '=Came late' } }]);
});
