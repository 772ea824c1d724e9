import { HOUR_MS, MINUTE_MS } from '#time';
import { type EncounterView, isCancelled, SAME_DAY_MS, buildFactsView } from './encounter-view.js';
import { hasCommonScheme } from './record-set.js';
import type { EncounterRecord } from './state.types.js';
import type { IdentityKeys } from './identifier-hasher.js';

/** Reduction of the match cost for each matching attribute (encounter number, location). */
const EVIDENCE_BONUS_MS = 30 * MINUTE_MS;

/** Resources with different FHIR ids are distinct, even if they share an identifier. */
export function isOtherResource({ keys, identifiers, scheme }: IdentityKeys, record: EncounterRecord): boolean {
  return identifiers.at(0)?.role === 'resource' && record.schemes.includes(scheme) && !record.keys.includes(keys[0]);
}

/** Whether two encounters of one patient are the same visit, or the same appointment, as two feeds report it. */
export function isCrossFeedDuplicate(left: EncounterRecord, right: EncounterRecord): boolean {
  if (left.isOrder || right.isOrder) return false;
  if (left.groupKey && left.groupKey === right.groupKey) return left.namespace === right.namespace;
  if (hasCommonScheme(left, right)) return false;
  return (['visit', 'appointment'] as const).some((kind) => {
    if (!left[kind] || !right[kind]) return false;
    const [view, otherView] = [buildFactsView(kind, left[kind]), buildFactsView(kind, right[kind])];
    const isSameTime = view.start !== null && view.start === otherView.start && !view.isHidden && !otherView.isHidden;
    return isSameTime && view.class === otherView.class && isCancelled(view) === isCancelled(otherView);
  });
}

/**
 * Returns the cost of treating an encounter as the check-in of an appointment. Both may be in the same record. Lower is
 * better. Without enough evidence it is Infinity, because a false match ends an appointment, while a missed match only
 * duplicates a request.
 */
export function computeCheckInCost(arrival: EncounterRecord, appointmentRecord: EncounterRecord): number {
  if (!arrival.visit || !appointmentRecord.appointment || appointmentRecord.isOrder) return Infinity;
  const [visit, appointment] = [
    buildFactsView('visit', arrival.visit),
    buildFactsView('appointment', appointmentRecord.appointment),
  ];
  const isJoined = arrival === appointmentRecord;
  if (visit.isHidden || appointment.isHidden || isCancelled(visit)) return Infinity;
  if (!isJoined && visit.class !== 'outpatient') return Infinity;

  const visitKeys = getLooseKeys(arrival, 'visit');
  const shared = getLooseKeys(appointmentRecord, 'appointment').filter((key) => visitKeys.includes(key));
  const at = visit.start ?? visit.end;
  const earlyMs = appointment.start === null || at === null ? null : appointment.start - at;
  const referencesAppointment = shared.some((key) => key !== appointmentRecord.visitNumberKey);
  // A planned encounter follows its appointment's time.
  if (visit.status === 'booked' && (referencesAppointment || isJoined))
    return Math.min(Math.abs(earlyMs ?? 0), SAME_DAY_MS) - 2 * SAME_DAY_MS;
  if (referencesAppointment)
    return Math.abs(earlyMs ?? 0) <= SAME_DAY_MS ? Math.abs(earlyMs ?? 0) - 2 * SAME_DAY_MS : Infinity;
  if (earlyMs === null || (!isJoined && isCancelled(appointment))) return Infinity;

  const hasOwnNumber =
    !!appointmentRecord.visitNumberKey && arrival.schemes.some((scheme) => scheme.startsWith('visit hl7-visit'));
  const identifierScore = shared.length > 0 ? 1 : hasOwnNumber ? -1 : 0;
  // After check-in, a different location is not evidence against the match.
  const locationScore = isJoined
    ? Math.abs(compareLocations(visit, appointment))
    : compareLocations(visit, appointment);
  const evidence = identifierScore + locationScore;
  if (evidence < 0) return Infinity;
  const earliest = [HOUR_MS, 3 * HOUR_MS, SAME_DAY_MS][evidence];
  const latest = evidence === 2 ? SAME_DAY_MS : Math.max(HOUR_MS, (appointment.minutes ?? 0) * MINUTE_MS);
  const endedEarly = visit.end === null || visit.class !== 'outpatient' ? 0 : (appointment.start ?? 0) - visit.end;
  const fits = earlyMs <= earliest && -earlyMs <= latest && endedEarly <= (evidence > 0 ? HOUR_MS : 0);
  return fits ? Math.abs(earlyMs) - evidence * EVIDENCE_BONUS_MS : Infinity;
}

function getLooseKeys({ looseKeys }: EncounterRecord, side: EncounterView['kind']): string[] {
  return looseKeys.flatMap(([key, scheme]) => (scheme.startsWith(side) ? [key] : []));
}

/** Returns 1 for the same unit, -1 for a different unit or facility, and 0 if either unit is unknown. */
function compareLocations(left: EncounterView, right: EncounterView): number {
  const normalizeName = (text: string | null | undefined) =>
    text
      ?.toLowerCase()
      .replace(/[^\p{L}\p{N}]+/gu, ' ')
      .trim() ?? '';
  const [facility, otherFacility] = [left, right].map(({ place }) => normalizeName(place?.facility));
  if (facility && otherFacility && facility !== otherFacility) return -1;
  const [unit, otherUnit] = [left, right].map(({ place }) => normalizeName(place?.unit));
  if (unit === '' || otherUnit === '') return 0;
  return `${unit} `.startsWith(`${otherUnit} `) || `${otherUnit} `.startsWith(`${unit} `) ? 1 : -1;
}
