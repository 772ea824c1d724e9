import { createInflateRaw } from 'node:zlib';
import { InputError } from '#input';
import { createRowLimitError } from './csv.reader.js';

const MEGABYTE = 1024 * 1024;
const MAX_UNPACKED_MEGABYTES = 256;
const MAX_CELLS = 20_000_000;
/** A sheet of up to this many rows passes whatever `maxRows` is, since it may be one that will not be imported. */
const MIN_ROW_LIMIT = 20_000;
/** Allows for titles, repeated headers and totals, which `maxRows` does not count. */
const ROW_LIMIT_FACTOR = 1.1;
const MAX_TAG_LENGTH = 1024;
const LAST_ROW = 1_048_576;
const END_OF_DIRECTORY = Buffer.from('PK\x05\x06', 'latin1');
const DIRECTORY_ENTRY = 0x02014b50;
const IN_ZIP64_FIELD = 0xffffffff;
/** Matches a row's end tag, a value's start tag, or an address attribute. */
const SHEET_TOKEN =
  /<\/(?:\w{1,9}:)?row>|<(?:\w{1,9}:)?(?:v|is)>|\sr\s*=\s*["']([A-Za-z]*)([^"']*)["'][^<>]{0,200}?(\/?)>/g;

/**
 * Streams through an xlsx file before the parser loads it, and throws as soon as it proves too large for memory: it
 * unpacks to too much, has far more than `maxRows` rows, or has a distant cell that implies a huge grid.
 */
export async function inspectWorkbook(
  bytes: Buffer,
  sourceName: string,
  maxRows: number,
): Promise<{ hasStrikethrough: boolean }> {
  let [unpackedBytes, cellCount, hasStrikethrough] = [0, 0, false];
  for (const entry of readZipEntries(bytes)) {
    let extent: SheetExtent | undefined;
    if (entry.size > MAX_UNPACKED_MEGABYTES * MEGABYTE - unpackedBytes)
      throw new InputError(
        `${sourceName}: the workbook unpacks to more than ${MAX_UNPACKED_MEGABYTES} MB; save it as CSV`,
      );
    unpackedBytes += entry.size;
    for await (const text of readEntryText(entry)) {
      hasStrikethrough ||= /[<:]strike\b(?! val="(?:0|false)")/.test(text);
      if (text.includes('sheetData')) extent ??= new SheetExtent();
      if (!extent) continue;
      extent.scanText(text);
      if (extent.filledRowCount > Math.max(maxRows * ROW_LIMIT_FACTOR, MIN_ROW_LIMIT))
        throw createRowLimitError(sourceName, maxRows);
      if (cellCount + extent.cellCount > MAX_CELLS)
        throw new InputError(
          `${sourceName}: the sheets span more than ${MAX_CELLS} cells; delete stray cells far from the table`,
        );
    }
    cellCount += extent?.cellCount ?? 0;
  }
  return { hasStrikethrough };
}

interface ZipEntry {
  size: number;
  deflated: boolean;
  data: Buffer;
}

/** Yields the content of an entry in chunks that split no tag. Throws if its length is not the declared `size`. */
async function* readEntryText({ size, deflated, data }: ZipEntry): AsyncGenerator<string> {
  const chunks: AsyncIterable<Buffer> | Buffer[] = deflated
    ? createInflateRaw({ chunkSize: MEGABYTE / 4 }).end(data)
    : [data];
  let [length, remainder] = [0, ''];
  for await (const chunk of chunks) {
    if ((length += chunk.length) > size) break;
    const text = remainder + chunk.toString('latin1');
    const tagStart = text.lastIndexOf('<');
    remainder = tagStart >= 0 && text.length - tagStart < MAX_TAG_LENGTH ? text.slice(tagStart) : '';
    yield text.slice(0, text.length - remainder.length);
  }
  if (length !== size) throw new RangeError(`ZIP entry does not have the ${size} bytes that it declares`);
  yield remainder;
}

function* readZipEntries(zip: Buffer): Generator<ZipEntry> {
  const end = zip.lastIndexOf(END_OF_DIRECTORY);
  const directory = zip.readUInt32LE(end + 16);
  const readZip64End = (): number => Number(zip.readBigUInt64LE(end - 12));
  let entry = directory === IN_ZIP64_FIELD ? Number(zip.readBigUInt64LE(readZip64End() + 48)) : directory;
  if (zip.readUInt32LE(entry) !== DIRECTORY_ENTRY) throw new RangeError(`No ZIP central directory at offset ${entry}`);
  while (zip.readUInt32LE(entry) === DIRECTORY_ENTRY) {
    const extra = entry + 46 + zip.readUInt16LE(entry + 28);
    let wide = extra + 4;
    const [size, packedSize, header] = [24, 20, 42].map((offset) => {
      const value = zip.readUInt32LE(entry + offset);
      return value === IN_ZIP64_FIELD ? Number(zip.readBigUInt64LE((wide += 8) - 8)) : value;
    });
    const start = header + 30 + zip.readUInt16LE(header + 26) + zip.readUInt16LE(header + 28);
    yield { size, deflated: zip.readUInt16LE(entry + 10) !== 0, data: zip.subarray(start, start + packedSize) };
    entry = extra + zip.readUInt16LE(entry + 30) + zip.readUInt16LE(entry + 32);
  }
}

/** The size of a sheet, accumulated from chunks of its XML. */
class SheetExtent {
  filledRowCount = 0;
  private isRowFilled = false;
  private lastRow = 0;
  private lastFilledRow = 0;
  private lastFilledColumn = 0;

  /** Estimates the size of the parser's grid, in which an empty row costs about four cells. */
  get cellCount(): number {
    return this.lastFilledRow * this.lastFilledColumn + this.lastRow * 4;
  }

  scanText(text: string): void {
    for (const [token, letters, row, selfClosing] of text.matchAll(SHEET_TOKEN)) {
      if (token.startsWith('<')) {
        const isRowEnd = token[1] === '/';
        if (isRowEnd && this.isRowFilled) this.filledRowCount++;
        this.isRowFilled = !isRowEnd;
        continue;
      }
      if (!(Number(row) <= LAST_ROW)) throw new RangeError(`Row number exceeds ${LAST_ROW} or is not numeric`);
      this.lastRow = Math.max(this.lastRow, Number(row));
      if (selfClosing || letters === '') continue;
      this.lastFilledRow = Math.max(this.lastFilledRow, Number(row));
      this.lastFilledColumn = Math.max(
        this.lastFilledColumn,
        [...letters].reduce((column, letter) => column * 26 + letter.charCodeAt(0) - 64, 0),
      );
    }
  }
}
