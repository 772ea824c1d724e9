import { z } from 'zod';
import {
  commandResult,
  date,
  dateRange,
  instant,
  createListSchema,
  nullableString,
  stringList,
  visitClass,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const distribution = z.union([
  z.object({ distribution: z.enum(['normal', 'lognormal', 'gamma']), mean: z.number(), sd: z.number() }),
  z.object({ distribution: z.literal('uniform'), min: z.number(), max: z.number() }),
]);
const expectedCount = z.object({
  expectedArrivals: z.number(),
  interval90: z.array(z.number()).length(2).describe('Low and high, both included'),
});
const dailyArrivals = expectedCount.extend({
  sd: z.number(),
  hours: z.array(expectedCount).describe('The 24 local hours'),
});

const lengthFit = z.object({
  class: visitClass,
  language: nullableString,
  bookedMinutes: z.number().nullable(),
  sessions: z.number(),
  outliers: z.number(),
  minutes: distribution,
  candidates: z.array(z.object({ minutes: distribution, aic: z.number(), distance: z.number() })),
  histogram: z.array(z.object({ from: z.number(), to: z.number(), observed: z.number(), fitted: z.number() })),
});

const forecast = z.object({
  date,
  version: z.int(),
  publishedAt: instant,
  total: dailyArrivals.describe('ED arrivals that need an interpreter'),
  languages: z.record(z.string(), dailyArrivals),
  history: z.object({ observedDays: z.number(), lastDate: nullableString }),
  fromPriors: z.boolean(),
  lengths: z.array(lengthFit),
  noShowRate: z.number(),
  expectedSameDayBookings: z.number(),
  warnings: stringList,
});

const countScore = expectedCount.extend({ actualArrivals: z.number() });
const dayScore = z.object({
  date,
  forecastVersion: z.int().nullable().describe('Null: made afterwards, from earlier days only'),
  observedHours: z.number(),
  total: countScore,
  languages: z.record(z.string(), countScore),
});

export const forecastRoutes = {
  'GET /sites/:siteId/forecasts/:date': {
    summary: "A day's current forecast, or null if none has been made",
    access: 'coordinator',
    response: z.object({ forecast: forecast.nullable() }),
  },
  'POST /sites/:siteId/forecasts/:date/refresh': {
    summary: "Make or update a day's forecast now",
    access: 'coordinator',
    command: true,
    response: commandResult,
  },
  'GET /sites/:siteId/forecast-scores': {
    summary: 'Forecast against actual arrivals, by day',
    access: 'coordinator',
    query: dateRange,
    response: createListSchema(dayScore),
  },
} as const satisfies Record<string, RouteDefinition>;

export type Forecast = z.infer<typeof forecast>;
export type LengthFit = z.infer<typeof lengthFit>;
export type DayScore = z.infer<typeof dayScore>;
