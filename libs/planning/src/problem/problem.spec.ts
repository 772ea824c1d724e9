import { computeMean, computeVariance } from '#statistics';
import { parseDayFile } from './day-file/day-file-parser.js';
import {
  createDay,
  createForecast,
  createFullTimer,
  createSingleScenario,
  createPartTimer,
} from '../testing/day-samples.js';
import {
  buildMeanScenario,
  buildProblem,
  coarsenScenarios,
  computeLoadPay,
  computeOffSiteCost,
  findConnectedComponents,
  sampleScenarios,
} from './index.js';

const buildModel = (overrides) => buildProblem(parseDayFile(createDay(overrides)));
const buildCandidate = (terms, overrides = {}) =>
  buildModel({ interpreters: [createPartTimer('P', ['es'], terms)], ...overrides }).problem.candidates[0];

describe('buildProblem', () => {
  it('places an arrival in the period that contains it, and rounds lengths to at least one period', () => {
    const { problem, listed } = buildModel({
      scenarios: createSingleScenario(['es', '08:19', 5], ['es', '08:20', 50]),
    });
    expect(listed[0]).toMatchObject([
      { at: 480, minutes: 20 },
      { at: 500, minutes: 60 },
    ]);
    expect(listed[0].map((visit) => computeOffSiteCost(problem, visit))).toEqual([30 * 47, 30 * 46]);
  });

  it('keeps exact times once an interpreter has a break', () => {
    const interpreters = [createFullTimer('F', ['es'], { breaks: [{ at: '12:00', minutes: 30 }] })];
    const { listed } = buildModel({ interpreters, scenarios: createSingleScenario(['es', '08:19', 5]) });
    expect(listed[0]).toMatchObject([{ at: 499, minutes: 5 }]);
  });

  it('lets a session start in the periods that begin inside a window', () => {
    const { shift } = buildCandidate({
      available: [
        { from: '06:00', to: '07:00' },
        { from: '08:10', to: '09:00' },
        { from: '15:40', to: '24:00' },
      ],
    });
    expect(shift.windows).toEqual([
      { from: 500, to: 540 },
      { from: 940, to: 960 },
    ]);
  });

  it('bills extra time in whole increments', () => {
    const { shift } = buildCandidate({ billingIncrementMinutes: 60 });
    expect([160, 180, 220, 240].map((load) => computeLoadPay(shift, load))).toEqual([0, 30, 30, 60]);
  });

  it('moves minimum hours into the fixed cost', () => {
    const { fee, shift } = buildCandidate({ minimumMinutes: 240 });
    expect([fee, computeLoadPay(shift, 240), computeLoadPay(shift, 260)]).toEqual([90, 0, 10]);
  });

  it("surcharges by the notice before the interpreter's own shift", () => {
    const shortNotice = { underHours: 18, surchargePercent: 50 };
    expect(buildCandidate({ shortNotice }, { noticeHours: 15 })).toMatchObject({ fee: 75, shift: { loadRate: 0.75 } });
    const afternoon = { shortNotice, available: [{ from: '12:00', to: '16:00' }] };
    expect(buildCandidate(afternoon, { noticeHours: 15 })).toMatchObject({ fee: 50, shift: { loadRate: 0.5 } });
  });

  it('offers phone or video only in its languages and not for visits in person', () => {
    const { problem, listed } = buildModel({
      remote: { pricePerMinute: 1, qualityPenaltyPerMinute: 0.5, languages: ['es'] },
      scenarios: createSingleScenario(
        ['es', '08:00', 40],
        ['es', '08:00', 40, { inPersonOnly: true }],
        ['so', '08:00', 40],
      ),
    });
    expect(listed[0].map((visit) => computeOffSiteCost(problem, visit))).toEqual([60, 1410, 1410]);
  });

  it('matches language varieties, gender and credential', () => {
    const { problem, listed } = buildModel({
      interpreters: [
        createFullTimer('A', ['mww']),
        createFullTimer('B', ['hmn'], { gender: 'female' }),
        createFullTimer('C', ['hmn'], { credentials: ['CMI'] }),
      ],
      scenarios: createSingleScenario(
        ...[{}, { requires: { gender: 'female' } }, { requires: { credential: 'cmi' } }].map((overrides) => [
          'hmn',
          '08:00',
          20,
          overrides,
        ]),
      ),
    });
    expect(listed[0].map(({ demandClass }) => problem.demandClasses[demandClass].eligible)).toEqual([
      [0, 1, 2],
      [1],
      [2],
    ]);
  });

  it('groups the languages that share an interpreter', () => {
    const interpreters = [
      createFullTimer('A', ['es']),
      createFullTimer('B', ['ru']),
      createFullTimer('C', ['es', 'so']),
    ];
    const { problem } = buildModel({ interpreters, forecast: createForecast({ es: 1, ru: 1, so: 1 }) });
    expect(findConnectedComponents(problem).map((group) => group.interpreters)).toEqual([[0, 2], [1]]);
  });

  it('spreads the rounded number of arrivals evenly over the mean day', () => {
    const { problem } = buildModel({ forecast: createForecast({ es: 0.65, so: 0.05 }) });
    expect(buildMeanScenario(problem)).toMatchObject([520, 620, 720, 800, 900].map((at) => ({ at, minutes: 100 })));
  });
});

