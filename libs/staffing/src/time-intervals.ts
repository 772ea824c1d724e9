import { MINUTE_MS } from '#time';

/** A time interval, as ISO instants in UTC with milliseconds, which therefore compare as strings. */
export interface TimeInterval {
  from: string;
  to: string;
}

export function createInterval(from: Date | string | number, to: Date | string | number): TimeInterval {
  return { from: toIsoString(from), to: toIsoString(to) };
}

function toIsoString(instant: Date | string | number): string {
  const isNormalized = typeof instant === 'string' && instant.length === 24 && instant.endsWith('Z');
  return isNormalized ? instant : new Date(instant).toISOString();
}

/** Sorts the intervals, joins those that touch or overlap, and drops empty ones. */
export function mergeIntervals(intervals: readonly TimeInterval[]): TimeInterval[] {
  const joined: TimeInterval[] = [];
  const sorted = intervals
    .map(({ from, to }) => createInterval(from, to))
    .sort((left, right) => (left.from < right.from ? -1 : Number(left.from > right.from)));
  for (const interval of sorted.filter(({ from, to }) => from < to)) {
    const last = joined.at(-1);
    if (!last || interval.from > last.to) joined.push(interval);
    else if (interval.to > last.to) last.to = interval.to;
  }
  return joined;
}

export function intersectIntervals(
  intervals: readonly TimeInterval[],
  bounds: readonly TimeInterval[],
): TimeInterval[] {
  const limits = mergeIntervals(bounds);
  return mergeIntervals(intervals)
    .flatMap(({ from, to }) =>
      limits.map((limit) => ({ from: from > limit.from ? from : limit.from, to: to < limit.to ? to : limit.to })),
    )
    .filter(({ from, to }) => from < to);
}

export function subtractIntervals(
  intervals: readonly TimeInterval[],
  excludedIntervals: readonly TimeInterval[],
): TimeInterval[] {
  const subtractInterval = (rest: TimeInterval[], excluded: TimeInterval) =>
    rest
      .flatMap(({ from, to }) => [
        { from, to: to < excluded.from ? to : excluded.from },
        { from: from > excluded.to ? from : excluded.to, to },
      ])
      .filter(({ from, to }) => from < to);
  return mergeIntervals(excludedIntervals).reduce(subtractInterval, mergeIntervals(intervals));
}

export function sumIntervalMinutes(intervals: readonly TimeInterval[]): number {
  return intervals.reduce((sum, { from, to }) => sum + Date.parse(to) - Date.parse(from), 0) / MINUTE_MS;
}

export function containsInstant(intervals: readonly TimeInterval[], instant: Date | string): boolean {
  const at = new Date(instant).getTime();
  return intervals.some(({ from, to }) => Date.parse(from) <= at && at < Date.parse(to));
}
