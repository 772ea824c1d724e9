import { z } from 'zod';
import type { Distribution } from '#statistics';
import { DAY_LIMITS, PATIENT_CLASSES, type HourlyRate } from './day-file.types.js';
import { HOURS } from './hourly-rate.js';
import { choice, selectSchema, list, number, object, addIssue, share, table, text, time } from './lenient.schema.js';
import { byLanguage, distribution, gender, language, minutes, remoteTerms } from './value.schema.js';

const MAX_VARIATION = 5;

const MAX_REQUIRED_CREDENTIALS = 250;

const credential = selectSchema<string | string[]>((input) =>
  Array.isArray(input) ? list(text, MAX_REQUIRED_CREDENTIALS) : text,
);
const requires = object({ gender: gender.optional(), credential: credential.optional() }).optional();

const patient = {
  id: text,
  language,
  requires,
  place: text.optional(),
  ...remoteTerms,
};

const booking = { ...patient, teamId: text.optional() };

export const inpatient = object({ ...booking, at: time.optional(), minutes: minutes.optional() }).transform(
  (input, context) => {
    if ((input.at === undefined) === (input.minutes === undefined)) return input;
    const missing = input.at === undefined ? 'at' : 'minutes';
    return addIssue(context, 'is missing; give both at and minutes, or neither for the whole day', missing);
  },
);

const length = selectSchema<Distribution | number>((input) => (typeof input === 'object' ? distribution : minutes));

export const outpatient = object({ ...booking, at: time, minutes: length.optional() });

export const scenario = object({
  outpatientMinutes: table(minutes.nullish()).optional(),
  emergencies: list(
    object({ ...patient, class: choice(PATIENT_CLASSES).optional(), at: time, minutes }),
    DAY_LIMITS.expectedArrivals,
  ).optional(),
});

const oneRate = number(0, DAY_LIMITS.expectedArrivals);
const ratesByHour = z.preprocess(
  (input: unknown, context) => {
    const count = (input as unknown[]).length;
    return count === HOURS ? input : addIssue(context, `has ${count} rates; expected 24, one for each hour`);
  },
  list(oneRate, HOURS),
);
const rates = byLanguage(selectSchema<HourlyRate>((input) => (Array.isArray(input) ? ratesByHour : oneRate)));
const variation = number(0, MAX_VARIATION);

export const forecast = object({
  emergencyArrivalsPerHour: rates,
  outpatientMinutes: distribution,
  emergencyMinutes: distribution,
  emergencyRateCv: byLanguage(variation).optional(),
  busyDayCv: variation.optional(),
  emergencyMinutesByLanguage: byLanguage(distribution).optional(),
  outpatientMinutesByLanguage: byLanguage(distribution).optional(),
  noShowRate: share.optional(),
  sameDayBookingsPerHour: rates.optional(),
  emergencyPlace: text.optional(),
  sameDayPlace: text.optional(),
  emergencyTermsByLanguage: byLanguage(object({ ...remoteTerms, requires })).optional(),
});
