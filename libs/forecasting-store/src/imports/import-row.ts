import { createHash } from 'node:crypto';
import type { SessionLog } from '#department-files';
import type { Outbox } from '#events';
import { findHistoryGaps } from '#forecast';
import type { LoggedSessionRow } from '#tables/forecasting';
import { addDays, toEpochDay } from '#time';

export interface ImportContext {
  now: Date;
  /** Who imports or removes. */
  actor: string;
  outbox: Outbox;
}

/** The columns of a logged session that reconciliation calculates. */
export type Resolution = Pick<LoggedSessionRow, 'superseded' | 'duplicateOf' | 'visitId' | 'resolvedClass'>;

/** The columns of a logged session that its file determines. */
export type ParsedRow = Omit<
  LoggedSessionRow,
  keyof Resolution | 'id' | 'siteId' | 'importId' | 'vendor' | 'vendorInterpreterId'
> & { vendorInterpreterId?: string | null };

/** `startedAt` is null if the log gave only a date. */
export type ImportRow = Omit<LoggedSessionRow, 'siteId'> & { startedAt: Date | null };

/** The `vendor` of a call log whose vendor was not named. */
export const UNNAMED_VENDOR = 'Call log';

const MAX_REFERENCE_LENGTH = 100;

export function calculateHash(...parts: (Buffer | string)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash('sha256')).digest('hex');
}

export function toParsedRows({ entries }: SessionLog): ParsedRow[] {
  return entries.flatMap(({ row, job, session, outcome, count }) =>
    Array.from({ length: count }, () => ({
      // Spreading `session` would make each row several times larger and slower to build.
      minute: session.minute ?? 0,
      unit: session.unit ?? null,
      facility: session.facility ?? null,
      mode: session.mode ?? null,
      charge: session.charge ?? null,
      bookedAhead: session.bookedAhead ?? null,
      date: session.date,
      hour: session.hour,
      language: session.language,
      class: session.class,
      minutes: session.minutes,
      bookedMinutes: session.bookedMinutes,
      noShow: session.noShow,
      rowNumber: row,
      reference: job.slice(0, MAX_REFERENCE_LENGTH).replace(/[\p{Cc}\p{Cs}]/gu, ' ') || null,
      cancelled: outcome === 'cancelled',
      unfilled: outcome === 'unfilled',
    })),
  );
}

/** Equal for the same line in two exports. It omits what depends on the import's options, such as class and mode. */
export function getFingerprint({ date, hour, minute, language, unit, minutes }: ParsedRow): string {
  return [date, hour === null ? minutes : `${hour}:${minute}`, language, unit].join();
}

export function isHeldSession({ cancelled, noShow, unfilled }: ParsedRow): boolean {
  return !cancelled && !noShow && !unfilled;
}

export function isSameVendor(left: string | null, right: string | null): boolean {
  return left?.toLowerCase() === right?.toLowerCase();
}

/** Returns the elements of `rows` whose key also occurs in `others`, each occurrence being used once. */
export function intersectRows<Row extends ParsedRow>(
  rows: Row[],
  others: ParsedRow[],
  getKey: (row: ParsedRow) => string = getFingerprint,
): Row[] {
  const othersByKey = Map.groupBy(others, getKey);
  return rows.filter((row) => othersByKey.get(getKey(row))?.pop());
}

/** Returns a predicate for the rows of another import that have a date, class, language and facility of `rows`. */
export function createScopeFilter(rows: ParsedRow[], hasClasses: boolean) {
  const getSeriesKey = (row: ParsedRow, isClassStated: boolean) =>
    [isClassStated ? row.class : 'emergency', row.language].join();
  const series = new Set(rows.filter(({ cancelled }) => !cancelled).map((row) => getSeriesKey(row, hasClasses)));
  const languages = new Set(rows.map(({ language }) => language));
  const facilities = new Set(rows.map(({ facility }) => facility?.toLowerCase()));
  const dates = listCoveredDates(rows);
  return (row: ParsedRow, isClassStated: boolean) =>
    dates.has(row.date) &&
    (!row.facility || facilities.has(undefined) || facilities.has(row.facility.toLowerCase())) &&
    (row.cancelled ? languages.has(row.language) : series.has(getSeriesKey(row, isClassStated)));
}

/** Returns the dates from the first row to the last, without the gaps that are too long to be quiet days. */
function listCoveredDates(rows: ParsedRow[]): Set<string> {
  const rowsByDate = Map.groupBy(rows, ({ date }) => date);
  const dates = [...rowsByDate.keys()].sort();
  if (dates.length === 0) return new Set();
  const dayCount = toEpochDay(dates[dates.length - 1]) - toEpochDay(dates[0]) + 1;
  const calendar = Array.from({ length: dayCount }, (_, index) => addDays(dates[0], index));
  const gaps = findHistoryGaps(calendar.map((date) => rowsByDate.get(date)?.length ?? 0));
  return new Set(calendar.filter((_, index) => !gaps.some(([first, last]) => first <= index && index <= last)));
}
