import type { z } from 'zod';
import { toMinuteOfDay } from '#time';
import { MINUTES_PER_DAY } from './clock-time.js';
import { findContradictions } from './contradictions.js';
import { DAY_LIMITS, VENDOR_MODES, type DayFile, type DayOutpatient, type DayScenario } from './day-file.types.js';
import { forecast, inpatient, outpatient, scenario } from './demand.schema.js';
import { interpreter, MAX_NOTICE_HOURS } from './interpreter.schema.js';
import {
  choice,
  date,
  endTime,
  formatExpected,
  list,
  number,
  object,
  parse,
  addIssue,
  share,
} from './lenient.schema.js';
import { createLenientSchema, table, text, time, wholeNumber } from './lenient.schema.js';
import { readText } from './value-readers.js';
import { dollars, languages, minutes } from './value.schema.js';

const MAX_UNSERVED_FACTOR = 1000;

const horizon = object({ start: time, end: endTime, periodMinutes: wholeNumber(1, MINUTES_PER_DAY) }).transform(
  (input, context) => {
    const length = toMinuteOfDay(input.end) - toMinuteOfDay(input.start);
    const periods = length / input.periodMinutes;
    if (length <= 0)
      return addIssue(context, `must be after the start, ${input.start}, and no later than 24:00`, 'end');
    if (periods < 1)
      return addIssue(context, formatExpected(`a number from 1 to ${length}`, input.periodMinutes), 'periodMinutes');
    if (!Number.isInteger(periods)) {
      return addIssue(context, `does not divide the horizon's ${length} minutes evenly`, 'periodMinutes');
    }
    if (periods <= DAY_LIMITS.periods) return input;
    return addIssue(context, `gives ${periods} periods; the limit is ${DAY_LIMITS.periods}`, 'periodMinutes');
  },
);

const remoteService = {
  mode: choice(VENDOR_MODES).optional(),
  pricePerMinute: dollars,
  qualityPenaltyPerMinute: dollars.optional(),
  languages: languages.optional(),
};

const byClass = <Value>(value: z.ZodType<Value>) =>
  object({ emergency: value.optional(), outpatient: value.optional(), inpatient: value.optional() });

const byPlace = <Value>(value: z.ZodType<Value>) =>
  table(value).transform((entries, context) => {
    if (entries.size > DAY_LIMITS.places)
      return addIssue(context, `has more than ${DAY_LIMITS.places} places, the limit`);
    return Object.fromEntries([...entries].map(([place, entry]) => [place.trim().normalize(), entry]));
  });

const dayFile = object({
  version: createLenientSchema('1', (input) => (Number(readText(input)) === 1 ? (1 as const) : undefined)),
  date,
  horizon,
  waitCostPerHour: object({ outpatient: dollars, emergency: dollars, inpatient: dollars.optional() }),
  unservedFactor: number(1, MAX_UNSERVED_FACTOR).refine((factor) => factor > 1, formatExpected('a number above 1', 1)),
  interpreters: list(interpreter, DAY_LIMITS.interpreters),
  inpatients: list(inpatient, DAY_LIMITS.bookings).optional(),
  outpatients: list(outpatient, DAY_LIMITS.bookings).optional(),
  forecast: forecast.optional(),
  scenarios: list(scenario, DAY_LIMITS.scenarios)
    .refine(({ length }) => length > 0, 'is empty; list at least one, or leave the key out to sample')
    .optional(),
  noticeHours: number(-24, MAX_NOTICE_HOURS).optional(),
  remote: object(remoteService).optional(),
  vendors: list(object({ id: text, ...remoteService }), DAY_LIMITS.vendors).optional(),
  serviceTargets: byClass(object({ share, withinMinutes: minutes })).optional(),
  longestWaitMinutes: byClass(minutes).optional(),
  maxOverrunMinutes: minutes.optional(),
  blockStepMinutes: wholeNumber(1, MINUTES_PER_DAY).optional(),
  travelMinutes: byPlace(byPlace(minutes)).optional(),
  changeCost: dollars.optional(),
}).transform(({ inpatients = [], outpatients = [], scenarios, ...rest }, context) => {
  const file: DayFile = { ...rest, inpatients, outpatients };
  if (scenarios) file.scenarios = scenarios.map((input, index) => completeScenario(input, index, outpatients, context));
  const [contradiction] = context.issues.length > 0 ? [] : findContradictions(file);
  return contradiction ? addIssue(context, contradiction.cause, ...contradiction.path) : file;
});

/** Checks parsed JSON and returns it in canonical spelling. Throws an `InputError` that names the key and the cause. */
export function parseDayFile(json: unknown, sourceName = 'day file'): DayFile {
  return parse(dayFile, json, sourceName);
}

/** Gives every outpatient a length, in the order of the bookings. */
function completeScenario(
  { outpatientMinutes = new Map(), emergencies = [] }: z.output<typeof scenario>,
  index: number,
  outpatients: DayOutpatient[],
  context: z.RefinementCtx,
): DayScenario {
  const fail = (id: string, cause: string) => addIssue(context, cause, 'scenarios', index, 'outpatientMinutes', id);
  const unclaimed = new Map([...outpatientMinutes].map(([id, length]) => [id.trim().normalize(), length]));
  const lengths = outpatients.map(({ id, minutes: bookedMinutes }): [string, number] => {
    const length = unclaimed.get(id) ?? bookedMinutes;
    unclaimed.delete(id);
    if (typeof length === 'number' || context.issues.length > 0) return [id, Number(length)];
    return [id, fail(id, formatExpected(`a number from 0 to ${DAY_LIMITS.sessionMinutes}`, undefined))];
  });
  const [unknownId] = unclaimed.keys();
  if (unknownId !== undefined) fail(unknownId, 'no outpatient has this id');
  return { outpatientMinutes: Object.fromEntries(lengths), emergencies };
}
