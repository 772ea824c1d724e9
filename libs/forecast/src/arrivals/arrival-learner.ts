import { sum } from '#statistics';
import { toEpochDay } from '#time';
import { createFilledArray, getWeekdayIndex } from '../calendar.js';
import { type DayCounts, sumObservedCounts } from '../day-record.js';
import { computeShape } from '../scoring/count-distribution.js';
import { type ArrivalModel, createLanguageSeries } from './arrival-model.js';
import { type ArrivalPrediction, type CountPrediction, predictArrivals } from './arrival-predictor.js';
import { recordOverdispersion, recordCovariance, winsorize } from './dispersion.js';
import { decayAutocorrelation, recordAutocorrelation } from './autocorrelation.js';
import { classifyDay } from './holidays.js';
import { computeObservedFraction, estimateSiteHourShares } from './hour-profile.js';
import { updateDecayedSums, computeDecayFactors, updateWeights, computeLogLikelihoods } from './level-ensemble.js';
import { decay, decayTally } from './shrinkage.js';

const PATTERN_DECAY = 0.5 ** (1 / 270);
const HOLIDAY_DECAY = 0.5 ** (1 / 1100);
const OVERDISPERSION_DECAY = 0.5 ** (1 / 120);
/** Caps the decay across an outage, since the earlier level is still the best estimate. */
const MAX_DECAY_DAYS = 28;
/** Daily change-point probabilities, for one language and for the whole site. */
const LANGUAGE_CHANGE_PROBABILITY = 0.004;
const SITE_CHANGE_PROBABILITY = 0.0007;
/** The daily shrinkage of each language's ensemble weights toward the pooled weights. */
const POOLED_WEIGHT_SHRINKAGE = 0.01;
/** A forecast from fewer days says nothing about which candidate is better. */
const WARM_UP_DAYS = 3;
/** Counts are not winsorized until the weekday pattern has been estimated. */
const WINSORIZE_AFTER_DAYS = 14;

interface DayObservation {
  prediction: ArrivalPrediction;
  /** In the order of the model's languages. */
  counts: number[];
  total: number;
}

/** Updates `model` in place with one day. Days must come in date order; an unobserved day changes nothing. */
export function learnArrivals(model: ArrivalModel, date: string, day: DayCounts): void {
  const isFullDay = day.observedHours.every((observed) => observed === 1);
  const observedFraction = isFullDay
    ? 1
    : computeObservedFraction(estimateSiteHourShares(model, getWeekdayIndex(date)), day.observedHours);
  if (observedFraction === 0) return;

  const totals = sumObservedCounts(day);
  const knownLanguages = new Set(model.languages.map(({ language }) => language));
  for (const language of [...totals.keys()].filter((candidate) => !knownLanguages.has(candidate)).sort()) {
    model.languages.push(createLanguageSeries(model, language));
  }
  const counts = model.languages.map(({ language }) => totals.get(language) ?? 0);
  const observation = { prediction: predictArrivals(model, date, observedFraction), counts, total: sum(counts) };
  if (model.observedDays >= WARM_UP_DAYS && observation.prediction.site.mean > 0) {
    updateEnsembleWeights(model, observation);
    updateOverdispersion(model, observation);
    updateAutocorrelation(model, observation);
    learnHoliday(model, date, observation);
  }
  learnLevels(model, date, observation);
  learnWeekday(model, getWeekdayIndex(date), observedFraction, observation);
  learnHours(model, getWeekdayIndex(date), day);
  model.observedDays += observedFraction;
  model.lastDate = date;
}

function scoreCandidates({ candidates, mean, variance }: CountPrediction, count: number): number[] {
  return computeLogLikelihoods(candidates, winsorize({ count, mean, variance }), computeShape({ mean, variance }));
}

function updateEnsembleWeights(model: ArrivalModel, { prediction, counts, total }: DayObservation): void {
  updateWeights(model.trust, scoreCandidates(prediction.site, total), SITE_CHANGE_PROBABILITY);
  const commonScores = createFilledArray(model.commonTrust.length, 0);
  model.languages.forEach(({ trust }, index) => {
    const predicted = prediction.languages[index];
    if (predicted.mean === 0) return;
    const scores = scoreCandidates(predicted, counts[index]);
    // A rare language gives little evidence of a change, so its change-point probability is lower.
    updateWeights(trust, scores, (LANGUAGE_CHANGE_PROBABILITY * (predicted.mean + 0.02)) / (predicted.mean + 0.5));
    // Down-weights frequent languages, because rare ones depend most on the pooled weights.
    const languageWeight = 1 / (1 + predicted.mean);
    for (let candidate = 0; candidate < trust.length; candidate++) {
      commonScores[candidate] += languageWeight * scores[candidate];
      trust[candidate] += POOLED_WEIGHT_SHRINKAGE * (model.commonTrust[candidate] - trust[candidate]);
    }
  });
  updateWeights(model.commonTrust, commonScores, SITE_CHANGE_PROBABILITY);
}

