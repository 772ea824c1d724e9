import { z } from 'zod';
import { actor, date, defineCommand, defineEvent, instant, stateVersion, visitClass } from './event-definition.js';

const mode = z.enum(['in-person', 'phone', 'video']);

/** Whom the agency sends in the interpreter's place. Messages go to them, never to the interpreter on the roster. */
const substitute = z
  .object({ name: z.string(), email: z.string().nullable(), phone: z.string().nullable() })
  .nullable()
  .default(null);

const nullableText = z.string().nullable().default(null);
const timeInterval = z.object({ from: instant, to: instant });

/** Who serves by phone or video, and the number to call. */
const vendor = z.object({ id: z.string(), name: z.string(), dial: z.string().nullable() }).nullable().default(null);

/** How to find the patient, beyond the unit. */
const patientLocation = z.object({
  place: nullableText.describe('The building, by name.'),
  unit: nullableText.describe('Without the facility or building that `location` may add.'),
  room: nullableText,
  bed: nullableText,
  department: nullableText,
  provider: nullableText,
  visitType: nullableText,
  appointmentAt: instant.nullable().default(null).describe('The booked time. The start may be later.'),
  callBack: nullableText,
});

/** One interpreter's part in one request. Giving the request to someone else cancels this and makes another. */
const assignment = z.object({
  assignmentId: z.uuid(),
  version: stateVersion,
  requestId: z.uuid(),
  date,
  interpreterId: z.string().nullable().describe('Null for phone or video.'),
  mode,
  status: z.enum(['provisional', 'assigned', 'accepted', 'started', 'completed', 'declined', 'cancelled']),
  class: visitClass,
  language: z.string(),
  location: z.string().nullable(),
  start: instant,
  end: instant,
  setOffAt: instant.nullable().default(null).describe('When to leave for the visit. Null if no travel is needed.'),
  ...patientLocation.shape,
  vendor,
});

