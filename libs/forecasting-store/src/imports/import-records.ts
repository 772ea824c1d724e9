import type { EntityManager } from 'typeorm';
import { pluralize } from '#format';
import type { Site } from '#reference';
import { HistoryImportRow, type ImportCoverage } from '#tables/forecasting';
import { lockForecastState } from '../count.store.js';
import { publishCallEvidence } from './call-evidence.js';
import { reconcileImports } from './import-reconciler.js';
import type { ImportContext } from './import-row.js';
import { loadImports } from './import.store.js';

export type ImportRecord = ReturnType<typeof toImportRecord>;

const CLASS_LABELS = {
  emergency: 'ED',
  outpatient: 'outpatient',
  inpatient: 'inpatient',
  unclassified: 'of unknown class',
};

/** States which demand an import covers, in sentences for the page and the command. */
export function describeCoverage(coverage: ImportCoverage | null): string {
  if (!coverage) return 'It has not been compared with the other records yet.';
  const { observedDays, added, matched, superseded } = coverage;
  const addedCounts = (Object.keys(CLASS_LABELS) as (keyof typeof added)[])
    .filter((key) => added[key] > 0)
    .map((key) => `${added[key]} ${CLASS_LABELS[key]}`);
  return [
    observedDays > 0
      ? `It covers all ED arrivals on ${pluralize(observedDays, 'day')}.`
      : 'It covers no day’s ED arrivals in full.',
    addedCounts.length > 0 && `Rows added: ${addedCounts.join(', ')}.`,
    matched > 0 && `${pluralize(matched, 'row matches a known session', 'rows match known sessions')}.`,
    superseded > 0 && `${pluralize(superseded, 'row is', 'rows are')} replaced by another import.`,
  ]
    .filter(Boolean)
    .join(' ');
}

export function toImportRecord(row: HistoryImportRow) {
  const { id, fileName, vendor, importedAt, importedBy, firstDate, lastDate, rowCount, partial, coverage } = row;
  const origin = { id, fileName, vendor, importedAt, importedBy };
  return { ...origin, from: firstDate, to: lastDate, rowCount, partial, coverage, covers: describeCoverage(coverage) };
}

/** Returns a site's imports, newest first. */
export async function listImports(manager: EntityManager, siteId: string): Promise<ImportRecord[]> {
  return (await loadImports(manager, siteId)).map(toImportRecord).reverse();
}

/** Removes an import and all its effects, in the transaction of `manager`. Returns null if `id` is not the site's. */
export async function removeImport(
  manager: EntityManager,
  site: Site,
  id: string,
  context: ImportContext,
): Promise<ImportRecord | null> {
  await lockForecastState(manager, site.id);
  const record = await manager.findOneBy(HistoryImportRow, { siteId: site.id, id });
  if (!record) return null;
  await deleteImport(manager, record, context);
  await reconcileImports(manager, site, [record], context);
  return toImportRecord(record);
}

/** Deletes `record` with its rows and evidence. The caller must reconcile afterwards. */
export async function deleteImport(
  manager: EntityManager,
  record: HistoryImportRow,
  context: ImportContext,
): Promise<void> {
  await publishCallEvidence(manager, record, [], context);
  await manager.delete(HistoryImportRow, { id: record.id });
}
