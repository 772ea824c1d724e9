import { z } from 'zod';
import { shiftHoursSchema } from '#reference';
import {
  commandResult,
  date,
  dollars,
  dateRange,
  instant,
  languageNames,
  createListSchema,
  shifts,
  nullableString,
  stringList,
  visitClass,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { orderSchema, termsSchema } from './order.routes.js';

const share = z.number().describe('From 0 to 1');

const block = z.object({ from: z.string(), to: z.string() }).describe('Local times');

const serviceLevel = z.object({
  patients: z.number(),
  served: share,
  remote: share,
  meanWaitMinutes: z.number(),
  p90WaitMinutes: z.number(),
});
const outcome = z.object({
  scenarios: z.int(),
  cost: dollars.describe('The mean over the scenarios'),
  costSd: dollars.describe('The standard error of `cost`'),
  p90Cost: dollars.describe('One day in ten costs more'),
  parts: z.object({ fixed: dollars, waiting: dollars, overtime: dollars, extraTime: dollars, remote: dollars }),
  money: z
    .object({ paid: dollars, paidToVendors: dollars, waiting: dollars, remotePenalty: dollars })
    .optional()
    .describe('The cost again, with what is paid apart from what is only priced'),
  overall: serviceLevel,
  byClass: z.partialRecord(visitClass, serviceLevel),
  byLanguage: z.record(z.string(), serviceLevel),
});

const partTimer = z.object({
  interpreterId: z.string(),
  name: z.string(),
  agencyName: nullableString,
  languages: stringList,
  fixedCost: dollars.describe('The fee, or the price of `block`'),
  perHour: dollars.nullable().describe('Set when pay is by the clock'),
  rates: termsSchema
    .pick({ callOutFee: true, surcharge: true, minimumMinutes: true, billingIncrementMinutes: true })
    .nullable()
    .describe('With `perHour`, what prices a block'),
  block: block.nullable().describe('As hired; for someone left out, the best one'),
  unnamed: z.boolean().describe('From a rate card'),
  hired: z.boolean(),
  pin: z.enum(['in', 'out']).nullable().describe("The coordinator's choice, which later plans keep"),
  reason: nullableString,
  costChange: dollars.nullable().describe('From dropping this hire, or from adding this person'),
});

const plan = z.object({
  id: z.uuid(),
  revision: z.int(),
  purpose: z.enum(['draft', 'adjustment', 'cut-off', 'run', 'replacement', 'review', 'early']),
  saving: dollars.nullable().describe('For a review: over the order as it stands'),
  method: z.string(),
  solvedAt: instant.nullable(),
  approvedAt: instant.nullable(),
  approvedBy: nullableString,
  staff: z.array(z.object({ interpreterId: z.string(), name: z.string(), languages: stringList })),
  partTimers: z
    .array(partTimer)
    .describe('Everyone who could be hired that day; of a rate card, those hired and one more'),
  bookings: z.object({ outpatients: z.int(), inpatients: z.int() }),
  expected: outcome.nullable().describe('How the team fares under live dispatch'),
  averageDay: z
    .object({ hires: stringList, cost: dollars, saving: dollars, savingShare: z.number() })
    .nullable()
    .describe('The team that planning for an average day would hire, and what this plan saves over it'),
  targets: z.array(
    z.object({ class: visitClass, share, withinMinutes: z.number(), achieved: share, met: z.boolean() }),
  ),
  warnings: z.array(
    z.object({
      severity: z.enum(['critical', 'warning']),
      code: z.string(),
      language: z.string().optional(),
      languages: stringList.optional(),
      message: z.string(),
    }),
  ),
});

const change = z.object({
  kind: z.enum(['add', 'move', 'cancel']),
  interpreterId: z.string(),
  name: z.string(),
  agencyName: nullableString,
  shifts,
  priceChange: dollars.describe('To what is ordered, before `fee`'),
  fee: dollars.describe('The cancellation fee that it incurs'),
});

const appointment = z.object({
  requestId: z.uuid(),
  language: z.string(),
  from: instant,
  to: instant,
  location: nullableString,
  interpreterIds: stringList.describe('Who is expected to cover it, of the staff and the hires of `plan`'),
  isBookedFor: z.boolean().describe('A line is linked to it'),
  risk: z.enum(['nobody', 'unconfirmed']).nullable().describe('As `atRisk` of the list of dates'),
});

const appointmentChange = z.object({
  lineId: z.uuid(),
  name: z.string(),
  kind: z.enum(['cancel', 'move']),
  shifts,
  cost: dollars.describe('The cancellation fee plus the change in price'),
  fee: dollars.describe('What cancelling the line now would cost'),
  freeUntil: instant.nullable().describe('When free cancellation ends'),
});

const evening = z.object({
  date,
  open: z.boolean(),
  cutOffAt: instant,
  status: z.enum(['unplanned', 'draft', 'deciding', 'held', 'ordered']),
  sendAt: instant.nullable().describe('When a held plan goes out without approval'),
  orderedAt: instant.nullable(),
  solving: z.boolean().describe('A newer plan is being worked out'),
  failure: nullableString.describe('Why the latest solve failed'),
  plan: plan.nullable(),
  awaitsApproval: z.boolean().describe('`plan` is not ordered. On an ordered date, it is a proposed amendment'),
  changes: z.array(change).describe('What approving `plan` now would do to the orders'),
  outOfDate: z
    .object({
      visitsAdded: z.int(),
      visitsRemoved: z.int(),
      lost: stringList.describe('The names of those who can do less than the plan counted on'),
      gained: stringList.describe('The names of staff who can do more'),
      reviewedAt: instant.nullable().describe('When a new plan was last tried. `changes` has what it would change'),
    })
    .nullable()
    .describe('What has changed since the ordered plan, or before that the newest, was made'),
  previous: z
    .object({
      hires: stringList,
      cost: dollars.nullable(),
      paid: dollars.nullable().describe('`cost` without planning penalties'),
      meanWaitMinutes: z.number().nullable(),
    })
    .nullable()
    .describe('The plan before this one, to show the effect of a change'),
  orders: z.array(orderSchema),
  withdrawal: z.object({ at: instant, cause: z.string() }).nullable().describe('Of the last proposed amendment'),
  appointments: z.array(appointment),
  appointmentChanges: z.array(appointmentChange).describe('Lines whose appointment was cancelled or moved'),
});

const byHour = z.array(z.number()).describe('Interpreters, on average, in each of the 24 local hours');
const hourlyLoad = z.object({
  language: nullableString.describe('Null for all together. Someone with two languages counts in both'),
  booked: byHour,
  unforeseen: byHour,
  staff: byHour,
  hired: byHour,
});

const outlook = z.object({
  date,
  open: z.boolean(),
  status: evening.shape.status,
  outOfDate: z.boolean(),
  bookings: z.int(),
  staff: z.int(),
  hires: z.int().describe('Lines that stand'),
  filled: z.int().describe('Of those, accepted and named'),
  overdue: z.int().describe('Of those, unanswered for too long'),
  declined: z.int().describe('Lines that were declined, or withdrawn for lack of an answer'),
  unreplaced: z.int().describe('Lines lost to a decline or an absence that nobody has taken over'),
  cost: dollars.describe('Of the lines that stand, and of cancellation fees'),
  feeToCancel: dollars.describe('What cancelling them all now would cost, as closing the date does'),
  atRisk: z
    .array(z.object({ language: z.string(), at: instant, cause: z.enum(['nobody', 'unconfirmed']) }))
    .describe('Bookings that no vendor may serve, with nobody on duty or only an unconfirmed hire'),
});

const sweep = z.object({
  title: z.string(),
  points: z.array(
    z.object({
      factor: z.number().describe('What the input was multiplied by'),
      label: z.string(),
      cost: dollars,
      parts: outcome.shape.parts,
      hires: z.int(),
      hiresByLanguage: z.record(z.string(), z.number()).describe('`es+so` is someone who speaks both'),
      meanWaitMinutes: z.number(),
      emergenciesServed: share.nullable(),
    }),
  ),
});
const sensitivity = z.object({
  status: z.enum(['none', 'queued', 'done', 'failed']),
  failure: nullableString,
  sweeps: z.array(sweep),
});

const command = { access: 'coordinator', command: true, response: commandResult } as const;

export const planRoutes = {
  'GET /sites/:siteId/evenings': {
    summary: 'For each date: what is booked, what is filled, and what is at risk',
    access: 'coordinator',
    query: dateRange.refine(({ from, to }) => !(Date.parse(to) - Date.parse(from) >= 31 * 86_400_000), {
      path: ['to'],
      error: 'must be within 31 days of the start date',
    }),
    response: createListSchema(outlook).extend({ languageNames }),
  },
  'GET /sites/:siteId/evenings/:date/hours': {
    summary: "The plan's staff and blocks against expected demand, by hour. Empty without a plan",
    access: 'coordinator',
    response: createListSchema(hourlyLoad),
  },
  'GET /sites/:siteId/evenings/:date': {
    summary: 'The decision for a date: its plan, its orders and their answers',
    access: 'coordinator',
    response: evening,
  },
  'POST /sites/:siteId/evenings/:date/plan': {
    summary: 'Plan a date afresh. It orders nothing',
    body: z.strictObject({ clearPins: z.boolean().default(false) }),
    ...command,
  },
  'PUT /sites/:siteId/evenings/:date/hires/:interpreterId': {
    summary: 'Add or drop a hire, move its block, or with `auto` undo the last such choice. It orders nothing',
    body: z.strictObject({
      choice: z.enum(['in', 'out', 'auto']),
      block: shiftHoursSchema.optional().describe('With `in`'),
    }),
    ...command,
  },
  'GET /sites/:siteId/evenings/:date/hires/:interpreterId/quote': {
    summary: 'What the invoice would charge for a block of these local hours. It changes nothing',
    access: 'coordinator',
    query: shiftHoursSchema,
    response: z.object({
      minutes: z.number(),
      price: dollars.describe('If the block is worked as ordered'),
      terms: termsSchema,
      cancellationFee: dollars.describe('For ordered hours that the block gives up'),
      extraMinutes: z.number().describe('The billing increment, or else an hour'),
      extraCost: dollars.describe('Of the first `extraMinutes` beyond what `price` includes'),
    }),
  },
  'POST /sites/:siteId/plans/:planId/approval': {
    summary: "Order a plan's hires, or on an ordered date the difference",
    ...command,
  },
  'POST /sites/:siteId/plans/:planId/dismissal': {
    summary: 'Discard a proposed amendment, and the choices that were made for it',
    ...command,
  },
  'GET /sites/:siteId/plans/:planId/sensitivity': {
    summary: "How a plan's cost and hires respond to its inputs",
    access: 'coordinator',
    response: sensitivity,
  },
  'POST /sites/:siteId/plans/:planId/sensitivity': { summary: 'Start the sensitivity sweeps', ...command },
} as const satisfies Record<string, RouteDefinition>;

export type Evening = z.infer<typeof evening>;
export type Plan = z.infer<typeof plan>;
export type PartTimer = z.infer<typeof partTimer>;
export type Outcome = z.infer<typeof outcome>;
export type Sensitivity = z.infer<typeof sensitivity>;
export type HourlyLoad = z.infer<typeof hourlyLoad>;
export type Outlook = z.infer<typeof outlook>;
