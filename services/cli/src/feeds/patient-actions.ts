import type { Command } from 'commander';
import { z } from 'zod';
import { CommandRejectedError } from '#events';
import { InputError } from '#input';
import { MergeUndoer, PatientRepair } from '#services/ingest';
import { COMMAND_LINE_ACTOR } from '#tables/console';
import { MergeRow } from '#tables/ingest';
import { recordAuditEntry } from '../command-audit.js';
import { applyIngestBacklogOrWarn } from '../host/ingest-backlog.js';
import { withRuntime } from '../host/runtime.js';
import { withServices } from '../host/service-host.js';
import { formatTable, printResult } from '../output.js';
import { showStage } from '../command-progress.js';

const HEADER = ['Id', 'Merged (UTC)', 'Site', 'Message', 'Survivor', 'Retired', 'Note'];

export async function listMerges({ site, limit }: { site?: string; limit: number }, command: Command): Promise<void> {
  const rows = await withRuntime(
    async (runtime) => {
      const { dataSource, sites } = runtime;
      await applyIngestBacklogOrWarn(runtime);
      const where = site === undefined ? {} : { siteId: (await sites.get(site)).id };
      return dataSource.manager.find(MergeRow, { where, order: { journalId: 'DESC' }, take: limit });
    },
    { access: 'read' },
  );
  const merges = rows.map(({ patientKey, ...merge }) => merge);
  printResult(command, merges, () => {
    const table = merges.map((merge) => [
      ...[merge.id, merge.mergedAt.toISOString().slice(0, 19).replace('T', ' '), merge.siteId, merge.journalId],
      ...[merge.survivorLanguage, merge.retiredLanguage],
      merge.undoneAt ? 'undone' : merge.disputed ? 'the records disagreed' : null,
    ]);
    return table.length > 0 ? formatTable(HEADER, table) : 'No merges.';
  });
}

export async function undoMerge(id: string, command: Command): Promise<void> {
  const result = await withRuntime(
    async (runtime) => {
      const { dataSource } = runtime;
      const merge = z.uuid().safeParse(id).success && (await dataSource.manager.findOneBy(MergeRow, { id }));
      if (!merge)
        throw new InputError(`there is no merge ${JSON.stringify(id)}; \`dragoman patients merges\` lists them`);
      return withServices(runtime, ['ingest'], (host) =>
        dataSource.transaction(async (manager) => {
          await recordAuditEntry(runtime, manager, { siteId: merge.siteId, action: 'merge.undo', subject: merge.id });
          return host.get('ingest', MergeUndoer).undo(manager, merge.siteId, merge.id, COMMAND_LINE_ACTOR);
        }),
      ).catch((error: Error) =>
        Promise.reject(error instanceof CommandRejectedError ? new InputError(error.message) : error),
      );
    },
    { access: 'update' },
  );
  printResult(
    command,
    result,
    ({ encounters }) => `The merge is undone. Visits and bookings that went back: ${encounters}.`,
  );
}

export async function repairPatients({ site }: { site?: string }, command: Command): Promise<void> {
  const result = { joined: 0, patients: 0 };
  await withRuntime(
    async (runtime) => {
      const sites = site === undefined ? await runtime.sites.list() : [await runtime.sites.get(site)];
      await withServices(runtime, ['ingest'], async (host) => {
        for (const { id } of sites) {
          showStage(`Checking the journal of site ${id}`);
          const detail = await host.get('ingest', PatientRepair).repair(id);
          await recordAuditEntry(runtime, runtime.dataSource.manager, {
            siteId: id,
            action: 'patients.repair',
            subject: id,
            detail,
          });
          result.joined += detail.joined;
          result.patients += detail.patients;
        }
      });
    },
    { access: 'update' },
  );
  printResult(command, result, ({ joined, patients }) =>
    joined === 0
      ? 'The journal shows no patients who were joined wrongly.'
      : `Records split: ${joined}, into ${patients} patients.`,
  );
}
