import { z } from 'zod';
import { actor, date, defineCommand, defineEvent, instant, stateVersion } from './event-definition.js';

const localInterval = z.object({ from: z.string(), to: z.string() });
const gender = z.enum(['female', 'male', 'other']);

/** For a block paid by the clock, `fixedCost` is its price, `includedMinutes` its length and `extraPerHour` its rate. */
const terms = z.object({
  fixedCost: z.number(),
  surcharge: z.number().describe('For short notice, on top of `fixedCost`.'),
  includedMinutes: z.number(),
  extraPerHour: z.number(),
  minimumMinutes: z.number().nullable(),
  billingIncrementMinutes: z.number().nullable(),
  perHour: z.number().optional().describe('Given when pay is by the clock.'),
  callOutFee: z.number().optional(),
  cancellation: z.object({ hours: z.number(), feeMinutes: z.number().nullable() }).optional(),
  premiumIntervals: z
    .array(z.object({ from: z.string(), to: z.string(), perHour: z.number() }))
    .optional()
    .describe('Dollars an hour on top of `perHour`. `premiumCost` and `travelFee` are parts of `fixedCost`.'),
  premiumCost: z.number().optional(),
  travelFee: z.number().optional(),
});

/** Only what the agency states is known of someone who is not on the roster. */
const externalSubstitute = z.object({
  name: z.string(),
  email: z.string().nullable().default(null),
  phone: z.string().nullable().default(null),
  gender: gender.optional(),
  credentials: z.array(z.string()).optional(),
});

const approvedLine = z.object({
  lineId: z.uuid(),
  orderId: z.uuid(),
  agencyId: z.string().nullable().describe("Null for the hospital's own per-diem."),
  interpreterId: z.string().describe('For a line from a rate card, an id that is on no roster.'),
  substitute: externalSubstitute
    .nullable()
    .default(null)
    .describe("Someone not on the roster, whom the agency sends in this interpreter's place on the same terms."),
  status: z.enum(['ordered', 'accepted', 'declined', 'timed-out', 'replaced', 'cancelled']),
  languages: z.array(z.string()),
  shifts: z.array(z.object({ from: instant, to: instant })),
  terms: terms.describe('As ordered.'),
  requires: z
    .object({ gender: gender.optional(), credential: z.array(z.string()).optional() })
    .nullish()
    .describe('What whoever works the line must have: the gender, and every listed credential.'),
  reportTo: z
    .object({ placeId: z.string().nullable(), name: z.string(), staysThere: z.boolean() })
    .nullish()
    .describe('Where the line starts. `placeId` is null at a site without places.'),
});

const orderLine = approvedLine
  .pick({
    lineId: true,
    interpreterId: true,
    status: true,
    languages: true,
    shifts: true,
    requires: true,
    reportTo: true,
  })
  .extend({
    number: z.int().positive(),
    name: z.string().describe('The name of the interpreter or substitute.'),
    terms,
    unnamed: z.boolean().optional().describe('The agency is to say who comes.'),
    formerShifts: approvedLine.shape.shifts
      .optional()
      .describe('In an amendment that moves a block, its hours until now.'),
    cancellationFee: z.number().optional().describe('Owed for cancelling or shortening this line late.'),
  });

const substitute = z.union([z.object({ interpreterId: z.string() }), externalSubstitute]);

