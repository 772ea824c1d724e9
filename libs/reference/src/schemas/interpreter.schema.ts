import { z } from 'zod';
import { DEFAULT_AGENCY_ID } from './agency.schema.js';
import {
  dateSchema,
  dollarsSchema,
  emailSchema,
  genderSchema,
  idSchema,
  languageCodeSchema,
  minutesSchema,
  nameSchema,
  phoneSchema,
  shiftHoursSchema,
  timeSchema,
  webhookUrlSchema,
  weekdaySchema,
} from './fields.js';
import { createRateChangesSchema, hourlyChangeFields, paySupplementFields } from './rate-schedule.schema.js';

const weeklyHoursSchema = z.partialRecord(weekdaySchema, z.array(shiftHoursSchema).max(6));
/** A dated shift's values override those of its weekday, which override the person's own. */
const homeFields = {
  placeId: idSchema.optional().describe('The place at which a shift starts.'),
  staysThere: z
    .boolean()
    .optional()
    .describe('True if the interpreter is never sent to another place during the shift.'),
};
export const datedShiftSchema = shiftHoursSchema.safeExtend(homeFields);
const nullableDollarsSchema = dollarsSchema.nullable().default(null);

const onCallSchema = z.strictObject({
  weeklyHours: weeklyHoursSchema.nullable().default(null).describe('Null means whenever off duty.'),
  callOutFee: dollarsSchema.default(0),
  perHour: nullableDollarsSchema.describe("Null means the person's overtime or hourly rate."),
  minimumMinutes: minutesSchema.default(120),
  noticeMinutes: minutesSchema.default(30).describe('From the call to being on site.'),
});

const personFields = {
  id: idSchema,
  name: nameSchema,
  active: z
    .boolean()
    .default(true)
    .describe('Someone who has left stays on the roster, inactive, because past records name them.'),
  languages: z.array(languageCodeSchema).min(1, 'needs at least one language').max(30),
  gender: genderSchema.nullable().default(null),
  credentials: z.array(nameSchema).max(30).default([]),
  credentialExpirations: z
    .record(nameSchema, dateSchema)
    .optional()
    .describe('The last valid date, by credential. One without an entry does not expire.'),
  ...homeFields,
  weekdayHomes: z
    .partialRecord(weekdaySchema, z.strictObject(homeFields))
    .optional()
    .describe('Overrides `placeId` and `staysThere` on a weekday.'),
  weeklyHours: weeklyHoursSchema
    .nullable()
    .default(null)
    .describe('Null means whenever the site is open. A weekday that is left out is a day off.'),
  datedShifts: z
    .record(dateSchema, z.array(datedShiftSchema).max(6))
    .optional()
    .describe("By start date. A date's entry replaces `weeklyHours` on that date, and an empty one is a day off."),
  lunch: z
    .strictObject({ at: timeSchema.nullable().default(null), minutes: z.number().min(5).max(180).default(30) })
    .nullable()
    .default(null)
    .describe('Without `at`, it is in the middle of a shift of six hours or more.'),
  onCall: onCallSchema.nullable().default(null),
  perHour: nullableDollarsSchema.describe(
    'Set for someone who is paid by the clock, and null for someone who is paid for minutes in session.',
  ),
  timeOff: z
    .array(
      z
        .strictObject({ from: dateSchema, to: dateSchema })
        .refine(({ from, to }) => from <= to, 'must not end before it starts'),
    )
    .max(500)
    .default([])
    .describe('Whole days, both ends included.'),
  channel: z.enum(['email', 'sms', 'webhook']).default('email').describe('How messages are sent.'),
  email: emailSchema.nullable().default(null),
  phone: phoneSchema.nullable().default(null),
  webhookUrl: webhookUrlSchema.nullable().default(null),
  quietHours: z
    .strictObject({ from: timeSchema, to: timeSchema })
    .nullable()
    .default(null)
    .describe('Routine messages wait until these hours end. They may run past midnight.'),
};

export const interpreterSchema = z
  .discriminatedUnion('employment', [
    z.strictObject({
      ...personFields,
      employment: z.literal('full-time'),
      regularMinutes: minutesSchema
        .nullable()
        .default(null)
        .describe('For staff without `perHour`: session time beyond this is overtime.'),
      overtimePerHour: dollarsSchema,
    }),
    z.strictObject({
      ...personFields,
      employment: z.literal('part-time'),
      agencyId: idSchema.nullable().default(DEFAULT_AGENCY_ID).describe("Null for the hospital's own per-diem."),
      fixedCost: nullableDollarsSchema.describe('For a part-timer without `perHour`: the fee for the day.'),
      includedMinutes: minutesSchema.nullable().default(null).describe('The session time that the fee covers.'),
      extraPerHour: nullableDollarsSchema.describe('The rate beyond that time.'),
      callOutFee: nullableDollarsSchema,
      minimumMinutes: minutesSchema.nullable().default(null),
      billingIncrementMinutes: minutesSchema
        .min(1)
        .nullable()
        .default(null)
        .describe('Extra time is rounded up to a multiple of this.'),
      ...paySupplementFields,
      rateChanges: createRateChangesSchema({
        ...hourlyChangeFields,
        fixedCost: dollarsSchema.optional(),
        extraPerHour: dollarsSchema.optional(),
      }),
      maxWeeklyHours: z
        .number()
        .min(0)
        .max(168)
        .nullish()
        .describe('The most that may be booked or called in during one week.'),
    }),
  ])
  .superRefine((interpreter, context) => {
    if (interpreter.perHour !== null) return;
    const requiredFields =
      interpreter.employment === 'full-time'
        ? { regularMinutes: interpreter.regularMinutes }
        : {
            fixedCost: interpreter.fixedCost,
            includedMinutes: interpreter.includedMinutes,
            extraPerHour: interpreter.extraPerHour,
          };
    for (const [key, value] of Object.entries(requiredFields)) {
      if (value === null)
        context.addIssue({ code: 'custom', path: [key], message: 'is needed unless pay is by the hour' });
    }
  })
  .refine(({ channel, phone }) => channel !== 'sms' || phone !== null, {
    path: ['phone'],
    error: 'is needed when the channel is sms',
  })
  .refine(({ channel, webhookUrl }) => channel !== 'webhook' || webhookUrl !== null, {
    path: ['webhookUrl'],
    error: 'is needed when the channel is webhook',
  });

export type Interpreter = z.infer<typeof interpreterSchema>;
export type WeeklyHours = z.infer<typeof weeklyHoursSchema>;
export type InterpreterInput = z.input<typeof interpreterSchema>;
export type DatedShift = z.infer<typeof datedShiftSchema>;