describe('sampleScenarios', () => {
  const draw = (overrides, count = 2000) => sampleScenarios(buildModel(overrides).problem, 1, 'test', count);

  it('draws Poisson counts in the hours that have a rate', () => {
    const rates = Array.from({ length: 24 }, (_, hour) => ({ 3: 50, 9: 1, 14: 3 })[hour] ?? 0);
    const scenarios = draw({ forecast: createForecast({ es: rates }) });
    const counts = scenarios.map(({ length }) => length);
    const arrivals = scenarios.flat().map(({ at }) => at);
    expect(Math.abs(computeMean(counts) - 4)).toBeLessThan(0.15);
    expect(Math.abs(computeVariance(counts) - 4)).toBeLessThan(0.4);
    expect(new Set(arrivals)).toEqual(new Set([540, 560, 580, 840, 860, 880]));
    expect(computeMean(arrivals.map((arrival) => Number(arrival > 580)))).toBeCloseTo(0.75, 1);
    expect(computeMean(scenarios.flat().map(({ minutes }) => minutes / 20))).toBeCloseTo(4.5, 1);
  });

  it('shares the busy-day factor between languages', () => {
    const counts = draw({ forecast: createForecast({ es: 0.5, so: 0.5 }, { busyDayCv: 0.5 }) }).map(
      ({ length }) => length,
    );
    // 8 + (8 × 0.5)²; separate factors would give 16.
    expect(Math.abs(computeVariance(counts) - 24)).toBeLessThan(3);
  });

  it('drops no-shows and keeps a stated length', () => {
    const outpatients = [{ id: 'O', language: 'es', at: '09:00', minutes: 100 }];
    const patients = draw({ outpatients, forecast: createForecast({}, { noShowRate: 0.25 }) }).flat();
    expect(patients.length / 2000).toBeCloseTo(0.75, 1);
    expect(new Set(patients.map(({ minutes }) => minutes))).toEqual(new Set([100]));
  });

  it('samples a day with travel to the minute, and coarsens it to five minutes for the offline solvers', () => {
    const outpatients = [{ id: 'O', language: 'es', at: '09:01', minutes: 33 }];
    const { problem } = buildModel({
      outpatients,
      travelMinutes: { a: { a: 5 } },
      forecast: createForecast({ es: 2 }),
    });
    const scenarios = sampleScenarios(problem, 1, 'test', 5);
    const isOnGrid = ({ at, minutes }) => at % 5 === 0 && minutes % 5 === 0;
    const [booked, ...arrivals] = coarsenScenarios(problem, scenarios)[0];
    expect(booked).toMatchObject({ at: 541, minutes: 33 });
    expect([scenarios[0].slice(1).every(isOnGrid), arrivals.every(isOnGrid)]).toEqual([false, true]);
  });

  it('adds patients for a higher rate and changes no other', () => {
    const drawVisitKeys = (rates) =>
      draw({ forecast: createForecast(rates) }, 20).map((scenario) =>
        scenario.map(({ id, at, minutes }) => `${id} ${at} ${minutes}`),
      );
    const [calm, busy] = [drawVisitKeys({ es: 0.5, so: 0.3 }), drawVisitKeys({ so: 0.3, hmn: 0.2, es: 1 })];
    calm.forEach((patients, scenario) => expect(busy[scenario]).toEqual(expect.arrayContaining(patients)));
    expect(busy.flat().length).toBeGreaterThan(calm.flat().length);
  });
});
