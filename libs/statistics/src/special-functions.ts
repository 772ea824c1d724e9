const PRECISION = 1e-14;
const HALF_LOG_TWO_PI = Math.log(2 * Math.PI) / 2;

/** ln Γ(x) for x > 0: Stirling's series, after shifting small arguments up. */
export function computeLogGamma(x: number): number {
  let shift = 1;
  let z = x;
  for (; z < 10; z++) shift *= z;
  const w = 1 / (z * z);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / z;
  return (z - 0.5) * Math.log(z) - z + HALF_LOG_TWO_PI + series - Math.log(shift);
}

/** P(shape, x): the cumulative probability of a gamma variable of scale 1. */
export function computeRegularizedGamma(shape: number, x: number): number {
  if (x <= 0) return 0;
  if (x === Infinity) return 1;
  const front = Math.exp(shape * Math.log(x) - x - computeLogGamma(shape));
  if (x < shape + 1) {
    let term = 1 / shape;
    let total = term;
    for (let n = 1; term > total * PRECISION; n++) {
      term *= x / (shape + n);
      total += term;
    }
    return Math.min(1, front * total);
  }
  // The upper tail as a continued fraction, evaluated by Lentz's method.
  let b = x + 1 - shape;
  let c = Number.MAX_VALUE;
  let d = 1 / b;
  let fraction = d;
  for (let n = 1, change = 0; Math.abs(change - 1) > PRECISION; n++) {
    const a = n * (shape - n);
    b += 2;
    d = 1 / (a * d + b);
    c = b + a / c;
    change = c * d;
    fraction *= change;
  }
  return 1 - front * fraction;
}

export function computeNormalCdf(z: number): number {
  return 0.5 + (Math.sign(z) * computeRegularizedGamma(0.5, (z * z) / 2)) / 2;
}

/** The standard normal quantile: a rational first guess, polished by Halley's method. */
export function computeNormalQuantile(probability: number): number {
  if (probability <= 0) return -Infinity;
  if (probability >= 1) return Infinity;
  const t = Math.sqrt(-2 * Math.log(Math.min(probability, 1 - probability)));
  let z = Math.sign(probability - 0.5) * (t - (2.30753 + 0.27061 * t) / (1 + t * (0.99229 + 0.04481 * t)));
  for (let step = 0; step < 2 && Math.abs(z) < 7; step++) {
    const newton = (computeNormalCdf(z) - probability) * Math.exp((z * z) / 2 + HALF_LOG_TWO_PI);
    z -= newton / (1 + (z * newton) / 2);
  }
  return z;
}

/** Where an increasing function on the positive numbers reaches `target`. */
export function invertIncreasing(curve: (x: number) => number, target: number, guess: number): number {
  let low = 0;
  let high = guess;
  while (curve(high) < target) [low, high] = [high, high * 2];
  for (let step = 0; step < 60; step++) {
    const middle = (low + high) / 2;
    if (curve(middle) < target) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}
