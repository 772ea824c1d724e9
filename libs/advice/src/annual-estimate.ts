import { getWeekday, WEEKDAYS } from '#reference';
import { computeMean, computeNormalQuantile, sum, computeVariance } from '#statistics';
import type { AnnualEstimate } from './advice.types.js';

export const WEEKS_PER_YEAR = 365.25 / 7;
/** Fewer weeks give too few degrees of freedom for a variance between weeks. */
const MIN_BATCH_COUNT = 3;
const EXACT_T_QUANTILES = [6.314, 2.92, 2.353];

interface Dated {
  date: string;
}

export interface SamplingError {
  variance: number;
  degreesOfFreedom: number;
}

/** Student's t at 95%. From four degrees of freedom, its series about the normal is within 1%. */
function getTQuantile(degreesOfFreedom: number): number {
  const z = computeNormalQuantile(0.95);
  return (
    EXACT_T_QUANTILES.at(Math.max(0, degreesOfFreedom - 1)) ??
    z + (z ** 3 + z) / (4 * degreesOfFreedom) + (5 * z ** 5 + 16 * z ** 3 + 3 * z) / (96 * degreesOfFreedom ** 2)
  );
}

/** Returns each weekday's values in the order of `days`, scaled so that the weekday means add up to a year. */
function stratifyByWeekday(days: readonly Dated[], values: readonly number[]): number[][] {
  const strata = [...Map.groupBy(days.keys(), (index) => getWeekday(days[index].date)).values()];
  const scale = (WEEKS_PER_YEAR * WEEKDAYS.length) / strata.length;
  return strata.map((indexes) => indexes.map((index) => scale * values[index]));
}

/** Treats days as independent. */
function computeDailyError(strata: number[][]): SamplingError {
  const nonZeroStrata = strata.filter((values) => values.some((value) => value !== 0));
  // A weekday with a single observation uses the pooled variance.
  const pooledVariance = computeVariance(nonZeroStrata.flat()) || computeMean(nonZeroStrata.flat()) ** 2;
  return {
    variance: sum(
      nonZeroStrata.map((values) => (values.length > 1 ? computeVariance(values) : pooledVariance) / values.length),
    ),
    degreesOfFreedom: sum(nonZeroStrata.map(({ length }) => length - 1)) || nonZeroStrata.length - 1,
  };
}

/**
 * Estimates the error of `annualize(days, values)` by batch means, because the days of a busy week are correlated.
 * Batch `n` holds the `n`th occurrence of each weekday. `days` is in date order.
 */
export function computeSamplingError(days: readonly Dated[], values: readonly number[]): SamplingError {
  const strata = stratifyByWeekday(days, values);
  const lengths = strata.map(({ length }) => length);
  const batchCount = Math.min(...lengths);
  if (strata.length === 0 || batchCount < MIN_BATCH_COUNT) return computeDailyError(strata);
  const batches = Array.from({ length: batchCount }, (_, index) => sum(strata.map((stratum) => stratum[index])));
  return { variance: computeVariance(batches) / computeMean(lengths), degreesOfFreedom: batchCount - 1 };
}

/** Scales one value for each of `days` to a year, stratified by weekday. */
export function annualize(days: readonly Dated[], values: readonly number[]): number {
  return sum(stratifyByWeekday(days, values).map(computeMean));
}

export const roundAmount = (amount: number) => Math.round(amount) || 0;

export function createEstimate(value: number, { variance, degreesOfFreedom }: SamplingError): AnnualEstimate {
  const margin = Math.sqrt(variance) * getTQuantile(degreesOfFreedom);
  return { value: roundAmount(value), interval90: [roundAmount(value - margin), roundAmount(value + margin)] };
}

/** Estimates an annual total and its 90% interval from one value for each of `days`. */
export function estimateAnnualTotal(days: readonly Dated[], values: readonly number[]): AnnualEstimate {
  return createEstimate(annualize(days, values), computeSamplingError(days, values));
}

/** A one-sided t-test at 5% that screens candidates on the training days. It treats days as independent. */
export function isSignificantlyPositive(days: readonly Dated[], values: readonly number[]): boolean {
  const error = computeDailyError(stratifyByWeekday(days, values));
  return createEstimate(annualize(days, values), error).interval90[0] > 0;
}
