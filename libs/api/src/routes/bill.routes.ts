import { z } from 'zod';
import { FINDING_KINDS } from '#billing';
import { createListSchema, date, dateRange, instant, nullableString, stringList } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { createFileQuerySchema, fileColumns } from './roster-file.routes.js';

const MAX_SETTLED_FINDINGS = 50_000;

const payeeKind = z.enum(['vendor', 'agency']);
const decision = z.enum(['accepted', 'disputed']);

const billSummary = z.object({
  id: z.uuid(),
  payeeKind,
  payeeId: z.string(),
  payeeName: z.string(),
  fileName: z.string(),
  uploadedAt: instant,
  uploadedBy: z.string(),
  checkedAt: instant,
  from: date,
  to: date,
  lineCount: z.int(),
  matchedCount: z.int().describe('Lines that match a session or an order line'),
  billed: z.number(),
  expected: z.number().describe('`billed`, less the amounts of all findings'),
  disputed: z.number().describe('The sum of the findings that are disputes'),
  findingCount: z.int(),
  openCount: z.int().describe('Findings that nobody has settled'),
});

const finding = z.object({
  id: z.string(),
  row: z.int().describe('As a spreadsheet shows it'),
  sheet: nullableString.describe('Null unless the bill has several sheets'),
  kind: z.enum(FINDING_KINDS),
  amount: z.number().describe('Dollars billed above the expected amount. Negative for an undercharge'),
  detail: z.string(),
  reference: nullableString.describe('The payee’s call or job number'),
  date,
  start: instant.nullable(),
  language: nullableString,
  interpreter: nullableString,
  minutes: z.number().nullable(),
  billed: z.number().describe('The amount of the whole line'),
  settlement: z.object({ decision, note: nullableString, by: z.string(), at: instant }).nullable(),
  isDispute: z.boolean().describe('It is disputed, or it is an overcharge that nobody has accepted'),
});

const bill = billSummary.extend({ findings: z.array(finding), warnings: stringList });

const billQuery = createFileQuerySchema('bill').extend({ payeeKind, payeeId: z.string().min(1).max(200) });

export const billRoutes = {
  'POST /sites/:siteId/bills/columns': {
    summary: "Show how a bill's columns are understood, and what else they could mean",
    access: 'coordinator',
    upload: true,
    query: createFileQuerySchema('bill'),
    response: fileColumns,
  },
  'POST /sites/:siteId/bills/preview': {
    summary: 'Check a bill and save nothing',
    access: 'coordinator',
    upload: true,
    query: billQuery,
    response: bill,
  },
  'POST /sites/:siteId/bills': {
    summary: "Check a vendor's or agency's bill and store it. It replaces an earlier version of the same bill",
    access: 'coordinator',
    upload: true,
    query: billQuery,
    response: bill,
  },
  'GET /sites/:siteId/bills': {
    summary: 'The bills whose dates overlap a period, newest first',
    access: 'coordinator',
    query: dateRange,
    response: createListSchema(billSummary),
  },
  'GET /sites/:siteId/bills/:billId': { summary: 'A bill with its findings', access: 'coordinator', response: bill },
  'GET /sites/:siteId/bills/:billId/disputes.csv': {
    summary: "A bill's disputes as CSV, to send back",
    access: 'coordinator',
    download: 'text/csv',
  },
  'POST /sites/:siteId/bills/:billId/check': {
    summary: 'Check a bill again, after rates or records were corrected. Unchanged findings stay settled',
    access: 'coordinator',
    response: bill,
  },
  'PUT /sites/:siteId/bills/:billId/settlements': {
    summary: 'Accept, dispute or reopen findings',
    access: 'coordinator',
    body: z.strictObject({
      findingIds: z.array(z.string().max(64)).min(1).max(MAX_SETTLED_FINDINGS),
      decision: decision.nullable().describe('Null reopens them'),
      note: z.string().trim().min(1).max(500).nullable().default(null).describe('Write nothing that names a patient'),
    }),
    response: bill,
  },
  'DELETE /sites/:siteId/bills/:billId': {
    summary: 'Remove a bill from reports and evidence',
    access: 'coordinator',
  },
} as const satisfies Record<string, RouteDefinition>;

export type BillSummary = z.infer<typeof billSummary>;
export type BillFinding = z.infer<typeof finding>;
export type Bill = z.infer<typeof bill>;
