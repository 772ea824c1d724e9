import { z } from 'zod';
import { dateSchema, dollarsSchema, minutesSchema, shiftHoursSchema } from './fields.js';

const premiumFields = {
  percent: z
    .number()
    .min(0)
    .max(500)
    .default(0)
    .describe('Added to the base rate, as a share of it. 50 is time and a half.'),
  amount: dollarsSchema
    .default(0)
    .describe('Added to the base rate, in its unit: dollars an hour, or a minute for a vendor.'),
};

export const premiumsSchema = z
  .strictObject({
    evening: shiftHoursSchema.safeExtend(premiumFields).optional(),
    weekend: z.strictObject(premiumFields).optional(),
    holiday: z.strictObject(premiumFields).optional(),
  })
  .describe('Where several premiums apply, only the highest is paid.');

const travelPaySchema = z
  .strictObject({
    minutes: minutesSchema.default(0),
    miles: z.number().min(0).max(2000).default(0),
    perMile: z.number().min(0).max(100).default(0),
  })
  .refine(({ miles, perMile }) => miles === 0 || perMile > 0, {
    path: ['perMile'],
    error: 'is needed when miles are paid',
  });

export const paySupplementFields = {
  premiums: premiumsSchema.optional(),
  travelPay: travelPaySchema
    .optional()
    .describe('Paid once for each order line: `minutes` at the base rate, and `miles` at `perMile`.'),
};

/** The hourly terms that a rate change may set. */
export const hourlyChangeFields = {
  perHour: dollarsSchema.optional(),
  callOutFee: dollarsSchema.optional(),
  minimumMinutes: minutesSchema.optional(),
  ...paySupplementFields,
};

export function createRateChangesSchema<Fields extends z.ZodRawShape>(fields: Fields) {
  const hasUniqueDates = (changes: object[]) =>
    new Set(changes.map((change) => 'startsOn' in change && change.startsOn)).size === changes.length;
  return z
    .array(z.strictObject({ startsOn: dateSchema, ...fields }))
    .max(100)
    .refine(hasUniqueDates, 'two rate changes start on the same date')
    .optional()
    .describe('From `startsOn`, each key of an entry replaces the value in force.');
}

export type Premiums = z.infer<typeof premiumsSchema>;
export type TravelPay = z.infer<typeof travelPaySchema>;
