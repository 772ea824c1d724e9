import { type Installation, startInstallation } from '#test/installation';
import { findReportViolations } from '#test/report-invariants';
import { waitUntil } from '#test/wait-until';
import { createTokenClient } from '../testing/console.client.js';
import { createSiteRecords, TODAY } from '../testing/records.js';

const query = { from: '2026-12-01', to: '2027-01-31' };
const CALL_HEADER = 'Call ID,Date,Time,Language,Service,Interpreter ID,Minutes,Charge';
const VENDORS = [
  { id: 'lingo', name: 'Lingo Phone', mode: 'phone', pricePerMinute: 1 },
  { id: 'lingo-video', name: 'Lingo Video', mode: 'video', pricePerMinute: 2 },
];
let installation: Installation;

beforeAll(async () => (installation = await startInstallation({ services: ['console', 'dispatcher'] })));
afterAll(() => installation.stop());

async function createSite(siteId: string) {
  const records = await createSiteRecords(installation, siteId);
  const site = await installation.sites.get(siteId);
  await installation.sites.save({ ...site, settings: { ...site.settings, vendors: VENDORS } });
  const client = await createTokenClient(installation, 'coordinator', siteId);
  const uploadBill = (rows: string[], options = {}) =>
    client.fetchBody('POST /sites/:siteId/bills', {
      body: Buffer.from(rows.join('\n')),
      query: { payeeKind: 'vendor', payeeId: 'lingo', fileName: 'bill.csv', ...options },
    });
  const importLog = (rows: string[], options = {}) =>
    client.fetchBody('POST /sites/:siteId/history/import', { body: Buffer.from(rows.join('\n')), query: options });
  const sumCash = async (basis = 'billed') => {
    const { items } = await client.fetchBody('GET /sites/:siteId/reports/costs', { query });
    return items.reduce((total, { cash }) => total + cash[basis], 0);
  };
  return { records, client, uploadBill, importLog, sumCash };
}

const listFindings = ({ findings }) => findings.map(({ row, kind, amount }) => `${row} ${kind} ${amount}`);

test('a duplicate and a wrong rate are found with no records, and the bill is counted once', async () => {
  const { client, uploadBill, importLog, sumCash } = await createSite('unrecorded');
  const rows = [
    CALL_HEADER,
    'A1,2027-01-04,09:00,Spanish,Phone,11,10,10.00',
    'A2,2027-01-04,10:00,Somali,Phone,12,10,30.00',
    'A1,2027-01-04,09:00,Spanish,Phone,11,10,10.00',
    'A3,2027-01-05,10:00,Hmong,Video,13,10,20.00',
    'Total,,,,,,40,70.00',
  ];
  await client.fetchBody('POST /sites/:siteId/bills/preview', {
    body: Buffer.from(rows.join('\n')),
    query: { payeeKind: 'vendor', payeeId: 'lingo' },
  });
  expect(await sumCash()).toBe(0);

  await importLog(rows);
  const [bill, repeated] = await Promise.all([uploadBill(rows), uploadBill(rows)]);
  expect(bill).toMatchObject({ id: repeated.id, billed: 70, expected: 40, disputed: 30 });
  expect(listFindings(bill)).toEqual([
    '2 unmatched 0',
    '3 rate 20',
    '3 unmatched 0',
    '4 duplicate 10',
    '5 unmatched 0',
  ]);
  await importLog(rows, { vendor: 'Lingo Phone' });
  await importLog(['Call Date,Language,Minutes,Charge', '2027-01-04 09:01,es,9.4,9.40'], { vendor: 'Lingo Phone' });
  expect(await sumCash()).toBe(70);
  expect(await findReportViolations(client, query)).toEqual([]);

  const nextBill = await uploadBill(
    [
      CALL_HEADER,
      rows[4],
      'A4,2027-01-06,10:00,Hmong,Phone,13,5,5.00',
      'A2,2027-01-04,10:00,Somali,Phone,12,10,-30.00',
    ],
    { fileName: 'next.csv' },
  );
  expect(nextBill.findings[0]).toMatchObject({
    row: 2,
    kind: 'duplicate',
    detail: 'This line repeats row 5 of bill.csv.',
  });
  expect(await sumCash()).toBe(65);
});

