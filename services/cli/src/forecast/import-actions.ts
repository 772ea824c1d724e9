import type { Command } from 'commander';
import { type ImportRecord, listImports, removeImport } from '#forecasting-store';
import { InputError } from '#input';
import { DEFAULT_SITE_ID } from '#reference';
import { recordAuditEntry } from '../command-audit.js';
import { withRuntime } from '../host/runtime.js';
import { printResult, sanitizeForTerminal } from '../output.js';
import { createImportContext } from './history-import.js';

export interface ImportRecordFlags {
  site?: string;
}

function describeImport({ id, fileName, vendor, from, to, importedAt, importedBy, covers }: ImportRecord): string {
  const origin = importedAt ? `imported ${importedAt.toISOString()} by ${importedBy}` : 'stored by an earlier version';
  return [
    `${id}  ${fileName ?? 'No file name'}`,
    `  ${vendor ?? 'The department’s log'}, ${from} to ${to}, ${origin}`,
    `  ${covers}`,
  ]
    .map(sanitizeForTerminal)
    .join('\n');
}

export async function printImports(flags: ImportRecordFlags, command: Command): Promise<void> {
  const records = await withRuntime(async ({ sites, dataSource }) =>
    listImports(dataSource.manager, (await sites.get(flags.site ?? DEFAULT_SITE_ID)).id),
  );
  printResult(command, records, () => records.map(describeImport).join('\n') || 'No log has been imported.');
}

export async function removeImportById(id: string, flags: ImportRecordFlags, command: Command): Promise<void> {
  const removed = await withRuntime(async (runtime) => {
    const site = await runtime.sites.get(flags.site ?? DEFAULT_SITE_ID);
    return runtime.dataSource.transaction(async (manager) => {
      const exists = (await listImports(manager, site.id)).some((record) => record.id === id);
      const record = exists && (await removeImport(manager, site, id, createImportContext(runtime)));
      if (!record)
        throw new InputError(`site ${site.id} has no import ${JSON.stringify(id)}; see "dragoman imports list"`);
      const { fileName, vendor, from, to, rowCount } = record;
      const detail = { fileName, vendor, from, to, rowCount };
      await recordAuditEntry(runtime, manager, { siteId: site.id, action: 'history.remove', subject: id, detail });
      return record;
    });
  });
  printResult(command, removed, ({ fileName, from, to }) =>
    sanitizeForTerminal(`Removed ${fileName ?? id}, ${from} to ${to}.`),
  );
}
