import * as fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { parseDayFile } from '#planning';
import { computeMean, getDistributionMean, getDistributionSd, sum } from '#statistics';
import { addDays } from '#time';
import {
  DEFAULT_PRIORS,
  fitHistory,
  forecastDay,
  buildHistory,
  learnDay,
  getMinutesByBookedLength,
  createDemandModel,
  generateSyntheticSessions,
} from './index.js';
import { generateDays, createDemand, expectNear, forecastAfter, FROM, SETTING } from './testing/synthetic.js';

const OFFICE_HOURS = Array.from({ length: 24 }, (_, hour) => (hour >= 8 && hour < 16 ? 4 : 1));
const getOfficeHoursShare = ({ hours, expectedArrivals }) =>
  sum(hours.slice(8, 16).map((hour) => hour.expectedArrivals)) / expectedArrivals;
const forecastDemand = (sessions) => forecastAfter(buildHistory(sessions, 'UTC').days);

describe('arrival rates', () => {
  it('are recovered, with no pattern or busy days where there are none', () => {
    const { languages, forecast, fromPriors } = forecastAfter(generateDays());
    expectNear(languages.es.expectedArrivals, 12, 0.05);
    expectNear(languages.so.expectedArrivals, 2, 0.12);
    expectNear(languages.ru.expectedArrivals, 0.4, 0.25);
    for (const hour of languages.es.hours) expectNear(hour.expectedArrivals, 0.5, 0.1);
    expect(forecast.busyDayCv).toBeLessThan(0.1);
    expect(fromPriors).toBe(false);
  });

  it("follow weekday and hour, and lend the site's shape to a rare language", () => {
    const days = generateDays({
      weekdays: [0.5, 1.5, 1, 1, 1, 1, 1],
      hours: OFFICE_HOURS,
      perDay: { es: 20, ru: 0.05 },
    });
    const [monday, sunday] = [forecastAfter(days, 1).languages, forecastAfter(days, 7).languages];
    expectNear(monday.es.expectedArrivals, 30, 0.08);
    expectNear(sunday.es.expectedArrivals, 10, 0.12);
    expectNear(monday.ru.expectedArrivals / sunday.ru.expectedArrivals, 3, 0.25);
    expectNear(getOfficeHoursShare(monday.ru), 2 / 3, 0.08);
  });

  it('let a language keep hours and weekdays of its own', () => {
    const languageDemand = { perDay: { so: 3 }, hours: OFFICE_HOURS, weekdays: [1, 3, 1, 1, 1, 1, 1] };
    const { so, es } = forecastDemand([
      ...generateSyntheticSessions(createDemand({ perDay: { es: 12 } }), 1),
      ...generateSyntheticSessions(createDemand(languageDemand), 2),
    ]).languages;
    expectNear(so.expectedArrivals, 9, 0.15);
    expectNear(es.expectedArrivals, 12, 0.12);
    expectNear(getOfficeHoursShare(so), 2 / 3, 0.12);
    expectNear(getOfficeHoursShare(es), 1 / 3, 0.15);
  });

  it('mostly track a doubling within three weeks, and leave the other languages alone', () => {
    const getTrend = (language, day) => (language === 'hmn' && day >= 180 ? 2 : 1);
    const runs = [1, 2, 3, 4, 5, 6].map(
      (seed) => forecastAfter(generateDays({ days: 201, trend: getTrend }, seed)).languages,
    );
    for (const { hmn } of runs) expect(hmn.expectedArrivals).toBeGreaterThan(9.6);
    expectNear(computeMean(runs.map(({ hmn }) => hmn.expectedArrivals)), 12, 0.1);
    expectNear(computeMean(runs.map(({ es }) => es.expectedArrivals)), 12, 0.06);
  });

  it('are not thrown by one freak day', () => {
    const getTrend = (_language, day) => (day === 199 ? 6 : 1);
    expectNear(forecastAfter(generateDays({ days: 200, trend: getTrend })).languages.es.expectedArrivals, 12, 0.2);
  });

  it('rise for a day or two after a rare language is seen, only where people come back', () => {
    const perDay = Object.fromEntries(Array.from({ length: 30 }, (_, index) => [`label ${index}`, 0.05]));
    const firstVisits = generateSyntheticSessions(createDemand({ days: 300, perDay }), 1);
    const returns = firstVisits
      .filter((_, index) => index % 3 === 0)
      .map((row) => ({ ...row, date: addDays(row.date, 1) }));
    const yesterday = { ...firstVisits[0], language: 'label 0', date: addDays(FROM, 301) };
    const measureRise = (sessions) => {
      const { days } = buildHistory([...sessions, yesterday], 'UTC');
      const [next, later] = [1, 29].map((ahead) => forecastAfter(days, ahead).languages['label 0'].expectedArrivals);
      return next / later;
    };
    expect(measureRise([...firstVisits, ...returns])).toBeGreaterThan(1.5);
    expectNear(measureRise(firstVisits), 1, 0.1);
  });

  it('learn holidays only where they matter', () => {
    const quiet = ['2025-05-26', '2025-07-04', '2025-09-01', '2025-11-27', '2025-12-25'];
    const getTrend = (_language, day) => (quiet.includes(addDays(FROM, day)) ? 0.4 : 1);
    const onNewYear = (changes) =>
      forecastAfter(generateDays({ days: 360, perDay: { es: 40 }, ...changes })).total.expectedArrivals;
    expectNear(onNewYear({ trend: getTrend }), 16, 0.3);
    expectNear(onNewYear({}), 40, 0.1);
  });

  it('give the optimizer the busy-day factor that the languages share', () => {
    const { forecast, total } = forecastAfter(generateDays({ busyDayCv: 0.3 }));
    expectNear(forecast.busyDayCv, 0.3, 0.15);
    expect(forecast.emergencyRateCv.es).toBeLessThan(0.15);
    expectNear(total.sd ** 2 / total.expectedArrivals, 1 + 0.09 * 20.4, 0.25);
  });

  it('take hours that were not watched as missing', () => {
    const days = generateDays({ hours: OFFICE_HOURS });
    for (const { arrivals } of days.slice(-60)) arrivals.observedHours.fill(0, 6, 14);
    const { languages, history } = forecastAfter(days);
    expectNear(languages.es.expectedArrivals, 12, 0.08);
    expectNear(getOfficeHoursShare(languages.es), 2 / 3, 0.06);
    expect(history.observedDays).toBeLessThan(340);
  });

  it('have 23 or 25 hours when the clocks change', () => {
    const priors = { ...DEFAULT_PRIORS, emergencyArrivalsPerHour: { es: 1 } };
    const on = (date, timeZone = 'America/Chicago') =>
      forecastDay(createDemandModel(), date, { timeZone, priors }).total;
    expect([on('2027-03-13'), on('2027-03-14'), on('2027-11-07')].map((day) => day.expectedArrivals)).toEqual([
      24, 23, 25,
    ]);
    expect([on('2027-03-14').hours[2].expectedArrivals, on('2027-11-07').hours[1].expectedArrivals]).toEqual([0, 2]);
    expect(on('2027-10-03', 'Australia/Lord_Howe').expectedArrivals).toBe(23.5);
    expect(on('2027-03-14', 'America/Havana').hours[0].expectedArrivals).toBe(0);
  });

  it('move from the priors to the counts within eight weeks', () => {
    const setting = { timeZone: 'UTC', priors: { ...DEFAULT_PRIORS, emergencyArrivalsPerHour: { es: 2, vi: 1 } } };
    const [early, late] = [3, 56].map((days) => forecastAfter(generateDays({ days }), 1, setting));
    expect(early).toMatchObject({
      fromPriors: true,
      warnings: expect.arrayContaining([expect.stringContaining('priors')]),
    });
    expect(early.languages.es.expectedArrivals).toBeGreaterThan(36);
    expect(late.fromPriors).toBe(false);
    expect(late.languages.vi).toBeUndefined();
    expectNear(late.languages.es.expectedArrivals, 12, 0.12);
  });
});

