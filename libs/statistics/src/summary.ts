type Values = readonly number[] | Float64Array;

export function sum(values: Values): number {
  let total = 0;
  for (let index = 0; index < values.length; index++) total += values[index];
  return total;
}

/** 0 for no values. */
export function computeMean(values: Values): number {
  return values.length === 0 ? 0 : sum(values) / values.length;
}

/** The sample variance (divided by n − 1); 0 for fewer than two values. */
export function computeVariance(values: Values): number {
  if (values.length < 2) return 0;
  const centre = computeMean(values);
  let squares = 0;
  for (const value of values) squares += (value - centre) ** 2;
  return squares / (values.length - 1);
}

/** The standard deviation of the mean. */
export function computeStandardError(values: Values): number {
  return values.length === 0 ? 0 : Math.sqrt(computeVariance(values) / values.length);
}

/** The sample quantile at a probability from 0 to 1, interpolated between neighbours; 0 for no values. */
export function computePercentile(values: Values, probability: number): number {
  const sorted = Float64Array.from(values).sort();
  const position = (sorted.length - 1) * probability;
  const below = sorted[Math.floor(position)] ?? 0;
  const above = sorted[Math.ceil(position)] ?? 0;
  return below + (above - below) * (position - Math.floor(position));
}
