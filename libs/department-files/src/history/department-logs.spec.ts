import { readFileSync } from 'node:fs';
import { buildHistory } from '#forecast';
import { sum } from '#statistics';
import { readSessionLog } from './history.reader.js';

const readLog = (content, options = {}) =>
  readSessionLog(Buffer.from(content), 'log.csv', { timeZone: 'America/Chicago', ...options });
const readFixture = (name, options?) => readLog(readFileSync(`test/fixtures/spreadsheets/${name}`), options);
const readColumn = (header, values) =>
  readLog([`Date,Language,${header}`, ...values.map((value) => `2026-03-14,es,${value}`)].join('\n'));

describe('logs as departments keep them', () => {
  it('counts neither a cancellation nor a no-show as an arrival', async () => {
    const { sessions, cancelled } = await readFixture('log-local-statuses.csv');
    expect([cancelled.length, sessions.filter(({ noShow }) => noShow).length, sessions.length]).toEqual([67, 41, 113]);
    const arrivals = buildHistory(sessions, 'UTC').days.flatMap((day) => day.arrivals.counts.map(({ count }) => count));
    const rows = readFileSync('test/fixtures/spreadsheets/log-local-statuses.csv', 'utf8');
    expect(sum(arrivals)).toBe(rows.match(/,ED,.*Completed/g).length);
    expect(sessions[0]).toMatchObject({ date: '2026-11-01', hour: 15, minute: 1, minutes: 64.2 });
  });

  it('takes a length from a start and an end, and a class from a unit when told to', async () => {
    const { sessions, warnings } = await readFixture('log-start-and-end.csv');
    expect(sessions[1]).toMatchObject({ hour: 15, minutes: 64, unit: 'OB', mode: 'in-person', class: 'emergency' });
    expect(warnings[0]).toContain('--column "Department=class"');
    const mappedLog = await readFixture('log-start-and-end.csv', { columns: { Department: 'class' } });
    expect(mappedLog.sessions.slice(0, 4).map((item) => item.class)).toEqual([
      'emergency',
      'outpatient',
      'outpatient',
      'inpatient',
    ]);
  });

  it("reads a vendor's minutes and seconds, in the header's zone", async () => {
    const { sessions, warnings, isCallLog } = await readFixture('vendor-minutes-and-seconds.csv');
    expect([isCallLog, sessions[0]]).toMatchObject([
      true,
      { hour: 12, minute: 36, minutes: 3.1, mode: 'phone', charge: 5 },
    ]);
    expect(warnings.join(' ')).toMatch(/America\/Los_Angeles.*"Duration" is read as minutes and seconds/);
  });

  it.each([
    ['Status', 'Not completed', 'unfilled'],
    ['Status', 'Unsuccessful', 'unfilled'],
    ['Status', 'Pt not present', 'no-show'],
    ['Status', 'Pt speaks English', 'cancelled'],
    ['Status', 'Completed - rescheduled from 3/2', 'held'],
    ['Status', 'Patient unavailable', 'no-show'],
    ['Status', 'No interpreter needed', 'cancelled'],
    ['Filled?', 'N', 'unfilled'],
    ['Minutes', 'NO SHOW', 'no-show'],
  ])('reads %s %j as %s', async (header, value, expected) => {
    const { sessions, cancelled, unfilled } = await readColumn(header, ['', value]);
    expect(cancelled.length ? 'cancelled' : unfilled ? 'unfilled' : sessions[1].noShow ? 'no-show' : 'held').toBe(
      expected,
    );
  });

  it.each([
    ['a tally', 'Date,Language,Encounters,Total Minutes\n2026-03-14,es,2,50', [{ minutes: 25 }, { minutes: 25 }]],
    [
      'hours, minutes and the half of the day apart',
      'Date,Time,AM/PM,Language,Hours,Minutes\n2026-03-14,9:00,PM,es,1,15\n2026-03-14,12:10,AM,es,0,40',
      [
        { hour: 21, minutes: 75 },
        { hour: 0, minutes: 40 },
      ],
    ],
    ['billed hours beside minutes', 'Date,Language,Hours,Minutes\n2026-03-14,es,2,45', [{ minutes: 45 }]],
    ['ticks for modes', 'Date,Language,In Person,Phone\n2026-03-14,es,,X', [{ mode: 'phone' }]],
    ['a pair of languages', 'Date,Language Pair\n2026-03-14,English > Somali', [{ language: 'so' }]],
    ['a call into English', 'Date,Source Language,Target Language\n2026-03-14,Somali,English', [{ language: 'so' }]],
    ['a date as a heading', 'Date,Time,Language\n2026-03-14,,\n,9:00,es', [{ date: '2026-03-14', hour: 9 }]],
    [
      "an invoice's lines for one job",
      'Job #,Date,Language,Minutes,Amount\n7,2026-03-14,es,,$14\n7,2026-03-14,es,60,$120\n8,2026-03-14,es,30,$120',
      [{ minutes: 60, charge: 134 }, { charge: 120 }],
    ],
  ])('reads %s', async (_kind, content, sessions) => {
    expect((await readLog(content)).sessions).toMatchObject(sessions);
  });

  it('leaves out a mistyped year', async () => {
    const { sessions, warnings } = await readLog(`Date,Language\n${'2026-03-14,es\n'.repeat(20)}2062-03-14,es`);
    expect([sessions.length, warnings.at(-1)]).toEqual([20, expect.stringMatching(/2062-03-14 .*\(row 22\)/)]);
  });

  it.each([
    ['Duration', ['03:06', '12:30', '7:21'], 3.1],
    ['Duration', ['01:10', '02:43', '01:52', '00:21', '07:21'], 70 / 60],
    ['Duration', ['0:45', '1:10', '2:03'], 45],
    ['Duration', ['3:00', '2:30', '4:00'], 180],
    ['Duration', ['3:06:00', '12:30:00', '7:21:00'], 3.1],
    ['Duration', ['0:03:06', '0:12:00'], 3.1],
    ['Duration', ['0.5', '1.25', '2'], 30],
    ['Duration', ['0.03125', '0.0208'], 45],
    ['Duration', ['30', '5', '75'], 30],
    ['Call Duration', ['186', '420', '95'], 3.1],
    ['Call Length', ['2', '3', '7'], 2],
    ['Billable Hrs', ['2'], 120],
    ['Time In,Time Out', ['11:30 PM,12:15 AM'], 45],
    ['Start,End', ['12:30,1:15'], 45],
    ['Time', ['2:00-2:45 PM'], 45],
    ['Scheduled Start,Actual Start,Actual End', ['9:00,9:10,9:25'], 15],
  ])('judges the lengths under %s: %j', async (header, values, first) => {
    expect((await readColumn(header, values)).sessions[0].minutes).toBeCloseTo(first);
  });

  it('finds the afternoon in a column of times without AM or PM', async () => {
    const { sessions } = await readColumn('Start,End', ['1:15,2:00', ...Array(9).fill('9:30,10:00')]);
    expect(sessions.slice(0, 2)).toMatchObject([
      { hour: 13, minutes: 45 },
      { hour: 9, minutes: 30 },
    ]);
  });

  it('names a status that it does not know, and knows a no-show column', async () => {
    const statuses = [
      'Complete',
      'Rescheduled',
      'Cancelled <24h',
      'N/S',
      'Interpreter no-show',
      'Not completed',
      'Zed',
      'Zed',
    ];
    const { sessions, cancelled, warnings } = await readColumn('Status', statuses);
    expect([cancelled.length, sessions.map(({ noShow }) => noShow)]).toEqual([
      2,
      [false, true, false, false, false, false],
    ]);
    expect(warnings.filter((item) => item.includes('not known'))).toEqual([expect.stringMatching(/"Zed".*rows 8, 9/)]);
    expect((await readColumn('No Show?', ['Y', '', 'no'])).sessions.map(({ noShow }) => noShow)).toEqual([
      true,
      false,
      false,
    ]);
  });

  it('passes over a row of units, a total and a footer, and reads the units', async () => {
    const { sessions } = await readLog(
      'Date of Service,Time,Language,Length\n(mm/dd/yyyy),ET,,sec\n3/14/2026,9:00,es,90\n3/15/2026,0:30,so,30\nTotal,,,120\n\nGenerated by the billing system\nPage 1 of 1\n',
    );
    expect(sessions).toMatchObject([
      { hour: 8, minutes: 1.5 },
      { date: '2026-03-14', hour: 23, minute: 30 },
    ]);
  });

  it.each([
    ['Date,Time,Time Zone,Language,Showed?\n3/14/2026,09:00,PST,es,yes\n,10:00,PST,es,no'],
    ['All times are Pacific Time\nDate,Time,Language,No Show\n3/14/2026,09:00,es,\n,10:00,es,x'],
  ])('finds the zone, and the date above, in %j', async (content) => {
    expect((await readLog(content)).sessions).toMatchObject([
      { hour: 11, noShow: false },
      { date: '2026-03-14', hour: 12, noShow: true },
    ]);
  });

  it('says a fault once, with its rows', async () => {
    await expect(readColumn('Class', ['dental', 'ED', 'dental', 'eye'])).rejects.toThrow(
      'log.csv, rows 2, 4, 5, column "Class": "dental" is not emergency, outpatient or inpatient; likewise "eye"\nCorrect',
    );
  });
});
