import { z } from 'zod';
import { genderSchema, nameSchema } from '#reference';
import {
  commandResult,
  date,
  inputInstant,
  instant,
  createListSchema,
  roomSchema,
  sessionMode,
  shifts,
  nullableString,
  stringList,
  visitClass,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { evidenceSchema } from './session.routes.js';

export const assignmentAction = z.enum(['accept', 'decline', 'check-in', 'check-out', 'no-show']);
export const undoableAction = z.enum(['accept', 'decline', 'running-late', 'check-in', 'check-out', 'no-show']);

const timeInterval = z.object({ from: instant, to: instant });
const vendor = z.object({ id: z.string(), name: z.string(), dial: nullableString });
const detail = z.string().optional();
const where = z
  .string()
  .describe('From the building down to the bed, as mail and calendars say it. Blank if not known');

const directions = z
  .object({
    place: detail.describe('The building, by name'),
    unit: detail,
    room: detail,
    bed: detail,
    department: detail,
    provider: detail,
    visitType: detail,
    appointmentAt: instant.optional(),
    callBack: detail,
  })
  .describe('How to find the patient. What is not known is left out');

export const assignmentSchema = z.object({
  id: z.uuid(),
  reference: z.string().describe('As mail and SMS show it'),
  requestId: z.uuid(),
  date,
  interpreterId: nullableString.describe('Null for phone or video'),
  mode: sessionMode,
  status: z.enum(['provisional', 'assigned', 'accepted', 'started', 'completed', 'declined', 'cancelled']),
  class: visitClass,
  language: z.string(),
  location: nullableString,
  where,
  directions,
  vendor: vendor.nullable(),
  setOffAt: instant.nullable().describe('Null when there is no way to go'),
  lateMinutes: z.number().describe('As the interpreter reported it. The start includes it'),
  startsAt: instant,
  endsAt: instant,
  wholeDay: z.boolean(),
  checkedInAt: instant.nullable(),
  checkedOutAt: instant.nullable(),
  actions: z.array(assignmentAction).describe('What can be done with it now'),
  undoable: undoableAction.nullable().describe('The last action, while it can be undone'),
  formerAssignee: z
    .object({ name: z.string() })
    .nullable()
    .describe('Who began the session, if a substitute has since taken over the shift'),
});

const visit = z.object({
  id: z.uuid(),
  requestId: z.uuid(),
  date,
  class: visitClass,
  language: z.string().describe('`und` while it is not known'),
  location: nullableString,
  where,
  dueAt: instant,
  bookedMinutes: z.number().nullable(),
  status: z
    .enum(['waiting', 'in-session', 'served', 'unconfirmed', 'waived', 'unserved', 'no-show'])
    .describe('`waiting` may not be due yet. `unconfirmed` ended without evidence that anyone interpreted'),
  state: z
    .enum([
      ...(['queued', 'planned', 'offered', 'on-the-way', 'not-found', 'presumed-in-session', 'in-session'] as const),
      ...(['served', 'presumed', 'patient-declined', 'bilingual-clinician', 'no-show', 'unserved'] as const),
    ])
    .describe('Finer than `status`. `offered` is an ED assignment that is not answered yet'),
  seat: z.int().describe('2 for the second interpreter of one session'),
  placeId: nullableString,
  directions,
  inPersonOnly: z.boolean(),
  vendors: z.array(vendor.extend({ mode: z.enum(['phone', 'video']) })).describe('Who could serve it, the best first'),
  waitMinutes: z.number().nullable().describe('So far, while it is waiting. Null if no evidence gives the start'),
  evidence: z.array(evidenceSchema.pick({ kind: true, by: true, at: true })),
  startedAt: instant.nullable().describe('Null unless the evidence states it. The assignment has the expected times'),
  endedAt: instant.nullable(),
  remoteModes: z.array(z.enum(['phone', 'video'])).describe('Never `phone` for a sign language'),
  assignmentId: z.uuid().nullable().describe('Null when nobody is to come'),
  overriddenBy: nullableString.describe("Set while a coordinator's choice stands"),
  byHand: z.boolean(),
  eligible: stringList.describe("Ids of the board's interpreters who have what the patient needs"),
  callable: stringList.describe('Ids of those in `offDuty` who have it'),
  requiredCredentials: stringList.describe('From the request and from `credentialRules`'),
  missingCredentials: z.record(z.string(), stringList).describe('Those that are absent or expired, by interpreter id'),
});

const board = z.object({
  date,
  now: instant,
  opensAt: instant,
  closesAt: instant,
  interpreters: z.array(
    z.object({
      interpreterId: z.string(),
      name: z.string(),
      employment: z.enum(['full-time', 'part-time']),
      languages: stringList,
      status: z.enum(['on-duty', 'absent', 'released']),
      hours: shifts,
      workedMinutes: z.number(),
      atWork: z.boolean().describe('On duty at this moment'),
      reason: nullableString.describe('Why they are not on duty: sick, time-off, closed, replaced or released'),
      agencyId: nullableString,
      hired: z.boolean().describe('Works this date under an order line'),
      unnamed: z.boolean().describe('Ordered from a rate card, and the agency has yet to say who comes'),
      breaks: z.array(timeInterval),
      onCall: z.array(timeInterval),
      calledIn: z.array(timeInterval).describe('Part of `hours`'),
      placeId: nullableString.describe('Where they are, or were last'),
      homes: z
        .array(timeInterval.extend({ placeId: z.string(), staysThere: z.boolean() }))
        .describe('Where each part of their hours starts'),
    }),
  ),
  offDuty: z
    .array(
      z.object({
        interpreterId: z.string(),
        name: z.string(),
        employment: z.enum(['full-time', 'part-time']),
        languages: stringList,
        phone: nullableString,
        hasTimeOff: z.boolean(),
      }),
    )
    .describe('Who is not on the board and could be called in'),
  places: z.array(z.object({ id: z.string(), name: z.string() })),
  travelMinutes: z.record(z.string(), z.record(z.string(), z.number())).describe('By place id: from, then to'),
  assignments: z.array(assignmentSchema).describe('By start, without those declined or cancelled'),
  visits: z.array(visit).describe('By due time'),
  queue: z.array(z.uuid()).describe('The visits that are waiting: emergencies first, then by due time'),
  attention: z
    .array(
      z.object({
        visitId: z.uuid(),
        kind: z.enum(['uncovered', 'not-found', 'unanswered', 'unreachable', 'no-check-in']),
      }),
    )
    .describe('What needs a person now, emergencies first. Each stays until it is dealt with'),
  planned: z
    .enum(['no', 'early', 'yes'])
    .describe('Whether hires are decided. Until then a later date has no assignments'),
});

const weekDay = z.object({
  date,
  isOpen: z.boolean(),
  planned: board.shape.planned,
  interpreters: z.int().describe('On duty'),
  visits: z.int(),
  inPerson: z.int().describe('Visits that an interpreter has or had'),
  remote: z.int(),
  atRisk: z.int().describe('Visits that nobody has. Before the date is planned, those that nobody could take'),
  languagesAtRisk: stringList,
});

const seenUnit = z.object({
  unit: z.string(),
  facility: nullableString,
  building: nullableString,
  placeId: nullableString.describe('Null until it is placed'),
  requests: z.int(),
  lastSeenAt: instant,
});

const seat = z.int().min(1).max(4).default(1);
const optionalName = nameSchema.nullable().default(null);

/** `outcome` goes with `check-out`, `minutes` with `running-late`, and `undoes` with `undo`. */
export const actionBody = z.strictObject({
  action: z.enum([...assignmentAction.options, 'running-late', 'undo']),
  undoes: undoableAction.optional(),
  outcome: z.enum(['interpreted', 'patient-declined', 'bilingual-clinician']).optional(),
  minutes: z.number().min(1).max(240).optional(),
});

const command = { access: 'coordinator', command: true, response: commandResult } as const;

export const boardRoutes = {
  'GET /sites/:siteId/days/:date': {
    summary: "A day's board: who is on duty, their assignments, and the queue",
    access: 'coordinator',
    response: board,
  },
  'GET /sites/:siteId/days/:date/week': {
    summary: 'Seven days from a date: what is booked, filled and at risk',
    access: 'coordinator',
    response: createListSchema(weekDay),
  },
  'GET /sites/:siteId/requests/units': {
    summary: 'The units that recent requests name, those with no place first',
    access: 'coordinator',
    response: createListSchema(seenUnit),
  },
  'PUT /sites/:siteId/days/:date/requests/:requestId/assignment': {
    summary: 'Give a request to an interpreter, to phone or video, to nobody, or back to the dispatcher',
    body: z.discriminatedUnion('kind', [
      z.strictObject({
        kind: z.literal('interpreter'),
        seat,
        interpreterId: z.string().trim().min(1).max(200).describe('Someone who is not at work is called in for it'),
        start: inputInstant.nullable().default(null),
      }),
      z.strictObject({
        kind: z.literal('remote'),
        seat,
        mode: z.enum(['phone', 'video']),
        vendorId: nameSchema.optional(),
      }),
      z.strictObject({ kind: z.literal('nobody'), seat }),
      z.strictObject({ kind: z.literal('dispatcher'), seat }),
    ]),
    ...command,
  },
  'PUT /sites/:siteId/days/:date/absences/:interpreterId': {
    summary: 'Mark someone sick, or back at work',
    body: z.strictObject({ absent: z.boolean() }),
    ...command,
  },
  'POST /sites/:siteId/days/:date/call-ins/:interpreterId': {
    summary: 'Put someone on duty for some hours, beside any that they have',
    body: z
      .strictObject({ from: inputInstant, to: inputInstant })
      .refine(({ from, to }) => Date.parse(from) < Date.parse(to), {
        path: ['to'],
        error: 'must be after the start time',
      }),
    ...command,
  },
  'DELETE /sites/:siteId/days/:date/call-ins/:interpreterId': {
    summary: 'Take back what is left of their call-ins',
    ...command,
  },
  'POST /sites/:siteId/assignments/:assignmentId/actions': {
    summary: "Accept, decline, check in or out, or report a no-show or a delay, on an interpreter's behalf",
    body: actionBody,
    ...command,
  },
  'POST /sites/:siteId/requests': {
    summary: 'Add a request by hand. Write nothing that names the patient',
    body: z.strictObject({
      class: visitClass,
      language: nameSchema.describe('A code or a name'),
      start: inputInstant.nullable().default(null).describe('Null for a patient who is waiting now'),
      minutes: z.number().min(1).max(1440).nullable().default(null),
      location: optionalName,
      unit: optionalName.describe('For its place and rules. Without it, the location'),
      room: roomSchema.nullable().default(null),
      facility: optionalName,
      building: optionalName,
      visitType: optionalName,
      department: optionalName,
      provider: optionalName,
      callBack: optionalName,
      virtual: z.boolean().default(false).describe('A video visit'),
      interpretersNeeded: z.int().min(1).max(4).default(1),
      stay: z.boolean().default(false).describe('An inpatient who needs an interpreter every day until it is ended'),
      gender: genderSchema.nullable().default(null),
      credential: optionalName,
      inPersonOnly: z.boolean().default(false),
      key: z
        .string()
        .max(100)
        .optional()
        .describe('Sending the same key again updates the request, and makes no second one'),
    }),
    ...command,
    response: commandResult.extend({
      requestId: z.uuid(),
      omittedWords: z.array(z.string()).describe('Typed words that were left out, since they could name the patient'),
    }),
  },
  'DELETE /sites/:siteId/requests/:requestId': { summary: 'Cancel a request that was added by hand', ...command },
  'POST /sites/:siteId/requests/:requestId/end': {
    summary: 'End a request that was added by hand, as a discharge would',
    ...command,
  },
} as const satisfies Record<string, RouteDefinition>;

export type Board = z.infer<typeof board>;
export type WeekDay = z.infer<typeof weekDay>;
export type SeenUnit = z.infer<typeof seenUnit>;
export type Visit = z.infer<typeof visit>;
export type Assignment = z.infer<typeof assignmentSchema>;
export type AssignmentAction = z.infer<typeof assignmentAction>;
