import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { CommandRejectedError } from '#events';
import { MergeRow } from '#tables/ingest';
import type { SiteState } from '../state/site-state.js';
import { StateEditor } from '../state/state-editor.js';
import type { EncounterRecord, PatientRecord } from '../state/state.types.js';
import { sanitizeText } from '../storage/sql-transaction.js';

/** Splits a merged patient. Each resulting patient gets the data sent under their own identifiers. */
@Injectable()
export class MergeUndoer {
  constructor(private readonly editor: StateEditor) {}

  /** Returns the number of encounters that were returned to the retired patient. */
  undo(manager: EntityManager, siteId: string, id: string, by: string): Promise<{ encounters: number }> {
    return this.editor.edit(manager, siteId, async (state) => {
      const merge = await manager.findOneBy(MergeRow, { id, siteId });
      if (!merge) throw new CommandRejectedError('This site has no such merge');
      if (merge.undoneAt) throw new CommandRejectedError('This merge has been undone already');
      await state.loadByIds({ patientKeys: [merge.patientKey] });
      const patient = state.patients.records.findByKey(merge.patientKey);
      const splitPatient = patient && state.patients.merges.undo(patient, merge.id, state.now.getTime());
      if (!patient || !splitPatient) throw new CommandRejectedError('These patients are no longer kept');
      await manager.update(MergeRow, { id }, { undoneAt: state.now, undoneBy: sanitizeText(by) });
      const belongsToSplitPatient = (owner: EncounterRecord['owner']) =>
        splitPatient.keys.includes(owner.patientKey?.[0] ?? '');
      return { encounters: transferEncounters(state, patient, splitPatient, belongsToSplitPatient) };
    });
  }
}

/**
 * Moves the encounters whose owner satisfies the predicate to the new patient and returns their count. An appointment
 * and its check-in are split first if only one of them moves.
 */
export function transferEncounters(
  { encounters: { records } }: SiteState,
  patient: PatientRecord,
  splitPatient: PatientRecord,
  belongsToSplitPatient: (owner: EncounterRecord['owner']) => boolean,
): number {
  for (const candidate of records.listByPatient(patient)) {
    if (candidate.checkIn && belongsToSplitPatient(candidate.checkIn.owner) !== belongsToSplitPatient(candidate.owner))
      records.detachCheckIn(candidate);
  }
  const transferred = records.listByPatient(patient).filter(({ owner }) => belongsToSplitPatient(owner));
  for (const encounter of transferred) {
    if (encounter.owner.patientId) encounter.owner.patientId[0] = splitPatient.id;
    records.addToIndex(encounter);
    records.markChanged(encounter);
  }
  return transferred.length;
}
