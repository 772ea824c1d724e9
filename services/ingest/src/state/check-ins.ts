import type { EncounterSet } from './encounter-set.js';
import { computeCheckInCost } from './encounter-matcher.js';
import { isCancelled, buildFactsView } from './encounter-view.js';
import type { EncounterRecord } from './state.types.js';

/**
 * Detaches and returns the check-in if it no longer matches, e.g. after a reschedule or a discharge before the start.
 */
export function detachMismatchedCheckIn(
  records: EncounterSet,
  appointment: EncounterRecord,
): EncounterRecord | undefined {
  if (!appointment.checkIn) return undefined;
  const visit = buildFactsView('visit', appointment.visit);
  // A cancelled check-in leaves the appointment unchanged, and an admission replaces the appointment.
  if (isCancelled(visit) || visit.class !== 'outpatient') return undefined;
  return computeCheckInCost(appointment, appointment) === Infinity ? records.detachCheckIn(appointment) : undefined;
}

/** Joins an encounter or appointment to its lowest-cost counterpart. A record displaced by this is matched again. */
export function matchCheckIn(records: EncounterSet, record: EncounterRecord, candidates: EncounterRecord[]): void {
  const eligible = candidates.filter((remaining) => remaining !== record && !records.retired.has(remaining));
  if (eligible.length === 0 || (record.visit && record.appointment)) return;
  const getMatchCost = (candidate: EncounterRecord) =>
    record.visit ? computeCheckInCost(record, candidate) : computeCheckInCost(candidate, record);
  const getCurrentCost = (candidate: EncounterRecord) =>
    !candidate.visit || !candidate.appointment
      ? Infinity
      : candidate.checkIn
        ? computeCheckInCost(candidate, candidate)
        : -Infinity;
  const best = eligible
    .map((candidate) => ({ other: candidate, misfit: getMatchCost(candidate) }))
    .filter(({ other: candidate, misfit: cost }) => cost < getCurrentCost(candidate))
    .sort((left, right) => left.misfit - right.misfit)
    .at(0)?.other;
  if (!best) return;
  const arrival = records.detachCheckIn(best);
  const [counterpart, displaced] = record.visit ? [best, arrival] : [arrival ?? best, arrival && best];
  const joined = records.join(counterpart, record);
  if (displaced)
    matchCheckIn(
      records,
      displaced,
      eligible.filter((remaining) => remaining !== joined),
    );
}
