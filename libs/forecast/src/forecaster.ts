import { pluralize } from '#format';
import type { DayForecast } from '#planning';
import { type Distribution, getDistributionMean, getDistributionSd, sum } from '#statistics';
import { toEpochDay } from '#time';
import { computeArrivalRates, type ArrivalRates, type LanguageRate } from './arrivals/arrival-rates.js';
import { summarizeArrivals } from './arrivals/arrival-summary.js';
import { type SessionClass, UNKNOWN_LANGUAGE } from './day-record.js';
import type { DemandModel } from './demand-model.js';
import { type ArrivalForecast, type Forecast, roundSignificant } from './forecast-report.js';
import { fitDurationGroups, type GroupFit, MIN_CLASS_SESSIONS } from './durations/duration-model.js';
import { getHourDurations } from './local-hours.js';
import { type Priors, computePriorWeight } from './priors.js';

const NO_SHOW_PRIOR_APPOINTMENTS = 20;
const STALE_AFTER_DAYS = 14;
const SUSPECT_OUTLIER_SHARE = 0.1;
const DISTINCT_DEVIATIONS = 2.5;
const LANGUAGE_CODE = /^[a-z]{2,3}(-[A-Za-z0-9]{1,8})*$/;

export interface ForecastSettings {
  timeZone: string;
  priors: Priors;
}

/** Returns false for an unknown language or an unrecognised label, for which no interpreter can be booked. */
export function isPlannableLanguage(language: string): boolean {
  return language !== UNKNOWN_LANGUAGE && LANGUAGE_CODE.test(language);
}

function mapPlannableLanguages<Value>(
  { languages }: ArrivalRates,
  getValue: (rate: LanguageRate) => Value,
): Record<string, Value> {
  const plannable = languages.filter(({ language }) => isPlannableLanguage(language));
  return Object.fromEntries(plannable.map((rate) => [rate.language, getValue(rate)]));
}

function findClassFit(fits: GroupFit[], kind: SessionClass): GroupFit | undefined {
  return fits.find((fit) => fit.class === kind && fit.language === null && fit.bookedMinutes === null);
}

/** Only the languages whose mean clearly differs: for the rest, the class's fit rests on more sessions. */
function getMinutesByLanguage(fits: GroupFit[], kind: SessionClass): Record<string, Distribution> {
  const classDistribution = findClassFit(fits, kind)?.minutes;
  const isDistinct = ({ minutes, sessions }: GroupFit) =>
    !classDistribution ||
    Math.abs(getDistributionMean(minutes) - getDistributionMean(classDistribution)) >
      (DISTINCT_DEVIATIONS * getDistributionSd(minutes)) / Math.sqrt(sessions);
  return Object.fromEntries(
    fits.flatMap((fit) =>
      fit.class === kind && fit.language !== null && isPlannableLanguage(fit.language) && isDistinct(fit)
        ? [[fit.language, fit.minutes] as const]
        : [],
    ),
  );
}

/** The real lengths of outpatient sessions, for each booked length that has been seen often enough. */
export function getMinutesByBookedLength({ lengths }: Forecast): Record<string, Distribution> {
  return Object.fromEntries(
    lengths.flatMap(({ bookedMinutes, minutes }) =>
      bookedMinutes === null ? [] : [[bookedMinutes, minutes] as const],
    ),
  );
}

function listHistoryWarnings({ date, history, fromPriors }: Omit<Forecast, 'warnings'>, priors: Priors): string[] {
  const days = Math.floor(history.observedDays);
  const shortHistoryMessage =
    days === 0
      ? 'No full day of ED arrivals has been observed'
      : `Only ${pluralize(days, 'day')} of ED arrivals observed`;
  const hasPriors = Object.keys(priors.emergencyArrivalsPerHour).length > 0;
  const age = history.lastDate === null ? 0 : toEpochDay(date) - toEpochDay(history.lastDate);
  return [
    fromPriors && hasPriors && `${shortHistoryMessage}: the arrival rates come mostly from the site's priors.`,
    fromPriors && !hasPriors && `${shortHistoryMessage}, and no prior rates are set: the arrival forecast is rough.`,
    age > STALE_AFTER_DAYS && `The last observed arrivals are from ${history.lastDate}, ${age} days before this date.`,
  ].filter((warning) => warning !== false);
}

