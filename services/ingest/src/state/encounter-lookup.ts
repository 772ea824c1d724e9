import type { Instant } from '#clinical';
import type { EncounterUpdate } from './encounter-facts.js';
import type { EncounterSet } from './encounter-set.js';
import { isCancelled, SAME_DAY_MS, buildFactsView } from './encounter-view.js';
import { computeExpiry } from './request-projection.js';
import type { EncounterRecord, PatientRecord } from './state.types.js';
import type { IdentityKeys } from './identifier-hasher.js';

/** A patient's visits that have begun and not ended. */
export function findOpenEncounters(
  records: EncounterSet,
  patient: PatientRecord | null,
  now: Instant,
): EncounterRecord[] {
  return records.listByPatient(patient).filter((candidate) => {
    const view = buildFactsView('visit', candidate.visit);
    return (
      candidate.visit &&
      view.status === 'active' &&
      !view.isUnconfirmed &&
      !view.isHidden &&
      computeExpiry(view, candidate) > now
    );
  });
}

/** Returns the patient's only open encounter that is consistent with an update that has no identifier. */
export function findSoleOpenEncounter(records: EncounterSet, { facts, patient }: EncounterUpdate, now: Instant) {
  const matches = findOpenEncounters(records, patient, now).filter((candidate) => {
    const view = buildFactsView('visit', candidate.visit);
    const changesClass = facts.status === 'active';
    return (changesClass || (facts.class ?? view.class) === view.class) && (facts.start ?? view.start) === view.start;
  });
  return matches.length === 1 ? matches[0] : undefined;
}

/**
 * Partitions the encounters with one number into those that the update refers to and those of other patients. A newborn
 * may use the mother's number. An encounter that was only registered to the wrong patient keeps its time and location.
 */
export function partitionByPatient(
  records: EncounterSet,
  { facts, patient, source }: EncounterUpdate,
  { keys }: IdentityKeys,
  numbered: EncounterRecord[],
): { named: EncounterRecord[]; apart: EncounterRecord[] } {
  const others = numbered.filter((candidate) => patient && (records.getPatient(candidate) ?? patient) !== patient);
  if (others.length === 0 || source.format !== 'hl7' || facts.renumbers) return { named: numbered, apart: [] };
  const shared = findBySharedNumber(records, patient, keys[0]);
  const apart = others.filter((candidate) => {
    if (shared.length > 0) return true;
    const view = buildFactsView('visit', candidate.visit);
    if (facts.isPlan || view.status === 'booked' || isCancelled(view)) return false;
    const isElsewhere =
      facts.opens && candidate.openedBy !== undefined && (facts.location ?? view.location) !== view.location;
    return isElsewhere || (facts.start != null && view.start !== null && facts.start !== view.start);
  });
  return { named: [...numbered.filter((candidate) => !apart.includes(candidate)), ...shared], apart };
}

/** A key resolves to only one encounter, so a shared number is searched for among the patient's encounters. */
export function findBySharedNumber(records: EncounterSet, patient: PatientRecord | null, key: string) {
  return records.listByPatient(patient).filter((candidate) => candidate.sharesNumber && candidate.keys.includes(key));
}

/** Returns the arrival's start if it is a new encounter that reuses the identifiers of `earlier`, or else null. */
export function getNewEncounterStart({ facts, source }: EncounterUpdate, earlier: EncounterRecord): Instant | null {
  if (!facts.opens || earlier.openedBy === undefined) return null;
  const view = buildFactsView('visit', earlier.visit);
  if (view.status === 'booked' || view.start === null || source.stamp[0] < view.lastHeardAt) return null;
  const start = facts.start ?? facts.implied?.start ?? null;
  // Without a visit number, an arrival is a new visit if it began at another time, unless it is the ED's admission.
  const isAdmission = view.class === 'emergency' && facts.class === 'inpatient' && view.status === 'active';
  if (facts.unnumbered && start !== null && start !== view.start) return isAdmission ? null : start;

  // One number can serve a whole course of treatment, and even repeat its first day's time.
  if (facts.registeredAt === undefined || view.class === 'inpatient') return null;
  if (facts.start != null && facts.start > view.start) {
    return facts.start > Math.min(view.end ?? Infinity, view.start + SAME_DAY_MS) ? facts.start : null;
  }
  const isAnotherDay = facts.registeredAt - view.start > SAME_DAY_MS;
  return isAnotherDay && view.class === 'outpatient' && facts.end == null ? facts.registeredAt : null;
}

/** An ED's own system reports a discharge when a patient leaves it for the ward, which must not end the stay. */
export function isLeavingEmergency({ facts, source }: EncounterUpdate, encounter: EncounterRecord): boolean {
  if (facts.status !== 'finished' || facts.class !== 'emergency') return false;
  const [visitClass, admittedAt = 0] = encounter.visit?.class ?? [];
  if (visitClass !== 'inpatient' || (facts.end ?? Infinity) > admittedAt + SAME_DAY_MS / 2) return false;
  source.warn('It discharges an admitted patient from the ED; the stay was kept');
  return true;
}
