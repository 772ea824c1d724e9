/** The winsorizing limit, in standard deviations. */
const MAX_DEVIATIONS = 4;
/** Days of plain Poisson counts that every estimate starts from. */
const PRIOR_DAYS = 5;
const PRIOR_ARRIVALS = 10;
/** The weight of per-language variance in the busy-day estimate. It dominates only at a site with one language. */
const LANGUAGE_VARIANCE_WEIGHT = 0.02;

/** Exponentially decayed sums of extra-Poisson variance (`excess`) and of its denominator (`base`). */
export interface ExcessVariance {
  excess: number;
  base: number;
  days: number;
}

export interface CountOutcome {
  count: number;
  mean: number;
  variance: number;
}

export function createExcessVariance(): ExcessVariance {
  return { excess: 0, base: 0, days: 0 };
}

function accumulate(tally: ExcessVariance, decayFactor: number, excess: number, base: number): void {
  tally.excess = tally.excess * decayFactor + excess;
  tally.base = tally.base * decayFactor + base;
  tally.days = tally.days * decayFactor + 1;
}

/** Clamps `count` to `mean` ± (`MAX_DEVIATIONS` σ + 2). */
export function winsorize({ count, mean, variance }: CountOutcome): number {
  const maxDeviation = MAX_DEVIATIONS * Math.sqrt(variance) + 2;
  return Math.min(mean + maxDeviation, Math.max(mean - maxDeviation, count));
}

/** Records one series' squared error in excess of Poisson noise and the `explained` variance. */
export function recordOverdispersion(
  tally: ExcessVariance,
  decayFactor: number,
  outcome: CountOutcome,
  explained: number,
): void {
  const count = winsorize(outcome);
  accumulate(tally, decayFactor, (count - outcome.mean) ** 2 - count - explained, outcome.mean);
}

/** Returns the extra variance per expected arrival, which is negative for underdispersion. */
export function estimateOverdispersion({ excess, base, days }: ExcessVariance): number {
  return (excess / (base + PRIOR_ARRIVALS)) * (days / (days + PRIOR_DAYS));
}

/** Records the covariance between languages, as the pairwise products of their errors. */
export function recordCovariance(tally: ExcessVariance, decayFactor: number, outcomes: CountOutcome[]): void {
  let error = 0;
  let mean = 0;
  let squaredErrors = 0;
  let squaredMeans = 0;
  let noise = 0;
  for (const outcome of outcomes) {
    const count = winsorize(outcome);
    error += count - outcome.mean;
    mean += outcome.mean;
    squaredErrors += (count - outcome.mean) ** 2;
    squaredMeans += outcome.mean ** 2;
    noise += count;
  }
  const excess = error ** 2 - squaredErrors + LANGUAGE_VARIANCE_WEIGHT * (squaredErrors - noise);
  accumulate(tally, decayFactor, excess, mean ** 2 - (1 - LANGUAGE_VARIANCE_WEIGHT) * squaredMeans);
}

/** The variance of the busy-day factor, whose mean is 1. */
export function estimateBusyDayVariance({ excess, base, days }: ExcessVariance): number {
  return Math.max(0, excess / (base + PRIOR_ARRIVALS)) * (days / (days + PRIOR_DAYS));
}
