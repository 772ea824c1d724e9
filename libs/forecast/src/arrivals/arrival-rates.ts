import { createFilledArray, HOURS_PER_DAY, getWeekdayIndex } from '../calendar.js';
import { computePriorWeight } from '../priors.js';
import type { ArrivalModel } from './arrival-model.js';
import { predictArrivals } from './arrival-predictor.js';
import { estimateLanguageHourShares } from './hour-profile.js';

const PRIOR_RATE_VARIANCE = 0.3 ** 2;
/** Beyond this a rare language's gamma factor is nearly always zero and now and then enormous. */
const MAX_RATE_VARIANCE = 9;

export interface LanguageRate {
  language: string;
  /** Arrivals an hour, by local hour. */
  perHour: number[];
  /** The variance of this language's gamma factor, whose mean is 1. */
  rateVariance: number;
}

/** A day's counts are Poisson, at these rates times each language's factor times the shared busy-day factor. */
export interface ArrivalRates {
  languages: LanguageRate[];
  busyDayVariance: number;
}

export function computeArrivalRates(
  model: ArrivalModel,
  date: string,
  priorPerHour: Record<string, number>,
): ArrivalRates {
  const { languages, busyDayVariance } = predictArrivals(model, date);
  const shares = estimateLanguageHourShares(model, getWeekdayIndex(date));
  const rates = new Map<string, LanguageRate>();
  model.languages.forEach(({ language }, index) => {
    const { mean, variance } = languages[index];
    const combinedVariance = mean > 0 ? (variance - mean) / mean ** 2 : 0;
    const rateVariance = Math.min(MAX_RATE_VARIANCE, Math.max(0, (1 + combinedVariance) / (1 + busyDayVariance) - 1));
    rates.set(language, { language, perHour: shares[index].map((share) => share * mean), rateVariance });
  });

  const weight = computePriorWeight(model.observedDays);
  for (const [language, prior] of Object.entries(priorPerHour)) {
    const learned = rates.get(language) ?? {
      perHour: createFilledArray(HOURS_PER_DAY, 0),
      rateVariance: PRIOR_RATE_VARIANCE,
    };
    rates.set(language, {
      language,
      perHour: learned.perHour.map((rate) => weight * prior + (1 - weight) * rate),
      rateVariance: weight * PRIOR_RATE_VARIANCE + (1 - weight) * learned.rateVariance,
    });
  }
  return { languages: [...rates.values()].filter(({ perHour }) => perHour.some((rate) => rate > 0)), busyDayVariance };
}
