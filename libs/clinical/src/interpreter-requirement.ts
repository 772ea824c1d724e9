import type { RecordedLanguage, PatientFacts, EncounterClass } from './clinical-update.types.js';

export type InterpreterRequirement = 'needed' | 'not-needed' | 'unknown';
export type LanguageFacts = Pick<
  PatientFacts,
  'language' | 'observedLanguage' | 'guardianLanguage' | 'interpreterFlag' | 'communicationBarrier'
> & { motherLanguage?: RecordedLanguage | null };

/**
 * Decides by the interpreter flag, else a communication barrier, else the language. An unresolved language never counts
 * as English.
 */
export function resolveInterpreterRequirement(
  facts: LanguageFacts | null,
  encounterFlag?: boolean | null,
): { spoken: RecordedLanguage | null; interpreter: InterpreterRequirement } {
  const guardian = chooseSpokenLanguage(facts?.guardianLanguage ?? null, facts?.motherLanguage ?? null);
  const patientLanguage = chooseSpokenLanguage(facts?.language ?? null, facts?.observedLanguage ?? null);
  const spoken = chooseSpokenLanguage(patientLanguage, guardian);
  const flag = encounterFlag ?? facts?.interpreterFlag ?? (facts?.communicationBarrier ? true : null);
  const needed = flag ?? (spoken?.language ? spoken.language !== 'en' : null);
  return { spoken, interpreter: needed === null ? 'unknown' : needed ? 'needed' : 'not-needed' };
}

function chooseSpokenLanguage(
  primary: RecordedLanguage | null,
  secondary: RecordedLanguage | null,
): RecordedLanguage | null {
  if (!primary || !secondary) return primary ?? secondary;
  if (secondary.language === 'en') return primary;
  return primary.language === 'en' || (primary.language === null && secondary.language !== null) ? secondary : primary;
}

/** Whether `request` is an inpatient admission, and not one session booked or ordered for an inpatient. */
export function isInpatientAdmission(request: {
  kind: 'visit' | 'appointment';
  class: EncounterClass;
  minutes: number | null;
}): boolean {
  return request.kind === 'visit' && request.class === 'inpatient' && request.minutes === null;
}
