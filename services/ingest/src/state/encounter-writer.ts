import { DAY_MS } from '#time';
import { matchCheckIn, detachMismatchedCheckIn } from './check-ins.js';
import { type EncounterUpdate, writeEncounterFacts } from './encounter-facts.js';
import type { EncounterSet } from './encounter-set.js';
import { isCrossFeedDuplicate, isOtherResource } from './encounter-matcher.js';
import { getStartDifferenceMs, SAME_DAY_MS, buildFactsView, getEncounterView } from './encounter-view.js';
import type { PatientMerges } from './patient-merges.js';
import { addMissing, hasCommonScheme } from './record-set.js';
import type { EncounterRecord, PatientRecord } from './state.types.js';
import { getAnchorTime, type IdentityKeys, canMatchCheckIn } from './identifier-hasher.js';

/** A patient's encounters are loaded if they start within this distance of a change's time. */
export const MATCH_WINDOW_MS = DAY_MS;

/** Writes an update to its record, and joins the record with duplicates and with its check-in or appointment. */
export class EncounterWriter {
  constructor(
    private readonly records: EncounterSet,
    private readonly merges: PatientMerges,
  ) {}

  /** Joins the encounters that became duplicates when their patients were merged. */
  joinDuplicates(merged: Iterable<PatientRecord>): void {
    for (const patient of new Set(merged)) {
      for (const encounter of this.records.listByPatient(patient)) {
        if (!this.records.retired.has(encounter))
          this.joinNeighbours(encounter, this.records.listByPatient(patient), true);
      }
    }
  }

  /** If `keys` is null, the update's identifiers are not assigned to the record. */
  write(target: EncounterRecord, update: EncounterUpdate, keys: IdentityKeys | null, excluded: EncounterRecord[] = []) {
    const { records } = this;
    const { kind, facts } = update;
    const isNew = !target.visit && !target.appointment;
    writeEncounterFacts(target, update);
    records.addToIndex(target);
    records.markChanged(target);
    if (!keys) return target;

    const numbered = records
      .findByLooseKeys(keys)
      .filter(
        (candidate) => candidate !== target && !excluded.includes(candidate) && !isOtherResource(keys, candidate),
      );
    records.assignKeys(target, keys);
    if (kind === 'visit' && target.checkIn) addMissing(target.checkIn.keys, keys.keys);
    let encounter = target;
    for (const neighbour of numbered) encounter = this.joinByLooseKey(encounter, neighbour, kind);

    const detached = detachMismatchedCheckIn(records, encounter);
    if (detached && kind === 'visit') encounter = detached;
    if (!isNew && !canMatchCheckIn(kind, facts)) return encounter;
    const anchor = getAnchorTime(facts);
    const patient = records.getPatient(encounter);
    const isNear = (candidate: EncounterRecord) =>
      anchor !== null && Math.abs((getEncounterView(candidate).start ?? Infinity) - anchor) <= MATCH_WINDOW_MS;
    const nearby = records
      .listByPatient(patient)
      .filter((candidate) => candidate !== encounter && !excluded.includes(candidate) && isNear(candidate));
    if (nearby.length + numbered.length === 0) return encounter;
    const ownNumbered = numbered.filter(
      (candidate) => !patient || (records.getPatient(candidate) ?? patient) === patient,
    );
    this.joinNeighbours(encounter, [...new Set([...nearby, ...ownNumbered])], isNew);
    return records.get(encounter.id) ?? encounter;
  }

  /**
   * Joins records that two feeds identify by the same value. Values can collide, so records of different patients must
   * also have the same start.
   */
  private joinByLooseKey(
    record: EncounterRecord,
    neighbour: EncounterRecord,
    kind: EncounterUpdate['kind'],
  ): EncounterRecord {
    if (
      this.records.retired.has(neighbour) ||
      record === neighbour ||
      getEncounterView(neighbour).isHidden !== getEncounterView(record).isHidden
    )
      return record;
    const [patient, otherPatient] = [record, neighbour].map((candidate) => this.records.getPatient(candidate));
    const [start, otherStart] = [record, neighbour].map((candidate) => getEncounterView(candidate).start);
    const isSameTime = start !== null && start === otherStart;
    if (patient && otherPatient && patient !== otherPatient) {
      if (!isSameTime || hasCommonScheme(patient, otherPatient)) return record;
      this.merges.join(otherPatient, patient);
    }
    const sharesScheme = record.schemes.some((scheme) => scheme.startsWith(kind) && neighbour.schemes.includes(scheme));
    if (!neighbour[kind] || sharesScheme) return record;
    // Two facilities may each give a visit the same number.
    const areNumbered = [record, neighbour].every(({ schemes }) =>
      schemes.some((scheme) => scheme.startsWith('visit hl7-visit')),
    );
    const [visit, otherVisit] = [record, neighbour].map((candidate) => buildFactsView('visit', candidate.visit));
    const differ =
      getStartDifferenceMs(visit, otherVisit) > SAME_DAY_MS ||
      (visit.class === 'outpatient') !== (otherVisit.class === 'outpatient');
    if (kind === 'visit' && areNumbered && differ && !visit.isUnconfirmed && !otherVisit.isUnconfirmed) return record;
    // Several appointments can share the number of a visit.
    const isOwnId = ([key, scheme]: [string, string]) =>
      scheme.startsWith(kind) &&
      key !== record.visitNumberKey &&
      key !== neighbour.visitNumberKey &&
      neighbour.looseKeys.some(([candidate]) => candidate === key);
    return kind === 'visit' || isSameTime || record.looseKeys.some(isOwnId)
      ? this.records.join(neighbour, record)
      : record;
  }

  private joinNeighbours(record: EncounterRecord, neighbours: EncounterRecord[], includeDuplicates: boolean): void {
    const others = neighbours.filter((candidate) => candidate !== record && !this.records.retired.has(candidate));
    const duplicate = includeDuplicates
      ? others.find((neighbour) => isCrossFeedDuplicate(record, neighbour))
      : undefined;
    matchCheckIn(this.records, duplicate ? this.records.join(duplicate, record) : record, others);
  }
}
