import { z } from 'zod';
import { isTimeZone } from '#time';
import { recipientsSchema } from './alert-recipients.schema.js';
import { campusSettings, checkPlaceIds, REMOTE_VENDOR_ID } from './campus.schema.js';
import {
  dateSchema,
  dollarsSchema,
  idSchema,
  languageCodeSchema,
  toMinuteOfDay,
  minutesSchema,
  nameSchema,
  timeSchema,
  getWeekday,
  weekdaySchema,
} from './fields.js';
import { wardSettings } from './ward.schema.js';

export const DEFAULT_SITE_ID = 'main';

const visitClassSchema = z.enum(['emergency', 'outpatient', 'inpatient']);
const sessionMinutes = z.number().min(1).max(1440);
const lengthSchema = z.discriminatedUnion('distribution', [
  z.strictObject({ distribution: z.enum(['normal', 'lognormal', 'gamma']), mean: sessionMinutes, sd: minutesSchema }),
  z
    .strictObject({ distribution: z.literal('uniform'), min: minutesSchema, max: sessionMinutes })
    .refine(({ min, max }) => min <= max, 'min must not be above max'),
]);
const targetSchema = z.strictObject({ share: z.number().gt(0).max(1), withinMinutes: minutesSchema });

const settingsDocumentSchema = z.strictObject({
  horizon: z
    .strictObject({ start: timeSchema, end: timeSchema, periodMinutes: z.int().min(5).max(120) })
    .refine(({ start, end }) => start < end, 'must end after it starts')
    .refine(({ start, end, periodMinutes }) => (toMinuteOfDay(end) - toMinuteOfDay(start)) % periodMinutes === 0, {
      error: 'must be a whole number of planning periods long',
    })
    .default({ start: '08:00', end: '16:00', periodMinutes: 20 })
    .describe('The hours when interpreters work on site, up to 00:00 to 24:00, and the length of a planning period.'),
  closedWeekdays: z.array(weekdaySchema).max(6).default([]).describe('Weekdays for which nothing is ordered.'),
  closedDates: z.array(dateSchema).max(1000).default([]).describe('Dates for which nothing is ordered.'),
  holidays: z.array(dateSchema).max(1000).optional().describe('The dates on which holiday premiums are paid.'),

  cutOff: timeSchema
    .refine((time) => time < '24:00', 'must be before 24:00')
    .default('17:00')
    .describe('The local time at which the next open day is decided.'),
  approval: z
    .enum(['automatic', 'manual'])
    .default('automatic')
    .describe('`manual` holds each plan for the coordinator.'),
  approvalMinutes: minutesSchema.default(60).describe('How long a plan is held before it is ordered as it stands.'),
  reminderMinutes: z
    .number()
    .min(1)
    .max(1440)
    .default(60)
    .describe('An unanswered order gets a reminder after this long, and an alert after twice as long.'),
  solveSeconds: z.number().min(1).max(900).default(60).describe('The time limit of the evening solve.'),

  waitCostPerHour: z
    .strictObject({ outpatient: dollarsSchema, emergency: dollarsSchema, inpatient: dollarsSchema.optional() })
    .default({ outpatient: 45, emergency: 90 })
    .describe(
      'The planning penalty for an hour of waiting, in dollars. The defaults come from the published case, so set your own.',
    ),
  unservedFactor: z
    .number()
    .gt(1)
    .max(100)
    .default(2)
    .describe('A patient who is never served counts as waiting until this multiple of the length of the day.'),
  inpatients: z
    .strictObject({
      cover: z.enum(['session', 'whole-day']).default('session'),
      sessionAt: timeSchema.default('09:00'),
      sessionMinutes: sessionMinutes.default(40),
    })
    .prefault({})
    .describe('Inpatients get one `session` a day, or a `whole-day` interpreter.'),
  remote: z
    .strictObject({
      mode: z.enum(['phone', 'video']).default('phone'),
      pricePerMinute: dollarsSchema,
      qualityPenaltyPerMinute: dollarsSchema.default(0),
    })
    .nullable()
    .default(null)
    .describe(
      'Shorthand for one vendor. It is stored in `vendors` with the id `(remote)` and `alertOnEveryVisit`. In a settings file, null removes that entry.',
    ),
  ...campusSettings,
  serviceTargets: z
    .partialRecord(visitClassSchema, targetSchema)
    .default({})
    .describe('By class, the share of patients who should be served within so many minutes.'),
  longestWaitMinutes: z
    .strictObject({ emergency: minutesSchema, outpatient: minutesSchema, inpatient: minutesSchema })
    .default({ emergency: 30, outpatient: 60, inpatient: 120 })
    .describe('A patient who will wait longer than this is offered phone or video, and the coordinator is told.'),

  priors: z
    .strictObject({
      emergencyArrivalsPerHour: z
        .record(languageCodeSchema, z.number().min(0).max(100))
        .default({})
        .describe('By language code.'),
      outpatientMinutes: lengthSchema.default({ distribution: 'lognormal', mean: 60, sd: 30 }),
      emergencyMinutes: lengthSchema.default({ distribution: 'lognormal', mean: 75, sd: 45 }),
      noShowRate: z.number().min(0).max(0.9).default(0),
    })
    .prefault({})
    .describe('What the forecaster assumes until the site has history.'),

  monthEnd: z
    .boolean()
    .default(false)
    .describe('Shows the Month end page and the cost centers. A cost center or a closed month does too.'),

  coordinator: recipientsSchema.describe('Who gets the alerts for the coordinator.'),
  it: recipientsSchema.describe('Who gets the alerts for IT.'),
  ...wardSettings,
});

export const siteSettingsSchema = settingsDocumentSchema.overwrite(expandRemoteSetting);

function expandRemoteSetting(settings: SiteSettings): SiteSettings {
  const { remote, vendors } = settings;
  if (!remote) return settings;
  const name = `${remote.mode === 'phone' ? 'Phone' : 'Video'} interpreting`;
  const existing = vendors.find(({ id }) => id === REMOTE_VENDOR_ID);
  const defaults = { id: REMOTE_VENDOR_ID, name, languages: null, dial: null, alertOnEveryVisit: true };
  const vendor = { ...defaults, ...existing, ...(existing?.mode !== remote.mode && { name }), ...remote };
  return { ...settings, remote: null, vendors: [...vendors.filter(({ id }) => id !== REMOTE_VENDOR_ID), vendor] };
}

export const siteSchema = z.strictObject({
  id: idSchema,
  name: nameSchema,
  timeZone: z.string().refine(isTimeZone, 'must be an IANA zone, such as America/Chicago'),
  settings: siteSettingsSchema.superRefine(checkPlaceIds).prefault({}),
});

export type SiteSettings = z.infer<typeof settingsDocumentSchema>;
export type Site = z.infer<typeof siteSchema>;
export type SiteInput = z.input<typeof siteSchema>;

export function isOpenOn({ settings }: Site, date: string): boolean {
  return !settings.closedWeekdays.includes(getWeekday(date)) && !settings.closedDates.includes(date);
}
