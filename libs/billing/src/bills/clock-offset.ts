import { computePercentile } from '#statistics';
import { getMinutesBetween } from '#time';
import type { MatchableSession } from '../call-matcher.js';

const MAX_OFFSET_MINUTES = 8 * 60;
const WINDOW_RADIUS_MINUTES = 3;
const MIN_PAIR_COUNT = 5;
/** The share of the calls, or of the sessions if they are fewer, that must agree on an offset. */
const MIN_PAIR_SHARE = 0.4;
/** The peak of the histogram must exceed its 90th percentile by this factor. */
const MIN_PEAK_RATIO = 1.5;

/** Returns the whole minutes by which the clock of `calls` is ahead of that of `sessions`, or 0 if no offset is evident. */
export function estimateClockOffset(calls: readonly MatchableSession[], sessions: readonly MatchableSession[]): number {
  const getKey = ({ date, language }: MatchableSession) => `${date} ${language}`;
  const sessionsByKey = Map.groupBy(sessions, getKey);
  const differences = calls.flatMap((call) =>
    (sessionsByKey.get(getKey(call)) ?? []).flatMap(({ startedAt, minutes }) => {
      if (!call.startedAt || !startedAt) return [];
      if (minutes !== null && call.minutes !== null && Math.abs(minutes - call.minutes) > 2) return [];
      return Math.round(getMinutesBetween(startedAt, call.startedAt));
    }),
  );
  const histogram = Map.groupBy(differences, (difference) => difference);
  const listWindow = (center: number) =>
    Array.from(
      { length: 2 * WINDOW_RADIUS_MINUTES + 1 },
      (_, index) => histogram.get(center + index - WINDOW_RADIUS_MINUTES) ?? [],
    ).flat();
  const windows = Array.from({ length: 2 * MAX_OFFSET_MINUTES + 1 }, (_, index) => index - MAX_OFFSET_MINUTES)
    .sort((left, right) => Math.abs(left) - Math.abs(right))
    .map(listWindow);
  const peak = windows.reduce((best, window) => (window.length > best.length ? window : best));
  const background = computePercentile(
    windows.map(({ length }) => length),
    0.9,
  );
  const minPairCount = Math.max(
    MIN_PAIR_COUNT,
    MIN_PAIR_SHARE * Math.min(calls.length, sessions.length),
    MIN_PEAK_RATIO * background,
  );
  return peak.length >= minPairCount ? Math.round(computePercentile(peak, 0.5)) : 0;
}
