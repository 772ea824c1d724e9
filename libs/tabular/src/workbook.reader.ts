import type { CellValue, MergeRange, Sheet as ParsedSheet } from 'hucre/xlsx';
import { InputError, isInputError } from '#input';
import { DAY_MS, HOUR_MS } from '#time';
import type { Cell } from './header-finder.js';
import { inspectWorkbook } from './workbook-guard.js';

/** The cells of a sheet or a CSV file. All indices are 0-based. */
export interface Grid {
  /** Names the file, and the sheet if there are several, in messages. */
  sourceName: string;
  /** Empty for CSV. */
  sheetName: string;
  /** A hidden row is empty. A merged range has its value in the top left cell only. */
  rows: Cell[][];
  merges?: MergeRange[];
  /** The cells of each hidden row that has any, by row index. */
  hiddenRows?: Map<number, Cell[]>;
  /** The column indices of struck-through cells, by row index. */
  struckCells?: Map<number, Set<number>>;
  separator?: string;
}

export interface Workbook {
  grids: Grid[];
  /** The names of hidden sheets, which are not in `grids`. */
  hiddenSheets: string[];
}

interface ReadLimits {
  maxRows: number;
  /** Only the rows that determine each sheet's columns are needed. */
  headOnly: boolean;
}

interface SheetInfo {
  name: string;
  hidden?: boolean;
  veryHidden?: boolean;
}

/** Day zero of the two date systems, and of ISO time cells. A value within 60 days of it is a time or a duration. */
const EPOCHS = [Date.UTC(1899, 11, 31), Date.UTC(1904, 0, 1), Date.UTC(1899, 11, 30)];
const HEAD_ROW_COUNT = 2000;
const ZIP_SIGNATURE = '504b0304';
const COMPOUND_FILE_SIGNATURE = 'd0cf11e0';

export function isWorkbook(bytes: Buffer): boolean {
  return [ZIP_SIGNATURE, COMPOUND_FILE_SIGNATURE].includes(bytes.toString('hex', 0, 4));
}

/** Throws if `bytes` are an xlsx file that is too large to read. Other faults are left for `readWorkbook` to report. */
export async function checkWorkbookSize(bytes: Buffer, sourceName: string, maxRows: number): Promise<void> {
  if (bytes.toString('hex', 0, 4) !== ZIP_SIGNATURE) return;
  await inspectWorkbook(bytes, sourceName, maxRows).catch((error: unknown) => {
    if (isInputError(error)) throw error;
  });
}

/** Reads the visible sheets of an xlsx or xls workbook, or only the one named `sheet`, even if that is hidden. */
export async function readWorkbook(
  bytes: Buffer,
  sourceName: string,
  { sheet, ...limits }: ReadLimits & { sheet?: string },
): Promise<Workbook> {
  const allSheets: SheetInfo[] = [];
  const isHidden = ({ hidden, veryHidden }: SheetInfo) => Boolean(hidden || veryHidden);
  const selectSheet = (info: SheetInfo) => {
    allSheets.push(info);
    return sheet === undefined ? !isHidden(info) : info.name.trim().toLowerCase() === sheet.trim().toLowerCase();
  };
  const sheets = await parseSheets(bytes, sourceName, limits, selectSheet).catch((error: unknown) => {
    if (isInputError(error)) throw error;
    throw new InputError(`${sourceName}: this is damaged, or is not an Excel workbook; save it as xlsx or CSV`, {
      cause: error,
    });
  });
  if (sheets.length === 0 && sheet !== undefined) {
    const names = allSheets.slice(0, 20).map(({ name }) => JSON.stringify(name));
    throw new InputError(`${sourceName}: no sheet "${sheet}"; it has ${names.join(', ')}`);
  }
  return {
    grids: sheets.map((parsed) =>
      toGrid(parsed, allSheets.length > 1 ? `${sourceName}, sheet "${parsed.name}"` : sourceName),
    ),
    hiddenSheets: sheet === undefined ? allSheets.filter(isHidden).map(({ name }) => name) : [],
  };
}

