import { computeMean, Random } from '#statistics';
import { addDays } from '#time';
import { backtestForecaster, findDrift, forecastDay, learnDay, createDemandModel, scoreDay } from '../index.js';
import { generateDays, FROM, SETTING } from '../testing/synthetic.js';
import { computeInterval90, computeCoverage } from './count-distribution.js';

const OPTIONS = { warmUpDays: 28, horizonDays: 1 };

describe('intervals', () => {
  it.each([
    [0, 0, [0, 0]],
    [0.01, 0.01, [0, 1]],
    [4, 4, [1, 7]],
    [100, 100, [84, 116]],
    [10_000, 10_000, [9836, 10_165]],
  ])('for mean %d and variance %d', (mean, variance, expected) => {
    expect(computeInterval90({ mean, variance })).toEqual(expected);
  });

  it.each([0.05, 1, 30])('have a coverage of 90%% for a true forecast of %d, and less for a wrong one', (rate) => {
    const random = new Random(1);
    const counts = Array.from({ length: 5000 }, () => random.poisson(rate * random.gamma(5, 1 / 5)));
    const computeCoverages = (mean) =>
      counts.map((count) => computeCoverage({ mean, variance: mean + mean ** 2 / 5 }, count));
    expect(Math.abs(computeMean(computeCoverages(rate).map(({ coverage }) => coverage)) - 0.9)).toBeLessThan(0.015);
    expect(computeMean(computeCoverages(rate).map(({ inside }) => Number(inside)))).toBeGreaterThan(0.89);
    expect(computeMean(computeCoverages(rate / 5).map(({ coverage }) => coverage))).toBeLessThan(
      0.91 - Math.min(0.2, rate / 2),
    );
  });
});

describe('backtest', () => {
  it('matches the flat rate on flat data', () => {
    const { improvement, model } = backtestForecaster(generateDays(), OPTIONS);
    expect(improvement.overFlat).toBeGreaterThan(-0.005);
    expect(improvement.overMean28).toBeGreaterThan(0.01);
    expect(Math.abs(model.coverage - 0.9)).toBeLessThan(0.02);
  });

  it.each([
    ['a weekly pattern', { weekdays: [0.6, 1.4, 1.2, 1.1, 1, 1, 0.7] }],
    ['drift', { trend: (_language, day) => 1 + day / 250 }],
  ])('is clearly better with %s', (_name, changes) => {
    expect(backtestForecaster(generateDays(changes), OPTIONS).improvement.overFlat).toBeGreaterThan(0.15);
  });

  it('keeps its coverage on busy days, where Poisson intervals lose theirs', () => {
    const { model, flat } = backtestForecaster(generateDays({ busyDayCv: 0.35 }), OPTIONS);
    expect(Math.abs(model.coverage - 0.9)).toBeLessThan(0.02);
    expect(flat.coverage).toBeLessThan(0.84);
  });

  it('scores by the stated formulas, from earlier days only', () => {
    const observedHours = new Array(24).fill(1);
    const days = [2, 4, 6].map((count, day) => ({
      date: addDays(FROM, day),
      arrivals: { observedHours, counts: [{ language: 'es', hour: 9, count }] },
    }));
    const getDeviance = (forecast) => 2 * (6 * Math.log(6 / forecast) - 6 + forecast);
    expect(backtestForecaster(days, { warmUpDays: 2, horizonDays: 1 }).flat.deviance).toBeCloseTo(getDeviance(3));
    expect(backtestForecaster(days, { warmUpDays: 1, horizonDays: 2 }).model.deviance).toBeCloseTo(getDeviance(2));
    expect(backtestForecaster(days, { warmUpDays: 1, horizonDays: 1, to: days[1].date }).days).toBe(1);
    expect(backtestForecaster(days, OPTIONS)).toBeNull();
  });
});

describe('drift', () => {
  function findDriftingLanguages(trend, seed = 1) {
    const model = createDemandModel();
    const scores = [];
    const found = new Set();
    generateDays({ days: 80, busyDayCv: 0.15, trend }, seed).forEach((day, index) => {
      if (index >= 14) scores.push(scoreDay(forecastDay(model, day.date, SETTING, []), day.arrivals));
      for (const { language } of findDrift(scores.slice(-28), false)) found.add(language);
      learnDay(model, day);
    });
    return [...found];
  }

  it('is seldom found in steady demand, even with one wild day', () => {
    const getOutlierTrend = (_language, day) => (day === 60 ? 4 : 1);
    const falseAlarms = [1, 2, 3, 4, 5, 6].filter((seed) => findDriftingLanguages(getOutlierTrend, seed).length > 0);
    expect(falseAlarms.length).toBeLessThanOrEqual(1);
  });

  it.each([3, 0])('is found when a language changes by a factor of %d', (factor) => {
    expect(findDriftingLanguages((language, day) => (language === 'hmn' && day >= 60 ? factor : 1))).toContain('hmn');
  });
});
