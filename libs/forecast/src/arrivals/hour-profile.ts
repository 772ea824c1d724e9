import { sum } from '#statistics';
import { createFilledArray, HOURS_PER_DAY } from '../calendar.js';
import type { ArrivalModel } from './arrival-model.js';
import { estimateShrunkRatios } from './shrinkage.js';

/** Arrivals come in small clumps, such as families, so hours vary a little more than Poisson counts. */
const HOURLY_DISPERSION = 1.2;

function normalizeWeights(weights: number[]): number[] {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

function sumOverWeek(model: ArrivalModel, side: 'observed' | 'expected'): number[] {
  return createFilledArray(HOURS_PER_DAY, 0).map((_, hour) => sum(model.hours.map((tally) => tally[side][hour])));
}

/** Returns each hour's share of arrivals on `weekday`, shrunk toward the site's overall profile. */
export function estimateSiteHourShares(model: ArrivalModel, weekday: number): number[] {
  const shape = estimateShrunkRatios(sumOverWeek(model, 'observed'), sumOverWeek(model, 'expected'), HOURLY_DISPERSION);
  const { observed, expected } = model.hours[weekday];
  const baseline = expected.map((duration, hour) => duration * shape[hour]);
  return normalizeWeights(
    estimateShrunkRatios(observed, baseline, HOURLY_DISPERSION).map((ratio, hour) => ratio * shape[hour]),
  );
}

/** Returns each language's hourly shares, shrunk toward the site's. */
export function estimateLanguageHourShares(model: ArrivalModel, weekday: number): number[][] {
  const site = estimateSiteHourShares(model, weekday);
  const siteCounts = sumOverWeek(model, 'observed');
  return model.languages.map(({ hours }) =>
    normalizeWeights(
      estimateShrunkRatios(hours, siteCounts, HOURLY_DISPERSION).map((ratio, hour) => ratio * site[hour]),
    ),
  );
}

/** Returns the fraction of a day's arrivals that falls in the observed `hours`. */
export function computeObservedFraction(shares: number[], hours: number[]): number {
  return sum(shares.map((share, hour) => share * hours[hour]));
}
