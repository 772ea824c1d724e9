import { readFileSync } from 'node:fs';
import { join } from 'node:path';

export const readExampleDay = (name) =>
  JSON.parse(readFileSync(join(import.meta.dirname, `../../../../examples/days/${name}.json`), 'utf8'));

export const createFullTimer = (id, languages, overrides = {}) => ({
  id,
  employment: 'full-time',
  languages,
  regularMinutes: 480,
  overtimePerHour: 45,
  ...overrides,
});

export const createPartTimer = (id, languages, overrides = {}) => ({
  id,
  employment: 'part-time',
  languages,
  fixedCost: 50,
  includedMinutes: 160,
  extraPerHour: 30,
  ...overrides,
});

export const createForecast = (emergencyArrivalsPerHour, overrides = {}) => ({
  emergencyArrivalsPerHour,
  outpatientMinutes: { distribution: 'normal', mean: 60, sd: 20 },
  emergencyMinutes: { distribution: 'uniform', min: 60, max: 120 },
  ...overrides,
});

/** A synthetic day of 24 periods, with nobody in it until the caller adds them. */
export const createDay = (overrides = {}) => ({
  version: 1,
  date: '2027-01-12',
  horizon: { start: '08:00', end: '16:00', periodMinutes: 20 },
  waitCostPerHour: { outpatient: 45, emergency: 90 },
  unservedFactor: 2,
  interpreters: [],
  inpatients: [],
  outpatients: [],
  forecast: createForecast({}),
  ...overrides,
});

/** One listed scenario of emergencies, each given as `[language, at, minutes, more?]`. */
export const createSingleScenario = (...emergencies) => [
  {
    outpatientMinutes: {},
    emergencies: emergencies.map(([language, at, minutes, overrides], index) => ({
      id: `E${index + 1}`,
      language,
      at,
      minutes,
      ...overrides,
    })),
  },
];
