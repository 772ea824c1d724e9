import { sum } from '#statistics';
import { createFilledArray } from '../calendar.js';

/** In days. The last has no decay, and gives the flat rate. */
export const HALF_LIVES = [1.5, 3, 6, 12, 24, 48, 96, 192, 384, Infinity];
const LONG_HALF_LIFE_DAYS = 40;
const FLAT_RATE_INDEX = HALF_LIVES.length - 1;
/** Initial ensemble weights, mostly on the flat rate to avoid fitting noise. */
const INITIAL_WEIGHTS = [0.002, 0.008, 0.02, 0.02, 0.02, 0.02, 0.02, 0.03, 0.06, 0.8];
/** Ensemble weights after a change point, mostly on half-lives that follow a step within weeks. */
const CHANGE_POINT_WEIGHTS = [0.03, 0.12, 0.25, 0.2, 0.08, 0.05, 0.05, 0.05, 0.05, 0.12];
/** The pseudo-count that shrinks each candidate toward the flat rate, so that none forecasts zero. */
const SHRINKAGE_PSEUDO_COUNT = 0.5;
const MAX_SHRINKAGE = 0.15;

/** Exponentially decayed sums of arrivals and exposure, indexed like `HALF_LIVES`. */
export interface DecayedSums {
  counts: number[];
  exposures: number[];
}

/** The ensemble members' forecasts of one count. */
export interface CandidateForecasts {
  means: number[];
  /** The sampling variance of each mean. */
  variances: number[];
}

export function createDecayedSums(): DecayedSums {
  return { counts: createFilledArray(HALF_LIVES.length, 0), exposures: createFilledArray(HALF_LIVES.length, 0) };
}

/** Returns the decay factor of each half-life over `days`. */
export function computeDecayFactors(days: number): number[] {
  return HALF_LIVES.map((halfLife) => 0.5 ** (days / halfLife));
}

/** Adds one day. Short half-lives use the winsorized count, to resist outliers; long ones use `count`. */
export function updateDecayedSums(
  { counts, exposures }: DecayedSums,
  decayFactors: number[],
  count: number,
  winsorizedCount: number,
  exposure: number,
): void {
  for (let halfLifeIndex = 0; halfLifeIndex < counts.length; halfLifeIndex++) {
    counts[halfLifeIndex] =
      counts[halfLifeIndex] * decayFactors[halfLifeIndex] +
      (HALF_LIVES[halfLifeIndex] < LONG_HALF_LIFE_DAYS ? winsorizedCount : count);
    exposures[halfLifeIndex] = exposures[halfLifeIndex] * decayFactors[halfLifeIndex] + exposure;
  }
}

/** Returns one forecast per half-life for each pair of decayed sums and exposure. */
export function predictCandidates(...sets: [memories: DecayedSums, exposure: number][]): CandidateForecasts {
  const means: number[] = [];
  const variances: number[] = [];
  for (const [{ counts, exposures }, exposure] of sets) {
    const flatRate = counts[FLAT_RATE_INDEX] > 0 ? counts[FLAT_RATE_INDEX] / exposures[FLAT_RATE_INDEX] : 0;
    for (let halfLifeIndex = 0; halfLifeIndex < counts.length; halfLifeIndex++) {
      const pseudoExposure = Math.min(SHRINKAGE_PSEUDO_COUNT / flatRate, MAX_SHRINKAGE * exposures[halfLifeIndex]);
      const totalExposure = exposures[halfLifeIndex] + pseudoExposure;
      const mean =
        exposure * (totalExposure > 0 ? (counts[halfLifeIndex] + pseudoExposure * flatRate) / totalExposure : flatRate);
      means.push(mean);
      // The effective sample size of exponential weights is twice their sum.
      variances.push(
        totalExposure > 0
          ? (mean * exposure) / (halfLifeIndex === FLAT_RATE_INDEX ? totalExposure : 2 * totalExposure)
          : 0,
      );
    }
  }
  return { means, variances };
}

/** Returns the initial ensemble weights, given the weight of each group of candidates. */
export function createInitialWeights(...sets: number[]): number[] {
  return sets.flatMap((set) => INITIAL_WEIGHTS.map((weight) => weight * set));
}

export function computeMixtureMoments(
  { means, variances }: CandidateForecasts,
  weights: number[],
): { mean: number; variance: number } {
  let mean = 0;
  let square = 0;
  for (let index = 0; index < means.length; index++) {
    mean += weights[index] * means[index];
    square += weights[index] * (variances[index] + means[index] * means[index]);
  }
  return { mean, variance: Math.max(0, square - mean * mean) };
}

/** Each candidate's negative binomial log-likelihood of a count, up to a constant. */
export function computeLogLikelihoods({ means }: CandidateForecasts, count: number, shape: number): number[] {
  const scores: number[] = [];
  for (const mean of means) {
    const hit = count > 0 ? count * Math.log(Math.max(mean, Number.MIN_VALUE)) : 0;
    scores.push(hit - (count + shape) * Math.log1p(mean / shape));
  }
  return scores;
}

/** Applies a Bayesian fixed-share update in place. The change-point probability keeps every weight above zero. */
export function updateWeights(weights: number[], scores: number[], changeProbability: number): void {
  let best = -Infinity;
  for (const score of scores) best = Math.max(best, score);
  for (let index = 0; index < weights.length; index++) weights[index] *= Math.exp(scores[index] - best);
  const scale = (1 - changeProbability) / sum(weights);
  const redistributedWeight = (changeProbability * HALF_LIVES.length) / weights.length;
  for (let index = 0; index < weights.length; index++) {
    weights[index] = weights[index] * scale + redistributedWeight * CHANGE_POINT_WEIGHTS[index % HALF_LIVES.length];
  }
}
