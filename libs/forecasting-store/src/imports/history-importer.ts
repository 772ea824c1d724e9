import { randomUUID } from 'node:crypto';
import type { DataSource, EntityManager } from 'typeorm';
import { type HistoryFileOptions, readSessionLog, type SessionLog } from '#department-files';
import { buildHistory, type Forecast } from '#forecast';
import { pluralize } from '#format';
import type { Site } from '#reference';
import { HistoryImportRow, type ImportCoverage } from '#tables/forecasting';
import type { ColumnMapping } from '#tabular';
import { loadColumnChoices, saveColumnChoices } from '../column-choice.store.js';
import { lockForecastState } from '../count.store.js';
import { reconcileImports } from './import-reconciler.js';
import { deleteImport, describeCoverage } from './import-records.js';
import { calculateHash, type ImportContext, isSameVendor, toParsedRows, UNNAMED_VENDOR } from './import-row.js';
import {
  findEarlierExport,
  findPartialReason,
  forecastTomorrow,
  isSupplement,
  type StoredImports,
} from './import-scope.js';
import { filterOverlapping } from './affected-imports.js';
import { insertImport, loadImportRows, loadImports, renameImportVendor } from './import.store.js';

export interface HistoryImportOptions extends Omit<HistoryFileOptions, 'timeZone'>, ImportContext {
  dryRun?: boolean;
  onStage?: (stage: string) => void;
  /** Replaces `readSessionLog`, for a server that must not parse on its event loop. */
  readLog?: typeof readSessionLog;
  /** Runs inside the import's transaction, for example to write an audit record. */
  alongside?: (manager: EntityManager, result: HistoryImport) => Promise<unknown>;
}

export interface HistoryImport {
  /** The import record. Null for a dry run. */
  importId: string | null;
  vendor: string | null;
  /** The number of sessions that took place. */
  sessions: number;
  noShows: number;
  unfilled: number;
  /** Sessions by phone or video. */
  calls: number;
  from: string;
  to: string;
  days: number;
  partial: boolean;
  coverage: ImportCoverage | null;
  covers: string;
  /** Expected ED arrivals on `date`, without and with the file. */
  forecast: { date: string; before: number; after: number };
  columns: ColumnMapping[];
  saved: boolean;
  /** False when the site already had all of it. */
  changed: boolean;
  warnings: string[];
}

interface IdentifiedFile {
  file: SessionLog;
  vendor: string | null;
  fileHash: string;
  /** An earlier import of the same file, or of another export of it. */
  earlier: HistoryImportRow | undefined;
  /** All the site's imports, with the rows of those that overlap the file. */
  stored: StoredImports;
}

function getDateRange({ entries }: SessionLog) {
  const dates = entries.map(({ session }) => session.date).sort();
  return { firstDate: dates[0], lastDate: dates[dates.length - 1] };
}

/** Parses the file. Without `options.vendor`, a file that the site has seen keeps the vendor that it had then. */
async function identifyFile(
  manager: EntityManager,
  site: Site,
  bytes: Buffer,
  fileName: string,
  { readLog = readSessionLog, ...options }: HistoryFileOptions & Pick<HistoryImportOptions, 'readLog'>,
): Promise<IdentifiedFile> {
  const fileHash = calculateHash(bytes, options.sheet ?? '');
  const file = await readLog(bytes, fileName, options);
  const vendor = options.vendor ?? (file.isCallLog ? UNNAMED_VENDOR : null);
  const { firstDate: from, lastDate: to } = getDateRange(file);
  const imports = await loadImports(manager, site.id);
  const stored = { imports, rows: await loadImportRows(manager, site, filterOverlapping(imports, { from, to })) };
  const earlier =
    stored.imports.findLast((record) => record.fileHash === fileHash) ??
    findEarlierExport(stored, toParsedRows(file), { vendor, hasClasses: file.hasClasses, ...getDateRange(file) });
  if (options.vendor !== undefined || !earlier?.vendor || earlier.vendor === vendor)
    return { file, vendor, fileHash, earlier, stored };
  const vendorFile = await readLog(bytes, fileName, { ...options, vendor: earlier.vendor });
  vendorFile.warnings.push(
    `These calls were imported before as those of ${earlier.vendor}, so they are read as that vendor’s.`,
  );
  return { file: vendorFile, vendor: earlier.vendor, fileHash, earlier, stored };
}

