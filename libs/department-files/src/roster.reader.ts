import { isDeepStrictEqual } from 'node:util';
import { InputError } from '#input';
import { DAY_LIMITS } from '#planning/terms';
import { type Agency, type Interpreter, WEEKDAYS } from '#reference';
import {
  type ColumnOptions,
  type ColumnMapping,
  type DateOrder,
  type RowProblem,
  RowProblemCollector,
  mergeMappings,
  readColumns,
  readTable,
  RowWarnings,
  type Table,
  type TableOptions,
} from '#tabular';
import { AgencyDirectory } from './agency-directory.js';
import { diagnoseRosterLayout } from './layout-diagnosis.js';
import type { AssumedPay } from './pay-cells.js';
import { ROSTER_COLUMNS } from './roster-columns.js';
import { NAME_COLUMNS, readRosterRows } from './roster-rows.js';
import { DEFINING_COLUMNS, isOutdatedSheet } from './roster-sheets.js';
import { readScheduleTable, type ScheduleTable } from './schedule/schedule-table.js';
import { readSchedule } from './schedule/schedule.reader.js';
import type { DateHints, SchedulePlace } from './schedule/schedule.types.js';
import { inferDateOrder, createDateParser } from './time-off-cells.js';

export const ROSTER_LIMITS = { maxMegabytes: 10, maxRows: 5000 };
const ROSTER_TABLE_OPTIONS: TableOptions = {
  ...ROSTER_LIMITS,
  keyColumns: ['id', ...NAME_COLUMNS],
  takesDittos: (column) => !/^id$|name$/i.test(column),
  excludesSheet: isOutdatedSheet,
  diagnoseLayout: diagnoseRosterLayout,
};

export interface RosterContext extends ColumnOptions {
  existing: Interpreter[];
  agencies: Agency[];
  /** The site's places, which shifts and home locations may name. */
  places?: readonly SchedulePlace[];
  dateOrder?: DateOrder;
  sheet?: string;
  /** The date against which last days are compared. Defaults to the current UTC date. */
  today?: string;
  /** Whoever the file does not list will be made inactive. */
  replace?: boolean;
  assumedPay?: AssumedPay;
}

/** Keyed by lower-case id. `interpreter` is null for an invalid row. */
type ListedPeople = Map<string, { row: number; interpreter: Interpreter | null }>;

export type RosterError = RowProblem;

/** What importing a file would do. */
export interface RosterPreview {
  rows: { row: number; id: string; change: 'add' | 'update' | 'same'; interpreter: Interpreter }[];
  /** New or changed ones only. */
  agencies: Agency[];
  columns: ColumnMapping[];
  errors: RosterError[];
  /** What was assumed or left out. */
  warnings: string[];
}

/**
 * A column that the file lacks leaves a known interpreter's value alone; a blank cell clears it. In a workbook with both
 * a roster and dated shifts, the shifts apply to the people of that roster.
 */
export async function readRoster(bytes: Buffer, fileName: string, context: RosterContext): Promise<RosterPreview> {
  const { sheet, columns, rememberedColumns, dateOrder, assumedPay, existing, places = [] } = context;
  const { today = new Date().toISOString().slice(0, 10) } = context;
  const [notes, problems] = [new RowWarnings(), new RowProblemCollector()];
  const agencies = new AgencyDirectory(context.agencies);
  const rowOptions = { existing, places, agencies, assumedPay, today, notes, problems };
  const tableOptions = { ...ROSTER_TABLE_OPTIONS, sheet, columns, rememberedColumns };
  const schedule = await readScheduleTable(bytes, fileName, { ...tableOptions, dateOrder, today });
  const table = await (schedule
    ? readAccompanyingRoster(bytes, fileName, tableOptions, schedule)
    : readRosterTable(bytes, fileName, tableOptions));

  const listed: ListedPeople = new Map();
  const summary: string[] = [];
  if (table) {
    const dates = dateOrder ? { order: dateOrder, isGuess: false } : inferDateOrder(table.rows);
    const parseDate = createDateParser(dates, fileName);
    for (const [key, entry] of readRosterRows(table.sheets, { ...rowOptions, parseDate, dateOrder: dates.order }))
      listed.set(key, entry);
  }
  if (schedule) {
    const scheduled = readSchedule(schedule, {
      ...rowOptions,
      existing: [
        ...existing.filter(({ id }) => !listed.get(id.toLowerCase())?.interpreter),
        ...listed.values().flatMap(({ interpreter }) => (interpreter ? [interpreter] : [])),
      ],
      dateOrder: schedule.dateOrder,
      parseDate: createDateParser({ order: schedule.dateOrder, isGuess: false }, fileName),
    });
    for (const [key, entry] of scheduled.listed) listed.set(key, { ...entry, row: listed.get(key)?.row ?? entry.row });
    summary.push(...scheduled.summary);
    if (!table)
      for (const name of schedule.undatedSheetNames)
        summary.push(`${fileName}, sheet "${name}" is neither a schedule nor a roster, and was left out`);
  }
  const tables = [table, schedule?.table].filter((part) => part !== null && part !== undefined);
  const preview = buildPreview(tables, listed, { agencies, notes, problems }, fileName, context);
  return { ...preview, warnings: [...summary, ...preview.warnings] };
}

