import { z } from 'zod';
import {
  emailSchema,
  genderSchema,
  idSchema,
  languageCodeSchema,
  nameSchema,
  phoneSchema,
  shiftHoursSchema,
} from '#reference';
import {
  commandResult,
  date,
  instant,
  languageNames,
  createListSchema,
  shifts,
  nullableString,
  stringList,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

export const termsSchema = z.object({
  fixedCost: z.number().describe("The fee, or a block's price"),
  surcharge: z.number().describe('For short notice, on top of `fixedCost`'),
  includedMinutes: z.number(),
  extraPerHour: z.number(),
  minimumMinutes: z.number().nullable(),
  billingIncrementMinutes: z.number().nullable(),
  perHour: z.number().optional().describe('Given when pay is by the clock: `shifts` is then the one block'),
  callOutFee: z.number().optional(),
  cancellation: z.object({ hours: z.number(), feeMinutes: z.number().nullable() }).optional(),
  premiumIntervals: z
    .array(z.object({ from: z.string(), to: z.string(), perHour: z.number() }))
    .optional()
    .describe('Dollars an hour on top of `perHour`, for evenings, weekends and holidays'),
  premiumCost: z.number().optional().describe('The part of `fixedCost` that is premiums'),
  travelFee: z.number().optional().describe('The part of `fixedCost` that is travel time and mileage'),
});

export const lineDetailFields = {
  reportTo: z
    .object({ placeId: nullableString, name: z.string(), staysThere: z.boolean() })
    .describe('Where the hours start. `placeId` is null if `name` is not one of the places of the site'),
  requires: z
    .object({ gender: genderSchema.optional(), credential: stringList.optional() })
    .nullable()
    .describe('What whoever works the hours must have'),
};

const orderLine = z.object({
  id: z.uuid(),
  number: z.int(),
  interpreterId: z.string(),
  interpreterName: z.string(),
  languages: stringList,
  shifts,
  ...lineDetailFields,
  terms: termsSchema,
  status: z.enum(['ordered', 'accepted', 'declined', 'timed-out', 'replaced', 'cancelled']),
  substitute: z
    .object({
      name: z.string(),
      email: nullableString,
      phone: nullableString,
      gender: genderSchema.optional(),
      credentials: stringList.optional(),
    })
    .nullable(),
  unnamed: z.boolean().describe('From a rate card: the agency is to name the person, with the answer `substitute`'),
  canUndoAcceptance: z.boolean().describe('The answer `undo-acceptance` makes the line unanswered again'),
  canUndoSubstitution: z.boolean().describe('The answer `undo-substitution` restores the line as it was ordered'),
  endReason: nullableString.describe('Why it was cancelled'),
  cancellationFee: z.number().describe('Owed for cancelling or shortening it late'),
  feeToCancel: z.number().describe('What cancelling it now would cost'),
  answeredAt: instant.nullable(),
  standIns: z
    .array(z.object({ interpreterId: z.string(), name: z.string(), languages: stringList }))
    .describe("The agency's people on the roster who could be its substitute"),
});

export const orderSchema = z.object({
  id: z.uuid(),
  reference: z.string(),
  revision: z.int().describe('0, or the number of the latest amendment'),
  date,
  siteName: z.string(),
  timeZone: z.string(),
  agencyId: nullableString.describe("Null for the offers to the hospital's own per-diems"),
  agencyName: z.string(),
  orderedAt: instant,
  overdue: z.boolean().describe('Unanswered for too long'),
  lines: z.array(orderLine),
  languageNames,
});

const substitute = z.union(
  [
    z.strictObject({ interpreterId: idSchema }),
    z.strictObject({
      name: nameSchema,
      email: emailSchema.nullable().default(null),
      phone: phoneSchema.nullable().default(null),
      gender: genderSchema.optional(),
      credentials: z.array(nameSchema).max(30).optional(),
    }),
  ],
  {
    error:
      'Choose a substitute from the roster, or enter a name. An email address must be valid, and a phone number needs its country code, as +16125550100.',
  },
);
const answer = z
  .strictObject({
    lineId: z.uuid(),
    answer: z.enum(['accept', 'decline', 'substitute', 'undo-acceptance', 'undo-substitution']),
    substitute: substitute.nullable().default(null),
  })
  .refine(({ answer, substitute }) => (answer === 'substitute') === (substitute !== null), {
    path: ['substitute'],
    error: 'is required when the answer is "substitute", and allowed only then',
  })
  .refine(
    ({ substitute }) => !substitute || 'interpreterId' in substitute || !!(substitute.email ?? substitute.phone),
    {
      path: ['substitute', 'email'],
      error: 'is required unless a mobile number is given, so that the interpreter gets their assignments',
    },
  );
const answerRoute = {
  command: true,
  body: z.strictObject({ answers: z.array(answer).min(1).max(1000) }),
  response: commandResult.extend({ order: orderSchema }),
} as const;

const bookingRequest = shiftHoursSchema.safeExtend({ language: languageCodeSchema });
const quote = z.object({
  interpreterId: z.string(),
  name: z.string(),
  agencyName: nullableString,
  shifts,
  terms: termsSchema,
});
const coordinatorCommand = { access: 'coordinator', command: true, response: commandResult } as const;

export const orderRoutes = {
  'GET /orders': {
    summary: "An agency's own orders, by date, from today or a given date. An order's link gets that one order",
    access: 'agency',
    query: z.strictObject({
      from: date.optional(),
      limit: z.coerce.number<number>().int().min(1).max(500).default(50),
    }),
    response: createListSchema(orderSchema),
  },
  'GET /orders/:orderId': { summary: "One of an agency's own orders", access: 'agency', response: orderSchema },
  'POST /orders/:orderId/answers': {
    summary: 'Accept, decline or substitute lines. All of the answers are taken, or none',
    access: 'agency',
    ...answerRoute,
  },
  'POST /sites/:siteId/orders/:orderId/answers': {
    summary: 'Record answers that the agency gave some other way, as by phone',
    access: 'coordinator',
    ...answerRoute,
  },
  'GET /sites/:siteId/evenings/:date/quotes': {
    summary: 'Who could take one job, and at what price. The cheapest first',
    access: 'coordinator',
    query: bookingRequest,
    response: createListSchema(quote),
  },
  'POST /sites/:siteId/evenings/:date/lines': {
    summary: 'Order one job at once, on any date ahead. No plan drops it',
    body: bookingRequest.safeExtend({
      interpreterId: z.string().max(200).nullable().default(null).describe('Of a quote. Without it, the cheapest'),
      requestId: z.uuid().optional().describe('The appointment that it is for'),
      key: z.string().max(100).optional().describe('A repeat of the same job with the same key orders nothing more'),
    }),
    ...coordinatorCommand,
  },
  'POST /sites/:siteId/lines/:lineId/cancellation': {
    summary: 'Cancel one line at once. It is refused if that costs more than `fee`',
    body: z.strictObject({ fee: z.number().min(0).default(0) }),
    ...coordinatorCommand,
  },
  'POST /sites/:siteId/lines/:lineId/resolution': {
    summary: 'Cancel, move or keep a line whose appointment has changed. It is refused if that costs more than `cost`',
    body: z.strictObject({ choice: z.enum(['cancel', 'move', 'keep']), cost: z.number().default(0) }),
    ...coordinatorCommand,
  },
} as const satisfies Record<string, RouteDefinition>;

export type Order = z.infer<typeof orderSchema>;
export type OrderLine = z.infer<typeof orderLine>;
export type OrderLineAnswer = z.infer<typeof answer>;
export type Quote = z.infer<typeof quote>;
