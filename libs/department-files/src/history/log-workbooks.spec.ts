import { readFileSync } from 'node:fs';
import { buildWorkbook } from '../testing/workbook-builder.js';
import { readSessionLog } from './history.reader.js';

/** Reads lines of CSV, the sheets of a workbook, or bytes. */
async function readLog(input, options = {}) {
  const bytes = Buffer.isBuffer(input)
    ? input
    : Array.isArray(input)
      ? Buffer.from(input.join('\n'))
      : await buildWorkbook(input);
  const log = await readSessionLog(bytes, 'log', { timeZone: 'America/Chicago', ...options });
  const summaries = log.sessions.map(
    ({ date, hour, minute, language, minutes }) => `${date} ${hour}:${minute} ${language} ${minutes}`,
  );
  return { ...log, summaries, notes: log.warnings.join('\n') };
}

const HEADER = 'Date|Time|Language|Minutes';
const [FIRST, SECOND] = ['2026-11-09|9:15|Spanish|20', '2026-11-13|14:30|Somali|45'];
const EXPECTED = ['2026-11-09 9:15 es 20', '2026-11-13 14:30 so 45'];

describe('logs in workbooks', () => {
  it.each([
    [
      'a sheet per month, in different column orders',
      { Oct: [HEADER, FIRST], Nov: ['Language|Minutes|Date|Time', 'Somali|45|2026-11-13|14:30'] },
    ],
    [
      'a sheet whose date order another settles',
      { A: [HEADER, '09/11/2026|9:15|Spanish|20'], B: [HEADER, '13/11/2026|14:30|Somali|45'] },
    ],
    [
      'a sheet per day',
      {
        'Mon 11-9-26': ['Start time|Language|Minutes', '9:15|Spanish|20'],
        '11-13': ['Log for 2026', 'Start time|Language|Minutes', '14:30|Somali|45'],
      },
    ],
    [
      'a sheet per language',
      { Spanish: ['Date|Time|Minutes', '2026-11-09|9:15|20'], Somali: ['Date|Time|Minutes', '2026-11-13|14:30|45'] },
    ],
    ['a copy of a sheet', { All: [HEADER, FIRST, SECOND], November: [HEADER, FIRST, SECOND] }],
    [
      'a sheet of totals',
      {
        Months: ['Date|Language|Minutes|Calls', '2026-10-01|Spanish|3600|300'],
        Log: [HEADER, FIRST, SECOND],
        Empty: [HEADER],
      },
    ],
    [
      'a hidden sheet',
      { Old: { lines: [HEADER, '2026-10-01|9:00|Hmong|5'], hidden: true }, Log: [HEADER, FIRST, SECOND] },
    ],
    ['a struck-through row', { Log: [HEADER, FIRST, '~2026-11-10|~9:00|~Hmong|~5', SECOND] }],
    [
      'a two-row header',
      { Log: ['Date|Time||Language', '|In|Out|', '2026-11-09|9:15|9:35|Spanish', '2026-11-13|14:30|15:15|Somali'] },
    ],
    ['rows of placeholders', [HEADER, 'NA|NA|NA|NA', FIRST, '#N/A|#N/A||null', SECOND]],
    [
      'a Google form',
      [
        'Timestamp|Date of session|What time did it start?|Which one was needed?|How long was it?',
        '2026-11-10 08:00:12|2026-11-09|9:15 AM|Spanish|20',
        '2026-11-14 08:03:40|2026-11-13|2:30 PM|Somali|45',
      ],
    ],
    [
      'a form with no date but its timestamp',
      [
        'Timestamp|Time of session|Language|Minutes',
        '2026-11-09 17:00|9:15|Spanish|20',
        '2026-11-14 07:00|14:30|Somali|45',
      ],
    ],
    [
      'a Microsoft form',
      [
        `Start time|Completion time|${HEADER}`,
        `2026-11-10 08:00|2026-11-10 08:02|${FIRST}`,
        `2026-11-14 08:00|2026-11-14 08:02|${SECOND}`,
      ],
    ],
    [
      'a timestamp that a date column repeats',
      [
        'Timestamp|Date|Language|Minutes',
        '2026-11-09 09:15|2026-11-09|Spanish|20',
        '2026-11-13 14:30|2026-11-13|Somali|45',
      ],
    ],
  ])('reads %s', async (_name, input) => {
    expect((await readLog(input)).summaries).toEqual(EXPECTED);
  });

  it('takes the mode from each sheet, and the time zone from its own header', async () => {
    const log = await readLog({
      'In person': [HEADER, FIRST],
      Insight: ['Video detail', 'Date|Time (PST)|Language|Minutes', '2026-11-13|12:30|Somali|45'],
      Calls: ['Date|Call time|Language|Minutes', '2026-11-14|8:00|Hmong|10'],
    });
    expect(log.summaries.slice(0, 2)).toEqual(EXPECTED);
    expect([log.sessions.map(({ mode }) => mode), log.isCallLog]).toEqual([['in-person', 'video', 'phone'], false]);
    expect(log.notes).toContain('Sheet "Insight": "Time (PST)" is read as');
  });

  it('recognizes the mode, class and status from the values under unknown headers', async () => {
    const { sessions } = await readLog([
      `${HEADER}|Requested via|Service Line|Level of care|How it went`,
      `${FIRST}|Phone|VRI|Inpatient|Completed`,
      `${SECOND}|Phone|OPI|Outpatient|No show`,
    ]);
    expect(sessions).toMatchObject([
      { mode: 'video', class: 'inpatient', noShow: false },
      { class: 'outpatient', noShow: true },
    ]);
  });

  it('repeats a merged language, and counts a merged charge once', async () => {
    const lines = [`${HEADER}|Charge`, `${FIRST}|90`, '|10:00||30|'];
    const { sessions } = await readLog({ Log: { lines, merges: ['A2:A3', 'C2:C3', 'E2:E3'] } });
    expect(sessions.map(({ language, charge }) => [language, charge])).toEqual([
      ['es', 90],
      ['es', null],
    ]);
  });

  it('names the sheet of an invalid row', async () => {
    await expect(readLog({ Oct: [HEADER, FIRST], Nov: [HEADER, SECOND, 'soon|9:00|Hmong|5'] })).rejects.toThrow(
      'log, sheet "Nov", row 3, column "Date"',
    );
  });

  it('reads an xls file as it is displayed', async () => {
    const bytes = readFileSync('test/fixtures/spreadsheets/vendor-invoice.xls');
    const { summaries, notes, isCallLog } = await readLog(bytes);
    expect([summaries, isCallLog]).toEqual([
      ['2026-11-09 9:5 es 12', '2026-11-09 14:30 so 20', '2026-11-12 16:45 vi 31'],
      true,
    ]);
    expect(notes).toMatch(/"October" is hidden[^]*row 5 is hidden[^]*row 6 is struck through/);
    expect((await readLog(bytes, { sheet: 'october' })).summaries).toEqual(['2026-10-20 9:0 ru 10']);
    await expect(readLog(bytes.subarray(0, 1500))).rejects.toThrow('damaged');
  });

  it.each([
    [['Year-Month|Language|Calls|Minutes', '2026-09|Spanish|300|3600'], 'totals'],
    [['Date|Language|Minutes', 'Sep 2026|Spanish|3600', 'Oct 2026|Spanish|3100'], 'totals'],
    [['Date|Language|Encounters', '2026-09-30|Spanish|300', '2026-10-31|Spanish|280'], 'totals'],
    [['Language|Jan|Feb|Mar|Total', 'Spanish|300|280|310|890'], 'totals'],
    [['Language|Total Calls|Total Minutes', 'Spanish|300|3600'], 'totals'],
    [
      ['Week of|Language|Minutes', '2026-11-02|Spanish|900', '2026-11-09|Spanish|800', '2026-11-16|Spanish|850'],
      'totals',
    ],
    [['Mon|Tue|Wed|Thu|Fri', '9|10|11|12|13', '9:00 Spanish|10:00 Somali||1:00 Hmong|'], 'calendar'],
    [['Happened|Language|Minutes', '2026-11-09|Spanish|20'], '--column'],
  ])('says what the file %j is', async (lines, message) => {
    await expect(readLog(lines)).rejects.toThrow(message);
  });
});
