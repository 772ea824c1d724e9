import { sum } from '#statistics';
import { computePoissonDeviance } from './count-distribution.js';
import type { CountScore, DayScore } from './day-score.js';

export interface Drift {
  /** Null for all languages together. */
  language: string | null;
  days: number;
  expectedArrivals: number;
  actualArrivals: number;
}

export const DRIFT_WINDOW_DAYS = 28;
const WINDOWS = [7, 14, DRIFT_WINDOW_DAYS];
const RAISE_AT_DEVIATIONS = 3.3;
/** Hysteresis: a lower threshold keeps the alert from flapping. */
const KEEP_AT_DEVIATIONS = 2;
/** The smallest ratio of actual to expected that counts as drift, however significant. */
const MIN_DRIFT_RATIO = 1.2;
/** Keeps a handful of patients in a language never seen before from looking impossible. */
const MIN_EXPECTED_ARRIVALS = 1;

function sumArrivals(days: CountScore[]): Pick<Drift, 'expectedArrivals' | 'actualArrivals'> {
  return {
    expectedArrivals: sum(days.map((day) => day.expectedArrivals)),
    actualArrivals: sum(days.map((day) => day.actualArrivals)),
  };
}

/** Returns the total error in standard deviations, excluding the worst day so that one outlier is not drift. */
function computeDriftScore(days: CountScore[]): number {
  const getError = (day: CountScore) => day.actualArrivals - day.expectedArrivals;
  const direction = Math.sign(sum(days.map(getError)));
  const rest = days.toSorted((left, right) => direction * (getError(right) - getError(left))).slice(1);
  const { expectedArrivals, actualArrivals } = sumArrivals(rest);
  const expected = Math.max(MIN_EXPECTED_ARRIVALS, expectedArrivals);
  if ((actualArrivals / expected) ** direction < MIN_DRIFT_RATIO) return 0;
  // Uses the first day's dispersion, because these errors have inflated the later ones.
  const [{ sd, expectedArrivals: first }] = days;
  const dispersion = first > 0 ? Math.max(1, (sd * sd) / first) : 1;
  return Math.sqrt(computePoissonDeviance(actualArrivals, expected) / dispersion);
}

/** The series whose recent forecasts keep missing on one side. `scores` are oldest first. */
export function findDrift(scores: DayScore[], alreadyDrifting: boolean): Drift[] {
  const threshold = alreadyDrifting ? KEEP_AT_DEVIATIONS : RAISE_AT_DEVIATIONS;
  const emptyScore: CountScore = { expectedArrivals: 0, interval90: [0, 0], sd: 0, actualArrivals: 0 };
  const days = scores.map(
    ({ total, languages }) => new Map<string | null, CountScore>([[null, total], ...Object.entries(languages)]),
  );
  return [...new Set(days.flatMap((day) => [...day.keys()]))].flatMap((language) => {
    const series = days.map((day) => day.get(language) ?? emptyScore);
    const window = WINDOWS.find(
      (length) => length <= series.length && computeDriftScore(series.slice(-length)) >= threshold,
    );
    return window ? [{ language, days: window, ...sumArrivals(series.slice(-window)) }] : [];
  });
}