async function parseSheets(
  bytes: Buffer,
  sourceName: string,
  { maxRows, headOnly }: ReadLimits,
  selectSheet: (info: SheetInfo) => boolean,
): Promise<ParsedSheet[]> {
  const { readXls, readXlsx } = await import('hucre/xlsx');
  if (bytes.toString('hex', 0, 4) === COMPOUND_FILE_SIGNATURE) {
    const { addXlsStructure, openXlsStream } = await import('./xls-structure.js');
    const stream = openXlsStream(bytes);
    if (!stream) throw new InputError(`${sourceName}: this workbook has a password; save a copy without it`);
    const { sheets } = await readXls(bytes);
    addXlsStructure(stream, sheets);
    return sheets.filter(selectSheet);
  }
  // Styles cost an object per cell, so they are read only if some font is struck through.
  const { hasStrikethrough } = await inspectWorkbook(bytes, sourceName, maxRows);
  return (
    await readXlsx(bytes, {
      sheets: selectSheet,
      readStyles: hasStrikethrough,
      maxRows: headOnly ? HEAD_ROW_COUNT : undefined,
    })
  ).sheets;
}

function toGrid({ name, rows: values, merges, rowDefs, cells }: ParsedSheet, sourceName: string): Grid {
  const struckCells = new Map<number, Set<number>>();
  for (const [address, { value, style, richText }] of cells ?? []) {
    if (value === null || value === '') continue;
    // A run without a font of its own has the cell's.
    const keptRuns = (richText ?? [{ text: String(value) }]).filter(
      ({ font }) => !(font ?? style?.font)?.strikethrough,
    );
    if (keptRuns.length === (richText?.length ?? 1)) continue;
    const [row, column] = address.split(',').map(Number);
    const keptText = keptRuns.map(({ text }) => text).join('');
    if (keptText.trim() === '') struckCells.getOrInsertComputed(row, () => new Set()).add(column);
    else values[row][column] = keptText;
  }
  const rows = toCells(values);
  const hiddenRows = new Map<number, Cell[]>();
  for (const [index, { hidden, height }] of rowDefs ?? []) {
    if (!(hidden || height === 0) || !rows[index]?.length) continue;
    hiddenRows.set(index, rows[index]);
    rows[index] = [];
  }
  return { sourceName, sheetName: name, rows, merges, hiddenRows, struckCells };
}

function findEpoch(time: number): number | undefined {
  return EPOCHS.find((start) => time >= start && time < start + 60 * DAY_MS);
}

/** Converts `values` to cells. A row without values becomes an empty array. */
function toCells(values: CellValue[][]): Cell[][] {
  // Midnight is a time in a column of timestamps, and no time at all in a column of dates.
  const hasTimes: boolean[] = [];
  for (const row of values) {
    row.forEach((value, column) => {
      if (value instanceof Date && value.getTime() % DAY_MS !== 0 && findEpoch(value.getTime()) === undefined)
        hasTimes[column] = true;
    });
  }
  const rows = values.map((row) => {
    const cells = row.map((value, column) => {
      if (value instanceof Date) return formatDateCell(value, hasTimes[column]);
      return typeof value === 'number' ? value : String(value ?? '').trim();
    });
    return cells.some((cell) => cell !== '') ? cells : [];
  });
  return rows.slice(0, rows.findLastIndex((row) => row.length > 0) + 1);
}

function formatDateCell(value: Date, withTime: boolean): string {
  const time = Math.round(value.getTime() / 1000) * 1000;
  const iso = new Date(time).toJSON() as string | null;
  if (iso === null) return '#NUM!';
  const epoch = findEpoch(time);
  if (epoch !== undefined) return `${Math.floor((time - epoch) / HOUR_MS)}${iso.slice(13, 19)}`;
  return withTime ? iso.slice(0, 19).replace('T', ' ') : iso.slice(0, 10);
}
