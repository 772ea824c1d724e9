import type { PastSession } from '#forecast';
import { InputError } from '#input';
import { sum } from '#statistics';
import {
  CellError,
  type ColumnOptions,
  type ColumnMapping,
  type DateOrder,
  describeProblem,
  RowProblemCollector,
  readTable,
  createRowsError,
  RowWarnings,
  prefixSheetName,
  type SheetTable,
  type Table,
  type TableOptions,
  TABLE_LIMITS,
} from '#tabular';
import { diagnoseLogLayout, holdsPeriodTotals, TOTALS_MESSAGE } from '../layout-diagnosis.js';
import { HISTORY_COLUMNS, type HistoryColumn } from './history-columns.js';
import { mergeInvoiceLines, type LogEntry, removeOutlierDates } from './log-entries.js';
import type { SessionOutcome } from './log-keywords.js';
import { findCallMarker, hasOnlyRemoteSheets, isSummarySheetName, removeRepeatedSheets } from './log-sheets.js';
import { SessionRowParser } from './session-row-parser.js';

export const MAX_HISTORY_MEGABYTES = TABLE_LIMITS.maxMegabytes;

export const LOG_TABLE_OPTIONS: TableOptions = {
  dateOrderHint: 'pass --date-order mdy or --date-order dmy',
  takesDittos: () => true,
  excludesSheet: isSummarySheetName,
  diagnoseLayout: diagnoseLogLayout,
};

export interface HistoryFileOptions extends ColumnOptions {
  timeZone: string;
  dateOrder?: DateOrder;
  sheet?: string;
  /** Leave out rows that cannot be read, with a warning, instead of refusing the file. */
  skipBadRows?: boolean;
  localCodes?: Record<string, string>;
  /** The file is this phone or video vendor's call log. */
  vendor?: string;
}

export interface SessionLog {
  sessions: PastSession[];
  /** Cancelled sessions: not demand, but possibly charged. */
  cancelled: PastSession[];
  /** The rows behind `sessions` and `cancelled`. */
  entries: LogEntry[];
  /** How many of `sessions` got no interpreter. */
  unfilled: number;
  columns: ColumnMapping[];
  /** Whether the file says which rows are the ED's. */
  hasClasses: boolean;
  isCallLog: boolean;
  warnings: string[];
}

function describeMissingClass(table: Table<HistoryColumn>): string {
  const unit = table.getHeader('unit');
  const remedy =
    unit &&
    ` To tell them apart, give "${unit}" the meaning "${HISTORY_COLUMNS.class.label}": --column "${unit}=class".`;
  return `There is no "class" column, so every row counts as an ED arrival.${remedy}`;
}

function readSheetEntries(
  sheet: SheetTable<HistoryColumn>,
  sheetName: string,
  options: HistoryFileOptions,
  isCallLog: boolean,
) {
  const parser = new SessionRowParser(sheet, options, isCallLog || findCallMarker(sheet) ? 'phone' : null);
  const entries: LogEntry[] = [];
  const rowProblems = new RowProblemCollector();
  for (const row of sheet.rows) {
    try {
      const parsedRow = parser.read(row);
      if (parsedRow) entries.push({ ...parsedRow, sheetName, row: row.number, job: row.readValue('job') });
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      rowProblems.add(error);
    }
  }
  const problems = rowProblems.list();
  if (problems.length > 0 && !options.skipBadRows)
    throw createRowsError(problems, sheet.sourceName, 'Correct these, or pass --skip-bad-rows.');
  const warnings = [...parser.listWarnings(), ...problems.map((problem) => `Left out: ${describeProblem(problem)}.`)];
  return { entries, warnings: warnings.map((warning) => prefixSheetName(sheetName, warning)) };
}

/** Reads a CSV or Excel log with one row per session. `sourceName` names it in messages. */
export async function readSessionLog(
  bytes: Buffer,
  sourceName: string,
  options: HistoryFileOptions,
): Promise<SessionLog> {
  const { dateOrder, sheet, columns, rememberedColumns } = options;
  const table = await readTable<HistoryColumn>(bytes, sourceName, HISTORY_COLUMNS, {
    ...LOG_TABLE_OPTIONS,
    dateOrder,
    sheet,
    columns,
    rememberedColumns,
  });
  const totalsSheets = table.sheets.filter(holdsPeriodTotals);
  const sheets = table.sheets.filter((candidate) => candidate.rows.length > 0 && !totalsSheets.includes(candidate));
  if (sheets.length === 0 && totalsSheets.length > 0)
    throw new InputError(`${totalsSheets[0].sourceName}: ${TOTALS_MESSAGE}`);
  const callMarker = hasOnlyRemoteSheets(sheets) ? sheets.map(findCallMarker).find(Boolean) : undefined;
  const isCallLog = options.vendor !== undefined || callMarker !== undefined;
  const results = sheets.map((source) =>
    readSheetEntries(source, sheets.length > 1 ? source.sheetName : '', options, isCallLog),
  );

  const notes = new RowWarnings();
  const entries = removeRepeatedSheets(
    results.map((result) => result.entries),
    notes,
  );
  const validEntries = removeOutlierDates(mergeInvoiceLines(entries, notes), notes);
  if (sum(validEntries.map(({ count }) => count)) > TABLE_LIMITS.maxRows)
    throw new InputError(`${sourceName}: more than the limit of ${TABLE_LIMITS.maxRows} sessions`);
  const selectSessions = (predicate: (outcome: SessionOutcome) => boolean) =>
    validEntries.flatMap(({ session, outcome, count }) =>
      predicate(outcome) ? Array.from({ length: count }, () => session) : [],
    );
  const sessions = selectSessions((outcome) => outcome !== 'cancelled');
  const cancelled = selectSessions((outcome) => outcome === 'cancelled');
  const unfilled = selectSessions((outcome) => outcome === 'unfilled').length;

  const warnings = [
    ...table.warnings,
    ...totalsSheets.map((totals) => `${totals.sourceName} holds totals and was left out`),
    ...results.flatMap((result) => result.warnings),
    ...notes.list(),
  ];
  if (sessions.length === 0)
    throw new InputError([`${sourceName}: the file holds no sessions.`, ...warnings].join(' '));
  if (callMarker && !options.vendor) warnings.push(`"${callMarker}" marks this as a vendor's log of calls.`);
  const hasClasses = sheets.every((source) => source.has('class') || source.has('visitType'));
  if (!hasClasses) warnings.unshift(describeMissingClass(table));
  return {
    sessions,
    cancelled,
    entries: validEntries,
    unfilled,
    columns: table.columns,
    hasClasses,
    isCallLog,
    warnings,
  };
}
