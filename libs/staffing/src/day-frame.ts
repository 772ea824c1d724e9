import type { DayFile, TimeWindow } from '#planning';
import { toMinuteOfDay, type Site } from '#reference';
import { toLocalDate, toLocalTime, formatMinuteOfDay } from '#time';
import { toTimeInterval } from './hours.js';
import { type TimeInterval, intersectIntervals } from './time-intervals.js';

/** The part of a date that a day file covers. Without `horizon`, the site's hours. */
export interface DayFrame {
  site: Site;
  date: string;
  horizon?: { start: string; end: string };
}

export function getFrameInterval({ site, date, horizon = site.settings.horizon }: DayFrame): TimeInterval {
  return toTimeInterval(date, { from: horizon.start, to: horizon.end }, site.timeZone);
}

/** Clips the intervals to `frame` and converts them to a day file's local times. */
export function toFrameWindows(frame: DayFrame, intervals: readonly TimeInterval[]): TimeWindow[] {
  const { site, horizon = site.settings.horizon } = frame;
  const bounds = getFrameInterval(frame);
  const toTimeOfDay = (instant: string) =>
    instant === bounds.from
      ? horizon.start
      : instant === bounds.to
        ? horizon.end
        : toLocalTime(new Date(instant), site.timeZone);
  return intersectIntervals(intervals, [bounds])
    .map(({ from, to }) => ({ from: toTimeOfDay(from), to: toTimeOfDay(to) }))
    .filter(({ from, to }) => from < to);
}

export type Horizon = DayFile['horizon'];

/** The site's hours; once they have begun, those from the next period on, and always at least the last period. */
export function getRemainingHorizon({ settings: { horizon }, timeZone }: Site, date: string, now: Date): Horizon {
  const time = toLocalTime(now, timeZone);
  if (toLocalDate(now, timeZone) !== date || time <= horizon.start || time >= horizon.end) return horizon;
  const { periodMinutes } = horizon;
  const periodsLeft = Math.max(1, Math.floor((toMinuteOfDay(horizon.end) - toMinuteOfDay(time)) / periodMinutes));
  const start = toMinuteOfDay(horizon.end) - periodsLeft * periodMinutes;
  return { ...horizon, start: formatMinuteOfDay(start) };
}