export const optimizerEvents = {
  'plan.approved': defineEvent(
    'The optimizer ordered the hires of a date, or changed a line. Lines that are ordered, accepted or timed out are expected to work.',
    z.object({
      planId: z.uuid(),
      date,
      version: stateVersion,
      hires: z.array(approvedLine),
      early: z
        .boolean()
        .optional()
        .describe("Booked ahead of the date's own evening, which may still add to it. Nobody is sent a schedule yet."),
    }),
    (data) => data.date,
  ),

  'order.issued': defineEvent(
    'The optimizer issued an order, an amendment or a reminder for an agency.',
    z.object({
      orderId: z.uuid(),
      kind: z.enum(['order', 'amendment', 'reminder']),
      reference: z.string(),
      revision: z.int().nonnegative().describe('0 for the order, then the number of its latest amendment.'),
      date,
      agencyId: z.string(),
      lines: z.array(orderLine),
      notes: z.array(z.string()),
    }),
    (data) => data.orderId,
  ),

  'offer.issued': defineEvent(
    'The optimizer issued or changed an offer to one of the per-diems of the hospital.',
    z.object({
      kind: z.enum(['offer', 'change', 'reminder', 'withdrawal']),
      orderId: z.uuid(),
      revision: z.int().nonnegative(),
      date,
      line: orderLine,
    }),
    (data) => data.line.interpreterId,
  ),

  'evening.run': defineCommand(
    'Decides a date now and orders it, without waiting for approval. A date that is ordered changes only with `amend`.',
    z.object({ date, amend: z.boolean().default(false), by: actor }),
    (data) => data.date,
  ),

  'plan.request': defineCommand(
    'Plans a date afresh, and orders nothing.',
    z.object({ date, clearPins: z.boolean().default(false), by: actor }),
    (data) => data.date,
  ),

  'plan.adjust': defineCommand(
    "Adds a hire to the date's current plan or drops one, and pins that choice. `auto` undoes the last choice.",
    z.object({
      date,
      interpreterId: z.string(),
      choice: z.enum(['in', 'out', 'auto']),
      block: localInterval.optional().describe('With `in`: these local hours, for someone who is paid by the clock.'),
      by: actor,
    }),
    (data) => data.date,
  ),

  'plan.approve': defineCommand(
    "Orders a plan's hires; on a date that is already ordered, the difference.",
    z.object({ planId: z.uuid(), by: actor }),
    (data) => data.planId,
  ),

  'plan.discard': defineCommand(
    'Discards a proposed amendment, and the choices that were made for it.',
    z.object({ planId: z.uuid(), by: actor }),
    (data) => data.planId,
  ),

  'hire.book': defineCommand(
    'Orders one job at once, on any date ahead. Without `interpreterId`, from the cheapest who can do it.',
    z.object({
      date,
      language: z.string(),
      block: localInterval,
      interpreterId: z.string().nullable().default(null),
      requestId: z.uuid().optional().describe('The appointment that the line is for.'),
      key: z.string().optional().describe('Idempotency key.'),
      by: actor,
    }),
    (data) => data.date,
  ),

  'hire.cancel': defineCommand(
    'Cancels one line immediately. It is rejected if the cancellation fee exceeds `fee`.',
    z.object({ lineId: z.uuid(), fee: z.number(), by: actor }),
    (data) => data.lineId,
  ),

  'hire.resolve': defineCommand(
    "Applies the change that a line's appointment calls for, unless it costs more than `cost`, or keeps the line.",
    z.object({ lineId: z.uuid(), choice: z.enum(['cancel', 'move', 'keep']), cost: z.number(), by: actor }),
    (data) => data.lineId,
  ),

  'plan.sweep': defineCommand(
    'Starts a sensitivity analysis of a plan.',
    z.object({ planId: z.uuid(), by: actor }),
    (data) => data.planId,
  ),

  'hire.answered': defineCommand(
    'Applies the answers of an agency, all or none.',
    z.object({
      orderId: z.uuid(),
      answers: z.array(
        z.object({
          lineId: z.uuid(),
          answer: z.enum(['accept', 'decline', 'substitute', 'undo-acceptance', 'undo-substitution']),
          substitute: substitute.nullable().default(null),
        }),
      ),
      by: actor,
    }),
    (data) => data.orderId,
  ),

  'offer.answered': defineCommand(
    'Applies the answer of a per-diem to their own offer.',
    z.object({
      lineId: z.uuid(),
      interpreterId: z.string(),
      answer: z.enum(['accept', 'decline', 'undo-acceptance']),
      by: actor,
    }),
    (data) => data.interpreterId,
  ),
};
