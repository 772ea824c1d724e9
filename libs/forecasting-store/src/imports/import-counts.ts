import { buildHistory, type PastSession } from '#forecast';
import type { HistoryImportRow, ImportCoverage } from '#tables/forecasting';
import { type ForecastCount, UNUSED_FIELDS } from '../count.store.js';
import type { ImportRow } from './import-row.js';

function toPastSessions(rows: ImportRow[]): PastSession[] {
  return rows.flatMap((row) => (row.resolvedClass && !row.cancelled ? [{ ...row, class: row.resolvedClass }] : []));
}

/** Returns the dates whose ED arrivals `record` holds in full. `rows` are its resolved rows. */
export function listObservedDates(record: HistoryImportRow, rows: ImportRow[], timeZone: string): string[] {
  if (record.summary) return record.summary.observedDates;
  if (record.partial || rows.every(({ superseded }) => superseded)) return [];
  return buildHistory(toPastSessions(rows), timeZone)
    .days.filter(({ arrivals }) => arrivals.observedHours.some((hours) => hours > 0))
    .map(({ date }) => date);
}

export function summarizeCoverage(rows: ImportRow[], observedDays: number): ImportCoverage {
  const added = { emergency: 0, outpatient: 0, inpatient: 0, unclassified: 0 };
  const coverage = { observedDays, added, matched: 0, superseded: 0 };
  for (const row of rows) {
    if (row.superseded) coverage.superseded++;
    else if (row.duplicateOf !== null || row.visitId !== null) coverage.matched++;
    else if (!row.cancelled) added[row.resolvedClass ?? 'unclassified']++;
  }
  return coverage;
}

function countSessions(sessions: PastSession[], timeZone: string): ForecastCount[] {
  const { days } = buildHistory(sessions, timeZone);
  const arrivals = days.flatMap(({ date, arrivals: { counts } }) =>
    counts.map((count): ForecastCount => ({
      ...UNUSED_FIELDS,
      ...count,
      date,
      measure: 'arrival',
      class: 'emergency',
    })),
  );
  const lengths = days.flatMap(({ date, lengths: counts }) =>
    counts.map((count): ForecastCount => ({
      ...count,
      date,
      measure: 'length',
      hour: 0,
      bookedMinutes: count.bookedMinutes ?? 0,
    })),
  );
  const appointments = sessions.flatMap(({ date, language, noShow, class: kind }): ForecastCount[] => {
    if (kind !== 'outpatient' || noShow === null) return [];
    const appointment: ForecastCount = {
      ...UNUSED_FIELDS,
      date,
      measure: 'appointment',
      class: kind,
      language,
      count: 1,
    };
    return noShow ? [appointment, { ...appointment, measure: 'no-show' }] : [appointment];
  });
  return [...arrivals, ...lengths, ...appointments];
}

/** Returns the forecaster's counts for all of a site's resolved `rows`. Arrivals count only on `observedDates`. */
export function calculateFileCounts(
  imports: HistoryImportRow[],
  rows: ImportRow[],
  observedDates: Set<string>,
  timeZone: string,
): ForecastCount[] {
  const getSeriesKey = ({ date, class: kind, language }: PastSession | ForecastCount) => [date, kind, language].join();
  const completeIds = new Set(imports.filter(({ partial }) => !partial).map(({ id }) => id));
  const distinctRows = rows.filter(({ superseded, duplicateOf }) => !superseded && duplicateOf === null);
  const completeSessions = toPastSessions(distinctRows.filter(({ importId }) => completeIds.has(importId)));
  const partialSessions = toPastSessions(distinctRows.filter(({ importId }) => !completeIds.has(importId)));

  // Counts without rows cannot be matched, so they yield to a complete log and take precedence over a partial one.
  const completeSeries = new Set(completeSessions.map(getSeriesKey));
  const summaryCounts = imports
    .flatMap(({ summary }) => summary?.counts ?? [])
    .filter((count) => !completeSeries.has(getSeriesKey(count)));
  const summarySeries = new Set(summaryCounts.map(getSeriesKey));
  const sessions = [
    ...completeSessions,
    ...partialSessions.filter((session) => !summarySeries.has(getSeriesKey(session))),
  ];
  return [...summaryCounts, ...countSessions(sessions, timeZone)].filter(
    ({ measure, date }) => measure !== 'arrival' || observedDates.has(date),
  );
}