test('settlements survive a corrected bill and a recheck, and only disputes are exported', async () => {
  const { client, uploadBill, importLog, sumCash } = await createSite('settled');
  await importLog(['start,language,class,minutes', '2027-01-04 09:02,es,ED,10', '2027-01-04 10:00,so,ED,10']);
  const rows = [
    CALL_HEADER,
    'B1,2027-01-04,09:00,Spanish,Phone,11,11,33.00',
    'B2,2027-01-04,10:00,Somali,Phone,12,25,25.00',
    '=B3,2027-01-04,15:00,Hmong,Phone,13,7,7.00',
  ];
  const bill = await uploadBill(rows);
  expect(listFindings(bill)).toEqual(['2 rate 22', '3 minutes 15', '4 unmatched 7']);
  const params = { billId: bill.id };
  const settleFinding = (index: number, decision: string | null) =>
    client.send('PUT /sites/:siteId/bills/:billId/settlements', {
      params,
      body: { findingIds: [bill.findings[index].id], decision },
    });
  await Promise.all([settleFinding(0, 'disputed'), settleFinding(1, 'accepted')]);
  expect((await client.fetchBody('GET /sites/:siteId/bills', { query })).items).toMatchObject([
    { billed: 65, expected: 21, disputed: 29, openCount: 1 },
  ]);
  const csv = String(await client.fetchBody('GET /sites/:siteId/bills/:billId/disputes.csv', { params }));
  expect(csv.split('\r\n').slice(1, -1)).toEqual([
    '2,,B1,2027-01-04,09:00,Spanish,11,11,33,22,rate,Billed at $3.00 a minute. The contract rate is $1.00.',
    "4,,'=B3,2027-01-04,15:00,Hmong,13,7,7,7,unmatched,We have no record of this call.",
  ]);

  const corrected = await uploadBill(rows.with(1, rows[1].replace('33.00', '11.00')));
  expect(corrected).toMatchObject({ id: bill.id, billed: 43, disputed: 7, openCount: 1 });
  expect((await settleFinding(0, 'accepted')).status).toBe(400);
  await importLog(['start,language,class,minutes', '2027-01-04 15:01,hmn,ED,7']);
  expect(await client.fetchBody('POST /sites/:siteId/bills/:billId/check', { params })).toMatchObject({
    findings: [{ kind: 'minutes', settlement: { decision: 'accepted' } }],
  });
  expect(await sumCash()).toBe(43);
  await client.send('DELETE /sites/:siteId/bills/:billId', { params });
  expect(await sumCash()).toBe(0);
});

test("a matched call confirms its session with the vendor's interpreter ID, until the bill is removed", async () => {
  const { records, client, uploadBill, sumCash } = await createSite('evidence');
  const vendor = { id: 'lingo', name: 'Lingo Phone', dial: null, pricePerMinute: 1, penaltyPerMinute: 0 };
  const [start, end] = ['2027-01-08T15:00:00Z', '2027-01-08T15:20:00Z'];
  const estimate = { mode: 'phone', interpreterId: null, interpreterName: null, vendor, start, end };
  const times = { date: '2027-01-08', dueAt: start, closedAt: end };
  await records.insertVisit({ ...times, status: 'unconfirmed', state: 'presumed', estimate, remoteCost: 20 });
  const expectSession = (expected: object) =>
    waitUntil(async () =>
      expect((await client.fetchBody('GET /sites/:siteId/sessions')).items).toMatchObject([expected]),
    );

  const bill = await uploadBill([CALL_HEADER, 'C1,2027-01-08,09:03,Spanish,Phone,40417,32,32.00']);
  expect(bill).toMatchObject({ matchedCount: 1, findings: [] });
  await expectSession({ status: 'served', evidence: [{ kind: 'vendor-bill', vendorInterpreterId: '40417' }] });
  expect([await sumCash(), await sumCash('total')]).toEqual([32, 32]);
  await client.send('DELETE /sites/:siteId/imports/:importId', { params: { importId: bill.id } });
  await expectSession({ status: 'unconfirmed', evidence: [] });
  expect((await client.fetchBody('GET /sites/:siteId/bills', { query })).items).toEqual([]);
});

test("an agency's lines are checked against its orders, and replace what was owed", async () => {
  const { records, client, uploadBill, sumCash } = await createSite('agency');
  const terms = { fixedCost: 120, includedMinutes: 120, extraPerHour: 60, perHour: 60, callOutFee: 0 };
  await records.insertOrder('agency', [
    { interpreterId: 'a', interpreterName: 'Ana Núñez', terms: { ...terms, surcharge: 25 } },
    { interpreterId: 'b', interpreterName: 'Bashir Example', terms },
    { interpreterId: 'c', interpreterName: 'Chi Sample', terms },
    { interpreterId: 'd', interpreterName: 'Dana Declined', terms, status: 'declined' },
    { interpreterId: 'e', interpreterName: 'Not Billed', terms },
  ]);
  const rows = [
    '"Nunez, Ana",Interpreting,2,60,120',
    'Ana Nunez,Short-notice surcharge,1,25,25',
    'B. Example,Interpreting,2,75,150',
    'Chi Sample,Interpreting,3.5,60,210',
    'Chi Sample,Interpreting,3.5,60,210',
    'Chi Sample,Mileage,20,0.70,14',
    'Dana Declined,Interpreting,2,60,120',
  ].map((row) => `${TODAY},${row}`);
  const file = ['Date of Service,Interpreter,Description,Hours,Rate,Amount', ...rows];
  await uploadBill(file, { payeeKind: 'agency', payeeId: 'agency' });
  const bill = await uploadBill(file, { payeeKind: 'agency', payeeId: 'agency' });
  expect(listFindings(bill)).toEqual([
    '4 rate 30',
    '5 minutes 90',
    '6 duplicate 210',
    '7 unmatched 14',
    '8 unmatched 120',
  ]);
  expect(bill).toMatchObject({ billed: 849, expected: 385 });
  expect([await sumCash(), await sumCash('owed')]).toEqual([849, 120]);

  await client.fetchBody('POST /sites/:siteId/reports/adjustments', {
    body: { date: TODAY, payee: 'agency', payeeId: 'agency', amount: 14, reason: 'Agreed mileage' },
  });
  const adjusted = await uploadBill(file, { payeeKind: 'agency', payeeId: 'agency' });
  expect(listFindings(adjusted)).toEqual(listFindings(bill).toSpliced(3, 1));
  expect([adjusted.expected, await sumCash(), await sumCash('owed')]).toEqual([399, 849, 120]);
});
