import type { z } from 'zod';
import type { DayInterpreter, TimeWindow } from './day-file.types.js';
import {
  choice,
  selectSchema,
  endTime,
  flag,
  list,
  number,
  object,
  peekValue,
  addIssue,
  text,
  time,
} from './lenient.schema.js';
import { dollars, gender, languages, minutes } from './value.schema.js';

const MAX_WINDOWS = 48;
const MAX_CREDENTIALS = 50;
export const MAX_NOTICE_HOURS = 24 * 366;

const requireAscending = <Window extends TimeWindow>(window: Window, context: z.RefinementCtx) =>
  window.to > window.from
    ? window
    : addIssue(context, `must be after ${window.from}; split a night shift at 24:00`, 'to');

const ends = { from: time, to: endTime };
export const timeWindow = object(ends).transform(requireAscending);
const windows = list(timeWindow, MAX_WINDOWS).optional();

const employment = choice(['full-time', 'part-time']);
const payBy = choice(['session', 'clock']);

const commonFields = {
  id: text,
  employment,
  payBy: payBy.optional(),
  languages: languages.refine(({ length }) => length > 0, 'is empty; expected at least one language'),
  available: windows,
  gender: gender.optional(),
  credentials: list(text, MAX_CREDENTIALS).optional(),
  place: text.optional(),
  staysThere: flag.optional(),
  homes: list(
    object({ ...ends, place: text, staysThere: flag.optional() }).transform(requireAscending),
    MAX_WINDOWS,
  ).optional(),
  billingIncrementMinutes: minutes.optional(),
  breaks: list(object({ at: time, minutes }), MAX_WINDOWS).optional(),
  onCall: object({
    available: windows,
    perHour: dollars,
    callOutFee: dollars.optional(),
    minimumMinutes: minutes.optional(),
    noticeMinutes: minutes.optional(),
  }).optional(),
};

const hireable = {
  shortNotice: object({ underHours: number(0, MAX_NOTICE_HOURS), surchargePercent: number(0, 1000) }).optional(),
  pin: choice(['in', 'out']).optional(),
};

const TERMS = {
  'full-time': {
    session: { regularMinutes: minutes, overtimePerHour: dollars },
    clock: { overtimePerHour: dollars, shiftEnds: list(endTime, MAX_WINDOWS).optional() },
  },
  'part-time': {
    session: {
      fixedCost: dollars,
      includedMinutes: minutes,
      extraPerHour: dollars,
      minimumMinutes: minutes.optional(),
      ...hireable,
    },
    clock: {
      perHour: dollars,
      minimumMinutes: minutes,
      maximumMinutes: minutes.optional(),
      callOutFee: dollars.optional(),
      extraPerHour: dollars.optional(),
      premiums: list(object({ ...ends, perHour: dollars }).transform(requireAscending), MAX_WINDOWS).optional(),
      block: timeWindow.optional(),
      booked: object({ ...ends, cancellationFee: dollars.optional() })
        .transform(requireAscending)
        .optional(),
      ...hireable,
    },
  },
};

function createContractSchema(kind: keyof typeof TERMS, pay: 'session' | 'clock'): z.ZodType<DayInterpreter> {
  const withMessage = (message: string, ...shapes: object[]) =>
    shapes.flatMap((shape) => Object.keys(shape).map((key): [string, string] => [key, message]));
  const otherKind = TERMS[kind === 'full-time' ? 'part-time' : 'full-time'];
  const misplaced = [
    ...withMessage(`does not apply to a ${kind} interpreter`, otherKind.session, otherKind.clock),
    ...(pay === 'clock'
      ? withMessage('does not apply to someone paid by the clock', TERMS[kind].session)
      : withMessage('needs "payBy": "clock"', TERMS[kind].clock)),
  ];
  // `employment` and `payBy` have chosen this schema, so they have the values that go with its keys.
  return object({ ...commonFields, ...TERMS[kind][pay] }, Object.fromEntries(misplaced)) as z.ZodType<DayInterpreter>;
}

const CONTRACTS = {
  'full-time': {
    session: createContractSchema('full-time', 'session'),
    clock: createContractSchema('full-time', 'clock'),
  },
  'part-time': {
    session: createContractSchema('part-time', 'session'),
    clock: createContractSchema('part-time', 'clock'),
  },
};

const allTerms = Object.values(TERMS).flatMap(({ session, clock }) => Object.entries({ ...session, ...clock }));
/** Finds what is wrong when `employment` or `payBy` is, and so never passes. */
const unknownContract = object({
  ...commonFields,
  ...Object.fromEntries(allTerms.map(([key, schema]: [string, z.ZodType]) => [key, schema.optional()])),
}) as z.ZodType<never>;

export const interpreter = selectSchema((input): z.ZodType<DayInterpreter> => {
  const kind = employment.safeParse(peekValue(input, 'employment')).data;
  const pay = payBy.safeParse(peekValue(input, 'payBy') ?? 'session').data;
  return kind && pay ? CONTRACTS[kind][pay] : unknownContract;
});
