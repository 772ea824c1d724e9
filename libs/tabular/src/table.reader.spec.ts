import { deflateRawSync } from 'node:zlib';
import * as fc from 'fast-check';
import iconv from 'iconv-lite';
import { writeXlsx } from 'hucre/xlsx';
import { CellError, readTable, type Table, writeCsv } from './index.js';
import { TableRow } from './table-row.js';

const COLUMNS = { start: { aliases: ['start time'], required: true }, name: { required: true }, rate: {} };
const read = (content, options?) => readTable(Buffer.from(content), 'in.csv', COLUMNS, options);
const readValues = ({ rows }: Table) =>
  rows.map((row) => [row.readDate('start'), row.readText('name'), row.readDecimal('rate')]);
const EXPECTED = [
  ['2026-03-04', 'Español 1', 45.5],
  ['2026-03-14', 'Hmong 2', 1200],
];
const PLAIN = 'start,name,rate\n2026-03-04,Español 1,45.5\n2026-03-14,Hmong 2,1200\n';

async function readCell(value: string, header = 'value') {
  const table = await readTable(Buffer.from(`id\t${header}\n1\t${value}`), 'in.csv', { value: {} });
  return table.rows[0];
}

function createZip(content: Buffer, claimedSize: number) {
  const data = deflateRawSync(content);
  const [local, entry, end] = [Buffer.alloc(30), Buffer.alloc(46), Buffer.alloc(22)];
  local.write('PK\x03\x04');
  entry.write('PK\x01\x02');
  entry.writeUInt16LE(8, 10);
  entry.writeUInt32LE(data.length, 20);
  entry.writeUInt32LE(claimedSize, 24);
  end.write('PK\x05\x06');
  end.writeUInt32LE(30 + data.length, 16);
  return Buffer.concat([local, data, entry, end]);
}

