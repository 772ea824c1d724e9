import { type CountOutcome, winsorize } from './dispersion.js';

/**
 * Return visits make a language's arrivals autocorrelated. The correction regresses forecast errors on the deviations
 * of two short-term means from the forecast, pooled over languages. These are its decayed sufficient statistics.
 */
export interface AutocorrelationSums {
  squares: [number, number];
  cross: number;
  errors: [number, number];
}

const DAILY_DECAY = 0.5 ** (1 / 365);
const PRIOR_PRECISION = 30;
/** The soft threshold, in standard deviations, below which a weight is 0. */
const THRESHOLD_DEVIATIONS = 1.5;
const MAX_WEIGHT = 0.4;
const SWEEPS = 8;

export function createAutocorrelationSums(): AutocorrelationSums {
  return { squares: [0, 0], cross: 0, errors: [0, 0] };
}

export function decayAutocorrelation(sums: AutocorrelationSums): void {
  sums.cross *= DAILY_DECAY;
  for (const index of [0, 1]) {
    sums.squares[index] *= DAILY_DECAY;
    sums.errors[index] *= DAILY_DECAY;
  }
}

/** `base` is the uncorrected forecast, and `shifts` are the two short-term means minus `base`. */
export function recordAutocorrelation(
  sums: AutocorrelationSums,
  outcome: CountOutcome,
  base: number,
  shifts: [number, number],
): void {
  // The added term stops one return in a very rare language from outweighing all else.
  const weight = 1 / (outcome.variance + 0.1 * Math.max(0, shifts[0]));
  const error = winsorize(outcome) - base;
  sums.cross += weight * shifts[0] * shifts[1];
  for (let index = 0; index < shifts.length; index++) {
    sums.squares[index] += weight * shifts[index] ** 2;
    sums.errors[index] += weight * shifts[index] * error;
  }
}

/** Solves the bounded least-squares problem by coordinate descent. */
export function fitAutocorrelationWeights({ squares, cross, errors }: AutocorrelationSums): [number, number] {
  const weights: [number, number] = [0, 0];
  for (let step = 0; step < 2 * SWEEPS; step++) {
    const index = step % 2;
    const evidence = errors[index] - cross * weights[1 - index] - THRESHOLD_DEVIATIONS * Math.sqrt(squares[index]);
    weights[index] = Math.min(MAX_WEIGHT, Math.max(0, evidence / (squares[index] + PRIOR_PRECISION)));
  }
  return weights;
}
