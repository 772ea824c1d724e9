import { sum } from '#statistics';
import { type ArrivalForecast, type DailyArrivals, roundSignificant } from '../forecast-report.js';
import { type CountForecast, computeInterval90 } from '../scoring/count-distribution.js';
import type { ArrivalRates, LanguageRate } from './arrival-rates.js';

function computeCountMoments(
  languages: LanguageRate[],
  busyDayVariance: number,
  getMean: (perHour: number[]) => number,
) {
  const means = languages.map(({ perHour }) => getMean(perHour));
  const mean = sum(means);
  const languageVariance = sum(languages.map(({ rateVariance }, index) => rateVariance * means[index] ** 2));
  return { mean, variance: mean + languageVariance * (1 + busyDayVariance) + busyDayVariance * mean ** 2 };
}

function summarizeDay(languages: LanguageRate[], busyDayVariance: number, hourLengths: number[]): DailyArrivals {
  const describe = (count: CountForecast) => ({
    expectedArrivals: roundSignificant(count.mean),
    interval90: computeInterval90(count),
  });
  const day = computeCountMoments(languages, busyDayVariance, (perHour) =>
    sum(perHour.map((rate, hour) => rate * hourLengths[hour])),
  );
  return {
    ...describe(day),
    sd: roundSignificant(Math.sqrt(day.variance)),
    hours: hourLengths.map((length, hour) =>
      describe(computeCountMoments(languages, busyDayVariance, (perHour) => perHour[hour] * length)),
    ),
  };
}

export function summarizeArrivals(
  { languages, busyDayVariance }: ArrivalRates,
  hourLengths: number[],
): ArrivalForecast {
  const byLanguage = languages
    .map((rate) => [rate.language, summarizeDay([rate], busyDayVariance, hourLengths)] as const)
    .sort(([, left], [, right]) => right.expectedArrivals - left.expectedArrivals);
  return { total: summarizeDay(languages, busyDayVariance, hourLengths), languages: Object.fromEntries(byLanguage) };
}
