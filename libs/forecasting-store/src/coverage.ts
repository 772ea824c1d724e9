import { getHourDurations, toLocalHour } from '#forecast';
import type { EpochInterval } from '#tables/forecasting';
import { addDays, HOUR_MS, toInstant, toLocalDate } from '#time';

const HALF_HOUR_MS = HOUR_MS / 2;
/** The fraction of an hour that feed intervals must cover for it to count as observed. */
const MIN_COVERED_FRACTION = 0.9;
/** A longer interval can only come from a wrong date in a message. */
const MAX_INTERVAL_MS = 10 * 366 * 24 * HOUR_MS;

/** Maps time intervals to a site's local dates and hours. */
export class SiteCalendar {
  constructor(private readonly timeZone: string) {}

  /** The parts of a span that fall on each local date. */
  splitByDate([from, to]: EpochInterval): [date: string, part: EpochInterval][] {
    const parts: [string, EpochInterval][] = [];
    const first = Math.max(from, to - MAX_INTERVAL_MS);
    for (let date = toLocalDate(new Date(first), this.timeZone); ; date = addDays(date, 1)) {
      const [start, end] = this.getDayInterval(date);
      if (Math.max(start, first) < Math.min(end, to)) parts.push([date, [Math.max(start, first), Math.min(end, to)]]);
      if (!(end < to)) return parts;
    }
  }

  /** For each local hour its length if the spans cover it, and else 0. */
  getObservedHours(date: string, intervals: EpochInterval[]): number[] {
    const lengths = getHourDurations(date, this.timeZone);
    const covered = lengths.map(() => 0);
    if (intervals.length === 0) return covered;
    const [start, end] = this.getDayInterval(date);
    const hasNoClockChange = end - start === lengths.length * HOUR_MS;
    for (let from = start; from < end; from += HALF_HOUR_MS) {
      const hour = hasNoClockChange
        ? Math.floor((from - start) / HOUR_MS)
        : toLocalHour(new Date(from), this.timeZone).hour;
      for (const interval of intervals) {
        covered[hour] += Math.max(0, Math.min(from + HALF_HOUR_MS, interval[1]) - Math.max(from, interval[0]));
      }
    }
    return lengths.map((length, hour) => (covered[hour] >= MIN_COVERED_FRACTION * length * HOUR_MS ? length : 0));
  }

  private getDayInterval(date: string): EpochInterval {
    const toEpochMs = (time: string) => toInstant(date, time, this.timeZone).getTime();
    return [toEpochMs('00:00'), toEpochMs('24:00')];
  }
}

/** Sorts intervals and merges those that overlap or touch. */
export function mergeIntervals(intervals: EpochInterval[]): EpochInterval[] {
  const merged: EpochInterval[] = [];
  for (const [from, to] of intervals.toSorted(([first], [second]) => first - second)) {
    const last = merged.at(-1);
    if (last && from <= last[1]) last[1] = Math.max(last[1], to);
    else merged.push([from, to]);
  }
  return merged;
}
