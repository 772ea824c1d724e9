import { z } from 'zod';
import {
  date,
  dollars,
  dateRange,
  instant,
  createListSchema,
  createPageSchema,
  pageQuery,
  sessionMode,
  shifts,
  nullableString,
  visitClass,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { adjustmentRoutes, adjustmentSchema } from './adjustment.routes.js';
import { evidenceSchema } from './session.routes.js';

const cost = z.object({
  fixed: dollars,
  extraTime: dollars,
  overtime: dollars,
  remote: dollars,
  waiting: dollars.describe("A planning penalty for patients' waiting. It is not paid, and not in `total`"),
  total: dollars,
});

const cash = z.object({
  billed: dollars.describe('Charges in imported logs and bills'),
  owed: dollars.describe('Agreed terms applied to orders and confirmed sessions, and on no imported bill'),
  estimated: dollars.describe(
    'What unconfirmed sessions, and logged calls without a charge, would cost at list prices',
  ),
  total: dollars,
});

const dayCost = z.object({
  date,
  hires: z.int(),
  cash,
  penalties: z.object({ waiting: dollars, remote: dollars }).describe('Planning penalties, which nobody is paid'),
  planned: cost.nullable().describe('Null without an approved plan'),
  actual: cost.nullable().describe('Billed and owed. Null until the day has begun'),
  served: z.int().describe('Proven, or in an imported log'),
  unconfirmed: z.int(),
  unserved: z.int(),
  unpriced: z.int().describe('Logged sessions with no charge and no known rate, which are in no amount'),
});

const spending = z.object({
  paid: dollars.describe('To interpreters, beyond salaries, and to vendors. In `actual`, only what is billed or owed'),
  paidToVendors: dollars,
  waiting: dollars.describe('Priced, not paid'),
  remotePenalty: dollars.describe('Priced, not paid'),
  patients: z.number(),
  meanWaitMinutes: z.number().describe('Among those served whose start is known'),
  remoteShare: z.number(),
});
const daySpending = z.object({
  date,
  cash,
  vendorCash: cash.describe('The part of `cash` for phone and video'),
  planned: spending.nullable().describe('Null without an approved plan'),
  actual: spending.extend({ paidToAgencies: dollars, paidToPerDiems: dollars, paidToStaff: dollars }).nullable(),
});

const invoiceLine = z.object({
  date,
  orderReference: nullableString.describe('Null for work that no order covers'),
  interpreterId: z.string(),
  interpreterName: z.string(),
  workedMinutes: z.number(),
  includedMinutes: z.number(),
  minimumMinutes: z.number().nullable(),
  billingIncrementMinutes: z.number().nullable(),
  extraPerHour: dollars,
  extraMinutes: z.number().describe('Billed beyond the included minutes, after the minimum and the increment'),
  fixedCost: dollars,
  premiumCost: dollars.optional().describe('The part of `fixedCost` for evening, weekend and holiday hours'),
  travelFee: dollars.optional().describe('The part of `fixedCost` for travel time and mileage'),
  surcharge: dollars,
  extraCost: dollars,
  shifts: shifts.describe('As ordered'),
  perHour: dollars.nullable().describe('Set when pay is by the clock'),
  callOutCost: dollars.describe('For being called out while on call'),
  cancellationFee: dollars,
  total: dollars,
});
const invoice = z.object({
  agencyId: z.string(),
  agencyName: z.string(),
  total: dollars.describe('Of `lines` and `adjustments`'),
  lines: z.array(invoiceLine),
  adjustments: z.array(adjustmentSchema),
});

const accessEntry = z.object({
  id: z.string(),
  source: z.enum(['dispatch', 'log']).describe('`log`: a row of an imported log that matches no dispatched visit'),
  requestId: z.uuid().nullable(),
  seat: z.int().describe('2 for the second interpreter of one session, whom totals do not count'),
  date,
  dueAt: instant,
  hasTime: z.boolean().describe('False if a log gave only the date'),
  class: visitClass.nullable().describe('Null if no source gives the class of a logged session'),
  unit: nullableString,
  language: z.string(),
  location: nullableString,
  status: z.enum(['served', 'unconfirmed', 'waived', 'unserved', 'no-show']),
  waiver: z.enum(['patient-declined', 'bilingual-clinician']).nullable(),
  waitMinutes: z.number().nullable(),
  mode: sessionMode.nullable(),
  interpreterId: nullableString,
  interpreterName: nullableString,
  startedAt: instant.nullable(),
  endedAt: instant.nullable(),
  minutes: z.number().nullable(),
  vendorName: nullableString,
  confirmed: z.boolean().describe('Evidence or an imported log shows that an interpreter attended'),
  evidence: z.array(evidenceSchema),
  importId: z.uuid().nullable().describe('The imported log that lists the session'),
  logName: nullableString,
  charge: dollars.nullable().describe("Null if the session has none, or a shift's pay covers it"),
  chargeBasis: z.enum(['billed', 'owed', 'estimated']).nullable(),
});

const logCursor = z
  .string()
  .max(100)
  .refine((text) => date.safeParse(text.split('_')[0]).success, 'must be the `next` of an earlier page');

const report = { access: 'coordinator', query: dateRange } as const;

export const reportRoutes = {
  'GET /sites/:siteId/reports/costs': {
    summary: 'Planned against actual cost, by day',
    ...report,
    response: createListSchema(dayCost),
  },
  'GET /sites/:siteId/reports/costs.csv': { summary: 'The cost report as CSV', ...report, download: 'text/csv' },
  'GET /sites/:siteId/reports/spending': {
    summary: 'What plans stated against what happened, by day, with money paid apart from what is only priced',
    ...report,
    response: createListSchema(daySpending),
  },
  'GET /sites/:siteId/reports/invoices': {
    summary: 'What each agency should invoice for days up to today, on the terms as ordered',
    ...report,
    response: createListSchema(invoice).extend({
      perDiems: z.array(invoiceLine).describe("The hospital's own, who are on no invoice"),
      perDiemAdjustments: z.array(adjustmentSchema),
    }),
  },
  'GET /sites/:siteId/reports/invoices.csv': { summary: 'The invoice lines as CSV', ...report, download: 'text/csv' },
  'GET /sites/:siteId/reports/per-diems.csv': {
    summary: "The pay of the hospital's own per-diems as CSV",
    ...report,
    download: 'text/csv',
  },
  ...adjustmentRoutes,
  'GET /sites/:siteId/reports/language-access': {
    summary: 'Who needed an interpreter, and who came, how, and after what wait. Newest first',
    access: 'coordinator',
    query: dateRange.safeExtend({ limit: pageQuery.shape.limit, cursor: logCursor.optional() }),
    response: createPageSchema(accessEntry),
  },
  'GET /sites/:siteId/reports/language-access.csv': {
    summary: 'The language-access log as CSV',
    ...report,
    download: 'text/csv',
  },
} as const satisfies Record<string, RouteDefinition>;

export type Cost = z.infer<typeof cost>;
export type DayCost = z.infer<typeof dayCost>;
export type DaySpending = z.infer<typeof daySpending>;
export type Invoice = z.infer<typeof invoice>;
export type InvoiceLine = z.infer<typeof invoiceLine>;
export type AccessEntry = z.infer<typeof accessEntry>;
export type Adjustment = z.infer<typeof adjustmentSchema>;
