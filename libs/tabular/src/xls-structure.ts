import CFB from 'cfb';
import type { Cell as ParsedCell, Sheet as ParsedSheet } from 'hucre/xlsx';

/** Record types of [MS-XLS] section 2.3. */
const RECORD = { eof: 0x0a, filePass: 0x2f, font: 0x31, boundSheet: 0x85, mulRk: 0xbd, xf: 0xe0, row: 0x208 };
/** Formula, RString, LabelSst, Number, Label, BoolErr and RK, which all start with a row, a column and an XF index. */
const CELL_RECORDS = new Set([0x06, 0xd6, 0xfd, 0x203, 0x204, 0x205, 0x27e]);
const STRIKEOUT_FLAG = 0x08;
const HIDDEN_ROW_FLAG = 0x20;

function* readRecords(stream: Buffer, start: number): Generator<[type: number, data: Buffer]> {
  for (let offset = start; offset + 4 <= stream.length && stream.readUInt16LE(offset) !== RECORD.eof;) {
    const end = offset + 4 + stream.readUInt16LE(offset + 2);
    yield [stream.readUInt16LE(offset), stream.subarray(offset + 4, end)];
    offset = end;
  }
}

/** Returns the BIFF stream of an xls file, or null if the workbook is encrypted. */
export function openXlsStream(bytes: Buffer): Buffer | null {
  const container = CFB.read(bytes, { type: 'buffer' });
  if (CFB.find(container, 'EncryptedPackage')) return null;
  const stream = Buffer.from((CFB.find(container, 'Workbook') ?? CFB.find(container, 'Book'))?.content ?? []);
  return readRecords(stream, 0).some(([type]) => type === RECORD.filePass) ? null : stream;
}

/** Adds hidden sheets, hidden rows and strikethrough to `sheets`, since hucre reads only an xls file's values. */
export function addXlsStructure(stream: Buffer, sheets: ParsedSheet[]): void {
  const globals = Map.groupBy(readRecords(stream, 0), ([type]) => type);
  const listRecords = (type: number) => (globals.get(type) ?? []).map(([, data]) => data);
  // Font index 4 does not exist.
  const isStruckByFont = listRecords(RECORD.font)
    .map((font) => (font[2] & STRIKEOUT_FLAG) !== 0)
    .toSpliced(4, 0, false);
  const isStruckByFormat = listRecords(RECORD.xf).map((format) => isStruckByFont[format.readUInt16LE(0)]);
  for (const [index, boundSheet] of listRecords(RECORD.boundSheet).entries()) {
    const sheet = sheets[index];
    const [rowDefs, cells] = [new Map<number, { hidden: true }>(), new Map<string, ParsedCell>()];
    const addCell = (row: number, column: number, formatIndex: number) => {
      if (!isStruckByFormat[formatIndex]) return;
      const value = sheet.rows[row]?.[column] ?? null;
      cells.set(`${row},${column}`, { value, type: 'string', style: { font: { strikethrough: true } } });
    };
    for (const [type, data] of readRecords(stream, boundSheet.readUInt32LE(0))) {
      if (type === RECORD.row && data[12] & HIDDEN_ROW_FLAG) rowDefs.set(data.readUInt16LE(0), { hidden: true });
      if (CELL_RECORDS.has(type)) addCell(data.readUInt16LE(0), data.readUInt16LE(2), data.readUInt16LE(4));
      for (let offset = 4; type === RECORD.mulRk && offset + 8 <= data.length; offset += 6)
        addCell(data.readUInt16LE(0), data.readUInt16LE(2) + (offset - 4) / 6, data.readUInt16LE(offset));
    }
    Object.assign(sheet, { hidden: (boundSheet[4] & 0x03) !== 0, rowDefs, cells });
  }
}
