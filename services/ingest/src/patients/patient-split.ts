import { getPatientParts } from '../state/merged-patients.js';
import { mergeRecordKeys } from '../state/record-set.js';
import type { SiteState } from '../state/site-state.js';
import type { PatientPart, PatientRecord } from '../state/state.types.js';
import { transferEncounters } from './merge-undoer.js';

interface ReplayEvidence {
  /** Keys of the identifiers that two patients share. */
  shared: Set<string>;
  /** Keys of the identifiers that appeared in a message together with a shared one. */
  involved: Set<string>;
  /** Journal ids of the replayed messages. */
  journalIds: Set<number>;
}

/** Splits `stored` into the patients that `replay` holds for its keys. Returns the resulting patient count. */
export function splitPatientByReplay(
  state: SiteState,
  stored: PatientRecord,
  replay: SiteState,
  evidence: ReplayEvidence,
): number {
  const ownKeys = stored.keys.filter((key) => !evidence.shared.has(key));
  // Without a shared number in the journal, two numbers may have been joined by a merge that is no longer there.
  const findReplayedPatient = (key: string) =>
    evidence.involved.has(key) ? (replay.patients.records.findByKey(key) ?? []) : [];
  const people = [...new Set(ownKeys.flatMap(findReplayedPatient))];
  if (stored.parts || people.length < 2) return 1;

  // Facts older than the journal cannot be attributed, so every patient keeps them unless the journal overrides them.
  const preJournalFacts = Object.fromEntries(
    Object.entries(stored.facts).filter(([, [, , id]]) => !evidence.journalIds.has(id)),
  );
  const buildParts = (person: PatientRecord | undefined): PatientPart[] => {
    const [root, ...merged] = person
      ? getPatientParts(person)
      : [{ keys: [], looseKeys: [], schemes: [], issuers: [], facts: {} }];
    return [{ ...root, facts: { ...structuredClone(preJournalFacts), ...root.facts } }, ...merged];
  };
  const { records } = state.encounters;
  for (const { keys, owner } of records.listByPatient(stored)) {
    const replayed = keys.map((key) => replay.encounters.records.findByKey(key)?.owner.patientKey).find(Boolean);
    if (replayed) owner.patientKey = replayed;
  }

  const first = people.find(({ keys }) => keys.includes(ownKeys[0]));
  const remainingParts = buildParts(first);
  stored.sharedKeys = stored.keys.filter((key) => evidence.shared.has(key));
  for (const person of people.filter((candidate) => candidate !== first)) {
    const splitPatient = state.patients.merges.split(stored, remainingParts, buildParts(person), state.now.getTime());
    transferEncounters(state, stored, splitPatient, ({ patientKey }) =>
      splitPatient.keys.includes(patientKey?.[0] ?? ''),
    );
  }
  const isListed = (key: string) => remainingParts.some((part) => part.keys.includes(key));
  mergeRecordKeys(remainingParts[0], { keys: stored.keys.filter((key) => !isListed(key)), looseKeys: [], schemes: [] });
  const merges = replay.patients.merges.createdMerges.filter(({ patientKey }) =>
    people.some(({ keys }) => keys.includes(patientKey)),
  );
  state.patients.merges.createdMerges.push(...merges);
  return people.length + (first ? 0 : 1);
}