describe('readTable', () => {
  it.each([
    ['a byte-order mark', `\uFEFF${PLAIN}`],
    ['UTF-16 with tabs', iconv.encode(PLAIN.replaceAll(',', '\t'), 'utf-16le', { addBOM: true })],
    ['Windows-1252 and bare CR', iconv.encode(PLAIN.replaceAll('\n', '\r'), 'windows-1252')],
    ['semicolons and decimal commas', 'Start;Name;Rate\r\n04.03.2026;Español 1;45,5\r\n14.03.2026;Hmong 2;1.200\r\n'],
    ['mixed line endings', PLAIN.replace('\n', '\r\n').replace('45.5\n', '45.5\r')],
    ['text after a closing quote', PLAIN.replace('Español', '"Español"').replace('Hmong 2', '"Hmong 2" ')],
    ['a sep= line', `sep=|\n${PLAIN.replaceAll(',', '|')}`],
    ['US dates and dollars', 'START_TIME, Name, Rate ($)\n3/4/26, "Español 1", $45.50\n3/14/2026,Hmong 2,"$1,200"'],
    [
      'a title, blanks and a total',
      `Staff; March, 2026\n,,\n\n${PLAIN.replace('\n', '\n---,---\n \n')}Total,,1245.5\n`,
    ],
    ['two files joined', PLAIN.replace('45.5\n', '45.5\n\uFEFFstart,name,rate\n')],
    ['serial dates and other columns', 'note,rate,name,start\n5" tall,45.5,Español 1,46085\n,1200,Hmong 2,46095.5'],
  ])('reads %s', async (_name, content) => {
    expect(readValues(await read(content))).toEqual(EXPECTED);
  });

  it('reads the sheet of a workbook that has the columns, with its dates and times', async () => {
    const createDateCell = (iso) => ({ value: new Date(iso), style: { numFmt: 'yyyy-mm-dd hh:mm' } });
    const data = [
      ['Staff'],
      ['Start', 'Name', 'Rate', 'From'],
      [createDateCell('2026-03-04T00:00Z'), 'Español 1', 45.5, { value: 1 / 3, style: { numFmt: 'h:mm' } }],
      [createDateCell('2026-03-14T08:20Z'), 'Hmong 2', 1200, 0.75],
    ];
    const bytes = Buffer.from(
      await writeXlsx({
        sheets: [
          { name: 'Notes', rows: [['Read me']] },
          { name: 'Staff', rows: data },
        ],
      }),
    );
    const table = await readTable(bytes, 'in.xlsx', { ...COLUMNS, from: {} });
    expect(readValues(table)).toEqual(EXPECTED);
    expect(
      table.rows.map((row) => [row.number, row.readDateTime('start').secondOfDay, row.readTimeOfDay('from')]),
    ).toEqual([
      [3, 0, '08:00'],
      [4, 30_000, '18:00'],
    ]);
    await expect(read(bytes, { sheet: 'May' })).rejects.toThrow('no sheet "May"; it has "Notes", "Staff"');
  });

  it('asks when day and month are ambiguous, and takes the answer', async () => {
    const content = 'start,name\n03/04/2026,a\n';
    const { rows } = await read(content, { dateOrderHint: 'pass --date-order' });
    expect(() => rows[0].readDate('start')).toThrow(
      /row 2, column "start": "03\/04\/2026" could be.*pass --date-order/,
    );
    expect(() => rows[0].readDate('start')).not.toThrow(CellError);
    expect((await read(content, { dateOrder: 'dmy' })).rows[0].readDate('start')).toBe('2026-04-03');
  });

  it.each([
    ['start,name,rate\n\n2026-03-04,a,lots', 'in.csv, row 3, column "rate": "lots" is not a number'],
    ['start,name,rate\n2026-02-30,a,1', '"2026-02-30" is not a date'],
    ['start,name,rate\n2026-03-04,a,45,5', 'more cells than the header'],
    ['start;name;rate\n2026-03-04;a;1.200', 'decimal mark or a thousands separator'],
    [
      'start,name\n3/14/2026,a\n3/15/2026,b\n16/3/2026,c',
      'row 4, column "start": "16/3/2026" is not a date when the month',
    ],
    ['start;who\n2026-03-04;a', 'row 1: no column named "name"; the header has "start", "who"'],
    ['start,name,Name\n', 'two columns are named "name"'],
    ['start,name\n2026-03-04,"a\n2026-03-05,b', 'row 2: a quotation mark is never closed'],
    [' \n', 'the file is empty'],
    [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'damaged'],
    ['PK\x03\x04 cut short', 'damaged'],
    [createZip(Buffer.alloc(10), 2 ** 30), 'unpacks to more than'],
    [createZip(Buffer.alloc(2 ** 20), 10), 'damaged'],
    [createZip(Buffer.from('<sheetData><c r="XFD99999"><v>1</v></c>'), 39), 'stray cells'],
  ])('names the cause of fault %#', async (content, message) => {
    const error = await read(content)
      .then(readValues)
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ name: 'InputError', message: expect.stringContaining(message) });
  });

  it('keeps to the limits it is given', async () => {
    await expect(read(PLAIN, { maxRows: 1 })).rejects.toThrow('limit of 1 rows');
    await expect(read(Buffer.alloc(2 ** 20 + 1), { maxMegabytes: 1 })).rejects.toThrow('limit of 1 MB');
  });

  it('answers any text with values or an InputError', async () => {
    const piece = fc.constantFrom(',', ';', '"', '\n', '\r', ' ', '1', '13/', '2026', '.', '-', 'a', '\t', ':');
    await fc.assert(
      fc.asyncProperty(fc.array(piece, { maxLength: 40 }), (pieces) =>
        read(`start,name,rate\n${pieces.join('')}`)
          .then(readValues)
          .then(
            () => true,
            (error) => error.name === 'InputError',
          ),
      ),
      { seed: 9, numRuns: 400 },
    );
  });
});