describe('session lengths', () => {
  it.each([
    { distribution: 'normal', mean: 60, sd: 12 },
    { distribution: 'normal', mean: 144, sd: 50 },
    { distribution: 'lognormal', mean: 45, sd: 30 },
    { distribution: 'gamma', mean: 45, sd: 25 },
    { distribution: 'uniform', min: 120, max: 240 },
  ] as const)('recover %j, despite forgotten check-outs', (minutes) => {
    const sessions = generateSyntheticSessions(createDemand({ days: 90, minutes }), 1);
    sessions.forEach((session, index) => index % 30 === 0 && (session.minutes = 600 + index));
    const { forecast, lengths } = forecastDemand(sessions);
    expect(forecast.emergencyMinutes.distribution).toBe(minutes.distribution);
    expectNear(getDistributionMean(forecast.emergencyMinutes), getDistributionMean(minutes), 0.04);
    expectNear(getDistributionSd(forecast.emergencyMinutes), getDistributionSd(minutes), 0.08);
    expectNear(lengths[0].outliers / lengths[0].sessions, 1 / 29, 0.15);
    expect(lengths[0].candidates[0].distance).toBeLessThan(0.04);
    expect(forecast.emergencyMinutesByLanguage).toEqual({});
  });

  it('differ by language and booked length where enough sessions say so', () => {
    const createOutpatients = (perDay, mean, bookedMinutes) =>
      generateSyntheticSessions(
        createDemand({ days: 60, class: 'outpatient', perDay, minutes: { distribution: 'gamma', mean, sd: 10 } }),
        mean,
      ).map((session) => ({ ...session, bookedMinutes }));
    const report = forecastDemand([
      ...createOutpatients({ es: 10 }, 35, 30),
      ...createOutpatients({ so: 2, ru: 0.2 }, 70, 60),
    ]);
    expect(Object.keys(report.forecast.outpatientMinutesByLanguage)).toEqual(['es', 'so']);
    expectNear(getDistributionMean(report.forecast.outpatientMinutesByLanguage.so), 70, 0.05);
    expectNear(getDistributionMean(getMinutesByBookedLength(report)[30]), 35, 0.05);
  });
});