export const dispatcherEvents = {
  'assignment.changed': defineEvent(
    'The dispatcher gave an interpreter a part in one request, or changed that part.',
    assignment.extend({
      announce: z
        .boolean()
        .describe('Whether the interpreter must be told: false for their own actions, and for what a schedule covers.'),
      substitute,
    }),
    (data) => data.assignmentId,
  ),

  'schedule.published': defineEvent(
    'The dispatcher drafted the whole day of an interpreter, or changed it before the day began.',
    z.object({
      interpreterId: z.string(),
      date,
      version: stateVersion,
      substitute,
      shifts: z.array(timeInterval).describe('Empty when the interpreter no longer works that day.'),
      reason: z
        .enum(['sick', 'time-off', 'closed', 'replaced', 'released'])
        .nullable()
        .default(null)
        .describe('Why `shifts` is empty. `released` is the only one that means "not needed".'),
      lunch: timeInterval.nullable().default(null),
      onCall: z.array(timeInterval).default([]),
      calledIn: z.boolean().default(false).describe('They were off duty or on call, and are asked to come.'),
      assignments: z
        .array(assignment)
        .describe('Includes those that an earlier version listed and that are now cancelled.'),
    }),
    (data) => data.interpreterId,
  ),

  'session.completed': defineEvent(
    'The dispatcher recorded who interpreted, how, for how long, and after what wait.',
    z.object({
      assignmentId: z.uuid(),
      version: stateVersion,
      requestId: z.uuid(),
      interpreterId: z.string().nullable(),
      mode,
      class: visitClass,
      language: z.string(),
      start: instant,
      minutes: z.number().nonnegative(),
      bookedMinutes: z.number().nullable(),
      waitMinutes: z.number().nonnegative(),
      measured: z
        .boolean()
        .describe(
          "False when nobody checked out, or the interpreter stayed all day: then `minutes` is no session's length.",
        ),
    }),
    (data) => data.assignmentId,
  ),

  'visit.ended': defineEvent(
    'The dispatcher recorded or corrected how a visit ended. `withdrawn` takes an earlier outcome back.',
    z.object({
      visitId: z.uuid(),
      version: stateVersion,
      requestId: z.uuid(),
      parentRequestId: z.uuid().nullable(),
      assignmentId: z.uuid().nullable(),
      seat: z.int().positive().describe('2 for the second interpreter of one session, which is not a second session.'),
      date,
      class: visitClass,
      language: z.string(),
      location: z.string().nullable(),
      outcome: z.enum(['interpreted', 'patient-declined', 'bilingual-clinician', 'no-show', 'unserved', 'withdrawn']),
      presumed: z.boolean().describe('There is no `evidence`, so `interpreted` is not proven.'),
      evidence: z
        .array(z.object({ kind: z.enum(['check-in', 'check-out', 'unit', 'coordinator', 'vendor-bill']), at: instant }))
        .default([])
        .describe(
          'How and when the outcome was confirmed. The mode, interpreter, vendor and times are null unless it states them.',
        ),
      mode: mode.nullable(),
      interpreterId: z.string().nullable(),
      interpreterName: z.string().nullable().describe("The substitute's, if one came."),
      vendor,
      dueAt: instant,
      start: instant.nullable(),
      minutes: z.number().nonnegative().nullable(),
      waitMinutes: z.number().nonnegative().nullable(),
    }),
    (data) => data.visitId,
  ),

  'absence.changed': defineEvent(
    'The dispatcher recorded a sick call or its end, or changed the call-ins of an interpreter.',
    z.object({
      interpreterId: z.string(),
      date,
      version: stateVersion,
      absent: z.boolean(),
      substituteName: z.string().nullable().describe("Set when it is the agency's substitute who is absent."),
      callIns: z
        .array(z.object({ from: instant, to: instant }))
        .optional()
        .describe('The hours for which a coordinator has called them in, other than for one visit.'),
    }),
    (data) => data.interpreterId,
  ),

  'assignment.act': defineCommand(
    'Accepts, declines, starts or ends an assignment, or undoes the last action.',
    z.object({
      assignmentId: z.uuid(),
      action: z.enum(['accept', 'decline', 'check-in', 'check-out', 'no-show', 'running-late', 'undo']),
      undoes: z
        .enum(['accept', 'decline', 'running-late', 'check-in', 'check-out', 'no-show'])
        .optional()
        .describe("With `undo`: the action to revert, which must be the assignment's last."),
      minutes: z.number().min(1).max(240).default(10).describe('With `running-late`: the expected delay.'),
      outcome: z
        .enum(['interpreted', 'patient-declined', 'bilingual-clinician'])
        .optional()
        .describe('With `check-out`: how it ended. Without it, interpreted. A later one corrects an earlier one.'),
      interpreterId: z.string().nullable().describe("When set, the assignment must be this interpreter's."),
      by: actor,
    }),
    (data) => data.assignmentId,
  ),

  'visit.report': defineCommand(
    'Reports that a missing patient is back, or that the unit used a vendor.',
    z.object({
      visitId: z.uuid(),
      report: z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('patient-back') }),
        z.object({
          kind: z.literal('remote-session'),
          mode: z.enum(['phone', 'video']),
          vendorId: z.string().nullish(),
          vendorInterpreterId: z.string().nullish(),
          minutes: z.number().positive().nullish(),
        }),
      ]),
      by: actor,
    }),
    (data) => data.visitId,
  ),

  'request.assign': defineCommand(
    'Sets the choice of the coordinator for a request, which holds until it is handed back.',
    z.object({
      requestId: z.uuid(),
      date: date
        .nullable()
        .default(null)
        .describe("Which of an inpatient's daily visits is meant. Without it, the next."),
      seat: z.int().positive().default(1).describe('2 for the second interpreter of a session that needs two.'),
      to: z.discriminatedUnion('kind', [
        z.object({ kind: z.literal('interpreter'), interpreterId: z.string(), start: instant.nullable() }),
        z.object({ kind: z.literal('remote'), mode: z.enum(['phone', 'video']), vendorId: z.string().optional() }),
        z.object({ kind: z.literal('nobody') }),
        z.object({ kind: z.literal('dispatcher') }),
      ]),
      by: actor,
    }),
    (data) => data.requestId,
  ),

  'shift.call-in': defineCommand(
    "Adds `hours` to the interpreter's shifts. Null `hours` cancels their call-ins on `date`.",
    z.object({ interpreterId: z.string(), date, hours: timeInterval.nullable(), by: actor }),
    (data) => data.interpreterId,
  ),

  'absence.report': defineCommand(
    'Marks an interpreter sick or, with `absent` false, back at work.',
    z.object({ interpreterId: z.string(), date, absent: z.boolean(), by: actor }),
    (data) => data.interpreterId,
  ),
};
