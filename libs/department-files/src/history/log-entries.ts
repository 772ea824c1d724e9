import type { PastSession } from '#forecast';
import { prefixSheetName, type RowWarnings } from '#tabular';
import { toEpochDay } from '#time';
import type { SessionOutcome } from './log-keywords.js';

/** One parsed log row, which represents `count` sessions. */
export interface LogEntry {
  /** Empty unless several sheets were read. */
  sheetName: string;
  row: number;
  job: string;
  session: PastSession;
  outcome: SessionOutcome;
  count: number;
}

const OUTLIER_LIMITS = { daysApart: 180, maxRows: 2, minOtherRows: 20 };

/** Merges invoice lines of the same job, such as mileage or a second interpreter. */
export function mergeInvoiceLines(entries: LogEntry[], notes: RowWarnings): LogEntry[] {
  const firstSessionByKey = new Map<string, PastSession>();
  return entries.filter(({ sheetName, row, job, session, outcome }) => {
    if (job === '') return true;
    const key = [job, session.date, session.hour, session.minute, session.language, outcome].join();
    const first = firstSessionByKey.get(key);
    if (!first) return firstSessionByKey.set(key, session);
    first.minutes ??= session.minutes;
    if (session.charge) first.charge = (first.charge ?? 0) + session.charge;
    notes.add(
      prefixSheetName(
        sheetName,
        'Rows with one job number, start and language are one session, and their charges add up',
      ),
      row,
    );
    return false;
  });
}

/** Drops outlying dates, since one mistyped year would add years of empty days. */
export function removeOutlierDates(entries: LogEntry[], notes: RowWarnings): LogEntry[] {
  const rowCountByDate = new Map<string, number>();
  for (const { session } of entries) rowCountByDate.set(session.date, (rowCountByDate.get(session.date) ?? 0) + 1);
  const clusters: { dates: string[]; rows: number }[] = [];
  let last = -Infinity;
  for (const date of [...rowCountByDate.keys()].sort()) {
    if (toEpochDay(date) - last > OUTLIER_LIMITS.daysApart) clusters.push({ dates: [], rows: 0 });
    const cluster = clusters[clusters.length - 1];
    cluster.dates.push(date);
    cluster.rows += rowCountByDate.get(date) ?? 0;
    last = toEpochDay(date);
  }
  if (!clusters.some(({ rows }) => rows >= OUTLIER_LIMITS.minOtherRows)) return entries;
  const outlierDates = new Set(clusters.flatMap(({ dates, rows }) => (rows <= OUTLIER_LIMITS.maxRows ? dates : [])));
  return entries.filter(({ sheetName, row, session: { date } }) => {
    if (outlierDates.has(date))
      notes.add(
        prefixSheetName(sheetName, `${date} is months from every other date, and was left out as a likely typo`),
        row,
      );
    return !outlierDates.has(date);
  });
}
