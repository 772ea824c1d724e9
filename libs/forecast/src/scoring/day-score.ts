import { sum } from '#statistics';
import { type DayCounts, sumObservedCounts } from '../day-record.js';
import { type ArrivalForecast, type DailyArrivals, type ExpectedCount, roundSignificant } from '../forecast-report.js';
import { computeInterval90 } from './count-distribution.js';

export interface CountScore extends ExpectedCount {
  sd: number;
  actualArrivals: number;
}

/** Forecast and actual arrivals, both over the observed hours only. */
export interface DayScore {
  observedHours: number;
  total: CountScore;
  languages: Record<string, CountScore>;
}

function scoreCount(forecast: DailyArrivals | undefined, observedHours: number[], actual: number): CountScore {
  const actualArrivals = Math.round(actual);
  if (!forecast?.expectedArrivals) return { expectedArrivals: 0, interval90: [0, 0], sd: 0, actualArrivals };
  const { hours, ...dailyForecast } = forecast;
  if (observedHours.every((duration, hour) => duration > 0 || hours[hour].expectedArrivals === 0)) {
    return { ...dailyForecast, actualArrivals };
  }
  const mean = sum(hours.map(({ expectedArrivals }, hour) => (observedHours[hour] > 0 ? expectedArrivals : 0)));
  const excess =
    Math.max(0, dailyForecast.sd ** 2 - dailyForecast.expectedArrivals) * (mean / dailyForecast.expectedArrivals) ** 2;
  const variance = mean + excess;
  return {
    expectedArrivals: roundSignificant(mean),
    interval90: computeInterval90({ mean, variance }),
    sd: roundSignificant(Math.sqrt(variance)),
    actualArrivals,
  };
}

/** Returns null if no hour of the day was observed. */
export function scoreDay(forecast: ArrivalForecast, arrivals: DayCounts): DayScore | null {
  const { observedHours } = arrivals;
  if (sum(observedHours) === 0) return null;
  const actuals = sumObservedCounts(arrivals);
  const forecasts = new Map(Object.entries(forecast.languages));
  const languages = [...new Set([...forecasts.keys(), ...actuals.keys()])].map(
    (language) => [language, scoreCount(forecasts.get(language), observedHours, actuals.get(language) ?? 0)] as const,
  );
  return {
    observedHours: sum(observedHours),
    total: scoreCount(forecast.total, observedHours, sum([...actuals.values()])),
    languages: Object.fromEntries(languages),
  };
}
