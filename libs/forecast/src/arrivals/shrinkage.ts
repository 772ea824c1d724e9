import { sum } from '#statistics';
import { computePoissonDeviance } from '../scoring/count-distribution.js';

/** The soft threshold on deviance, in standard deviations above its expectation under chance. */
const THRESHOLD_DEVIATIONS = 1;

/**
 * The ratio of observed to expected in each cell, pulled toward 1 by an empirical-Bayes gamma prior. The prior is as
 * wide as the spread that chance cannot explain, so noise gives ratios of 1 and a strong pattern is kept whole.
 * `expected` gives proportions only, and the ratios leave its total as it is.
 */
export function estimateShrunkRatios(observed: number[], expected: number[], dispersion: number): number[] {
  const total = sum(observed);
  const scale = total / sum(expected);
  let deviance = 0;
  let degreesOfFreedom = -1;
  for (let cell = 0; cell < observed.length; cell++) {
    if (!(expected[cell] * scale > 0)) continue;
    deviance += computePoissonDeviance(observed[cell], expected[cell] * scale);
    degreesOfFreedom++;
  }
  const unexplained = deviance / dispersion - degreesOfFreedom - THRESHOLD_DEVIATIONS * Math.sqrt(2 * degreesOfFreedom);
  if (degreesOfFreedom < 1 || unexplained <= 0) return observed.map(() => 1);
  const priorCount = total / unexplained;
  const ratios = observed.map((count, cell) => (count + priorCount) / (expected[cell] * scale + priorCount));
  const average = sum(ratios.map((ratio, cell) => ratio * expected[cell])) / sum(expected);
  return ratios.map((ratio) => ratio / average);
}

/** Exposure-weighted counts of the cells of one pattern, such as the seven weekdays. */
export interface PatternTally {
  observed: number[];
  expected: number[];
}

export function createTally(cells: number): PatternTally {
  return { observed: new Array<number>(cells).fill(0), expected: new Array<number>(cells).fill(0) };
}

export function decay(values: number[], factor: number): void {
  for (let cell = 0; cell < values.length; cell++) values[cell] *= factor;
}

export function decayTally(tally: PatternTally, factor: number): void {
  decay(tally.observed, factor);
  decay(tally.expected, factor);
}
