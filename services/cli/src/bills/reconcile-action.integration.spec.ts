import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Installation, startInstallation } from '#test/installation';
import { runCli, runCliJson } from '../testing/in-process.js';

let installation: Installation;
beforeAll(async () => {
  installation = await startInstallation({ services: [] });
  const site = await installation.sites.get('main');
  const vendors = [{ id: 'lingo', name: 'Lingo', mode: 'phone', pricePerMinute: 0.8 }];
  await installation.sites.save({ ...site, settings: { ...site.settings, vendors } });
  await installation.agencies.save('main', [{ id: 'voices', name: 'World Voices', rateCard: [{ perHour: 68 }] }]);
});
afterAll(() => installation.stop());

function writeBill(rows: string[]): string {
  const path = join(installation.dataDir, 'bill.csv');
  writeFileSync(path, rows.join('\r\n'));
  return path;
}

const listPriceFindings = ({ findings }) =>
  findings.filter(({ kind }) => kind !== 'unmatched').map(({ row, kind }) => [row, kind]);

test('reconcile numbers rows as a spreadsheet does, accepts rounding, and exits 0 with findings', async () => {
  const path = writeBill([
    'Lingo invoice 4471',
    '',
    'Call Date,Start Time,End Time,Language,Duration (mm:ss),Charge',
    '1/14/2026,9:00 AM,9:04 AM,Spanish,03:06,$3.20',
    '1/14/2026,1:00 PM,1:10 PM,Somali,10:00,$24.00',
    '',
    '1/14/2026,9:00 AM,9:04 AM,Spanish,03:06,$3.20',
    '1/15/2026,9:00 AM,9:05 AM,Hmong,25:00,$20.00',
    'Amount due,,,,,$50.40',
  ]);
  const disputes = join(installation.dataDir, 'disputes.csv');
  const result = await runCliJson(['reconcile', path, '--vendor', 'lingo', '--disputes', disputes], installation.env);
  expect(result).toMatchObject({ billed: 50.4, expected: 15.2 });
  expect(listPriceFindings(result)).toEqual([
    [5, 'rate'],
    [7, 'duplicate'],
    [8, 'minutes'],
  ]);
  expect(readFileSync(disputes, 'utf8').trim().split('\r\n')).toHaveLength(4);
  const { code, stdout } = await runCli(['reconcile', path, '--vendor', 'Lingo'], installation.env);
  expect([code, stdout]).toEqual([0, expect.stringContaining('Row 7, duplicate, $3.20: This line repeats row 4.')]);
});

test("reconcile checks an agency's bill against its rate card when there are no orders", async () => {
  const path = writeBill([
    'Date,Start,Language,Interpreter,Hours,Rate,Amount',
    '2026-02-02,09:00,Spanish,Ana Testa,1,68,136',
    '2026-02-02,09:00,Somali,Bashir Example,3,85,255',
    '2026-02-02,09:00,Spanish,Ana Testa,1,68,136',
  ]);
  const result = await runCliJson(['reconcile', path, '--agency', 'voices'], installation.env);
  expect(result).toMatchObject({ billed: 527, expected: 340 });
  expect(listPriceFindings(result)).toEqual([
    [3, 'rate'],
    [4, 'duplicate'],
  ]);
});

test.each([
  [[], 'Date,Language,Minutes,Charge', /pass --vendor ID or --agency ID/],
  [['--vendor', 'other'], 'Date,Language,Minutes,Charge', /no vendor "other"; it has "lingo"/],
  [['--vendor', 'lingo'], 'Date,Language,Minutes\n2026-03-02,es,4', /no column gives the amount billed/],
  [
    ['--vendor', 'lingo'],
    'Date,Language,Minutes,Charge\n2026-03-02,es,4,3\n2026-03-02,es,4,TBD',
    /row 3.*not a number/,
  ],
])('reconcile %j refuses %j', async (flags, content, reason) => {
  const result = await runCli(['reconcile', writeBill([content]), ...flags], installation.env);
  expect(result).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(reason) });
});
