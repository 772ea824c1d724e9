import { addDays } from '#time';
import {
  DEFAULT_PRIORS,
  fitHistory,
  forecastDay,
  buildHistory,
  type SyntheticDemand,
  generateSyntheticSessions,
} from '../index.js';

/** A Monday. */
export const FROM = '2025-01-06';
export const SETTING = { timeZone: 'UTC', priors: DEFAULT_PRIORS };

export function createDemand(changes: Partial<SyntheticDemand> = {}): SyntheticDemand {
  const minutes = { distribution: 'lognormal', mean: 60, sd: 25 } as const;
  return { from: FROM, days: 364, perDay: { es: 12, hmn: 6, so: 2, ru: 0.4 }, minutes, ...changes };
}

export function generateDays(changes: Partial<SyntheticDemand> = {}, seed = 1) {
  return buildHistory(generateSyntheticSessions(createDemand(changes), seed), 'UTC').days;
}

/** The forecast for a day after the history: by default the next. */
export function forecastAfter(days, ahead = 1, setting = SETTING) {
  return forecastDay(fitHistory(days), addDays(days.at(-1).date, ahead), setting);
}

export function expectNear(actual: number, expected: number, tolerance: number) {
  expect(actual).toBeGreaterThan(expected * (1 - tolerance));
  expect(actual).toBeLessThan(expected * (1 + tolerance));
}
