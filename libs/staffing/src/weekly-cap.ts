import { getWeekday, type Interpreter, WEEKDAYS } from '#reference';
import { addDays } from '#time';
import { isSick, isWorking } from './duties.js';
import type { StaffingFacts } from './duty.types.js';
import { mergeIntervals, subtractIntervals, sumIntervalMinutes, type TimeInterval } from './time-intervals.js';

type DateBookings = Pick<StaffingFacts, 'hires' | 'absences' | 'callIns'>;

export interface WeekFacts extends StaffingFacts {
  /** The bookings of each other date in the week of `date`. */
  restOfWeek?: readonly DateBookings[];
}

/** Monday to Sunday of the week that contains `date`. */
export function listWeekDates(date: string): string[] {
  return WEEKDAYS.map((_, index) => addDays(date, index - WEEKDAYS.indexOf(getWeekday(date))));
}

/** Infinity if `person` has no cap. */
export function getWeeklyCapMinutes(person: Interpreter | undefined): number {
  return person?.employment === 'part-time' ? 60 * (person.maxWeeklyHours ?? Infinity) : Infinity;
}

export function getOrderedShifts({ hires = [] }: DateBookings, id: string): TimeInterval[] {
  return hires
    .filter((line) => line.interpreterId === id && isWorking(line) && !line.substitute)
    .flatMap(({ shifts }) => shifts);
}

const getCallIns = ({ callIns = [] }: DateBookings, id: string) =>
  callIns.filter(({ interpreterId }) => interpreterId === id);

/**
 * The most minutes that an order line for interpreter `id` may have on the date, or Infinity without a cap. It is
 * never less than the existing line has, so lowering a cap cancels nothing.
 */
export function getMaxLineMinutes(facts: WeekFacts, id: string): number {
  const capMinutes = getWeeklyCapMinutes(facts.roster.find((person) => person.id === id));
  if (capMinutes === Infinity) return capMinutes;
  const ordered = getOrderedShifts(facts, id);
  const otherHours = (facts.restOfWeek ?? [])
    .filter(({ absences }) => !isSick(absences, id))
    .flatMap((bookings) => [...getOrderedShifts(bookings, id), ...getCallIns(bookings, id)]);
  const usedMinutes = sumIntervalMinutes(
    mergeIntervals([...otherHours, ...subtractIntervals(getCallIns(facts, id), ordered)]),
  );
  return Math.max(capMinutes - usedMinutes, sumIntervalMinutes(ordered));
}

export function isWithinWeeklyCap(facts: WeekFacts, id: string, shifts: readonly TimeInterval[]): boolean {
  return sumIntervalMinutes(shifts) <= getMaxLineMinutes(facts, id);
}

/** The day file's `maximumMinutes` for interpreter `id`, if the cap leaves less than a day. */
export function getBlockLimit(facts: WeekFacts, id: string): { maximumMinutes?: number } {
  const maximumMinutes = Math.floor(getMaxLineMinutes(facts, id));
  return maximumMinutes < 24 * 60 ? { maximumMinutes } : {};
}
