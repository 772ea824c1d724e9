import { z } from 'zod';
import { isMonth } from '#time';

/** An instant in ISO 8601. A handler returns a `Date`, and the client receives a string. */
export const instant = z.preprocess(
  (value: Date | string) => (value instanceof Date ? value.toISOString() : value),
  z.iso.datetime({ offset: true }),
);
const isInYearRange = (text: string) => text >= '2000' && text < '2200';
const YEAR_RANGE_MESSAGE = 'must be in the years 2000 to 2199';
export const inputInstant = z.iso
  .datetime({ offset: true, error: 'must be a date and time, such as 2027-01-11T15:00:00Z', abort: true })
  .refine(isInYearRange, YEAR_RANGE_MESSAGE);
export const date = z.iso
  .date({ error: 'must be a date as YYYY-MM-DD', abort: true })
  .refine(isInYearRange, YEAR_RANGE_MESSAGE);
export const month = z.string().refine(isMonth, 'must be a month as YYYY-MM');
export const roomSchema = z
  .string()
  .trim()
  .regex(/^\P{Cc}{0,12}$/u, 'must be a room or bed number of up to 12 characters');
export const serialId = z.string().regex(/^\d{1,15}$/, 'must be a whole number');
export const dollars = z.number();
export const nullableString = z.string().nullable();
export const stringList = z.array(z.string());
export const visitClass = z.enum(['emergency', 'inpatient', 'outpatient']);
export const sessionMode = z.enum(['in-person', 'phone', 'video']);
export const languageNames = z.record(z.string(), z.string()).describe('The name of each language code in this answer');
export const shifts = z.array(z.object({ from: instant, to: instant }));

export function createListSchema<Item extends z.ZodType>(item: Item) {
  return z.object({ items: z.array(item) });
}

export function createPageSchema<Item extends z.ZodType>(item: Item) {
  return z.object({
    items: z.array(item),
    next: nullableString.describe('The `cursor` of the next page, if there is one'),
  });
}

export const pageQuery = z.strictObject({
  limit: z.coerce.number<number>().int().min(1).max(500).default(50),
  cursor: serialId.optional(),
});

const DAY_MS = 86_400_000;

/** Local dates, both included. */
export const dateRange = z
  .strictObject({ from: date, to: date })
  .refine(({ from, to }) => from <= to, { path: ['to'], error: 'must not be before the start date' })
  .refine(({ from, to }) => !(Date.parse(to) - Date.parse(from) >= 366 * DAY_MS), {
    path: ['to'],
    error: 'must be within a year of the start date',
  });

export const commandResult = z.object({
  status: z.enum(['done', 'pending']).describe('`pending`: stored, and carried out when its service catches up'),
});

export const errorBody = z.object({
  error: z.object({
    code: z.enum([
      'invalid',
      'unauthenticated',
      'link-expired',
      'code-needed',
      'forbidden',
      'not-found',
      'conflict',
      'too-large',
      'unsupported-type',
      'rate-limited',
      'internal',
      'unavailable',
    ]),
    message: z.string(),
    fields: z.array(z.object({ path: z.string(), message: z.string() })),
    correlationId: z.string(),
  }),
});

export type ErrorBody = z.infer<typeof errorBody>;
export type CommandResult = z.infer<typeof commandResult>;
