import { z } from 'zod';
import { date, dollars, dateRange, instant, month, nullableString } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const minutes = z.number();
const correctedMonth = month.describe('The closed month that this corrects');

const chargebackRow = z.object({
  costCenter: nullableString.describe('Null for units without a cost center'),
  facility: nullableString,
  sessions: z.int(),
  minutes: minutes.describe('Of served sessions whose length is known'),
  direct: dollars.describe('For the sessions themselves'),
  shared: dollars.describe('The share of unused booked time, and of charges that belong to no session'),
  total: dollars,
});

const timeBasis = z
  .enum(['recorded', 'scheduled'])
  .describe('`recorded`: evidence of a session states it. `scheduled`: only the roster, an order or a call-in does');

const timesheetEntry = z.object({
  date: date.describe('The date on which the shift starts'),
  interpreterId: z.string(),
  name: z.string(),
  employment: z.enum(['staff', 'per-diem']),
  intervals: z.array(z.object({ timeIn: instant, timeInBasis: timeBasis, timeOut: instant, timeOutBasis: timeBasis })),
  lunchMinutes: minutes,
  regularMinutes: minutes,
  overtimeMinutes: minutes,
  callOutMinutes: minutes,
  payableMinutes: minutes.describe('Regular, overtime and call-out minutes'),
  pay: dollars.describe('Beyond a salary'),
  unconfirmedMinutes: minutes.describe('An estimate of what sessions without confirmed times would add. Not payable'),
  corrections: z.array(z.object({ at: instant, by: nullableString, note: nullableString })),
});

const openItem = z.object({
  kind: z.enum([
    'unconfirmed-sessions',
    'unconfirmed-hours',
    'bill-findings',
    'missing-bills',
    'units-without-cost-center',
  ]),
  count: z.int(),
  message: z.string(),
});

const monthEnd = z.object({
  month,
  from: date,
  to: date,
  status: z.enum(['in-progress', 'open', 'closed']).describe('`open`: the month has ended, and can be closed'),
  closedAt: instant.nullable(),
  closedBy: nullableString,
  openItems: z.array(openItem).describe('Empty once the month is closed'),
  chargeback: z.object({
    rows: z.array(chargebackRow),
    byPayee: z.object({ agency: dollars, vendor: dollars, 'per-diem': dollars, staff: dollars }),
    total: dollars.describe('Billed and owed. Both `rows` and `byPayee` sum to it'),
    estimated: dollars.describe('Rests on no evidence, and is in no row'),
  }),
  adjustments: z.object({
    chargeback: z.array(chargebackRow.extend({ month: correctedMonth })),
    timesheets: z.array(timesheetEntry.extend({ month: correctedMonth })),
  }),
});

const timesheets = z.object({
  items: z.array(timesheetEntry),
  adjustments: monthEnd.shape.adjustments.shape.timesheets.describe(
    'Differences from closed months, posted on the last day of the next open month',
  ),
});

export const monthEndRoutes = {
  'GET /sites/:siteId/months/:month': {
    summary: 'What is still open in a month, its chargeback, and the adjustments to closed months',
    access: 'coordinator',
    response: monthEnd,
  },
  'GET /sites/:siteId/months/:month/chargeback.csv': {
    summary: "A month's chargeback and its adjustments as CSV",
    access: 'coordinator',
    download: 'text/csv',
  },
  'POST /sites/:siteId/months/:month/close': {
    summary: 'Fix the figures of a month that has ended. Closing it again changes nothing',
    access: 'coordinator',
    body: z.strictObject({ acceptOpenItems: z.boolean().default(false).describe('Close it although items are open') }),
    response: monthEnd,
  },
  'GET /sites/:siteId/timesheets': {
    summary: "The hours of staff and the hospital's own per-diems in a pay period",
    access: 'coordinator',
    query: dateRange,
    response: timesheets,
  },
  'GET /sites/:siteId/timesheets.csv': {
    summary: 'The timesheets of a pay period as CSV, for payroll',
    access: 'coordinator',
    query: dateRange,
    download: 'text/csv',
  },
} as const satisfies Record<string, RouteDefinition>;

export type MonthEnd = z.infer<typeof monthEnd>;
export type OpenItem = z.infer<typeof openItem>;
export type Timesheets = z.infer<typeof timesheets>;
