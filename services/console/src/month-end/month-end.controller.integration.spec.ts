import { type Installation, startInstallation } from '#test/installation';
import { runCli } from '#test/cli';
import { createTokenClient } from '../testing/console.client.js';
import { createSiteRecords } from '../testing/records.js';
import { createWorkedShifts } from '../testing/worked-shifts.js';

const MONTH = 'GET /sites/:siteId/months/:month';
const CLOSE = 'POST /sites/:siteId/months/:month/close';
const DECEMBER = { from: '2026-12-01', to: '2026-12-31' };
let installation: Installation;

beforeAll(async () => (installation = await startInstallation({ services: ['console'] })));
afterAll(() => installation.stop());

test('a timesheet states the basis of each time, and pays no unconfirmed time', async () => {
  const site = await createWorkedShifts(installation, 'hours');
  const block = { fixedCost: 100, includedMinutes: 120, perHour: 50, extraPerHour: 50 };
  const shifts = [site.parseInterval('2026-12-07 06:00', '2026-12-07 08:00')];
  await site.records.insertOrder(null as never, [{ interpreterId: 'diem', shifts, terms: block }], '2026-12-07');
  await site.insertShift('diem', '2026-12-07 06:00', '2026-12-07 08:00', { terms: { employment: 'part-time' } });
  await site.insertSession('diem', '2026-12-07 07:30', '2026-12-07 10:00');

  const lunch = site.parseInterval('2026-12-07 12:00', '2026-12-07 12:30');
  const onCallHours = [site.parseInterval('2026-12-07 20:00', '2026-12-08 06:00')];
  const onCall = { windows: onCallHours, callOutFee: 25, perHour: 30, minimumMinutes: 120 };
  await site.insertShift('staff', '2026-12-07 08:00', '2026-12-07 16:30', { lunch, onCall }, { name: '=Staff' });
  await site.insertSession('staff', '2026-12-07 16:00', '2026-12-07 17:15', { isConfirmed: false });
  await site.insertSession('staff', '2026-12-08 02:00', '2026-12-08 02:20', { date: '2026-12-07' });
  await site.insertShift('sick', '2026-12-07 08:00', '2026-12-07 16:00', {}, { status: 'absent' });
  await site.insertShift('working', '2027-01-11 00:00', '2027-01-11 23:00');
  const client = await createTokenClient(installation, 'coordinator', 'hours');

  const query = { from: '2026-12-01', to: '2027-01-31' };
  const csv = String(await client.fetchBody('GET /sites/:siteId/timesheets.csv', { query }));
  expect(csv.trim().split('\r\n').slice(1)).toEqual([
    'diem,Interpreter diem,per-diem,2026-12-07,shift,2026-12-07 06:00,scheduled,2026-12-07 10:00,recorded,0,4,0,0,4,200,0,',
    "staff,'=Staff,staff,2026-12-07,shift,2026-12-07 08:00,scheduled,2026-12-07 16:30,scheduled,0.5,8,0,2,10,85,0.75,",
    "staff,'=Staff,staff,2026-12-07,shift,2026-12-08 02:00,recorded,2026-12-08 02:20,recorded,,,,,,,,",
  ]);
});

test('a month closes once, stays fixed, and each later correction is one adjustment in the next open month', async () => {
  const site = await createWorkedShifts(installation, 'close');
  await site.insertShift('staff', '2026-11-30 08:00', '2026-11-30 16:00');
  await site.insertSession('staff', '2026-11-30 15:50', '2026-11-30 16:10', { unit: 'LAB' });
  const options = { isConfirmed: false, facility: 'NORTH', unit: 'EYE' };
  const confirmFirst = await site.insertSession('staff', '2026-11-30 16:10', '2026-11-30 16:40', options);
  const confirmSecond = await site.insertSession('staff', '2026-11-30 16:40', '2026-11-30 17:00', options);
  const client = await createTokenClient(installation, 'coordinator', 'close');
  const readMonth = (month: string) => client.fetchBody(MONTH, { params: { month } });
  const closeMonth = (month: string, body = {}) => client.send(CLOSE, { params: { month }, body });
  const readTimesheets = (query) => client.fetchBody('GET /sites/:siteId/timesheets', { query });

  expect((await readMonth('2026-11')).openItems).toMatchObject([
    { kind: 'unconfirmed-sessions', count: 2 },
    { kind: 'unconfirmed-hours', count: 1 },
    { kind: 'units-without-cost-center', message: 'Give a cost center to 1 unit: LAB (MAIN).' },
  ]);
  const rejected = await Promise.all(['2026-11', '2027-01', '2026-13'].map((month) => closeMonth(month)));
  expect(rejected.map(({ status }) => status)).toEqual([409, 409, 400]);

  const replies = await Promise.all([1, 2, 3].map(() => closeMonth('2026-11', { acceptOpenItems: true })));
  const closed = await readMonth('2026-11');
  expect(closed).toMatchObject({ status: 'closed', chargeback: { total: 10, estimated: 50 } });
  expect(replies.map(({ body }) => body)).toEqual([closed, closed, closed]);
  const audit = `SELECT subject FROM console_audit WHERE site_id = 'close' AND action = 'month.close' AND detail ? 'total'`;
  expect(await installation.dataSource.query(audit)).toEqual([{ subject: '2026-11' }]);

  const stored = await installation.sites.get('close');
  await installation.sites.save({ ...stored, settings: { units: [{ unit: 'LAB', costCenter: 'new' }] } });
  expect((await readMonth('2026-12')).adjustments).toEqual({ chargeback: [], timesheets: [] });

  await confirmFirst();
  const sumAdjustments = async (month: string) =>
    (await readMonth(month)).adjustments.chargeback.reduce((total, row) => total + row.total, 0);
  expect([await sumAdjustments('2026-12'), await sumAdjustments('2027-01')]).toEqual([30, 0]);
  expect((await closeMonth('2026-12')).status).toBe(200);
  await confirmSecond();
  expect([await sumAdjustments('2026-12'), await sumAdjustments('2027-01')]).toEqual([30, 20]);
  expect(await readMonth('2026-11')).toEqual(closed);
  expect(await readTimesheets({ ...DECEMBER, from: '2026-11-30' })).toMatchObject({
    items: [{ payableMinutes: 490, pay: 10 }],
    adjustments: [
      { month: '2026-11', overtimeMinutes: 30, pay: 30, corrections: [{ note: 'The nurse confirmed it' }] },
    ],
  });
  expect((await readTimesheets({ ...DECEMBER, to: '2026-12-15' })).adjustments).toEqual([]);
  const csv = await client.fetchBody('GET /sites/:siteId/months/:month/chargeback.csv', {
    params: { month: '2026-12' },
  });
  expect(String(csv)).toContain('2026-12,adjustment,2026-11,7100,NORTH,1,30,24,0,24');
});

test('the command closes a month, after which a site that used none of this has month end', async () => {
  await createSiteRecords(installation, 'plain');
  const client = await createTokenClient(installation, 'coordinator', 'plain');
  expect((await client.fetchBody('GET /sites/:siteId/status')).usesMonthEnd).toBe(false);
  const result = await runCli(['month', 'close', '--month', '2020-02', '--site', 'plain', '--json'], installation.env);
  expect(JSON.parse(result.stdout)).toMatchObject({ status: 'closed', to: '2020-02-29' });
  expect((await client.fetchBody('GET /sites/:siteId/status')).usesMonthEnd).toBe(true);
});
