import type { Random } from './random.js';
import {
  invertIncreasing,
  computeNormalCdf,
  computeNormalQuantile,
  computeRegularizedGamma,
} from './special-functions.js';

/** `mean` and `sd` describe the variable itself, also for the lognormal. An `sd` of 0 is a constant. */
export type Distribution =
  | { distribution: 'normal' | 'lognormal' | 'gamma'; mean: number; sd: number }
  | { distribution: 'uniform'; min: number; max: number };

function toLognormalParameters(mean: number, sd: number): { mu: number; sigma: number } {
  const logVariance = Math.log1p((sd / mean) ** 2);
  return { mu: Math.log(mean) - logVariance / 2, sigma: Math.sqrt(logVariance) };
}

/** One draw. A normal draw can be negative: the caller sets the floor. */
export function sample(distribution: Distribution, random: Random): number {
  if (distribution.distribution === 'uniform')
    return distribution.min + (distribution.max - distribution.min) * random.next();
  const { mean, sd } = distribution;
  if (sd === 0) return mean;
  switch (distribution.distribution) {
    case 'normal':
      return mean + sd * random.normal();
    case 'gamma':
      return random.gamma((mean / sd) ** 2, (sd * sd) / mean);
    case 'lognormal': {
      const { mu, sigma } = toLognormalParameters(mean, sd);
      return Math.exp(mu + sigma * random.normal());
    }
  }
}

export function getDistributionMean(distribution: Distribution): number {
  return distribution.distribution === 'uniform' ? (distribution.min + distribution.max) / 2 : distribution.mean;
}

export function getDistributionSd(distribution: Distribution): number {
  return distribution.distribution === 'uniform'
    ? (distribution.max - distribution.min) / Math.sqrt(12)
    : distribution.sd;
}

/** The probability of a draw of at most `value`. */
export function computeCdf(distribution: Distribution, value: number): number {
  if (getDistributionSd(distribution) === 0) return value >= getDistributionMean(distribution) ? 1 : 0;
  switch (distribution.distribution) {
    case 'uniform':
      return Math.min(1, Math.max(0, (value - distribution.min) / (distribution.max - distribution.min)));
    case 'normal':
      return computeNormalCdf((value - distribution.mean) / distribution.sd);
    case 'gamma':
      return computeRegularizedGamma(
        (distribution.mean / distribution.sd) ** 2,
        (value * distribution.mean) / (distribution.sd * distribution.sd),
      );
    case 'lognormal': {
      const { mu, sigma } = toLognormalParameters(distribution.mean, distribution.sd);
      return value <= 0 ? 0 : computeNormalCdf((Math.log(value) - mu) / sigma);
    }
  }
}

/** The value that a draw stays below with the given probability. */
export function computeQuantile(distribution: Distribution, probability: number): number {
  if (getDistributionSd(distribution) === 0) return getDistributionMean(distribution);
  switch (distribution.distribution) {
    case 'uniform':
      return distribution.min + (distribution.max - distribution.min) * probability;
    case 'normal':
      return distribution.mean + distribution.sd * computeNormalQuantile(probability);
    case 'gamma':
      if (probability <= 0) return 0;
      return probability >= 1
        ? Infinity
        : invertIncreasing((x) => computeCdf(distribution, x), probability, distribution.mean);
    case 'lognormal': {
      const { mu, sigma } = toLognormalParameters(distribution.mean, distribution.sd);
      return Math.exp(mu + sigma * computeNormalQuantile(probability));
    }
  }
}
