import { toEpochDay } from '#time';
import { getWeekdayIndex } from '../calendar.js';
import type { ArrivalModel } from './arrival-model.js';
import { estimateBusyDayVariance, type ExcessVariance, estimateOverdispersion } from './dispersion.js';
import { fitAutocorrelationWeights } from './autocorrelation.js';
import { estimateHolidayRatio } from './holidays.js';
import { computeMixtureMoments, type CandidateForecasts, predictCandidates, HALF_LIVES } from './level-ensemble.js';
import { estimateShrunkRatios } from './shrinkage.js';

const AUTOCORRELATION_HALF_LIFE_INDICES = [1.5, 24].map((halfLife) => HALF_LIVES.indexOf(halfLife));
const MIN_FREQUENT_ARRIVALS = 1;

export interface CountPrediction {
  mean: number;
  /** The count's total variance, including Poisson noise. */
  variance: number;
  candidates: CandidateForecasts;
  /** The variance due to rate uncertainty and the busy-day factor. */
  explained: number;
}

export interface LanguagePrediction extends CountPrediction {
  /** How this language's weekday differs from the site's. */
  weekdayRatio: number;
  /**
   * `echo` indexes `model.echoes`, `base` is the uncorrected mean, and `shifts` are two short-term means minus `base`.
   */
  echo: number;
  base: number;
  shifts: [number, number];
}

export interface ArrivalPrediction {
  /** The exposure in average days: the product of the weekday ratio, holiday ratio and observed fraction. */
  exposure: number;
  holidayRatio: number;
  busyDayVariance: number;
  site: CountPrediction;
  /** In the order of the model's languages. */
  languages: LanguagePrediction[];
}

function computeVariance(mean: number, rateVariance: number, excessVariance: ExcessVariance, busyVariance: number) {
  const explained = rateVariance + busyVariance * mean * mean;
  return {
    explained,
    variance: mean + Math.max(rateVariance / 2, explained + estimateOverdispersion(excessVariance) * mean),
  };
}

/** Returns the autocorrelation weights, decayed over the unobserved days before `date`. */
function getDecayedAutocorrelationWeights(model: ArrivalModel, date: string): number[][] {
  const unseenDays = model.lastDate === null ? 0 : Math.max(0, toEpochDay(date) - toEpochDay(model.lastDate) - 1);
  return model.echoes.map((echo) =>
    fitAutocorrelationWeights(echo).map(
      (weight, index) => weight * 0.5 ** (unseenDays / HALF_LIVES[AUTOCORRELATION_HALF_LIFE_INDICES[index]]),
    ),
  );
}

function predictSite(model: ArrivalModel, exposure: number): CountPrediction {
  const candidates = predictCandidates([model.level, exposure]);
  const { mean, variance: rateVariance } = computeMixtureMoments(candidates, model.trust);
  return { mean, candidates, ...computeVariance(mean, rateVariance, model.swing, 0) };
}

/** Predicts the arrivals on `date`, scaled by the observed fraction of the day. */
export function predictArrivals(model: ArrivalModel, date: string, observedFraction = 1): ArrivalPrediction {
  const weekday = getWeekdayIndex(date);
  const dispersion = 1 + Math.max(0, estimateOverdispersion(model.swing));
  const holidayRatio = estimateHolidayRatio(model.holidays, date, dispersion);
  const weekdayRatios = estimateShrunkRatios(model.weekdays.observed, model.weekdays.expected, dispersion);
  const exposure = observedFraction * holidayRatio * weekdayRatios[weekday];
  const site = predictSite(model, exposure);
  const weights = getDecayedAutocorrelationWeights(model, date);
  const busyVariance = estimateBusyDayVariance(model.sharedSwing);

  const languages = model.languages.map((series) => {
    const languageDispersion = 1 + Math.max(0, estimateOverdispersion(series.swing));
    const weekdayRatio = estimateShrunkRatios(series.weekdays, model.weekdays.observed, languageDispersion)[weekday];
    const candidates = predictCandidates(
      [series.rate, exposure * weekdayRatio],
      [series.share, site.mean * weekdayRatio],
    );
    const { mean: base, variance: rateVariance } = computeMixtureMoments(candidates, series.trust);
    const echo = Number(base >= MIN_FREQUENT_ARRIVALS * exposure);
    const shifts: [number, number] = [
      candidates.means[AUTOCORRELATION_HALF_LIFE_INDICES[0]] - base,
      candidates.means[AUTOCORRELATION_HALF_LIFE_INDICES[1]] - base,
    ];
    const mean = base + weights[echo][0] * shifts[0] + weights[echo][1] * shifts[1];
    const { variance, explained } = computeVariance(mean, rateVariance, series.swing, busyVariance);
    return { mean, variance, candidates, explained, weekdayRatio, echo, base, shifts };
  });
  return { exposure, holidayRatio, busyDayVariance: busyVariance, site, languages };
}
