import { z } from 'zod';
import { shiftHoursSchema } from '#reference';
import { date } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const hours = z.array(shiftHoursSchema).max(6).nullable();

const availability = z.object({
  maxWeeklyHours: z.number().nullable(),
  days: z
    .array(
      z.object({
        date,
        hours: hours.describe('Null means whenever the site is open'),
        isDated: z.boolean().describe('The hours were given for this date'),
        lockedBy: z.enum(['time-off', 'booking']).nullable().describe('Why the date cannot be changed here'),
      }),
    )
    .describe("Six weeks from today. Empty for anyone but the hospital's own per-diems"),
});

export const availabilityRoutes = {
  'GET /me/availability': { summary: 'When you can be booked', access: 'interpreter', response: availability },
  'PUT /me/availability/:date': {
    summary: 'Say when you can be booked on a date',
    access: 'interpreter',
    body: z.strictObject({ hours: hours.describe('Empty means not at all, and null restores your weekly hours') }),
    response: availability,
  },
} as const satisfies Record<string, RouteDefinition>;
