import { prefixSheetName, type RowWarnings, type SheetTable } from '#tabular';
import type { HistoryColumn } from './history-columns.js';
import type { LogEntry } from './log-entries.js';

type Sheet = SheetTable<HistoryColumn>;

const MIN_REPEATED_SHARE = 0.9;
const CALL_HEADER = /^call[ _-]?(?:id|date|time|start|duration|length|minutes|status|#|number)|^talk time/i;

export function isSummarySheetName(sheetName: string): boolean {
  return /\b(?:summary|pivot|totals?|example|sample|template|instructions)\b/i.test(sheetName);
}

/** Returns the header or sheet name that marks `sheet` as a list of calls. */
export function findCallMarker({ headers, sheetName }: Sheet): string | undefined {
  return headers.find((header) => CALL_HEADER.test(header)) ?? /\bcall details?\b/i.exec(sheetName)?.[0];
}

/** False for a workbook in which calls are one sheet among the department's own sessions. */
export function hasOnlyRemoteSheets(sheets: Sheet[]): boolean {
  return sheets.every(
    (sheet) => findCallMarker(sheet) ?? /^(?:phone|video)$/.test(sheet.rows.at(0)?.peekText('mode') ?? ''),
  );
}

/**
 * Removes the entries of each sheet that repeats a larger or earlier one, as a month's sheet does beside one for the
 * whole year.
 */
export function removeRepeatedSheets(entriesBySheet: LogEntry[][], notes: RowWarnings): LogEntry[] {
  if (entriesBySheet.length < 2) return entriesBySheet.flat();
  const removed = new Set<LogEntry>();
  const toKey = ({ session: { date, hour, minute, language, minutes } }: LogEntry) =>
    [date, hour, minute, language, minutes].join();
  const modesByKey = new Map<string, (string | null | undefined)[]>();
  for (const entries of entriesBySheet.toSorted((left, right) => right.length - left.length)) {
    const repeated = entries.filter((entry) => {
      const { hour, minutes, mode } = entry.session;
      // A date and a language alone do not identify a session.
      return (
        (hour !== null || minutes !== null) &&
        modesByKey.get(toKey(entry))?.some((other) => !other || !mode || other === mode)
      );
    });
    if (repeated.length > 1 && repeated.length >= MIN_REPEATED_SHARE * entries.length) {
      for (const entry of repeated) {
        removed.add(entry);
        notes.add(prefixSheetName(entry.sheetName, 'Rows that another sheet has too were left out'), entry.row);
      }
    }
    for (const entry of entries) modesByKey.getOrInsertComputed(toKey(entry), () => []).push(entry.session.mode);
  }
  return entriesBySheet.flat().filter((entry) => !removed.has(entry));
}
