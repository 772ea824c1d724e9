import type { EntityManager } from 'typeorm';
import type { Site } from '#reference';
import { HistoryImportRow } from '#tables/forecasting';
import { type DateRange, isInDateRange } from '#time';
import { addCounts, lockForecastState, markForecastStale, readCounts, sumCountsByKey } from '../count.store.js';
import { type ImportDates, resolveAffectedImports } from './affected-imports.js';
import { publishCallEvidence } from './call-evidence.js';
import { calculateFileCounts, listObservedDates, summarizeCoverage } from './import-counts.js';
import type { ImportContext, ImportRow } from './import-row.js';
import { loadImports, saveResolutions } from './import.store.js';

export type ChangedImport = ImportDates & Pick<HistoryImportRow, 'hasClasses'>;

async function saveObservedDates(
  manager: EntityManager,
  siteId: string,
  { from, to }: DateRange,
  dates: string[],
): Promise<void> {
  const changed = await manager.query<{ date: string }[]>(
    `WITH marked AS (
       INSERT INTO forecast_day AS day (site_id, date, imported) SELECT $1, unnest($2::date[]), true
       ON CONFLICT (site_id, date) DO UPDATE SET imported = true WHERE NOT day.imported RETURNING date
     ), unmarked AS (
       UPDATE forecast_day SET imported = false
       WHERE site_id = $1 AND imported AND date BETWEEN $3 AND $4 AND date <> ALL($2::date[]) RETURNING date
     ) SELECT date::text FROM marked UNION SELECT date::text FROM unmarked`,
    [siteId, dates, from, to],
  );
  await markForecastStale(
    manager,
    siteId,
    changed.map(({ date }) => date),
  );
}

/**
 * Recalculates what follows from the `changed` imports, which were added, removed or are due again: which rows count,
 * their matches and classes, the observed days and the forecaster's counts. The result depends only on the stored rows
 * and visits, so removing an import restores the state before it. Returns the rows of the imports near those dates.
 */
export async function reconcileImports(
  manager: EntityManager,
  site: Site,
  changed: ChangedImport[],
  context: ImportContext,
): Promise<ImportRow[]> {
  await lockForecastState(manager, site.id);
  const imports = await loadImports(manager, site.id);
  // A class column can change the class of a unit, and so of rows on any date.
  const initialImports = changed.some(({ hasClasses }) => hasClasses) ? [...changed, ...imports] : changed;
  const { range, affected, loaded, rows, changedRows, visits, provingCalls } = await resolveAffectedImports(
    manager,
    site,
    imports,
    initialImports,
  );
  await saveResolutions(manager, changedRows);

  const rowsByImport = Map.groupBy(rows, ({ importId }) => importId);
  const observedDates = new Set<string>();
  for (const record of loaded) {
    const importRows = rowsByImport.get(record.id) ?? [];
    const importDates = listObservedDates(record, importRows, site.timeZone);
    for (const date of importDates) if (isInDateRange(range, date)) observedDates.add(date);
    if (!affected.includes(record)) continue;
    const coverage = summarizeCoverage(importRows, importDates.length);
    await manager.update(HistoryImportRow, { id: record.id }, { coverage, reconciledAt: context.now });
    await publishCallEvidence(
      manager,
      record,
      provingCalls.filter(({ importId }) => importId === record.id),
      context,
    );
  }

  const storedCounts = (await readCounts(manager, site.id, range.from, range.to)).filter(
    ({ source }) => source === 'file',
  );
  // On a dispatched date, a bill's line either repeats a known visit or is in dispute, so it is no further demand.
  const billIds = new Set(loaded.filter(({ isBill }) => isBill).map(({ id }) => id));
  const dispatchedDates = new Set(visits.map(({ date }) => date));
  const demandRows = rows.filter(({ importId, date }) => !(billIds.has(importId) && dispatchedDates.has(date)));
  const counts = calculateFileCounts(loaded, demandRows, observedDates, site.timeZone);
  const changes = sumCountsByKey([
    ...counts.filter(({ date }) => isInDateRange(range, date)),
    ...storedCounts.map((stored) => ({ ...stored, count: -stored.count })),
  ]);
  await addCounts(manager, site.id, 'file', changes);
  await saveObservedDates(manager, site.id, range, [...observedDates]);
  return rows;
}
