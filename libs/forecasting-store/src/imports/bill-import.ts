import type { EntityManager } from 'typeorm';
import type { Site } from '#reference';
import { HistoryImportRow } from '#tables/forecasting';
import { reconcileImports } from './import-reconciler.js';
import { deleteImport } from './import-records.js';
import { calculateHash, type ImportContext, type ParsedRow } from './import-row.js';
import { insertImport, loadImports } from './import.store.js';

export interface BillImport {
  id: string;
  vendor: string;
  fileName: string;
  fileHash: string;
  /** The calls of the bill. It must not be empty. */
  rows: ParsedRow[];
}

/**
 * Stores a bill's calls as import `id`, replacing an earlier version of it and any plain import of the same file. The
 * caller holds the forecast state lock, and saves the bill afterwards, since replacing the import deletes it.
 */
export async function saveBillImport(
  manager: EntityManager,
  site: Site,
  { id, vendor, fileName, fileHash, rows }: BillImport,
  context: ImportContext,
): Promise<void> {
  const imports = await loadImports(manager, site.id);
  const earlier = imports.find((record) => record.id === id);
  const rowsHash = calculateHash(JSON.stringify(['bill', vendor, fileHash, rows]));
  const changed = earlier ? [earlier] : [];
  if (earlier?.rowsHash !== rowsHash) {
    const plainImports = imports.filter((other) => !other.isBill && other.fileHash === fileHash);
    for (const record of plainImports) await deleteImport(manager, record, context);
    // `evidenceHash` is kept, so that one command replaces the evidence and no session is unconfirmed in between.
    await manager.delete(HistoryImportRow, { id });
    const dates = rows.map(({ date }) => date).sort();
    const record: HistoryImportRow = {
      ...{ id, siteId: site.id, sequence: earlier?.sequence ?? (imports.at(-1)?.sequence ?? 0) + 1 },
      ...{ fileName, fileHash, rowsHash, vendor, importedAt: context.now, importedBy: context.actor },
      ...{ firstDate: dates[0], lastDate: dates[dates.length - 1], rowCount: rows.length },
      ...{ isBill: true, hasClasses: false, partial: true, supplementary: false },
      ...{ coverage: null, reconciledAt: null, summary: null, evidenceHash: earlier?.evidenceHash ?? null },
    };
    await insertImport(manager, record, rows);
    changed.push(record, ...plainImports);
  }
  await reconcileImports(manager, site, changed, context);
}
