import type { DayForecast } from '#planning';
import type { GroupFit } from './durations/duration-model.js';

export interface ExpectedCount {
  expectedArrivals: number;
  /** Whole numbers, ends included. It holds at least 90%. */
  interval90: [low: number, high: number];
}

export interface DailyArrivals extends ExpectedCount {
  /** The standard deviation of the day's count. */
  sd: number;
  /** The 24 local hours. One that the clocks skip expects nothing, and one that they repeat twice as much. */
  hours: ExpectedCount[];
}

/** ED arrivals that need an interpreter, over one whole local date. */
export interface ArrivalForecast {
  total: DailyArrivals;
  /** By language code, or by the label as written where that is not recognised. Busiest first. */
  languages: Record<string, DailyArrivals>;
}

export interface Forecast extends ArrivalForecast {
  date: string;
  timeZone: string;
  /** The number of observed days behind the forecast, and the last of them. */
  history: { observedDays: number; lastDate: string | null };
  /** The weight of a language's prior in its arrival rate. */
  priorWeight: number;
  /** Too little history: priors decide most of the forecast. */
  fromPriors: boolean;
  lengths: GroupFit[];
  noShowRate: number;
  expectedSameDayBookings: number;
  /** The same forecast in the form of a day file's `forecast`, for the optimizer. */
  forecast: DayForecast;
  warnings: string[];
}

/** Rounds to four significant digits, which exceeds any forecast's precision. */
export function roundSignificant(value: number): number {
  return Number(value.toPrecision(4));
}
