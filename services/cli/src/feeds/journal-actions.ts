import type { Command } from 'commander';
import { decodeBytes } from '#hl7';
import { InputError } from '#input';
import type { JournalRow } from '#tables/ingest';
import { recordAuditEntry } from '../command-audit.js';
import { applyIngestBacklogOrWarn } from '../host/ingest-backlog.js';
import { withRuntime } from '../host/runtime.js';
import { sanitizeForTerminal, printResult } from '../output.js';
import { type JournalFilter, buildJournalQuery, readPages } from './journal-query.js';
import { printList } from './list-printer.js';
import { showStage } from '../command-progress.js';

/** The site's live messages are blocked while a batch is reprocessed. */
const REPROCESS_BATCH_SIZE = 200;

export function listJournal(flags: JournalFilter & { limit?: number }, command: Command): Promise<void> {
  return withRuntime(
    async (runtime) => {
      const { dataSource, sites } = runtime;
      await applyIngestBacklogOrWarn(runtime);
      if (flags.site !== undefined) await sites.get(flags.site);
      async function* readEntries() {
        for await (const rows of readPages(buildJournalQuery(dataSource.manager, flags), flags.limit))
          yield* rows.map(toJournalEntry);
      }
      await printList(command, readEntries(), {
        header: ['Id', 'Received (UTC)', 'Site', 'Feed', 'Type', 'Control id', 'Status', 'Reason or warning'],
        toRow: (entry) => [
          ...[entry.id, entry.receivedAt.slice(0, 19).replace('T', ' '), entry.siteId, entry.feedId],
          ...[entry.type, entry.controlId, entry.status, entry.reason ?? entry.warnings.at(0) ?? null],
        ],
        whenEmpty: 'No messages.',
      });
    },
    { access: 'read' },
  );
}

export function showEntry(id: number, { raw }: { raw?: boolean }, command: Command): Promise<void> {
  return withRuntime(
    async (runtime) => {
      const { dataSource, keyring } = runtime;
      const row = await buildJournalQuery(dataSource.manager, {})
        .addSelect('entry.body')
        .where('entry.id = :id', { id })
        .getOne();
      if (!row) throw new InputError(`the journal has no message ${id}`);
      // Audit first, so that no message is shown without an audit entry.
      if (raw)
        await recordAuditEntry(runtime, dataSource.manager, {
          siteId: row.siteId,
          action: 'journal.view',
          subject: row.id,
        });
      const message = raw ? decodeBytes(await keyring.decrypt(row.body), row.characterSet) : undefined;
      printResult(command, { ...toJournalEntry(row), message }, ({ message: text, warnings, ...fields }) =>
        [
          ...Object.entries(fields).flatMap(([name, value]) => (value ? `${name.padEnd(12)}${value}` : [])),
          ...warnings.map((warning) => `${'warning'.padEnd(12)}${warning}`),
          ...(text === undefined ? [] : ['', ...text.split(/[\r\n]+/)]),
        ]
          .map(sanitizeForTerminal)
          .join('\n'),
      );
    },
    { access: raw ? 'update' : 'read' },
  );
}

export async function reprocessJournal(ids: number[], filter: JournalFilter, command: Command): Promise<void> {
  const { JournalReprocessor } = await import('#services/ingest');
  const { withServices } = await import('../host/service-host.js');
  const counts = { applied: 0, ignored: 0, rejected: 0 };
  await withRuntime(
    async (runtime) => {
      const { dataSource, sites } = runtime;
      if (filter.site !== undefined) await sites.get(filter.site);
      const query = buildJournalQuery(dataSource.manager, filter);
      if (ids.length > 0) {
        const found = await query.andWhere('entry.id = ANY(:ids)', { ids }).getMany();
        const missing = ids.find((id) => !found.some((row) => row.id === String(id)));
        if (missing) throw new InputError(`the journal has no message ${missing}`);
      } else if (!filter.status) query.andWhere("entry.status <> 'applied'");

      await withServices(runtime, ['ingest'], async (host) => {
        const reprocessor = host.get('ingest', JournalReprocessor);
        for await (const rows of readPages(query)) {
          for (const [siteId, siteRows] of Map.groupBy(rows, (row) => row.siteId)) {
            const pendingIds = siteRows.map((row) => row.id);
            while (pendingIds.length > 0) {
              const batchIds = pendingIds.splice(0, REPROCESS_BATCH_SIZE);
              const done = await dataSource.transaction((manager) => reprocessor.reprocess(manager, siteId, batchIds));
              for (const status of ['applied', 'ignored', 'rejected'] as const) counts[status] += done[status];
              showStage(`Reprocessed ${counts.applied + counts.ignored + counts.rejected} messages`);
            }
          }
        }
      });
    },
    { access: 'update' },
  );
  printResult(
    command,
    counts,
    ({ applied, ignored, rejected }) => `${applied} applied, ${ignored} ignored, ${rejected} rejected`,
  );
}

function toJournalEntry(row: JournalRow) {
  const { id, siteId, feedId, source, sender, type, controlId, status, reason, warnings, repeats } = row;
  return {
    id,
    receivedAt: row.receivedAt.toISOString(),
    siteId,
    feedId,
    source,
    sender,
    type,
    controlId,
    status,
    reason,
    warnings,
    repeats,
  };
}
