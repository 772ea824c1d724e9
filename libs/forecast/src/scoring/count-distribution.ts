/** A forecast of a count: negative binomial, or Poisson when the variance is no more than the mean. */
export interface CountForecast {
  mean: number;
  variance: number;
}

export interface CountCoverage {
  /** Whether the count lies in the stated 90% interval, ends included. */
  inside: boolean;
  /** The share of the count's own probability that lies in the central 90%. Averages 0.9 for a true forecast. */
  coverage: number;
}

const TAIL = 0.05;
/** As good as Poisson. */
const MAX_SHAPE = 1e7;

export function computePoissonDeviance(count: number, mean: number): number {
  return 2 * (count > 0 ? count * Math.log(count / mean) - count + mean : mean);
}

/** The negative binomial's shape parameter. */
export function computeShape({ mean, variance }: CountForecast): number {
  return variance > mean ? Math.min(MAX_SHAPE, (mean * mean) / (variance - mean)) : MAX_SHAPE;
}

/** The probabilities of 0, 1, 2... up to the 95th percentile, and at least up to the mean. */
function computeMasses(forecast: CountForecast): number[] {
  const { mean } = forecast;
  if (!(mean > 0)) return [1];
  const shape = computeShape(forecast);
  const masses: number[] = [];
  // In logarithms, because the chance of 0 underflows when the mean is large.
  let logMass = -shape * Math.log1p(mean / shape);
  for (let count = 0, total = 0; total < 1 - TAIL || count < mean + 1; count++) {
    masses.push(Math.exp(logMass));
    total += masses[count];
    logMass += Math.log(((count + shape) * mean) / ((count + 1) * (mean + shape)));
  }
  return masses;
}

function findInterval(masses: number[], mean: number): [number, number] {
  let low = 0;
  let high = masses.length - 1;
  let intervalMass = masses.reduce((total, mass) => total + mass, 0);
  for (let below = masses[0]; below < TAIL && low + 1 <= mean; below += masses[low]) intervalMass -= masses[low++];
  // Whole-number percentiles overshoot 90%, often by enough to spare an end.
  for (;;) {
    const lowMass = low + 1 <= mean ? masses[low] : Infinity;
    const highMass = high - 1 >= mean ? masses[high] : Infinity;
    if (intervalMass - Math.min(lowMass, highMass) < 1 - 2 * TAIL) return [low, high];
    intervalMass -= lowMass < highMass ? masses[low++] : masses[high--];
  }
}

/** The 5th to the 95th percentile, less any end that 90% can do without. It always holds the mean. */
export function computeInterval90(forecast: CountForecast): [number, number] {
  return findInterval(computeMasses(forecast), forecast.mean);
}

export function computeCoverage(forecast: CountForecast, count: number): CountCoverage {
  const masses = computeMasses(forecast);
  if (count >= masses.length) return { inside: false, coverage: 0 };
  const [low, high] = findInterval(masses, forecast.mean);
  let below = 0;
  for (let smaller = 0; smaller < count; smaller++) below += masses[smaller];
  const central = Math.min(below + masses[count], 1 - TAIL) - Math.max(below, TAIL);
  return { inside: low <= count && count <= high, coverage: central > 0 ? central / masses[count] : 0 };
}
