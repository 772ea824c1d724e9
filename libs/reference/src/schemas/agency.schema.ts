import { z } from 'zod';
import {
  dollarsSchema,
  emailSchema,
  idSchema,
  languageCodeSchema,
  minutesSchema,
  nameSchema,
  webhookUrlSchema,
} from './fields.js';
import { createRateChangesSchema, hourlyChangeFields, paySupplementFields } from './rate-schedule.schema.js';

/** The agency of part-timers for whom the roster names none. */
export const DEFAULT_AGENCY_ID = 'agency';

const leadDaysSchema = z.int().min(1).max(60);

const rateSchema = z.strictObject({
  language: languageCodeSchema
    .nullable()
    .default(null)
    .describe('Null is every spoken language without a rate of its own. A sign language needs its own.'),
  perHour: dollarsSchema,
  minimumMinutes: minutesSchema.default(120),
  callOutFee: dollarsSchema.default(0),
  billingIncrementMinutes: minutesSchema.min(1).nullable().default(null),
  leadDays: leadDaysSchema.nullable().default(null).describe("Overrides the agency's `leadDays`."),
  ...paySupplementFields,
  rateChanges: createRateChangesSchema(hourlyChangeFields),
});

export const agencySchema = z
  .strictObject({
    id: idSchema.describe('The `agency` column of a roster holds the id or the name.'),
    name: nameSchema,
    channel: z.enum(['email', 'webhook']).default('email').describe('How orders are sent.'),
    emails: z.array(emailSchema).max(20).default([]),
    webhookUrl: webhookUrlSchema.nullable().default(null),
    webhookSecretName: z
      .string()
      .regex(/^DRAGOMAN_WEBHOOK_SECRET_[A-Z0-9_]+$/, 'must be a variable named DRAGOMAN_WEBHOOK_SECRET_...')
      .nullable()
      .default(null)
      .describe(
        "A variable named `DRAGOMAN_WEBHOOK_SECRET_...` that holds this agency's own signing secret. Without it, `DRAGOMAN_WEBHOOK_SECRET` signs.",
      ),
    shortNotice: z
      .strictObject({ hours: z.number().gt(0).max(168), surcharge: z.number().min(0).max(100_000) })
      .nullable()
      .default(null)
      .describe('Added to each hire that is ordered less than `hours` before its shift.'),
    rank: z
      .int()
      .min(1)
      .max(100)
      .default(1)
      .describe('Rate cards are asked from the lowest rank up, and at equal ranks the cheapest first.'),
    rateCard: z
      .array(rateSchema)
      .max(300)
      .refine((rates) => new Set(rates.map(({ language }) => language)).size === rates.length, 'lists a language twice')
      .default([])
      .describe('Hourly prices for interpreters whom the agency names after the order.'),
    ...paySupplementFields,
    rateChanges: createRateChangesSchema(paySupplementFields),
    leadDays: leadDaysSchema.default(1).describe('The notice that the agency needs. 1 is the evening before.'),
    cancellation: z
      .strictObject({ hours: z.number().gt(0).max(720), feeMinutes: minutesSchema.nullable().default(null) })
      .nullable()
      .default(null)
      .describe('Cancelling less than `hours` before a shift costs `feeMinutes` of pay, or with null all of it.'),
  })
  .refine(({ channel, webhookUrl }) => channel !== 'webhook' || webhookUrl !== null, {
    path: ['webhookUrl'],
    error: 'is needed when the channel is webhook',
  });

export type Agency = z.infer<typeof agencySchema>;
export type Rate = z.infer<typeof rateSchema>;
export type AgencyInput = z.input<typeof agencySchema>;
