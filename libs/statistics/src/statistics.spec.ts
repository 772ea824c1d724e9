import {
  computeCdf,
  computeLogGamma,
  computeMean,
  getDistributionMean,
  computeNormalQuantile,
  computePercentile,
  computeQuantile,
  Random,
  sample,
  getDistributionSd,
  computeStandardError,
  computeVariance,
} from './index.js';

const DRAWS = 20_000;
const drawSamples = (draw: () => number) => Array.from({ length: DRAWS }, draw);

describe('Random', () => {
  it('repeats a stream, and keeps streams apart', () => {
    const drawFirst = (...name: [number, ...(string | number)[]]) => new Random(...name).next();
    expect(drawFirst(7, 'a', 1)).toBe(drawFirst(7, 'a', 1));
    const others = [
      drawFirst(7),
      drawFirst(8),
      drawFirst(7, 'a', 1),
      drawFirst(7, 'a1'),
      drawFirst(7, 'a', '1'),
      drawFirst(7, 1, 'a'),
    ];
    expect(new Set(others).size).toBe(others.length);
  });

  it('starts neighbouring streams at unrelated points', () => {
    const starts = Array.from({ length: DRAWS }, (_, index) => new Random(1, 'scenario', index).next() - 0.5);
    expect(computeVariance(starts)).toBeCloseTo(1 / 12, 2);
    expect(12 * computeMean(starts.slice(1).map((value, index) => value * starts[index]))).toBeCloseTo(0, 1);
  });

  it.each([0.05, 3, 9.9, 10, 400])('draws Poisson counts of mean %d', (rate) => {
    const random = new Random(1);
    const counts = drawSamples(() => random.poisson(rate));
    expect(Math.abs(computeMean(counts) - rate)).toBeLessThan(4 * computeStandardError(counts));
    expect(computeVariance(counts) / rate).toBeCloseTo(1, 1);
  });

  it('refuses parameters that would loop for ever', () => {
    expect(() => new Random(1).poisson(NaN)).toThrow(RangeError);
    expect(() => new Random(1).gamma(0, 1)).toThrow(RangeError);
  });

  it('shuffles into every order equally often', () => {
    const random = new Random(1);
    const orders = drawSamples(() => Number(random.shuffle([1, 2, 3]).join('')));
    for (const order of [123, 132, 213, 231, 312, 321]) {
      expect(Math.abs(orders.filter((value) => value === order).length / DRAWS - 1 / 6)).toBeLessThan(0.01);
    }
  });
});

describe('distributions', () => {
  it.each([
    { distribution: 'normal', mean: 144, sd: 105 },
    { distribution: 'lognormal', mean: 60, sd: 30 },
    { distribution: 'gamma', mean: 60, sd: 20 },
    { distribution: 'gamma', mean: 1, sd: 1.5 },
    { distribution: 'uniform', min: 120, max: 240 },
  ] as const)('agree with their own draws: %j', (law) => {
    const random = new Random(1);
    const values = drawSamples(() => sample(law, random));
    expect(Math.abs(computeMean(values) - getDistributionMean(law))).toBeLessThan(4 * computeStandardError(values));
    expect(Math.sqrt(computeVariance(values)) / getDistributionSd(law)).toBeCloseTo(1, 1);
    for (const probability of [0.05, 0.5, 0.99]) {
      expect(computeCdf(law, computeQuantile(law, probability))).toBeCloseTo(probability, 8);
      expect(Math.abs(computeCdf(law, computePercentile(values, probability)) - probability)).toBeLessThan(0.015);
    }
  });

  it('match known values', () => {
    expect(computeNormalQuantile(0.975)).toBeCloseTo(1.959963985, 8);
    expect(computeLogGamma(0.5)).toBeCloseTo(Math.log(Math.PI) / 2, 10);
    expect(computeCdf({ distribution: 'gamma', mean: 2, sd: 2 }, 6)).toBeCloseTo(1 - Math.exp(-3), 10);
  });

  it('treat no spread as a constant', () => {
    const law = { distribution: 'gamma', mean: 30, sd: 0 } as const;
    expect([sample(law, new Random(1)), computeQuantile(law, 0.1), computeCdf(law, 29), computeCdf(law, 30)]).toEqual([
      30, 30, 0, 1,
    ]);
  });
});
