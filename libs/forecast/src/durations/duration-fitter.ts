import { computeCdf, type Distribution, sum } from '#statistics';
import { roundSignificant } from '../forecast-report.js';

/** Whole minutes, and the weight of the sessions that lasted so long. */
export type DurationBin = [minutes: number, weight: number];

export interface CandidateFit {
  minutes: Distribution;
  /** Akaike's criterion. The lowest is chosen. */
  aic: number;
  /** The largest gap between the fitted and the observed cumulative shares (Kolmogorov–Smirnov). */
  distance: number;
}

export interface DurationFit {
  /** Sessions fitted, with older ones counted in part. */
  sessions: number;
  /** Sessions left out as too long to be true. */
  outliers: number;
  minutes: Distribution;
  /** All four families, best first. */
  candidates: CandidateFit[];
  /** Observed shares, and the chosen fit's, for a chart. */
  histogram: { from: number; to: number; observed: number; fitted: number }[];
}

/** The fence stands this many median-to-upper-quartile steps above that quartile, in logarithms: 4σ of a lognormal. */
const FENCE_STEPS = 5;
const FENCE_MEDIANS = 3;
/** The weight of a uniform outlier component, so that one outlier cannot rule out a family. */
const OUTLIER_SHARE = 0.002;
const UNIFORM_TRIM = 0.02;
const PARAMETER_COUNT = 2;
const BAR_WIDTHS = [1, 2, 5, 10, 15, 30];
const MAX_BARS = 24;

function sumWeights(bins: DurationBin[]): number {
  return sum(bins.map(([, weight]) => weight));
}

function computeWeightedMean(bins: DurationBin[], transform: (minutes: number) => number): number {
  return sum(bins.map(([minutes, weight]) => weight * transform(minutes))) / sumWeights(bins);
}

function computeWeightedQuantile(bins: DurationBin[], probability: number): number {
  let remaining = probability * sumWeights(bins);
  return (bins.find(([, weight]) => (remaining -= weight) <= 0) ?? bins[bins.length - 1])[0];
}

function withoutOutliers(bins: DurationBin[], ceiling: number): DurationBin[] {
  const possible = bins.filter(([minutes]) => minutes < ceiling);
  if (possible.length === 0) return [];
  const median = computeWeightedQuantile(possible, 0.5);
  const upper = computeWeightedQuantile(possible, 0.75);
  const fence = Math.max(FENCE_MEDIANS * median, upper * (upper / median) ** FENCE_STEPS);
  return possible.filter(([minutes]) => minutes <= fence);
}

function fitFamilies(bins: DurationBin[]): Distribution[] {
  const mean = computeWeightedMean(bins, (minutes) => minutes);
  const sd = Math.sqrt(computeWeightedMean(bins, (minutes) => (minutes - mean) ** 2));
  const logMean = computeWeightedMean(bins, Math.log);
  const logVariance = computeWeightedMean(bins, (minutes) => (Math.log(minutes) - logMean) ** 2);
  // A close approximation to the gamma's maximum-likelihood shape.
  const s = Math.log(mean) - logMean;
  const shape = s > 1e-9 ? (3 - s + Math.sqrt((s - 3) ** 2 + 24 * s)) / (12 * s) : Infinity;
  const [low, high] = [computeWeightedQuantile(bins, UNIFORM_TRIM), computeWeightedQuantile(bins, 1 - UNIFORM_TRIM)];
  const margin = 2 * UNIFORM_TRIM * (high - low);
  const roundSd = (value: number) => (bins.length > 1 ? roundSignificant(value) : 0);
  return [
    { distribution: 'normal', mean: roundSignificant(mean), sd: roundSd(sd) },
    { distribution: 'lognormal', mean: roundSignificant(mean), sd: roundSd(mean * Math.sqrt(Math.expm1(logVariance))) },
    { distribution: 'gamma', mean: roundSignificant(mean), sd: roundSd(mean / Math.sqrt(shape)) },
    {
      distribution: 'uniform',
      min: Math.max(bins[0][0], Math.floor(low - margin)),
      max: Math.min(bins[bins.length - 1][0], Math.ceil(high + margin)),
    },
  ];
}

/** The fitted share of sessions that round to at most this many minutes. None rounds to less than one. */
function computeRoundedCdf(distribution: Distribution, minutes: number): number {
  return minutes < 1 ? 0 : computeCdf(distribution, minutes + 0.5);
}

function scoreFit(distribution: Distribution, bins: DurationBin[]): CandidateFit {
  const total = sumWeights(bins);
  const outlierMass = OUTLIER_SHARE / bins[bins.length - 1][0];
  let logLikelihood = 0;
  let distance = 0;
  let cumulativeWeight = 0;
  for (const [minutes, weight] of bins) {
    const [before, after] = [computeRoundedCdf(distribution, minutes - 1), computeRoundedCdf(distribution, minutes)];
    logLikelihood += weight * Math.log((1 - OUTLIER_SHARE) * (after - before) + outlierMass);
    distance = Math.max(
      distance,
      Math.abs(before - cumulativeWeight / total),
      Math.abs(after - (cumulativeWeight + weight) / total),
    );
    cumulativeWeight += weight;
  }
  const aic = 2 * PARAMETER_COUNT - 2 * logLikelihood;
  return { minutes: distribution, aic: Math.round(aic * 10) / 10, distance: roundSignificant(distance) };
}

function buildHistogram(bins: DurationBin[], distribution: Distribution): DurationFit['histogram'] {
  const maxMinutes = computeWeightedQuantile(bins, 0.995);
  const width = BAR_WIDTHS.find((candidate) => maxMinutes / candidate <= MAX_BARS) ?? 60;
  return Array.from({ length: Math.ceil(maxMinutes / width) }, (_, bar) => {
    const [from, to] = [bar * width, (bar + 1) * width];
    const observed = sumWeights(bins.filter(([minutes]) => from < minutes && minutes <= to)) / sumWeights(bins);
    return {
      from,
      to,
      observed: roundSignificant(observed),
      fitted: roundSignificant(computeRoundedCdf(distribution, to) - computeRoundedCdf(distribution, from)),
    };
  });
}

/** Fits the four families to durations below `ceiling` minutes. Returns null if fewer than `minSessions` are usable. */
export function fitDurations(lengths: DurationBin[], ceiling: number, minSessions: number): DurationFit | null {
  const sorted = lengths.toSorted(([left], [right]) => left - right);
  const bins = withoutOutliers(sorted, ceiling);
  const sessions = Math.round(sumWeights(bins));
  if (sessions < minSessions) return null;
  const candidates = fitFamilies(bins)
    .map((distribution) => scoreFit(distribution, bins))
    .sort((left, right) => left.aic - right.aic);
  const { minutes } = candidates[0];
  const outliers = Math.round(sumWeights(lengths) - sumWeights(bins));
  return { sessions, outliers, minutes, candidates, histogram: buildHistogram(bins, minutes) };
}