function updateOverdispersion(model: ArrivalModel, { prediction, counts, total }: DayObservation): void {
  const { site, languages } = prediction;
  recordOverdispersion(model.swing, OVERDISPERSION_DECAY, { ...site, count: total }, site.explained);
  const outcomes = languages.map(({ mean, variance }, index) => ({ mean, variance, count: counts[index] }));
  outcomes.forEach((outcome, index) => {
    if (outcome.mean > 0)
      recordOverdispersion(model.languages[index].swing, OVERDISPERSION_DECAY, outcome, languages[index].explained);
  });
  const predictedOutcomes = outcomes.filter(({ mean }) => mean > 0);
  recordCovariance(model.sharedSwing, OVERDISPERSION_DECAY, predictedOutcomes);
}

function updateAutocorrelation({ echoes }: ArrivalModel, { prediction, counts }: DayObservation): void {
  echoes.forEach(decayAutocorrelation);
  prediction.languages.forEach(({ mean, variance, echo, base, shifts }, index) => {
    if (mean > 0) recordAutocorrelation(echoes[echo], { count: counts[index], mean, variance }, base, shifts);
  });
}

function learnHoliday({ holidays }: ArrivalModel, date: string, { prediction, total }: DayObservation): void {
  const kind = classifyDay(date);
  decayTally(holidays, HOLIDAY_DECAY);
  holidays.observed[kind] += total;
  holidays.expected[kind] += prediction.site.mean / prediction.holidayRatio;
}

function learnLevels(model: ArrivalModel, date: string, { prediction, counts, total }: DayObservation): void {
  const elapsed = model.lastDate === null ? 1 : toEpochDay(date) - toEpochDay(model.lastDate);
  const decayFactors = computeDecayFactors(Math.min(elapsed, MAX_DECAY_DAYS));
  const winsorizeAfterWarmUp = (count: number, { mean, variance }: CountPrediction, scale = 1) =>
    model.observedDays < WINSORIZE_AFTER_DAYS
      ? count
      : winsorize({ count, mean: mean * scale, variance: variance * scale });
  updateDecayedSums(
    model.level,
    decayFactors,
    total,
    winsorizeAfterWarmUp(total, prediction.site),
    prediction.exposure,
  );
  const actualToExpectedRatio = prediction.site.mean > 0 ? total / prediction.site.mean : 1;
  model.languages.forEach(({ rate, share }, index) => {
    const [count, predicted] = [counts[index], prediction.languages[index]];
    updateDecayedSums(
      rate,
      decayFactors,
      count,
      winsorizeAfterWarmUp(count, predicted),
      prediction.exposure * predicted.weekdayRatio,
    );
    updateDecayedSums(
      share,
      decayFactors,
      count,
      winsorizeAfterWarmUp(count, predicted, actualToExpectedRatio),
      total * predicted.weekdayRatio,
    );
  });
}

function learnWeekday(
  model: ArrivalModel,
  weekday: number,
  observedFraction: number,
  observation: DayObservation,
): void {
  decayTally(model.weekdays, PATTERN_DECAY);
  model.weekdays.observed[weekday] += observation.total;
  model.weekdays.expected[weekday] += observedFraction * observation.prediction.holidayRatio;
  model.languages.forEach(({ weekdays }, index) => {
    decay(weekdays, PATTERN_DECAY);
    weekdays[weekday] += observation.counts[index];
  });
}

function learnHours(model: ArrivalModel, weekday: number, { observedHours, counts }: DayCounts): void {
  for (const tally of model.hours) decayTally(tally, PATTERN_DECAY);
  for (const { hours } of model.languages) decay(hours, PATTERN_DECAY);
  const { observed, expected } = model.hours[weekday];
  observedHours.forEach((duration, hour) => (expected[hour] += duration));
  const hoursByLanguage = new Map(model.languages.map(({ language, hours }) => [language, hours]));
  for (const { language, hour, count } of counts) {
    const hours = hoursByLanguage.get(language);
    if (!hours || observedHours[hour] === 0) continue;
    hours[hour] += count;
    observed[hour] += count;
  }
}
