import type { ClinicalUpdate, EncounterStatus, PatientFacts, EncounterClass } from './clinical-update.types.js';
import { type InterpreterRequirement, resolveInterpreterRequirement } from './interpreter-requirement.js';

/** How one message or resource was read, with nothing that identifies its patient. */
export interface InspectEntry {
  kind: ClinicalUpdate['kind'];
  language: string | null;
  interpreter: InterpreterRequirement | null;
  class: EncounterClass | null;
  status: EncounterStatus | null;
  start: string | null;
  minutes: number | null;
  /** Begins with the reason, if the message was ignored or rejected. */
  warnings: string[];
}

export function toInspectEntry(update: ClinicalUpdate): InspectEntry {
  const encounter = 'encounter' in update ? update.encounter : null;
  const requirement =
    'reason' in update ? null : resolveInterpreterRequirement(getPrimaryPatient(update), encounter?.interpreterFlag);
  const start = encounter?.start ?? encounter?.expectedStart ?? encounter?.implied?.start ?? null;
  return {
    kind: update.kind,
    language: encounter?.language ?? requirement?.spoken?.language ?? null,
    interpreter: requirement?.interpreter ?? null,
    class: encounter?.class ?? encounter?.implied?.class ?? null,
    status: encounter?.status ?? encounter?.implied?.status ?? null,
    start: start === null ? null : new Date(start).toISOString().replace('.000Z', 'Z'),
    minutes: encounter?.minutes ?? encounter?.implied?.minutes ?? null,
    warnings: 'reason' in update ? [update.reason, ...update.warnings] : update.warnings,
  };
}

function getPrimaryPatient(update: ClinicalUpdate): PatientFacts | null {
  if (update.kind === 'merge') return update.merges.at(0)?.survivor ?? null;
  return 'patient' in update ? update.patient : null;
}
