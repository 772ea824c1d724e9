import type { EncounterFacts } from '#clinical';
import { type EncounterUpdate, writeEncounterFacts } from './encounter-facts.js';
import type { EncounterSet } from './encounter-set.js';
import { buildFactsView } from './encounter-view.js';
import { writeRegisters, getRegisterTimestamp } from './lww-registers.js';
import type { EncounterRecord } from './state.types.js';
import { isCancelledOrDeleted } from './identifier-hasher.js';

const getStart = ({ appointment }: EncounterRecord) => buildFactsView('appointment', appointment).start ?? Infinity;
const isBooked = ({ appointment }: EncounterRecord) => buildFactsView('appointment', appointment).status === 'booked';

/** Returns the occurrences of series `key` that belong to the patient of `series`. */
export function findOccurrences(records: EncounterSet, series: EncounterRecord, key: string): EncounterRecord[] {
  const patient = records.getPatient(series);
  return records
    .listBySeries(key)
    .filter(
      (candidate) =>
        candidate !== series &&
        candidate.groupKey !== key &&
        (!patient || (records.getPatient(candidate) ?? patient) === patient),
    );
}

/** Cancelling or shortening a series cancels its future occurrences, in either order of arrival. */
export function applySeriesStatus(records: EncounterSet, series: EncounterRecord, occurrence: EncounterRecord): void {
  const { status, occurrences } = series.appointment ?? {};
  const facts = occurrence.appointment;
  if (!facts) return;
  if (occurrences && occurrence.occurrence) {
    const isOver = occurrence.occurrence > occurrences[0];
    if (isOver ? isBooked(occurrence) : facts.status?.[0] === 'deleted' && facts.status[1] < occurrences[1]) {
      writeRegisters(facts, { status: isOver ? 'deleted' : 'booked' }, getRegisterTimestamp(occurrences));
    }
  }
  if (status && isCancelledOrDeleted(status[0]) && isBooked(occurrence) && getStart(occurrence) >= status[1]) {
    writeRegisters(facts, { status: status[0] }, getRegisterTimestamp(status));
  }
  records.markChanged(occurrence);
}

/**
 * Cancelling a parent appointment cancels the patient's appointments under it. A parent with its own start
 * time may be just the first appointment, so its children are kept.
 */
export function applyParentAppointmentStatus(
  records: EncounterSet,
  appointment: EncounterRecord,
  { facts, source }: EncounterUpdate,
): void {
  const patient = records.getPatient(appointment);
  const isBookedUnder = ({ bookedUnderKey }: EncounterRecord) =>
    !!bookedUnderKey && appointment.keys.includes(bookedUnderKey);
  const parent = appointment.bookedUnderKey ? records.findByKey(appointment.bookedUnderKey) : undefined;
  const isOnlyParent = (candidate: EncounterRecord) =>
    getStart(candidate) === Infinity && records.getPatient(candidate) === patient;
  if (parent && isOnlyParent(parent)) applySeriesStatus(records, parent, appointment);
  const children = isCancelledOrDeleted(facts.status) ? records.listByPatient(patient).filter(isBookedUnder) : [];
  if (children.length === 0) return;
  if (isOnlyParent(appointment)) for (const child of children) applySeriesStatus(records, appointment, child);
  else if (children.some(isBooked)) source.warn('Other appointments were booked under this one; they were kept');
}

/**
 * Applies a series message that has no repeat pattern to the occurrences that it refers to. Returns false if it cancels
 * the whole series.
 */
export function routeToOccurrences(
  records: EncounterSet,
  occurrences: EncounterRecord[],
  update: EncounterUpdate,
): boolean {
  const { facts, source } = update;
  const write = (candidate: EncounterRecord, changes: Partial<EncounterFacts> = {}) => {
    writeEncounterFacts(candidate, { ...update, facts: { ...facts, opens: false, ...changes } });
    records.markChanged(candidate);
  };
  const findNearest = (time: number) =>
    occurrences.reduce((best, candidate) =>
      Math.abs(getStart(candidate) - time) < Math.abs(getStart(best) - time) ? candidate : best,
    );
  const referenced = occurrences.find((candidate) => getStart(candidate) === facts.start);
  // Messages about a series tend to repeat its first time.
  const repeatsFirstStart = facts.start == null || referenced?.occurrence === 1;
  if (isCancelledOrDeleted(facts.status)) {
    if (repeatsFirstStart || !referenced) return false;
    const ended = facts.stopsSeries
      ? occurrences.filter((candidate) => getStart(candidate) >= getStart(referenced))
      : [referenced];
    for (const candidate of ended) write(candidate, { start: undefined });
    if (!facts.stopsSeries)
      source.warn('It gives the time of one occurrence of a series, so only that one was cancelled');
  } else if (facts.status && facts.status !== 'booked') {
    write(findNearest(repeatsFirstStart ? source.stamp[0] : (facts.start ?? 0)), { start: undefined });
  } else if (facts.start != null && !referenced) {
    write(findNearest(facts.start));
    source.warn('It gives a series a new time but no pattern, so only the nearest occurrence was moved');
  } else {
    const upcoming = occurrences.filter((candidate) => getStart(candidate) >= source.stamp[0]);
    for (const candidate of upcoming) write(candidate, { start: undefined, status: undefined });
  }
  return true;
}
