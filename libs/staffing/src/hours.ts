import { type DatedShift, type Interpreter, isOpenOn, type Site, getWeekday, type WeeklyHours } from '#reference';
import { addDays, isInDateRange, MINUTE_MS, toInstant, toIsoInstant, toLocalTime } from '#time';
import {
  mergeIntervals,
  sumIntervalMinutes,
  type TimeInterval,
  createInterval,
  intersectIntervals,
} from './time-intervals.js';

const MIN_SHIFT_WITH_LUNCH_MINUTES = 6 * 60;
const QUARTER_HOUR_MS = 15 * MINUTE_MS;

/** Local hours that start on a date. A `to` before the `from` is on the next day. */
export function toTimeInterval(date: string, { from, to }: { from: string; to: string }, zone: string): TimeInterval {
  return { from: toIsoInstant(date, from, zone), to: toIsoInstant(to < from ? addDays(date, 1) : date, to, zone) };
}

/** The inverse of `toTimeInterval`. An end at midnight is 24:00. */
export function toLocalHours({ from, to }: TimeInterval, zone: string): { from: string; to: string } {
  const end = toLocalTime(new Date(to), zone);
  return { from: toLocalTime(new Date(from), zone), to: end === '00:00' ? '24:00' : end };
}

/** When interpreters work on site on a date. Empty if it is closed. */
export function getOpenHours(site: Site, date: string): TimeInterval[] {
  const { start: from, end: to } = site.settings.horizon;
  return isOpenOn(site, date) ? [toTimeInterval(date, { from, to }, site.timeZone)] : [];
}

/** The part of shifts that start on a date for which the site is open, that night included. */
export function clipToOpenHours(site: Site, date: string, shifts: readonly TimeInterval[]): TimeInterval[] {
  return intersectIntervals(shifts, [...getOpenHours(site, date), ...getOpenHours(site, addDays(date, 1))]);
}

/** The intervals of `weeklyHours` on `date`, regardless of site hours. Null means the whole date. */
export function getWeeklyIntervals(date: string, weeklyHours: WeeklyHours | null, zone: string): TimeInterval[] {
  const hours = weeklyHours ? (weeklyHours[getWeekday(date)] ?? []) : [{ from: '00:00', to: '24:00' }];
  return hours.map((window) => toTimeInterval(date, window, zone));
}

export function hasTimeOff({ timeOff }: Interpreter, date: string): boolean {
  return timeOff.some((range) => isInDateRange(range, date));
}

/**
 * The local hours that the roster gives `person` on `date`. Time off overrides dated shifts, which override the weekly
 * hours. Null means whenever the site is open.
 */
export function getScheduledHours(person: Interpreter, date: string): DatedShift[] | null {
  if (!person.active || hasTimeOff(person, date)) return [];
  return person.datedShifts?.[date] ?? (person.weeklyHours && (person.weeklyHours[getWeekday(date)] ?? []));
}

/** The scheduled hours of `person` that start on `date`, clipped to the site's open hours. */
export function getRosterShifts(site: Site, date: string, person: Interpreter): TimeInterval[] {
  const shifts = getScheduledHours(person, date)?.map((hours) => toTimeInterval(date, hours, site.timeZone));
  return shifts ? clipToOpenHours(site, date, shifts) : getOpenHours(site, date);
}

/** Where lunch falls, if it falls inside one of the shifts with work on both sides. */
export function findLunchInterval(
  site: Site,
  date: string,
  { lunch }: Interpreter,
  shifts: readonly TimeInterval[],
): TimeInterval | null {
  if (!lunch) return null;
  const length = lunch.minutes * MINUTE_MS;
  const { at } = lunch;
  const starts = at
    ? [date, addDays(date, 1)].map((day) => toInstant(day, at, site.timeZone).getTime())
    : mergeIntervals(shifts)
        .filter((shift) => sumIntervalMinutes([shift]) >= MIN_SHIFT_WITH_LUNCH_MINUTES)
        .map(({ from, to }) => (Date.parse(from) + Date.parse(to) - length) / 2)
        .map((middle) => Math.round(middle / QUARTER_HOUR_MS) * QUARTER_HOUR_MS);
  const isInside = (interval: TimeInterval) => shifts.some(({ from, to }) => from < interval.from && interval.to < to);
  return starts.map((start) => createInterval(start, start + length)).find(isInside) ?? null;
}
