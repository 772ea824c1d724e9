import { z } from 'zod';
import { weekdaySchema } from '#reference';
import { instant, nullableString, stringList } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const position = z.object({
  language: z.string(),
  weeklyHours: z.partialRecord(weekdaySchema, z.array(z.object({ from: z.string(), to: z.string() }))),
  yearlySaving: z.number().describe('Dollars after wages, with waits and remote minutes valued'),
  yearlyMoneySaving: z.number().describe('The part of it that is money'),
  interval90: z.array(z.number()).length(2),
});

const briefing = z.object({
  basis: z.string(),
  answers: z.array(
    z.object({ headline: z.string(), detail: z.string(), tone: z.enum(['good', 'neutral', 'warning']) }),
  ),
  cautions: stringList,
  tables: z.array(
    z.object({
      title: z.string(),
      about: z.string(),
      header: stringList,
      textColumns: z.int(),
      rows: z.array(stringList),
    }),
  ),
  assumptions: stringList,
});

const adviceState = z.object({
  status: z.enum(['none', 'working', 'done', 'failed']),
  progress: z.object({ stage: z.string(), done: z.number(), total: z.number() }).nullable(),
  failure: nullableString,
  advice: z
    .object({ madeAt: instant, staffPerHour: z.number(), positions: z.array(position), briefing })
    .nullable()
    .describe('The last that was finished'),
});

export const adviceRoutes = {
  'POST /sites/:siteId/reports/advice': {
    summary: "Start working out, from the site's last year of records, what it would save and whom to employ",
    access: 'coordinator',
    body: z.strictObject({
      staffPerHour: z
        .number()
        .gt(0)
        .max(1000)
        .nullable()
        .default(null)
        .describe('What an hour of a new employee costs'),
    }),
    response: adviceState,
  },
  'GET /sites/:siteId/reports/advice': {
    summary: 'The latest advice, and how far a new one has come',
    access: 'coordinator',
    response: adviceState,
  },
  'GET /sites/:siteId/reports/advice.html': {
    summary: 'The latest advice as one page, with charts',
    access: 'coordinator',
    download: 'text/html',
  },
} as const satisfies Record<string, RouteDefinition>;

export type AdviceState = z.infer<typeof adviceState>;
