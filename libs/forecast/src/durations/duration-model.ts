import { decay } from '../arrivals/shrinkage.js';
import { type LengthCount, SESSION_CLASSES, type SessionClass } from '../day-record.js';
import { fitDurations, type DurationBin, type DurationFit } from './duration-fitter.js';

/** A group of sessions: a whole class, or the part of it with one language or one booked length. */
export interface DurationGroup {
  class: SessionClass;
  language: string | null;
  bookedMinutes: number | null;
}

export type GroupFit = DurationGroup & DurationFit;

/** For each group, the weight of its sessions by whole minutes of length. Plain JSON. */
export type DurationModel = (DurationGroup & { weights: number[] })[];

export const MIN_CLASS_SESSIONS = 10;
const MIN_GROUP_SESSIONS = 40;
/** Longer durations are hospital stays or missed check-outs, and are always excluded. */
const CEILING_MINUTES: Record<SessionClass, number> = { emergency: 480, outpatient: 720, inpatient: 1440 };
const MAX_BIN_MINUTES = 1440;
const MIN_BIN_WEIGHT = 0.01;

function addToHistogram(model: DurationModel, group: DurationGroup, minutes: number, count: number): void {
  let histogram = model.find(
    (candidate) =>
      candidate.language === group.language &&
      candidate.class === group.class &&
      candidate.bookedMinutes === group.bookedMinutes,
  );
  if (!histogram) model.push((histogram = { ...group, weights: [] }));
  while (histogram.weights.length <= minutes) histogram.weights.push(0);
  histogram.weights[minutes] += count;
}

export function learnDurations(model: DurationModel, lengths: LengthCount[]): void {
  for (const { class: kind, language, bookedMinutes, minutes, count } of lengths) {
    const binMinutes = Math.min(minutes, MAX_BIN_MINUTES);
    addToHistogram(model, { class: kind, language: null, bookedMinutes: null }, binMinutes, count);
    addToHistogram(model, { class: kind, language, bookedMinutes: null }, binMinutes, count);
    if (kind === 'outpatient' && bookedMinutes)
      addToHistogram(model, { class: kind, language: null, bookedMinutes }, binMinutes, count);
  }
}

function toBins(weights: number[]): DurationBin[] {
  return weights
    .map((weight, minutes): DurationBin => [minutes, weight])
    .filter(([, weight]) => weight >= MIN_BIN_WEIGHT);
}

export function decayDurations(model: DurationModel, factor: number): void {
  for (const { weights } of model) decay(weights, factor);
}

function compareGroups(left: DurationGroup, right: DurationGroup): number {
  return (
    SESSION_CLASSES.indexOf(left.class) - SESSION_CLASSES.indexOf(right.class) ||
    (left.bookedMinutes ?? 0) - (right.bookedMinutes ?? 0) ||
    (left.language ?? '').localeCompare(right.language ?? '', 'en')
  );
}

/** A fit for each group that has enough sessions. */
export function fitDurationGroups(model: DurationModel): GroupFit[] {
  return model.toSorted(compareGroups).flatMap(({ weights, ...group }) => {
    const isWholeClass = group.language === null && group.bookedMinutes === null;
    const minSessions = isWholeClass ? MIN_CLASS_SESSIONS : MIN_GROUP_SESSIONS;
    const fit = fitDurations(toBins(weights), CEILING_MINUTES[group.class], minSessions);
    return fit ? [{ ...group, ...fit }] : [];
  });
}
