import type { ClinicalUpdate, PatientFacts, ClinicalChange, UpdateContent } from './clinical-update.types.js';

/** Returns the changes of `update` in the order to apply them. */
export function listClinicalChanges(update: ClinicalUpdate): ClinicalChange[] {
  if ('reason' in update) return update.also ?? [];
  return update.also ? [update, ...update.also] : [update];
}

export function listChangedPatients(change: ClinicalChange): PatientFacts[] {
  if (change.kind === 'merge') return change.merges.flatMap(({ survivor, retired }) => [survivor, retired]);
  return change.patient ? [change.patient] : [];
}

/** Wraps `changes`, which must not be empty, as the content of one update. */
export function toUpdateContent(changes: ClinicalChange[]): UpdateContent {
  const [first, ...also] = changes;
  if (first.kind === 'move') return { kind: 'patient', patient: first.patient, also: changes };
  return also.length > 0 ? { ...first, also } : first;
}