function listDurationWarnings(fits: GroupFit[]): string[] {
  return (['emergency', 'outpatient'] as const).flatMap((kind) => {
    const fit = findClassFit(fits, kind);
    if (!fit) return [`Fewer than ${MIN_CLASS_SESSIONS} ${kind} sessions have a usable length, so the prior is used.`];
    if (fit.outliers <= SUSPECT_OUTLIER_SHARE * fit.sessions) return [];
    return [`Many ${kind} lengths are too long for a session and were left out. Are they stays, or missed check-outs?`];
  });
}

function listLabelWarnings({ languages }: ArrivalForecast): string[] {
  const unplanned = Object.entries(languages).filter(([language]) => !isPlannableLanguage(language));
  const expected = sum(unplanned.map(([, { expectedArrivals }]) => expectedArrivals));
  if (expected < 0.05) return [];
  return [`About ${expected.toFixed(1)} expected ED arrivals have no recognised language, and a plan leaves them out.`];
}

/**
 * The forecast for a date, from a model that has learned only days before it. To forecast several dates from one
 * model, fit its lengths once and pass them.
 */
export function forecastDay(
  model: DemandModel,
  date: string,
  { timeZone, priors }: ForecastSettings,
  lengths = fitDurationGroups(model.lengths),
): Forecast {
  const rates = computeArrivalRates(model.arrivals, date, priors.emergencyArrivalsPerHour);
  const bookings = computeArrivalRates(model.sameDayBookings, date, {});
  const noShows = model.noShows + NO_SHOW_PRIOR_APPOINTMENTS * priors.noShowRate;
  const noShowRate = roundSignificant(noShows / (model.appointments + NO_SHOW_PRIOR_APPOINTMENTS));
  const forecast: DayForecast = {
    emergencyArrivalsPerHour: mapPlannableLanguages(rates, ({ perHour }) => perHour.map(roundSignificant)),
    emergencyRateCv: mapPlannableLanguages(rates, ({ rateVariance }) => roundSignificant(Math.sqrt(rateVariance))),
    busyDayCv: roundSignificant(Math.sqrt(rates.busyDayVariance)),
    emergencyMinutes: findClassFit(lengths, 'emergency')?.minutes ?? priors.emergencyMinutes,
    outpatientMinutes: findClassFit(lengths, 'outpatient')?.minutes ?? priors.outpatientMinutes,
    emergencyMinutesByLanguage: getMinutesByLanguage(lengths, 'emergency'),
    outpatientMinutesByLanguage: getMinutesByLanguage(lengths, 'outpatient'),
    noShowRate,
    sameDayBookingsPerHour: mapPlannableLanguages(bookings, ({ perHour }) => perHour.map(roundSignificant)),
  };
  const { observedDays, lastDate } = model.arrivals;
  const priorWeight = computePriorWeight(observedDays);
  const report = {
    date,
    timeZone,
    history: { observedDays: Math.round(observedDays * 10) / 10, lastDate },
    priorWeight: roundSignificant(priorWeight),
    fromPriors: priorWeight > 0.5,
    ...summarizeArrivals(rates, getHourDurations(date, timeZone)),
    lengths,
    noShowRate,
    expectedSameDayBookings: roundSignificant(sum(bookings.languages.flatMap(({ perHour }) => perHour))),
    forecast,
  };
  return {
    ...report,
    warnings: [...listHistoryWarnings(report, priors), ...listDurationWarnings(lengths), ...listLabelWarnings(report)],
  };
}
