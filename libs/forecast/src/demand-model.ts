import { learnArrivals } from './arrivals/arrival-learner.js';
import { type ArrivalModel, createArrivalModel } from './arrivals/arrival-model.js';
import type { DayRecord } from './day-record.js';
import { decayDurations, learnDurations, type DurationModel } from './durations/duration-model.js';

/** Raise it when the state or its learning changes, and a saved model is rebuilt from the counts. */
export const MODEL_FORMAT = 2;

/** Durations and no-shows decay in steps, because their histograms are too large to update daily. */
const DECAY_INTERVAL_DAYS = 30;
const DECAY_FACTOR = 0.5 ** (DECAY_INTERVAL_DAYS / 365);

/** A site's model state. It is stored as JSON, so renaming a property requires a new `MODEL_FORMAT`. */
export interface DemandModel {
  format: number;
  daysLearned: number;
  arrivals: ArrivalModel;
  sameDayBookings: ArrivalModel;
  lengths: DurationModel;
  appointments: number;
  noShows: number;
}

export function createDemandModel(): DemandModel {
  return {
    format: MODEL_FORMAT,
    daysLearned: 0,
    arrivals: createArrivalModel(),
    sameDayBookings: createArrivalModel(),
    lengths: [],
    appointments: 0,
    noShows: 0,
  };
}

/** Adds one day, in place. Days must come in the order of their dates. */
export function learnDay(model: DemandModel, day: DayRecord): void {
  if (++model.daysLearned % DECAY_INTERVAL_DAYS === 0) {
    decayDurations(model.lengths, DECAY_FACTOR);
    model.appointments *= DECAY_FACTOR;
    model.noShows *= DECAY_FACTOR;
  }
  learnArrivals(model.arrivals, day.date, day.arrivals);
  if (day.sameDayBookings) learnArrivals(model.sameDayBookings, day.date, day.sameDayBookings);
  learnDurations(model.lengths, day.lengths);
  model.appointments += day.appointments;
  model.noShows += day.noShows;
}

export function fitHistory(history: DayRecord[]): DemandModel {
  const model = createDemandModel();
  for (const day of history) learnDay(model, day);
  return model;
}
