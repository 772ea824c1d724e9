import { z } from 'zod';

export { toMinuteOfDay } from '#time';

export const idSchema = z
  .string()
  .trim()
  .regex(
    /^[\p{L}\p{N}][\p{L}\p{N}_.@' -]{0,63}$/u,
    'use up to 64 letters, digits, spaces, dots, dashes or underscores',
  );
export const nameSchema = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .max(200)
  .regex(/^\P{Cc}*$/u, 'must be on one line');
export const timeSchema = z.string().regex(/^(([01]\d|2[0-3]):[0-5]\d|24:00)$/, 'must be a time as HH:MM');
export const dateSchema = z.iso.date('must be a date as YYYY-MM-DD');
export const emailSchema = z.email('must be an email address').max(254);
export const phoneSchema = z
  .string()
  .regex(/^\+[1-9]\d{6,14}$/, 'must be a number with its country code, as +16125550100');
export const webhookUrlSchema = z.url({ protocol: /^https?$/, error: 'must be an http or https URL' }).max(2000);
export const languageCodeSchema = z
  .string()
  .regex(/^[a-z]{2,3}(-[A-Za-z0-9]{1,8})*$/, 'must be a language code, as es');
export const dollarsSchema = z.number().min(0).max(100_000);
export const minutesSchema = z.number().min(0).max(1440);

export const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun'] as const;
export type Weekday = (typeof WEEKDAYS)[number];
export const weekdaySchema = z.enum(WEEKDAYS);

export const hoursSchema = z
  .strictObject({ from: timeSchema, to: timeSchema })
  .refine(({ from, to }) => from < to, 'must end after it starts');
/** A `to` before the `from` crosses midnight, and the shift belongs to the day on which it starts. */
export const shiftHoursSchema = z
  .strictObject({ from: timeSchema, to: timeSchema })
  .refine(({ from, to }) => from !== to && from !== '24:00', 'must end after it starts');
export type Hours = z.infer<typeof hoursSchema>;

export const genderSchema = z.enum(['female', 'male', 'other']);

export function getWeekday(date: string): Weekday {
  return WEEKDAYS[(new Date(`${date}T00:00:00Z`).getUTCDay() + 6) % 7];
}
