import { writeXlsx } from 'hucre/xlsx';
import { formatWeeklyHours, parseUpload, readRoster } from './index.js';
import { buildWorkbook } from './testing/workbook-builder.js';

const CONTEXT = { existing: [], agencies: [], today: '2027-01-08' };

async function readSheets(sheets) {
  const { rows, errors, warnings } = await readRoster(await buildWorkbook(sheets), 'roster.xlsx', CONTEXT);
  const people = rows.map(({ interpreter }) => interpreter);
  const summaries = people.map(
    ({ name, languages, weeklyHours }) => `${name} ${languages} ${weeklyHours && formatWeeklyHours(weeklyHours)}`,
  );
  return {
    people,
    summaries,
    faults: errors.map(({ row, message }) => `${row}: ${message}`),
    notes: warnings.join('\n'),
  };
}

const HEADER = 'Name|Language|Type|Rate|Shift';
const ANA = 'Ana|Spanish, Portuguese|Staff|30|Mon-Wed 7-3';
const ELI = 'Eli|Russian|Staff|28|M-F 8-4';
const hideRow = (index: number) => new Map([[index, { hidden: true }]]);

describe('rosters in workbooks', () => {
  it.each([
    [
      'a shift merged across days',
      {
        S: {
          lines: ['Name|Language|Type|Rate|Mon|Tue|Wed|Thu|Fri', 'Ana|Spanish, Portuguese|Staff|30|7-3|||OFF|'],
          merges: ['E2:G2', 'H2:I2'],
        },
      },
    ],
    [
      'a name merged over languages',
      { S: { lines: [HEADER, 'Ana|Spanish|Staff|30|Mon-Wed 7-3', '|Portuguese|||'], merges: ['A2:A3'] } },
    ],
    ['a record that is two rows high', { S: { lines: [HEADER, ANA, '||||'], merges: ['A2:A3', 'B2:B3'] } }],
    ['continuation rows', { S: [HEADER, 'Ana|Spanish|Staff|30|Mon-Tue 7-3', '|Portuguese|||', '||||Wed 7-3'] }],
    [
      'a merged title, heading and total',
      {
        S: {
          lines: [
            'Language services',
            'Name|Language|Rate|Shift',
            'STAFF',
            'Ana|Spanish, Portuguese|30|Mon-Wed 7-3',
            'Total||30',
          ],
          merges: ['A1:D1', 'A3:D3', 'A5:B5'],
        },
      },
    ],
    [
      'a header merged over its columns',
      {
        S: {
          lines: ['Name|Languages||Type|Rate|Days|Shift|', 'Ana|Spanish|Portuguese|Staff|30|Mon-Wed|7:00|15:00'],
          merges: ['B1:C1', 'G1:H1'],
        },
      },
    ],
    [
      'days over In and Out',
      {
        S: [
          'Name|Language|Type|Rate|Monday||Tuesday||Wednesday|',
          '||||In|Out|In|Out|In|Out',
          'Ana|Spanish, Portuguese|Staff|30|7:00|15:00|7:00|15:00|7:00|15:00',
        ],
      },
    ],
    [
      'group labels over a header',
      {
        S: [
          'Name|Languages||Type|Pay|Schedule||||',
          '|Primary|Secondary||Hourly|Mon|Tue|Wed|Thu|Fri',
          'Ana|Spanish|Portuguese|Staff|30|7-3|7-3|7-3||',
        ],
      },
    ],
    ['a title in several cells', { S: ['Department:|Language services|Week|2', HEADER, ANA] }],
    [
      'a sheet per day',
      Object.fromEntries(
        ['Monday', 'Tue', 'Wednesday', 'Thursday'].map((day, index) => [
          day,
          [HEADER, `Ana|Spanish, Portuguese|Staff|30|${index < 3 ? '7-3' : 'OFF'}`],
        ]),
      ),
    ],
    [
      'a sheet per language',
      {
        Spanish: ['Name|Type|Rate|Shift', 'Ana|Staff|30|Mon-Wed 7-3'],
        Portuguese: ['Name|Type|Rate|Shift', 'Ana|Staff|30|Mon-Wed 7-3'],
      },
    ],
    [
      'sheets of former staff, of last year and of choices',
      {
        Former: [HEADER, ELI],
        'Roster 2026': [HEADER, ELI],
        'Roster 2027': [HEADER, ANA],
        Lists: ['Language|Type', 'Hmong|Staff'],
      },
    ],
    [
      'a phone list beside the roster',
      { S: [HEADER, ANA], Contacts: ['Name|Language|Phone', 'Eli|Russian|612-555-0101'] },
    ],
    ['languages and employment under unknown headers', { S: ['Name|Skill|Worker group|Rate|Shift', ANA] }],
    ['a hidden sheet', { A: { lines: [HEADER, ELI], hidden: true }, B: [HEADER, ANA] }],
    ['a hidden row and its continuation', { S: { lines: [HEADER, ANA, ELI, '|Ukrainian|||'], rowDefs: hideRow(2) } }],
    [
      'a merged value in a hidden row',
      {
        S: {
          lines: [HEADER, 'Eli|Russian|Staff|30|M-F 8-4', 'Ana|Spanish, Portuguese|||Mon-Wed 7-3'],
          merges: ['C2:C3', 'D2:D3'],
          rowDefs: hideRow(1),
        },
      },
    ],
    [
      'a struck-through name over two rows',
      { S: { lines: [HEADER, ANA, `~${ELI}`, '|Ukrainian|||'], merges: ['A3:A4'] } },
    ],
    [
      'a struck-through shift',
      { S: ['Name|Language|Type|Rate|Mon|Tue|Wed|Thu|Fri', 'Ana|Spanish, Portuguese|Staff|30|7-3|7-3|7-3|~7-3|'] },
    ],
    [
      'partly struck-through text',
      {
        S: {
          lines: [HEADER, ANA],
          cells: new Map([
            [
              '1,1',
              { richText: [{ text: 'French, ', font: { strikethrough: true } }, { text: 'Spanish, Portuguese' }] },
            ],
          ]),
        },
      },
    ],
  ])('reads %s', async (_name, sheets) => {
    const { summaries, faults } = await readSheets(sheets);
    expect([summaries, faults]).toEqual([['Ana es,pt Mon-Wed 07:00-15:00'], []]);
  });

  it('says which rows and sheets were left out', async () => {
    const { notes } = await readSheets({
      Old: { lines: [HEADER, ELI], hidden: true },
      Now: { lines: [HEADER, ANA, ELI, '~Fen|Mandarin|Staff|28|M-F 8-4'], rowDefs: hideRow(2) },
    });
    expect(notes).toMatch(/"Old" is hidden[^]*row 3 is hidden[^]*row 4 is struck through/);
  });

  it('takes employment from the names of sheets with different columns', async () => {
    const { people, faults } = await readSheets({
      Staff: ['Name|Language|Rate|Shift', 'Ana|Spanish|30|M-F 7-3'],
      'Per diems': ['Language|Name|Rate', 'Somali|Bashir|40'],
      Agencies: ['Name|Agency|Language|Rate', 'Chi|Northside|Vietnamese|55'],
    });
    expect(faults).toEqual([]);
    expect(people).toMatchObject([
      { employment: 'full-time' },
      { employment: 'part-time', agencyId: null },
      { agencyId: 'northside' },
    ]);
  });

  it('does not carry leave down to the next date of a merged name', async () => {
    const lines = [
      'Name|Language|Type|Rate|Shift date|Position|Start time|End time|Time off reason',
      'Ana|Spanish|Staff|30|2027-01-11||||PTO',
      '||||2027-01-12|Spanish|7:00|15:00|',
    ];
    const { people, faults } = await readSheets({ S: { lines, merges: ['A2:A3'] } });
    expect([faults, people[0].timeOff]).toMatchObject([[], [{ from: '2027-01-11', to: '2027-01-11' }]]);
    expect(people[0].datedShifts['2027-01-12']).toMatchObject([{ from: '07:00', to: '15:00' }]);
  });

  it.each([
    [['||||2027-01-11|2027-01-12|2027-01-13', 'Name|Language|Type|Rate|Mon|Tue|Wed']],
    [['Name|Language|Type|Rate|Mon|Tue|Wed', '||||1/11|1/12|1/13']],
  ])('reads leave on the dates of the header %j', async (header) => {
    const { people } = await readSheets({
      S: { lines: [...header, 'Ana|Spanish|Staff|30|7-3|PTO|'], merges: ['F3:G3'] },
    });
    expect(people[0].timeOff).toMatchObject([{ from: '2027-01-12' }, { from: '2027-01-13' }]);
  });

  it('adds up the credentials and the parts of a split shift in continuation rows', async () => {
    const { people, summaries } = await readSheets({
      S: [`${HEADER}|Cert`, 'Ana|Spanish|Staff|30|Mon 7:00-11:00|CHI', '|ASL|||Mon 15:00-18:00|RID'],
    });
    const inOneRow = await readSheets({
      S: [`${HEADER}|Cert`, 'Ana|Spanish, ASL|Staff|30|Mon 7:00-11:00, 15:00-18:00|CHI; RID'],
    });
    expect([people, summaries]).toEqual([inOneRow.people, ['Ana es,ase Mon 07:00-11:00, 15:00-18:00']]);
  });

  it.each([
    [{ S: [HEADER, ANA, '|Somali|Staff|30|Mon-Wed 7-3'] }, '3: is empty; each interpreter needs an id or a name'],
    [{ East: [HEADER, ANA], West: [HEADER, ANA.replace('7-3', '9-5')] }, 'is also in row 2 of the sheet "East"'],
    [{ East: [HEADER, ANA], West: [HEADER, ELI.replace('28', 'lots')] }, '(sheet "West")'],
  ])('refuses the rows of %j', async (sheets, message) => {
    expect((await readSheets(sheets)).faults).toEqual([expect.stringContaining(message)]);
  });

  it.each([
    [
      ['January 2027', 'Sun|Mon|Tue|Wed|Thu|Fri|Sat', '10|11|12|13|14|15|16', '|Ana 7-3|Ana 7-3|Eli 8-4|||'],
      'calendar',
    ],
    [['Language|Mon|Tue|Wed|Thu|Fri', 'Spanish|Ana|Ana|Eli|Ana|Ana'], 'calendar'],
    [['Who|Language|Mon|Tue|Wed|Thu|Fri', 'Ana|Spanish|7-3|7-3|OFF|OFF|OFF'], '--column'],
  ])('says what the sheet %j is', async (lines, message) => {
    await expect(readSheets({ S: lines })).rejects.toThrow(message);
  });
});

describe('parseUpload', () => {
  it('gives the results and errors of the reader', async () => {
    const bytes = await buildWorkbook({ S: [HEADER, ANA] });
    expect(await parseUpload('roster', bytes, 'roster.xlsx', CONTEXT)).toEqual(
      await readRoster(bytes, 'roster.xlsx', CONTEXT),
    );
    await expect(parseUpload('log', bytes, 'log.xlsx', { timeZone: 'UTC' })).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining('no column named "start"'),
    });
  });

  it('refuses an oversized workbook from its row count alone', async () => {
    const bytes = Buffer.from(
      await writeXlsx({ sheets: [{ name: 'S', rows: Array.from({ length: 56_000 }, () => [1]) }] }),
    );
    await expect(parseUpload('roster', bytes, 'roster.xlsx', CONTEXT)).rejects.toThrow('limit of 50000 rows');
  });
});
