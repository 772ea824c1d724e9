import { randomUUID } from 'node:crypto';
import { type Instant, resolveInterpreterRequirement } from '#clinical';
import {
  mergePatientPart,
  hasRequirementConflict,
  findPartByKeys,
  getPatientParts,
  recomputeMergedPatient,
  findRetiredParts,
} from './merged-patients.js';
import { addMissing, type RecordSet } from './record-set.js';
import { getRegisterValues } from './lww-registers.js';
import type { PatientPart, PatientRecord, MessageContext } from './state.types.js';

/** A row of `ingest_merge`, which the console shows to administrators. */
export interface MergeEntry {
  id: string;
  /** Key of the retired identifier, which resolves to the merged patient. */
  patientKey: string;
  journalId: number;
  survivorLanguage: string | null;
  retiredLanguage: string | null;
  disputed: boolean;
}

/** Merges and splits patient records. */
export class PatientMerges {
  readonly createdMerges: MergeEntry[] = [];

  constructor(private readonly records: RecordSet<PatientRecord>) {}

  /** Applies a merge message. Both patients are kept as parts of the result, so that it can be undone. */
  merge(
    survivor: PatientRecord,
    survivorKeys: string[],
    retired: PatientRecord,
    source: MessageContext,
  ): PatientRecord {
    if (survivor === retired) return survivor;
    if (survivor.partedFrom?.some(([key, at]) => retired.keys.includes(key) && source.stamp[0] <= at)) {
      source.warn('This merge has been undone, so it was not made again');
      return survivor;
    }
    const [survivorLanguage, retiredLanguage] = [survivor, retired].map(
      ({ facts }) => resolveInterpreterRequirement(getRegisterValues(facts)).spoken?.language ?? null,
    );
    const [id, disputed] = [randomUUID(), hasRequirementConflict(survivor.facts, retired.facts)];
    this.createdMerges.push({
      id,
      patientKey: retired.keys[0],
      journalId: source.stamp[1],
      survivorLanguage,
      retiredLanguage,
      disputed,
    });
    if (disputed) source.warn('The merged records disagree about the need for an interpreter; a coordinator is asked');

    const into = findPartByKeys(survivor, survivorKeys).merge?.id;
    const [root, ...others] = getPatientParts(retired);
    for (const { merge } of others) if (merge) merge.into ??= id;
    return this.mergeRecords(survivor, retired, [
      ...getPatientParts(survivor),
      { ...root, merge: { id, at: source.stamp, into } },
      ...others,
    ]);
  }

  /** Irreversibly joins two records of one person that had different identifier types. */
  join(first: PatientRecord, second: PatientRecord): PatientRecord {
    const [left, right] = [first, second].map((record) => this.records.get(record.id) ?? record);
    if (left === right) return left;
    const [[root, ...parts], [otherRoot, ...otherParts]] = [getPatientParts(left), getPatientParts(right)];
    mergePatientPart(root, otherRoot);
    return this.mergeRecords(left, right, [root, ...parts, ...otherParts]);
  }

  /** Returns the restored patient, or null if `patient` has no merge with `mergeId`. */
  undo(patient: PatientRecord, mergeId: string, now: Instant): PatientRecord | null {
    const removedParts = findRetiredParts(patient.parts ?? [], mergeId);
    if (removedParts.length === 0) return null;
    const remainingParts = getPatientParts(patient).filter((part) => !removedParts.includes(part));
    removedParts[0].merge = undefined;
    for (const { merge } of removedParts) if (merge?.into === mergeId) merge.into = undefined;
    return this.split(patient, remainingParts, removedParts, now);
  }

  /** Moves some of the parts of `patient` to a new patient, which it returns. */
  split(
    patient: PatientRecord,
    remainingParts: PatientPart[],
    removedParts: PatientPart[],
    now: Instant,
  ): PatientRecord {
    const { sharedKeys, childKeys, moves } = patient;
    const splitPatient = this.records.create({
      facts: {},
      issuers: [],
      parts: removedParts,
      ...structuredClone({ sharedKeys, childKeys, moves }),
    });
    for (const part of removedParts) this.records.transferKeys(patient, splitPatient, part);
    patient.parts = remainingParts;
    for (const [left, right] of [
      [patient, splitPatient],
      [splitPatient, patient],
    ]) {
      (left.partedFrom ??= []).push([right.keys[0], now]);
      recomputeMergedPatient(left);
    }
    return splitPatient;
  }

  /** The first record survives, unless only the second is stored, in which case other services know its id. */
  private mergeRecords(left: PatientRecord, right: PatientRecord, parts: PatientPart[]): PatientRecord {
    const [kept, dropped] = this.records.isNew(left) && !this.records.isNew(right) ? [right, left] : [left, right];
    kept.parts = parts;
    recomputeMergedPatient(kept);
    if (dropped.sharedKeys) addMissing((kept.sharedKeys ??= []), dropped.sharedKeys);
    if (dropped.childKeys) addMissing((kept.childKeys ??= []), dropped.childKeys);
    if (dropped.moves) (kept.moves ??= []).push(...dropped.moves);
    if (dropped.partedFrom) (kept.partedFrom ??= []).push(...dropped.partedFrom);
    this.records.retire(dropped, kept);
    return kept;
  }
}
