import { z } from 'zod';
import { commandResult, date, instant, languageNames, shifts, nullableString, stringList } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { providerAnswer } from './access.routes.js';
import { availabilityRoutes } from './availability.routes.js';
import { assignmentAction, assignmentSchema, undoableAction } from './board.routes.js';
import { lineDetailFields } from './order.routes.js';

const outcome = z.enum(['interpreted', 'patient-declined', 'bilingual-clinician']);

const interpreterDay = z.object({
  date,
  status: z.enum(['on-duty', 'absent', 'released']),
  reason: z.enum(['sick', 'time-off', 'closed', 'replaced', 'released']).nullable(),
  hours: shifts,
  lunch: shifts.element.nullable(),
  onCall: shifts,
});

const interpreterAssignment = assignmentSchema.extend({
  outcome: outcome.nullable().describe('As it was reported'),
  showsPatient: z.boolean().describe("The patient's name can be asked for now"),
});

const offer = z.object({
  lineId: z.uuid(),
  date,
  shifts,
  languages: stringList,
  ...lineDetailFields,
  pay: z.number().describe('In dollars, for these hours'),
  accepted: z.boolean(),
  canUndoAcceptance: z.boolean().describe('The answer `undo-acceptance` makes the offer unanswered again'),
});

const interpreterSchedule = z.object({
  name: z.string(),
  siteName: z.string(),
  timeZone: z.string(),
  now: instant,
  today: date,
  days: z.array(interpreterDay),
  offers: z.array(offer).describe("To one of the hospital's own per-diems"),
  sickDates: z.array(date).describe('The dates that can be reported sick'),
  assignments: z.array(interpreterAssignment).describe('Those that were announced, from today on, by start'),
  languageNames,
  calendarUrl: z.string().describe('To subscribe to in a calendar application'),
  calendarExpiresAt: instant.describe('When the link in use ends, or in about a year if `isVerified`'),
  isVerified: z.boolean().describe('This browser has given a one-time code or used single sign-on'),
});

const command = { access: 'interpreter', command: true, response: commandResult } as const;

export const interpreterRoutes = {
  'GET /me': { summary: 'Your shifts and assignments', access: 'interpreter', response: interpreterSchedule },
  'POST /me/assignments/:assignmentId/actions': {
    summary: 'Accept, decline, say that you are late, check in or out, report a no-show, or undo one of these',
    body: z
      .strictObject({
        action: z.enum([...assignmentAction.options, 'running-late', 'undo']),
        undoes: undoableAction.optional().describe('With `undo`'),
        minutes: z.int().min(1).max(240).optional().describe('With `running-late`'),
        outcome: outcome.optional().describe('With `check-out`. A later one corrects an earlier one'),
      })
      .refine(({ action, minutes }) => !minutes || action === 'running-late', {
        path: ['minutes'],
        error: 'is allowed only with the action "running-late"',
      })
      .refine(({ action, undoes }) => (action === 'undo') === (undoes !== undefined), {
        path: ['undoes'],
        error: 'must be given with the action "undo", and only with it',
      })
      .refine(({ action, outcome }) => !outcome || action === 'check-out', {
        path: ['outcome'],
        error: 'is allowed only with the action "check-out"',
      }),
    ...command,
  },
  'POST /me/offers/:lineId/answer': {
    summary: 'Accept or decline an offer of work, or undo an acceptance',
    body: z.strictObject({ answer: z.enum(['accept', 'decline', 'undo-acceptance']) }),
    ...command,
  },
  'PUT /me/absences/:date': {
    summary: 'Report sick, or take that back',
    body: z.strictObject({ absent: z.boolean() }),
    ...command,
  },
  ...availabilityRoutes,
  'POST /me/code': { summary: 'Have a one-time code sent to you', access: 'interpreter' },
  'POST /me/proof': {
    summary: 'Show that the link is yours, by the code or by single sign-on. A cookie remembers it for 12 hours',
    access: 'interpreter',
    body: z.union(
      [z.strictObject({ code: z.string().max(20) }), z.strictObject({ answer: providerAnswer })],
      'needs a one-time code or a single sign-on answer',
    ),
  },
  'POST /me/assignments/:assignmentId/patient': {
    summary: "See the patient's name. Each view is audited, and needs the proof",
    access: 'interpreter',
    response: z.object({ name: nullableString.describe('Null when no feed gave one') }),
  },
} as const satisfies Record<string, RouteDefinition>;

export type InterpreterScheduleResponse = z.infer<typeof interpreterSchedule>;
export type InterpreterAssignment = z.infer<typeof interpreterAssignment>;
export type VisitOutcome = z.infer<typeof outcome>;
