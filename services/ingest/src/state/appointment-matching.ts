import type { EncounterFacts } from '#clinical';
import { sanitizeText } from '../storage/sql-transaction.js';
import type { EncounterUpdate } from './encounter-facts.js';
import type { EncounterSet } from './encounter-set.js';
import { isCancelled, buildFactsView } from './encounter-view.js';
import { addMissing } from './record-set.js';
import { isAfter, writeRegisters, getRegisterTimestamp } from './lww-registers.js';
import type { EncounterRecord } from './state.types.js';
import { isCancelledOrDeleted } from './identifier-hasher.js';

const getAppointmentView = ({ appointment }: EncounterRecord) => buildFactsView('appointment', appointment);

/** Returns the records of one appointment id: one for each patient of a group appointment. */
export function findGroupMembers(records: EncounterSet, key: string, matches: EncounterRecord[]): EncounterRecord[] {
  const seriesKey = matches.at(0)?.seriesKey ?? key;
  return [...new Set([...matches, ...records.listBySeries(seriesKey).filter(({ groupKey }) => groupKey === key)])];
}

/** True if the id comes from another application. */
export function isOtherAppointment(existing: EncounterRecord, { namespace }: EncounterFacts): boolean {
  return !!namespace && (existing.namespace ?? sanitizeText(namespace)) !== sanitizeText(namespace);
}

export function warnIfRebooked(existing: EncounterRecord, { facts, source }: EncounterUpdate): void {
  const { status, start } = getAppointmentView(existing);
  if (facts.opens && existing.openedBy !== undefined && status === 'booked' && (facts.start ?? start) !== start) {
    source.warn('It books an id that is booked for another time; the later message counts');
  }
}

export function createGroup(records: EncounterSet, key: string, members: EncounterRecord[]): void {
  for (const member of members) {
    member.groupKey = key;
    member.seriesKey ??= key;
    records.addToIndex(member);
    records.markChanged(member);
  }
}

/** Copies the time and location of `member` to a patient who was added to the group without a start time. */
export function copyGroupSlot(added: EncounterRecord, member: EncounterRecord): void {
  const { start, minutes, location, place } = getAppointmentView(member);
  writeRegisters((added.appointment ??= {}), { start, minutes, location, place }, [0, 0]);
}

/** Applies one patient's reschedule to the group members who had the same start time. */
export function rescheduleGroup(
  records: EncounterSet,
  rescheduled: EncounterRecord,
  others: EncounterRecord[],
  update: EncounterUpdate,
) {
  const { facts, source } = update;
  for (const member of others.filter(
    (candidate) => getAppointmentView(candidate).start === getAppointmentView(rescheduled).start,
  )) {
    writeRegisters(member.appointment ?? {}, { start: facts.start, minutes: facts.minutes }, source.stamp);
    records.markChanged(member);
  }
}

/** Sets `isUnlisted` on the members that the latest complete patient list omits. Returns true if it set any. */
export function markUnlistedMembers(records: EncounterSet, members: EncounterRecord[]): boolean {
  const lists = members.flatMap(({ appointment }) =>
    appointment?.listsAllPatients ? [appointment.listsAllPatients] : [],
  );
  if (lists.length === 0) return false;
  const latest = lists.reduce((left, right) => (isAfter(right, getRegisterTimestamp(left)) ? right : left));
  const dropped = members.filter(
    ({ appointment: facts }) =>
      facts?.lastHeardAt && isAfter(latest, getRegisterTimestamp(facts.lastHeardAt)) && !facts.isUnlisted?.[0],
  );
  for (const member of dropped) {
    writeRegisters(member.appointment ?? {}, { isUnlisted: true }, getRegisterTimestamp(latest));
    records.markChanged(member);
  }
  return dropped.length > 0;
}

/**
 * Some schedulers give a rescheduled appointment a new filler id and keep only the placer id. Returns true if the
 * update refers to the last appointment with that placer id, and adds the superseded id to its `formerKeys`.
 */
export function isSameByPlacer(existing: EncounterRecord, key: string, { facts, source }: EncounterUpdate): boolean {
  const view = getAppointmentView(existing);
  const isLate = source.stamp[0] < view.lastHeardAt;
  if (isLate && existing.wasMoved && existing.openedBy === undefined) {
    addMissing((existing.formerKeys ??= []), [key]);
    return true;
  }
  const replaces = facts.moved || (isCancelledOrDeleted(facts.status) && facts.start === view.start);
  if (!replaces && !facts.opens && !isCancelled(view)) {
    source.warn("It names a booking that is not known, with the placer's id of one that is; both were kept");
  }
  if (!replaces || (isLate && !existing.wasMoved)) return false;
  if (existing.sharesPlacer && facts.start !== view.start) {
    source.warn("Several bookings have this placer's id, so none was taken for the one that was moved");
    return false;
  }
  if (facts.moved) addMissing((existing.formerKeys ??= []), isLate ? [key] : existing.keys);
  return true;
}

/** True if the update cancels only the id that the appointment had before it was rescheduled. */
export function isFormerSlotCancellation(
  appointment: EncounterRecord,
  key: string,
  { facts, source }: EncounterUpdate,
): boolean {
  if (!appointment.formerKeys?.includes(key) || !isCancelledOrDeleted(facts.status)) return false;
  const view = getAppointmentView(appointment);
  if (facts.start === view.start || isCancelled(view)) return false;
  source.warn('It cancels the id that a booking had before it was moved; the booking was kept');
  return true;
}
