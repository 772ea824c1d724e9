import { writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Command } from 'commander';
import {
  readRoster,
  assertValidRoster,
  ROSTER_LIMITS,
  saveRoster,
  writeRoster,
  writeRosterWorkbook,
} from '#department-files';
import { loadColumnChoices, saveColumnChoices } from '#forecasting-store';
import { pluralize } from '#format';
import type { DateOrder } from '#tabular';
import { toLocalDate } from '#time';
import { recordAuditEntry } from '../command-audit.js';
import { describeColumns } from '../forecast/column-flag.js';
import { withRuntime } from '../host/runtime.js';
import { sanitizeForTerminal, printResult, isJsonOutput } from '../output.js';
import { toFileError, readUserFile } from '../user-file.js';
import { withReferenceData } from '../host/reference-access.js';

export interface RosterImportOptions {
  site: string;
  dryRun?: boolean;
  replace?: boolean;
  dateOrder?: DateOrder;
  sheet?: string;
  column?: Record<string, string>;
}

export async function importRoster(path: string, options: RosterImportOptions, command: Command): Promise<void> {
  const bytes = await readUserFile(path, ROSTER_LIMITS.maxMegabytes);
  const result = await withRuntime(
    (runtime) =>
      runtime.dataSource.transaction(async (manager) => {
        const { id: siteId, timeZone, settings } = await runtime.sites.get(options.site, manager);
        const existing = await runtime.roster.list(siteId, manager);
        const agencies = await runtime.agencies.list(siteId, manager);
        const rememberedColumns = await loadColumnChoices(manager, siteId, 'roster');
        const preview = await readRoster(bytes, path, {
          ...options,
          columns: options.column,
          rememberedColumns,
          existing,
          agencies,
          places: settings.places,
          today: toLocalDate(runtime.clock.now(), timeZone),
        });
        // A wrong guess at a column is the likeliest cause of a fault.
        const outputStream = preview.errors.length > 0 ? process.stderr : isJsonOutput(command) ? null : process.stdout;
        outputStream?.write(`${describeColumns(preview.columns)}\n\n`);
        assertValidRoster(preview, path);
        const listed = new Set(preview.rows.map(({ id }) => id));
        const unlistedInterpreters = options.replace
          ? existing.filter(({ id, active }) => active && !listed.has(id))
          : [];
        if (!options.dryRun) {
          await saveRoster(manager, runtime, siteId, preview);
          await saveColumnChoices(manager, siteId, 'roster', preview.columns);
          await runtime.roster.save(
            siteId,
            unlistedInterpreters.map((interpreter) => ({ ...interpreter, active: false })),
            manager,
          );
        }
        const countChanges = (change: string) => preview.rows.filter((row) => row.change === change).length;
        const counts = {
          added: countChanges('add'),
          updated: countChanges('update'),
          unchanged: countChanges('same'),
          deactivated: unlistedInterpreters.length,
        };
        if (!options.dryRun)
          await recordAuditEntry(runtime, manager, {
            siteId,
            action: 'roster.import',
            subject: basename(path),
            detail: counts,
          });
        const interpreters = preview.rows.map(({ interpreter }) => interpreter);
        return {
          saved: !options.dryRun,
          ...counts,
          columns: preview.columns,
          warnings: preview.warnings,
          interpreters,
        };
      }),
    { access: options.dryRun ? 'preview' : 'create' },
  );
  printResult(command, result, ({ saved, added, updated, unchanged, deactivated, warnings }) =>
    [
      ...warnings.map((warning) => `Note: ${sanitizeForTerminal(warning)}`),
      `${added} added, ${updated} updated, ${unchanged} unchanged${options.replace ? `, ${deactivated} made inactive` : ''}.`,
      ...(saved ? [] : ['This was a dry run: nothing was saved.']),
    ].join('\n'),
  );
}

export async function exportRoster(path: string, { site }: { site: string }, command: Command): Promise<void> {
  const { interpreters, agencies } = await loadRoster(site);
  const write = /\.xlsx$/i.test(path) ? writeRosterWorkbook : writeRoster;
  await writeFile(path, await write(interpreters, agencies)).catch((error: unknown) => {
    throw toFileError(path, error);
  });
  printResult(
    command,
    { file: path, interpreters: interpreters.length },
    () => `Wrote ${pluralize(interpreters.length, 'interpreter')} to ${path}.`,
  );
}

function loadRoster(siteId: string) {
  return withReferenceData(async ({ sites, roster, agencies }) => {
    await sites.get(siteId);
    return { interpreters: await roster.list(siteId), agencies: await agencies.list(siteId) };
  });
}
