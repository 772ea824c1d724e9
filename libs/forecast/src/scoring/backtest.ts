import { toEpochDay } from '#time';
import { learnArrivals } from '../arrivals/arrival-learner.js';
import { type ArrivalModel, createArrivalModel } from '../arrivals/arrival-model.js';
import { predictArrivals } from '../arrivals/arrival-predictor.js';
import { computeObservedFraction, estimateSiteHourShares } from '../arrivals/hour-profile.js';
import { getWeekdayIndex } from '../calendar.js';
import { type DayRecord, sumObservedCounts } from '../day-record.js';
import { Baselines } from './baselines.js';
import { type CountForecast, computeCoverage, computePoissonDeviance } from './count-distribution.js';

const METHODS = ['model', 'flat', 'mean28'] as const;
type Method = (typeof METHODS)[number];

export interface BacktestOptions {
  /** Observed days to learn from before the first forecast. */
  warmUpDays: number;
  /** 1 forecasts each day from the days before it; 2 leaves out the last of them too. */
  horizonDays: number;
  from?: string;
  to?: string;
}

export interface MethodScore {
  /** Mean Poisson deviance for one language and day. Lower is better. */
  deviance: number;
  meanAbsoluteError: number;
  /** Of the central 90%, with a count on its edge counted in part. A true forecast scores 0.9. */
  coverage: number;
  /** The share of counts within the stated interval, ends included. Above 0.9 for small counts. */
  withinInterval: number;
}

export type BacktestScores = Record<Method, MethodScore> & {
  /** Pairs of a language and a day. */
  forecasts: number;
  arrivals: number;
  /** The share of each baseline's deviance that the model removes. */
  improvement: { overFlat: number; overMean28: number };
};

export interface Backtest extends BacktestScores {
  from: string;
  to: string;
  days: number;
  horizonDays: number;
  languages: Record<string, BacktestScores>;
}

class ScoreAccumulator {
  private forecasts = 0;
  private arrivals = 0;
  private readonly totals = METHODS.map(() => ({ deviance: 0, error: 0, coverage: 0, inside: 0 }));

  static recordOutcome(forecasts: CountForecast[], count: number, accumulators: ScoreAccumulator[]): void {
    forecasts.forEach((forecast, method) => {
      const { inside, coverage } = computeCoverage(forecast, count);
      const deviance = computePoissonDeviance(count, forecast.mean);
      for (const { totals } of accumulators) {
        totals[method].deviance += deviance;
        totals[method].error += Math.abs(count - forecast.mean);
        totals[method].coverage += coverage;
        totals[method].inside += Number(inside);
      }
    });
    for (const accumulator of accumulators) {
      accumulator.forecasts++;
      accumulator.arrivals += count;
    }
  }

  getScores(): BacktestScores {
    const { forecasts, arrivals } = this;
    const [model, flat, mean28] = this.totals.map((total) => ({
      deviance: total.deviance / forecasts,
      meanAbsoluteError: total.error / forecasts,
      coverage: total.coverage / forecasts,
      withinInterval: total.inside / forecasts,
    }));
    const computeImprovement = ({ deviance }: MethodScore) => (deviance > 1e-9 ? 1 - model.deviance / deviance : 0);
    const improvement = { overFlat: computeImprovement(flat), overMean28: computeImprovement(mean28) };
    return { forecasts, arrivals, model, flat, mean28, improvement };
  }
}

function predictWithBaselines(
  model: ArrivalModel,
  baselines: Baselines,
  { date, arrivals }: DayRecord,
): CountForecast[][] {
  const observedFraction = computeObservedFraction(
    estimateSiteHourShares(model, getWeekdayIndex(date)),
    arrivals.observedHours,
  );
  return predictArrivals(model, date, observedFraction).languages.map((prediction, index) => [
    prediction,
    ...baselines.predict(model.languages[index].language, arrivals).map((mean) => ({ mean, variance: mean })),
  ]);
}

/**
 * Forecasts every observed day from the days before it, beside two Poisson baselines. A language is scored once it
 * has been seen. Null when the history leaves no day to score.
 */
export function backtestForecaster(history: DayRecord[], options: BacktestOptions): Backtest | null {
  const { warmUpDays, horizonDays, from = '', to } = options;
  const days = history.filter(({ arrivals }) => arrivals.observedHours.some((duration) => duration > 0));
  const model = createArrivalModel();
  const baselines = new Baselines();
  const overall = new ScoreAccumulator();
  const accumulators = new Map<string, ScoreAccumulator>();
  const scoredDates: string[] = [];
  let learned = 0;

  for (const day of days) {
    if (to !== undefined && day.date > to) break;
    for (; toEpochDay(days[learned].date) + horizonDays <= toEpochDay(day.date); learned++) {
      learnArrivals(model, days[learned].date, days[learned].arrivals);
      baselines.learn(days[learned].arrivals);
    }
    if (learned < warmUpDays || day.date < from || model.languages.length === 0) continue;
    const totals = sumObservedCounts(day.arrivals);
    predictWithBaselines(model, baselines, day).forEach((forecasts, index) => {
      const { language } = model.languages[index];
      const accumulator = accumulators.getOrInsertComputed(language, () => new ScoreAccumulator());
      ScoreAccumulator.recordOutcome(forecasts, Math.round(totals.get(language) ?? 0), [overall, accumulator]);
    });
    scoredDates.push(day.date);
  }

  if (scoredDates.length === 0) return null;
  const languages = [...accumulators].map(([language, accumulator]) => [language, accumulator.getScores()] as const);
  return {
    from: scoredDates[0],
    to: scoredDates[scoredDates.length - 1],
    days: scoredDates.length,
    horizonDays,
    ...overall.getScores(),
    languages: Object.fromEntries(languages.sort(([, left], [, right]) => right.arrivals - left.arrivals)),
  };
}