describe('cells', () => {
  it.each([
    ['2026-03-14T08:30:15.250Z', 30_615, 0],
    ['2026-03-14 08:30-0500', 30_600, -300],
    ['2026-03-14T08:30:00+05:30', 30_600, 330],
    ['3/14/2026 8:30:00\u202fPM', 73_800, null],
    ['Saturday, March 14, 2026 at 12:05 a.m.', 300, null],
    ['14-Mar-26 08:30 CDT', 30_600, -300],
    ['2026 Mar 14 08:30:00 AM', 30_600, null],
    ['2026/3/13 24:00', 0, null],
    ['202603140830', 30_600, null],
    ['46095,354166667', 30_600, null],
    ['1773477000', 30_600, 0],
    ['14 March 2026', null, null],
  ])('reads the moment %s', async (text, secondOfDay, offsetMinutes) => {
    expect((await readCell(text)).readDateTime('value')).toMatchObject({
      date: '2026-03-14',
      secondOfDay,
      offsetMinutes,
    });
  });

  it.each([
    [
      TableRow.prototype.readTimeOfDay,
      { '8:00 AM': '08:00', '12 am': '00:00', '5pm': '17:00', '0730': '07:30', '24:00': '24:00', noon: '12:00' },
    ],
    [
      TableRow.prototype.readMinutes,
      { '90': 90, '1:30': 90, '0:12:30': 12.5, '1h 30m': 90, '1,5 hours': 90, '45 min': 45, PT2H: 120, 'N/A': null },
    ],
    [
      TableRow.prototype.readDecimal,
      { '$45.00/hr': 45, '1 200,50 €': 1200.5, '(12)': -12, '−3': -3, '４５': 45, '1.5E+2': 150, '0,125': 0.125 },
    ],
    [TableRow.prototype.readBoolean, { Yes: true, FALSE: false, x: true, '': null }],
    [TableRow.prototype.readList, { 'Spanish; Chin (Hakha, Falam) / Lao': ['Spanish', 'Chin (Hakha, Falam)', 'Lao'] }],
  ])('reads with %p', async (reader, cases) => {
    for (const [text, value] of Object.entries(cases))
      expect([text, reader.call(await readCell(text), 'value')]).toEqual([text, value]);
  });

  it.each([
    [TableRow.prototype.readTimeOfDay, '25:00'],
    [TableRow.prototype.readTimeOfDay, '13 am'],
    [TableRow.prototype.readMinutes, '3 months'],
    [TableRow.prototype.readDecimal, 'Infinity'],
    [TableRow.prototype.readDecimal, '1,2,3'],
    [TableRow.prototype.readDateTime, '2026'],
  ])('refuses with %p the value %s', async (reader, text) => {
    const row = await readCell(text);
    expect(() => reader.call(row, 'value')).toThrow(CellError);
  });

  it('reads a whole serial number as midnight only among others that have a time', async () => {
    const readSeconds = async (second) =>
      (await read(`start,name\n46095,a\n${second},b`)).rows[0].readDateTime('start').secondOfDay;
    expect([await readSeconds('46096'), await readSeconds('46096.5')]).toEqual([null, 0]);
  });

  it('takes the unit of a length from its header', async () => {
    expect((await readCell('90', 'Value (seconds)')).readMinutes('value')).toBe(1.5);
    expect((await readCell('1.5', 'Value (h)')).readMinutes('value')).toBe(90);
    expect((await readCell('12:30', 'Value (mm:ss)')).readMinutes('value')).toBe(12.5);
  });
});

describe('writeCsv', () => {
  it('disarms formulas and leaves numbers alone', () => {
    expect(
      writeCsv(
        ['a', 'b'],
        [
          ['=1+1', -2],
          [' @x', 'a;=b'],
          [true, null],
        ],
      ),
    ).toBe(`\uFEFFa,b\r\n'=1+1,-2\r\n' @x,"a;=b"\r\nyes,\r\n`);
  });

  it('writes what the reader reads back', async () => {
    const text = fc.string({ unit: fc.constantFrom(...`'"=+-@,;\t\r\n aé1`) });
    await fc.assert(
      fc.asyncProperty(fc.array(text, { minLength: 1 }), async (names) => {
        const { rows } = await read(
          writeCsv(
            ['start', 'name'],
            names.map((name) => ['2026-03-14', name]),
          ),
        );
        expect(rows.map((row) => row.readText('name'))).toEqual(names.map((name) => name.trim()));
      }),
      { seed: 9, numRuns: 300 },
    );
  });
});
