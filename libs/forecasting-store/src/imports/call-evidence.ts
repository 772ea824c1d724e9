import type { EntityManager } from 'typeorm';
import { HistoryImportRow } from '#tables/forecasting';
import { calculateHash, type ImportContext, type ImportRow, UNNAMED_VENDOR } from './import-row.js';

const CALLS_PER_COMMAND = 500;

/** Makes `provingCalls` the only evidence from `record`. Publishes nothing if they are those published last. */
export async function publishCallEvidence(
  manager: EntityManager,
  record: HistoryImportRow,
  provingCalls: ImportRow[],
  { outbox, actor }: ImportContext,
): Promise<void> {
  const calls = provingCalls.flatMap(
    ({ id, visitId, startedAt, minutes, mode, vendor, charge, vendorInterpreterId }) => {
      if (!visitId || !startedAt || !mode || mode === 'in-person') return [];
      const vendorName = vendor === UNNAMED_VENDOR ? null : vendor;
      const call = { visitId, callId: id, start: startedAt.toISOString(), minutes, mode, vendorName, charge };
      return [vendorInterpreterId ? { ...call, vendorInterpreterId } : call];
    },
  );
  const evidenceHash = calls.length === 0 ? null : calculateHash(JSON.stringify(calls));
  if (evidenceHash === record.evidenceHash) return;
  for (let offset = 0; offset === 0 || offset < calls.length; offset += CALLS_PER_COMMAND) {
    await outbox.publish(manager, 'vendor-calls.record', record.siteId, {
      importId: record.id,
      replace: offset === 0,
      calls: calls.slice(offset, offset + CALLS_PER_COMMAND),
      by: record.importedBy ?? actor,
    });
  }
  await manager.update(HistoryImportRow, { id: record.id }, { evidenceHash });
}
