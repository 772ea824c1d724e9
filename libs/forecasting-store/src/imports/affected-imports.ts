import type { EntityManager } from 'typeorm';
import type { Site } from '#reference';
import { countMatchableVisitsByUnit, listMatchableVisits } from '#tables/dispatcher';
import type { HistoryImportRow } from '#tables/forecasting';
import { addDays, type DateRange, isInDateRange } from '#time';
import type { ImportRow } from './import-row.js';
import { countStatedRowsByUnit, loadImportRows } from './import.store.js';
import { resolveRows } from './row-resolver.js';

export type ImportDates = Pick<HistoryImportRow, 'firstDate' | 'lastDate'>;

/** A row can match a session of the next date, which can displace another match on that date. */
const MATCH_MARGIN_DAYS = 2;
const RESOLUTION_FIELDS = ['superseded', 'duplicateOf', 'visitId', 'resolvedClass'] as const;

/** Returns the range that covers `imports`, which must not be empty, with `marginDays` more at each end. */
function getCoveringRange(imports: ImportDates[], marginDays = 0): DateRange {
  const dates = imports.flatMap(({ firstDate, lastDate }) => [firstDate, lastDate]).sort();
  return { from: addDays(dates[0], -marginDays), to: addDays(dates[dates.length - 1], marginDays) };
}

export function filterOverlapping(imports: HistoryImportRow[], { from, to }: DateRange): HistoryImportRow[] {
  return imports.filter(({ firstDate, lastDate }) => firstDate <= to && from <= lastDate);
}

/**
 * Resolves the imports on the `changed` dates, which are `affected`. Their neighbors are resolved with them, and become
 * affected too if a row near them then differs from what is stored. No other import's rows are read.
 */
export async function resolveAffectedImports(
  manager: EntityManager,
  site: Site,
  imports: HistoryImportRow[],
  changed: ImportDates[],
) {
  const siteRange = imports.length > 0 ? getCoveringRange(imports, 1) : null;
  const visitCounts = siteRange ? await countMatchableVisitsByUnit(manager, site.id, siteRange) : [];
  for (let searchedImports = changed; ;) {
    const affected = filterOverlapping(imports, getCoveringRange(searchedImports, MATCH_MARGIN_DAYS));
    const getRange = (marginDays: number) => getCoveringRange([...searchedImports, ...affected], marginDays);
    const loaded = filterOverlapping(imports, getRange(MATCH_MARGIN_DAYS));
    const storedRows = await loadImportRows(manager, site, loaded);
    const visits = await listMatchableVisits(manager, site, getRange(MATCH_MARGIN_DAYS + 1));
    const rowCounts = await countStatedRowsByUnit(
      manager,
      imports.filter((record) => !loaded.includes(record)),
    );
    const resolved = resolveRows(loaded, storedRows, visits, [...visitCounts, ...rowCounts]);

    const affectedIds = new Set(affected.map(({ id }) => id));
    const isAffected = ({ importId }: ImportRow) => affectedIds.has(importId);
    const nearRange = getRange(1);
    const changedRows = resolved.rows.filter(
      (row, index) =>
        isInDateRange(nearRange, row.date) &&
        RESOLUTION_FIELDS.some((field) => row[field] !== storedRows[index][field]),
    );
    const neighborIds = new Set(changedRows.filter((row) => !isAffected(row)).map(({ importId }) => importId));
    if (neighborIds.size === 0) {
      const rows = resolved.rows.map((row, index) => (isAffected(row) ? row : storedRows[index]));
      return { range: getRange(0), affected, loaded, rows, changedRows, visits, provingCalls: resolved.provingCalls };
    }
    searchedImports = [...searchedImports, ...loaded.filter(({ id }) => neighborIds.has(id))];
  }
}
