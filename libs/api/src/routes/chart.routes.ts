import { z } from 'zod';
import { commandResult, instant, createPageSchema, pageQuery, nullableString } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const status = z.enum(['pending', 'sent', 'failed', 'skipped']);
const resultStatus = z.enum(['preliminary', 'final', 'corrected', 'withdrawn']).nullable();

const chartEntry = z.object({
  id: z.uuid(),
  reference: z.string().describe('OBR-3, or the identifier of the Observation'),
  requestId: z.uuid(),
  feedId: nullableString,
  outcome: z.string(),
  presumed: z.boolean(),
  language: z.string(),
  dueAt: instant,
  status,
  detail: nullableString,
  written: resultStatus.describe('What the chart last acknowledged'),
  unanswered: resultStatus.describe('What it may also hold, since a try got no answer'),
  attemptCount: z.int(),
  nextAttemptAt: instant,
  sentAt: instant.nullable(),
});

const command = { access: 'staff', command: true, response: commandResult } as const;

export const chartRoutes = {
  'GET /sites/:siteId/chart-entries': {
    summary: 'Outcomes written to the chart or on their way, newest first',
    access: 'staff',
    query: pageQuery.extend({ status: status.optional() }),
    response: createPageSchema(chartEntry),
  },
  'POST /sites/:siteId/chart-entries/retry': {
    summary: 'Queue every failed entry again. One that could be doubled stops again',
    ...command,
  },
  'POST /sites/:siteId/chart-entries/:deliveryId/retry': {
    summary: 'Send an entry again, even if the chart may have it',
    ...command,
  },
  'POST /sites/:siteId/chart-entries/:deliveryId/dismiss': { summary: 'Give up on a failed entry', ...command },
} as const satisfies Record<string, RouteDefinition>;

export type ChartEntry = z.infer<typeof chartEntry>;
