import { InputError } from '#input';
import { type DateOrder, readTable, type SheetTable, type Table, type TableOptions } from '#tabular';
import { toEpochDay } from '#time';
import type { RosterColumn } from '../roster-columns.js';
import { SCHEDULE_COLUMNS } from './schedule-columns.js';
import { chooseDateOrder, resolveHeaderDates } from './schedule-dates.js';
import { GRID_COLUMNS, parseCellDate } from './schedule-entries.js';
import type { DateHints } from './schedule.types.js';

export const MAX_SCHEDULE_ROWS = 50_000;
const PERSON_COLUMNS = ['id', 'name', 'lastName', 'firstName', 'email'] as const;
/** In a roster, "Start Date" or "Date" may be the day on which somebody was hired. */
const AMBIGUOUS_DATE_HEADER = /^(?:start(?: date)?|date)$/i;
const MAX_SHIFT_DATE_SPREAD_DAYS = 62;

export interface ScheduleTable {
  table: Table<RosterColumn>;
  /** `datesByHeader` is empty for a sheet with one row for each shift. */
  sheets: { sheet: SheetTable<RosterColumn>; datesByHeader: Map<string, string> }[];
  datedSheetNames: string[];
  /** The workbook's other sheets that list people, such as its roster. */
  undatedSheetNames: string[];
  dateOrder: DateOrder;
}

/** Reads the sheets of `bytes` that hold dated shifts. Returns null if there is none. */
export async function readScheduleTable(
  bytes: Buffer,
  fileName: string,
  options: TableOptions & DateHints,
): Promise<ScheduleTable | null> {
  const read = (selection: TableOptions) => tryReadTable(bytes, fileName, { ...options, ...selection });
  const bestTable = await read({});
  if (!bestTable) return null;
  const otherTables = await Promise.all(bestTable.unreadSheetNames.map((sheet) => read({ sheet })));
  const candidates = [bestTable, ...otherTables].filter((table) => table !== null);
  const datedSheets = new Set(candidates.flatMap((table) => findDatedSheets(table, options)).map(({ sheet }) => sheet));
  if (datedSheets.size === 0) return null;
  const undatedSheetNames = candidates
    .flatMap((table) => table.sheets)
    .flatMap((sheet) => (datedSheets.has(sheet) ? [] : sheet.sheetName));
  const table = undatedSheetNames.length > 0 ? await read({ skippedSheets: undatedSheetNames }) : bestTable;
  if (!table) return null;
  const sheets = findDatedSheets(table, options);
  const shiftRows = sheets.flatMap(({ sheet, datesByHeader }) => (datesByHeader.size > 0 ? [] : sheet.rows));
  const parseDates = (order: DateOrder) => shiftRows.map((row) => parseCellDate(row, 'shiftDate', order)?.date ?? null);
  return {
    ...{ table, sheets, undatedSheetNames },
    datedSheetNames: [...datedSheets].map(({ sheetName }) => sheetName),
    dateOrder: options.dateOrder ?? chooseDateOrder(parseDates, fileName),
  };
}

async function tryReadTable(bytes: Buffer, fileName: string, options: TableOptions) {
  try {
    const limits = { maxRows: MAX_SCHEDULE_ROWS, keyColumns: PERSON_COLUMNS };
    const table = await readTable(bytes, fileName, SCHEDULE_COLUMNS, { ...options, ...limits });
    return PERSON_COLUMNS.some((column) => table.has(column)) ? table : null;
  } catch (error) {
    // The roster reader reports a file that cannot be read.
    if (error instanceof InputError) return null;
    throw error;
  }
}

function findDatedSheets(table: Table<RosterColumn>, hints: DateHints): ScheduleTable['sheets'] {
  // Sheets with equal headers, such as one for each day, are classified together.
  const shiftLists = [...Map.groupBy(table.sheets, ({ headers }) => headers.join()).values()]
    .filter((sheets) => isShiftList({ ...sheets[0], rows: sheets.flatMap(({ rows }) => rows) }))
    .flat();
  return table.sheets
    .map((sheet) => {
      const headers = GRID_COLUMNS.flatMap((column) =>
        (sheet.rows.at(0)?.splitByColumn(column) ?? []).map((cell) => cell.getHeader(column)),
      );
      return { sheet, datesByHeader: resolveHeaderDates(sheet, headers, hints) };
    })
    .filter(({ sheet, datesByHeader }) => datesByHeader.size > 0 || shiftLists.includes(sheet));
}

function isShiftList(table: SheetTable<RosterColumn>): boolean {
  const hasTimes = (['from', 'shiftEndDate', 'weeklyHours', 'leaveReason'] as const).some((column) =>
    table.has(column),
  );
  if (!table.has('shiftDate') || !hasTimes) return false;
  const header = table.getHeader('shiftDate');
  const isChosen = table.columns.some((column) => column.header === header && column.chosen);
  if (isChosen || !AMBIGUOUS_DATE_HEADER.test(header) || table.has('leaveReason')) return true;

  const rows = table.rows.flatMap((row) => {
    const [start, end] = (['shiftDate', 'shiftEndDate'] as const).map(
      (column) => parseCellDate(row, column, 'mdy') ?? parseCellDate(row, column, 'dmy'),
    );
    const person = (['id', 'name', 'lastName', 'firstName'] as const).map((column) => row.peekText(column)).join();
    return start ? { person, date: start.date, endsSameDay: start.date === end?.date } : [];
  });
  const hasSeveralDates = (personRows: typeof rows) => new Set(personRows.map(({ date }) => date)).size > 1;
  if (rows.some(({ endsSameDay }) => endsSameDay)) return true;
  if (
    Map.groupBy(rows, ({ person }) => person)
      .values()
      .some(hasSeveralDates)
  )
    return true;
  const days = rows.map(({ date }) => toEpochDay(date));
  return /^date$/i.test(header) && Math.max(...days) - Math.min(...days) <= MAX_SHIFT_DATE_SPREAD_DAYS;
}