async function readRosterTable(bytes: Buffer, fileName: string, options: TableOptions) {
  const table = await readTable(bytes, fileName, ROSTER_COLUMNS, { ...options, definingColumns: DEFINING_COLUMNS });
  if (!table.has('id') && !NAME_COLUMNS.some((column) => table.has(column))) {
    throw new InputError(
      `${fileName}: no column named "id" or "name". If it has another name, choose it: --column "Its Name=name"`,
    );
  }
  if (table.rows.length === 0) throw new InputError(`${fileName}: there are no interpreters under the header`);
  return table;
}

/** Returns null unless the workbook of `schedule` also has a roster, as opposed to a list of phone numbers. */
async function readAccompanyingRoster(bytes: Buffer, fileName: string, options: TableOptions, schedule: ScheduleTable) {
  if (schedule.undatedSheetNames.length === 0) return null;
  const rosterOptions = { ...options, skippedSheets: schedule.datedSheetNames };
  const mappings = await Promise.all(
    schedule.undatedSheetNames.map((sheet) => readColumns(bytes, fileName, ROSTER_COLUMNS, { sheet })),
  );
  const hasRoster = mappings
    .map((sheetMappings) => sheetMappings.map(({ meaning }) => meaning ?? ''))
    .some((meanings) => meanings.includes('languages') && meanings.some((name) => DEFINING_COLUMNS.includes(name)));
  return hasRoster ? readRosterTable(bytes, fileName, rosterOptions) : null;
}

/** Returns the column mapping of a roster or a schedule, even if required columns are missing. */
export async function readRosterColumns(
  bytes: Buffer,
  fileName: string,
  context: ColumnOptions & DateHints & { sheet?: string },
): Promise<ColumnMapping[]> {
  const options = { ...context, ...ROSTER_TABLE_OPTIONS };
  const schedule = await readScheduleTable(bytes, fileName, options);
  return (
    schedule?.table.columns ??
    readColumns(bytes, fileName, ROSTER_COLUMNS, { ...options, definingColumns: DEFINING_COLUMNS })
  );
}

function buildPreview(
  tables: Table[],
  listed: ListedPeople,
  { agencies, notes, problems }: { agencies: AgencyDirectory; notes: RowWarnings; problems: RowProblemCollector },
  fileName: string,
  context: RosterContext,
): RosterPreview {
  const existing = new Map(context.existing.map((interpreter) => [interpreter.id.toLowerCase(), interpreter]));
  const rows = [...listed].flatMap(([key, { row, interpreter }]): RosterPreview['rows'] => {
    const stored = existing.get(key);
    if (!interpreter) return [];
    const change = !stored
      ? 'add'
      : isDeepStrictEqual(toStoredJson(stored), toStoredJson(interpreter))
        ? 'same'
        : 'update';
    return [{ row, id: interpreter.id, change, interpreter }];
  });
  const unlisted = context.replace ? [] : context.existing.filter(({ id }) => !listed.has(id.toLowerCase()));
  assertWithinPlanLimit([...unlisted, ...rows.map(({ interpreter }) => interpreter)], fileName);
  const unused = tables.flatMap(({ unusedHeaders }) => unusedHeaders).map((header) => JSON.stringify(header));
  const unread = unused.length > 0 ? [`Not a roster's columns, and not read: ${unused.join(', ')}.`] : [];
  const warnings = [...new Set(tables.flatMap((table) => table.warnings)), ...unread, ...notes.list()];
  const columns = mergeMappings(tables.map((table) => table.columns));
  return { rows, agencies: agencies.listChanged(), columns, errors: problems.list(), warnings };
}

/** Throws if a weekday has more interpreters on duty or on call than a plan can hold. */
function assertWithinPlanLimit(roster: Interpreter[], fileName: string): void {
  for (const day of WEEKDAYS) {
    const working = roster.filter(
      ({ active, employment, weeklyHours, onCall }) =>
        active && (onCall || (employment === 'full-time' && (weeklyHours === null || weeklyHours[day]?.length))),
    );
    if (working.length <= DAY_LIMITS.interpreters) continue;
    throw new InputError(
      `${fileName}: ${working.length} interpreters would be on duty or on call on one day, and a plan can hold ` +
        `${DAY_LIMITS.interpreters}. Give them their days, or split the roster between sites. Nothing was imported.`,
    );
  }
}

function toStoredJson(interpreter: Interpreter): unknown {
  return JSON.parse(JSON.stringify(interpreter));
}
