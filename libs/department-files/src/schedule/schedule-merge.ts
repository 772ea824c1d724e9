import { type DatedShift, getWeekday, type Hours, type Interpreter, toMinuteOfDay, type WeeklyHours } from '#reference';
import { addDays, formatMinuteOfDay, isInDateRange } from '#time';
import { getMinutesUntil } from '../time-range.js';
import type { ScheduleEntry } from './schedule.types.js';

/** Stored dates older than this are dropped on import, so that a roster entry does not grow without bound. */
const RETENTION_DAYS = 400;

export interface ScheduledDay {
  shifts: DatedShift[];
  isLeave: boolean;
}

function toMinuteRange({ from, to }: Hours): [number, number] {
  const start = toMinuteOfDay(from);
  return [start, start + getMinutesUntil(start, toMinuteOfDay(to))];
}

function subtractLeave(shift: DatedShift, leave: Hours): DatedShift[] {
  const [[start, end], [leaveStart, leaveEnd]] = [shift, leave].map(toMinuteRange);
  const parts = [
    [start, Math.min(end, leaveStart)],
    [Math.max(start, leaveEnd), end],
  ];
  return parts
    .filter(([from, to]) => from < to && from < 1440)
    .map(([from, to]) => ({ ...shift, from: formatMinuteOfDay(from), to: formatMinuteOfDay(to % 1440 || 1440) }));
}

/** Combines one person's `entries` by date. Repeated shifts count once, and leave is taken out of the shifts. */
export function combineEntries(entries: readonly ScheduleEntry[]): Map<string, ScheduledDay> {
  const days = new Map<string, ScheduledDay>();
  for (const [date, dateEntries] of Map.groupBy(entries, (entry) => entry.date)) {
    const byHours = new Map(dateEntries.flatMap(({ shifts }) => shifts).map((shift) => [shift.from + shift.to, shift]));
    const leaves = dateEntries.flatMap(({ leave }) => leave ?? []);
    const shifts = leaves.reduce(
      (remaining, { hours }) => (hours ? remaining.flatMap((shift) => subtractLeave(shift, hours)) : []),
      [...byHours.values()].sort((left, right) => left.from.localeCompare(right.from)),
    );
    days.set(date, { shifts, isLeave: leaves.length > 0 && shifts.length === 0 });
  }
  return days;
}

function findMostFrequent(lists: Hours[][]): Hours[] | undefined {
  const groups = [...Map.groupBy(lists, (list) => JSON.stringify(list)).values()];
  return groups.sort((left, right) => right.length - left.length).at(0)?.[0];
}

/** Returns the most frequent hours of each weekday. A weekday with nothing but leave gets the person's usual hours. */
export function inferWeeklyHours(days: ReadonlyMap<string, ScheduledDay>): WeeklyHours {
  const listHours = (list: [string, ScheduledDay][]) =>
    list.filter(([, day]) => !day.isLeave).map(([, day]) => day.shifts.map(({ from, to }) => ({ from, to })));
  const usual = findMostFrequent(listHours([...days]).filter((hours) => hours.length > 0)) ?? [];
  const weeklyHours: WeeklyHours = {};
  for (const [weekday, list] of Map.groupBy(days, ([date]) => getWeekday(date))) {
    const hours = findMostFrequent(listHours(list)) ?? usual;
    if (hours.length > 0) weeklyHours[weekday] = hours;
  }
  return weeklyHours;
}

/** Returns the dated shifts and time off of `stored` after `days` replace what it had on those dates. */
export function mergeScheduledDays(
  stored: Pick<Interpreter, 'datedShifts' | 'timeOff'>,
  days: ReadonlyMap<string, ScheduledDay>,
  today: string,
): Pick<Interpreter, 'datedShifts' | 'timeOff'> {
  const oldestDate = addDays(today, -RETENTION_DAYS);
  // An import stores leave as one day of time off with no shifts. Only such time off is withdrawn by a later import.
  const isWithdrawn = (date: string) => {
    return stored.datedShifts?.[date]?.length === 0 && (date < oldestDate || (days.get(date)?.shifts.length ?? 0) > 0);
  };
  const timeOff = stored.timeOff.filter(({ from, to }) => from !== to || !isWithdrawn(from));
  const datedShifts = Object.fromEntries(
    Object.entries(stored.datedShifts ?? {}).filter(([date]) => date >= oldestDate),
  );
  for (const [date, { shifts, isLeave }] of days) {
    // A shift with unchanged hours keeps the location that the coordinator gave it.
    const findStored = ({ from, to }: Hours) =>
      stored.datedShifts?.[date]?.find((old) => old.from === from && old.to === to);
    datedShifts[date] = shifts.map((shift) => ({ ...findStored(shift), ...shift }));
    if (isLeave && !timeOff.some((range) => isInDateRange(range, date))) timeOff.push({ from: date, to: date });
  }
  return { datedShifts, timeOff: timeOff.sort((left, right) => left.from.localeCompare(right.from)) };
}