/** Stores the file as an import record, unless an identical one is fully in effect. */
async function storeImport(
  manager: EntityManager,
  site: Site,
  { file, vendor, fileHash, earlier, stored: { imports, rows: storedRows } }: IdentifiedFile,
  input: ImportContext & { fileName: string; forecast: Forecast; dayCount: number },
): Promise<{ id: string; changed: boolean; notes: string[] }> {
  const bill = imports.find((record) => record.isBill && record.fileHash === fileHash);
  if (bill) return { id: bill.id, changed: false, notes: ['This file was reconciled as a bill, and stays as it is.'] };
  const rows = toParsedRows(file);
  const rowsHash = calculateHash(JSON.stringify([file.hasClasses, rows.map((row) => ({ ...row, rowNumber: null }))]));
  const identical = imports.findLast((record) => record.rowsHash === rowsHash);
  if (identical?.coverage?.superseded === 0 && isSameVendor(identical.vendor, vendor))
    return { id: identical.id, changed: false, notes: [] };

  const repeated = imports.filter((record) => record === identical || record.fileHash === fileHash);
  for (const record of repeated) await deleteImport(manager, record, input);
  if (earlier && !repeated.includes(earlier) && !isSameVendor(earlier.vendor, vendor))
    await renameImportVendor(manager, earlier.id, vendor);
  const otherRows = storedRows.filter(({ importId }) => !repeated.some(({ id }) => id === importId));
  const supplementary = isSupplement({ imports, rows: otherRows }, rows, { vendor, hasClasses: file.hasClasses });
  const partialReason = supplementary
    ? 'It has far fewer rows than an earlier import of these days, and adds to it. To replace that import, remove it first'
    : vendor === null && findPartialReason(rows, input.dayCount, input.forecast);
  const record: HistoryImportRow = {
    ...{ id: randomUUID(), siteId: site.id, sequence: (imports.at(-1)?.sequence ?? 0) + 1 },
    ...{ fileName: input.fileName, importedAt: input.now, importedBy: input.actor, vendor, fileHash, rowsHash },
    ...{ ...getDateRange(file), rowCount: rows.length, hasClasses: file.hasClasses, supplementary },
    ...{
      partial: vendor !== null || Boolean(partialReason),
      isBill: false,
      coverage: null,
      reconciledAt: null,
      summary: null,
      evidenceHash: null,
    },
  };
  await insertImport(manager, record, rows);
  return {
    id: record.id,
    changed: true,
    notes: partialReason ? [`This log is treated as partial. ${partialReason}.`] : [],
  };
}

/** Replaces the reader's note on a missing class column, which is the first warning and assumes no other records. */
function listFileWarnings({ hasClasses, warnings }: SessionLog, coverage: ImportCoverage | null): string[] {
  if (hasClasses || !coverage) return warnings;
  const { added, matched, observedDays } = coverage;
  if (observedDays > 0 && matched + added.outpatient + added.inpatient + added.unclassified === 0) return warnings;
  const note = 'There is no "class" column, so each row takes the class of its matching session or its unit.';
  const remainder = ` ${pluralize(added.unclassified, 'row has', 'rows have')} neither, and will be in reports but not in forecasts.`;
  return [note + (added.unclassified > 0 ? remainder : ''), ...warnings.slice(1)];
}

async function applyImport(
  manager: EntityManager,
  site: Site,
  bytes: Buffer,
  fileName: string,
  options: HistoryImportOptions,
): Promise<HistoryImport> {
  const { timeZone } = site;
  const rememberedColumns = await loadColumnChoices(manager, site.id, 'history');
  await lockForecastState(manager, site.id);
  options.onStage?.('reading');
  const identified = await identifyFile(manager, site, bytes, fileName, { ...options, rememberedColumns, timeZone });
  const { file, vendor, stored } = identified;
  const { days, warnings: gapWarnings } = buildHistory(file.sessions, timeZone);
  options.onStage?.('storing');
  const forecast = await forecastTomorrow(manager, site, options.now);
  const { id, changed, notes } = await storeImport(manager, site, identified, {
    ...options,
    fileName,
    forecast,
    dayCount: days.length,
  });
  options.onStage?.('matching with known sessions');
  // An earlier import of the same file may have been read with other dates.
  const sameFileImports = stored.imports.filter(({ fileHash }) => fileHash === identified.fileHash);
  const changedImports = [{ ...getDateRange(file), hasClasses: file.hasClasses }, ...sameFileImports];
  const rows = await reconcileImports(manager, site, changedImports, options);
  await saveColumnChoices(manager, site.id, 'history', file.columns);

  const { partial, coverage } = await manager.findOneByOrFail(HistoryImportRow, { id });
  const currentIds = new Set(stored.rows.filter(({ superseded }) => !superseded).map((row) => row.id));
  const replacedDates = new Set(rows.filter((row) => row.superseded && currentIds.has(row.id)).map(({ date }) => date));
  if (replacedDates.size > 0)
    notes.push(`An earlier import had other sessions on ${replacedDates.size} of these days; this file replaces them.`);
  const noShows = file.sessions.filter(({ noShow }) => noShow).length;
  options.onStage?.('forecasting');
  const after = await forecastTomorrow(manager, site, options.now);
  return {
    importId: options.dryRun ? null : id,
    vendor,
    sessions: file.sessions.length - noShows - file.unfilled,
    noShows,
    unfilled: file.unfilled,
    calls: file.sessions.filter(({ mode }) => mode === 'phone' || mode === 'video').length,
    from: days[0].date,
    to: days[days.length - 1].date,
    days: days.length,
    partial,
    coverage,
    covers: describeCoverage(coverage),
    forecast: { date: forecast.date, before: forecast.total.expectedArrivals, after: after.total.expectedArrivals },
    columns: file.columns,
    saved: !options.dryRun,
    changed: changed && !options.dryRun,
    warnings: [...listFileWarnings(file, coverage), ...(partial ? [] : gapWarnings), ...notes],
  };
}

/**
 * Adds a log to a site's records and counts, all or nothing. A dry run performs the same import and rolls it back, so
 * that a preview cannot differ from the result.
 */
export async function importHistory(
  dataSource: DataSource,
  site: Site,
  bytes: Buffer,
  fileName: string,
  options: HistoryImportOptions,
): Promise<HistoryImport> {
  return dataSource.transaction(async (manager) => {
    await manager.query('SAVEPOINT before_import');
    const result = await applyImport(manager, site, bytes, fileName, options);
    if (options.dryRun) await manager.query('ROLLBACK TO SAVEPOINT before_import');
    else await options.alongside?.(manager, result);
    return result;
  });
}