describe('the model', () => {
  it('goes on from JSON as if it had never stopped', () => {
    const days = generateDays({ days: 100 });
    const restored = JSON.parse(JSON.stringify(fitHistory(days.slice(0, 50))));
    for (const day of days.slice(50)) learnDay(restored, day);
    expect(forecastDay(restored, addDays(FROM, 100), SETTING)).toEqual(forecastAfter(days));
  });

  it('makes a valid day file of any history', () => {
    const day = JSON.parse(readFileSync('examples/days/paper.json', 'utf8'));
    const session = fc.record({
      date: fc.oneof(fc.nat(8), fc.nat(120)).map((offset) => addDays(FROM, offset)),
      hour: fc.option(fc.nat(23)),
      language: fc.constantFrom('es', 'so', 'und', '__proto__', 'Not Known'),
      class: fc.constantFrom('emergency', 'outpatient'),
      minutes: fc.oneof(fc.constant(30), fc.constant(null), fc.double({ min: 0, max: 600, noNaN: true }), fc.nat()),
      bookedMinutes: fc.constant(null),
      noShow: fc.option(fc.boolean()),
    });
    fc.assert(
      fc.property(fc.array(session, { minLength: 1, maxLength: 200, size: 'max' }), (sessions) => {
        const report = forecastAfter(buildHistory(sessions, 'America/Chicago').days);
        parseDayFile(JSON.parse(JSON.stringify({ ...day, forecast: report.forecast })));
        for (const { expectedArrivals, interval90 } of [report.total, ...Object.values(report.languages)]) {
          expect(interval90[0]).toBeLessThanOrEqual(expectedArrivals);
          expect(interval90[1]).toBeGreaterThanOrEqual(expectedArrivals);
        }
      }),
      { seed: 1, numRuns: 60 },
    );
  });
});
