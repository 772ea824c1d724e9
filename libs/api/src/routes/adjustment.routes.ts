import { z } from 'zod';
import { roundToCents } from '#format';
import { createListSchema, date, dateRange, instant } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const MAX_ADJUSTMENT_DOLLARS = 100_000;

const adjustmentInput = z.strictObject({
  date: date.describe('The date whose costs it changes. Not in the future'),
  payee: z.enum(['agency', 'per-diem', 'vendor']),
  payeeId: z.string().min(1).max(200).describe('The id of the agency, the own per-diem or the vendor'),
  amount: z
    .number()
    .min(-MAX_ADJUSTMENT_DOLLARS)
    .max(MAX_ADJUSTMENT_DOLLARS)
    .refine((amount) => amount !== 0, 'must not be zero')
    .refine((amount) => roundToCents(amount) === amount, 'must be in whole cents')
    .describe('Dollars added to what is owed. A credit is negative'),
  reason: z
    .string()
    .trim()
    .min(1, 'must not be empty')
    .max(500)
    .regex(/^\P{Cc}*$/u, 'must be on one line'),
});

export const adjustmentSchema = z.object({
  id: z.uuid(),
  ...adjustmentInput.shape,
  payeeName: z.string(),
  createdBy: z.string(),
  createdAt: instant,
});

export const adjustmentRoutes = {
  'GET /sites/:siteId/reports/adjustments': {
    summary: 'Corrections to what agencies, own per-diems and vendors are owed, oldest first',
    access: 'coordinator',
    query: dateRange,
    response: createListSchema(adjustmentSchema),
  },
  'POST /sites/:siteId/reports/adjustments': {
    summary: 'Add a charge or a credit, with a reason. It is audited, and only an opposite one reverses it',
    access: 'coordinator',
    body: adjustmentInput.extend({
      key: z
        .string()
        .regex(/^[\x20-\x7e]{1,200}$/, 'must be 1 to 200 ASCII characters')
        .optional()
        .describe('A request that repeats a key returns the first adjustment, and adds none'),
    }),
    response: adjustmentSchema,
  },
} as const satisfies Record<string, RouteDefinition>;
