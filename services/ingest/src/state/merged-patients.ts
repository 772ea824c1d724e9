import { resolveInterpreterRequirement } from '#clinical';
import { addMissing, mergeRecordKeys } from './record-set.js';
import { mergeRegisters, isAfter, type LwwRegisters, type LwwTimestamp, getRegisterValues } from './lww-registers.js';
import type { PatientPart, PatientRecord, StoredPatientFacts } from './state.types.js';

type Facts = LwwRegisters<StoredPatientFacts>;

const REQUIREMENT_FACTS = [
  'language',
  'observedLanguage',
  'guardianLanguage',
  'motherLanguage',
  'interpreterFlag',
  'communicationBarrier',
] as const;

/** Returns the parts, survivor first. A patient who was never merged has one part. */
export function getPatientParts(patient: PatientRecord): PatientPart[] {
  const { keys, looseKeys, schemes, issuers, facts, lastMessages } = patient;
  return patient.parts ?? [structuredClone({ keys, looseKeys, schemes, issuers, facts, lastMessages })];
}

/** Returns the part that stores changes made under `keys`. */
export function findPartByKeys(patient: PatientRecord, keys: string[]): PatientPart {
  const { parts } = patient;
  if (!parts) return patient;
  return keys.map((key) => parts.find((part) => part.keys.includes(key))).find(Boolean) ?? parts[0];
}

/**
 * Merges the second part into the first. They are one person under different identifier types, so this cannot be
 * undone.
 */
export function mergePatientPart(part: PatientPart, source: PatientPart): void {
  mergeRegisters(part.facts, source.facts);
  mergeRecordKeys(part, source);
  addMissing(part.issuers, source.issuers);
  part.lastMessages = { ...source.lastMessages, ...part.lastMessages };
}

/** The part that a merge retired, and those that were merged into it. */
export function findRetiredParts(parts: PatientPart[], mergeId: string): PatientPart[] {
  const later = parts.filter(({ merge }) => merge?.into === mergeId);
  return [
    ...parts.filter(({ merge }) => merge?.id === mergeId),
    ...later.flatMap(({ merge }) => findRetiredParts(parts, merge?.id ?? '')),
  ];
}

/** Recomputes a merged patient's `facts`, `issuers`, `lastMessages` and `disputed` from its parts. */
export function recomputeMergedPatient(patient: PatientRecord): void {
  const { parts } = patient;
  if (!parts) return;
  patient.disputed = undefined;
  const computeFacts = (part: PatientPart): Facts =>
    parts.reduce(
      (survivor, child) => {
        if (!child.merge || child.merge.into !== part.merge?.id) return survivor;
        const retired = computeFacts(child);
        if (hasRequirementConflict(survivor, retired) && !isAfter(survivor.language, child.merge.at))
          patient.disputed = true;
        return combineFacts(survivor, retired, child.merge.at);
      },
      { ...part.facts },
    );
  patient.facts = structuredClone(computeFacts(parts[0]));
  patient.issuers = parts.reduce((all, { issuers }) => addMissing(all, issuers), [] as string[]);
  patient.lastMessages = parts.reduce((all, { lastMessages }) => ({ ...lastMessages, ...all }), {});
  if (parts.length === 1) patient.parts = undefined;
}

/** True if both sets of facts state an interpreter requirement and the requirements differ. */
export function hasRequirementConflict(left: Facts, right: Facts): boolean {
  const [need, otherNeed] = [left, right].map((facts) => resolveInterpreterRequirement(getRegisterValues(facts)));
  if (need.interpreter === 'unknown' || otherNeed.interpreter === 'unknown') return false;
  const languages = [need, otherNeed].map(({ spoken }) => spoken?.language);
  const differ =
    need.interpreter !== otherNeed.interpreter || (languages.every(Boolean) && languages[0] !== languages[1]);
  return differ || (need.interpreter === 'needed' && !left.diedAt?.[0] !== !right.diedAt?.[0]);
}

/**
 * Last writer wins, except for the interpreter requirement. For that, the survivor's applies, or else the retired
 * record's, until the survivor is updated after `mergedAt`. An update under the retired identifier never removes it.
 */
function combineFacts(survivor: Facts, retired: Facts, mergedAt: LwwTimestamp): Facts {
  const facts = { ...survivor };
  mergeRegisters(facts, retired);
  const [needsInterpreter, isInReview] = [
    (candidate: Facts) => resolveInterpreterRequirement(getRegisterValues(candidate)).interpreter === 'needed',
    (candidate: Facts) => resolveInterpreterRequirement(getRegisterValues(candidate)).spoken?.language === null,
  ];
  const authoritative = [survivor, retired].find(needsInterpreter) ?? [survivor, retired].find(isInReview);
  for (const name of REQUIREMENT_FACTS) {
    if (!authoritative || (needsInterpreter(retired) && isAfter(retired[name], mergedAt))) continue;
    const source = isAfter(survivor[name], mergedAt) ? survivor : authoritative;
    Object.assign(facts, { [name]: source[name] ?? (name === 'language' ? facts[name] : undefined) });
  }
  if (facts.barredInterpreterIds) {
    const [, ...stamp] = facts.barredInterpreterIds;
    const barred = [survivor, retired].flatMap((candidate) => candidate.barredInterpreterIds?.[0] ?? []);
    facts.barredInterpreterIds = [[...new Set(barred)], ...stamp];
  }
  return facts;
}
