import type { Interpreter } from '#api';
import { addDays, isInDateRange, toEpochDay } from '#time';
import { getKeys, WEEKDAYS } from '../text/labels';

export type DatedShift = NonNullable<Interpreter['datedShifts']>[string][number];

export interface DaySchedule {
  kind: 'weekly' | 'dated' | 'day-off' | 'time-off';
  /** Null means whenever the site is open. */
  shifts: DatedShift[] | null;
}

/** 0 for Monday. The epoch is a Thursday. */
export const getWeekdayIndex = (date: string) => (toEpochDay(date) + 3) % 7;

export function getWeeklyShifts({ weeklyHours }: Interpreter, date: string): DatedShift[] | null {
  return weeklyHours && (weeklyHours[getKeys(WEEKDAYS)[getWeekdayIndex(date)]] ?? []);
}

export function getDaySchedule(person: Interpreter, date: string): DaySchedule {
  if (person.timeOff.some((range) => isInDateRange(range, date))) return { kind: 'time-off', shifts: [] };
  const shifts = person.datedShifts?.[date];
  if (!shifts) return { kind: 'weekly', shifts: getWeeklyShifts(person, date) };
  return { kind: shifts.length > 0 ? 'dated' : 'day-off', shifts };
}

export function formatShifts(shifts: DatedShift[] | null): string {
  return shifts ? shifts.map(({ from, to }) => `${from}–${to}`).join(', ') || 'Off' : 'All opening hours';
}

/** Returns `timeOff` without `date`. A period that contains it is split. */
export function removeTimeOffDate(timeOff: Interpreter['timeOff'], date: string): Interpreter['timeOff'] {
  return timeOff
    .flatMap(({ from, to }) =>
      from <= date && date <= to
        ? [
            { from, to: addDays(date, -1) },
            { from: addDays(date, 1), to },
          ]
        : { from, to },
    )
    .filter(({ from, to }) => from <= to);
}
