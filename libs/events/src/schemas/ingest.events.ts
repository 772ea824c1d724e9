import { z } from 'zod';
import { actor, defineCommand, defineEvent, instant, stateVersion, visitClass } from './event-definition.js';

const requirements = {
  gender: z.enum(['female', 'male', 'other']).nullable().default(null),
  credential: z.string().nullable().default(null),
  inPersonOnly: z.boolean().default(false),
};

/** The location and clinical context. Unknown fields are omitted. None identifies the patient. */
const details = {
  unit: z.string().nullish().describe('The ward or clinic alone. Left out, `location` stands for it.'),
  facility: z.string().nullish(),
  building: z.string().nullish(),
  room: z.string().nullish(),
  bed: z.string().nullish(),
  visitType: z.string().nullish(),
  department: z.string().nullish(),
  provider: z.string().nullish(),
  callBack: z.string().nullish().describe("The number of the unit or clinician, never the patient's."),
  virtual: z.boolean().optional().describe('A video visit, which needs nobody on site.'),
  origin: z
    .enum(['feed', 'order', 'unit', 'hand'])
    .optional()
    .describe('Left out, it is `hand` where `enteredBy` is set and `feed` elsewhere.'),
  parentRequestId: z.uuid().nullish().describe('The stay or ED visit that a conversation was asked for in.'),
  preferredInterpreterId: z.string().nullish(),
  barredInterpreterIds: z.array(z.string()).optional(),
  interpretersNeeded: z.int().min(1).max(4).optional().describe('Defaults to 1.'),
};

export const ingestEvents = {
  'request.changed': defineEvent(
    'Ingest publishes the whole state of a visit or appointment that needs, may need, or once needed an interpreter.',
    z.object({
      requestId: z.uuid(),
      version: stateVersion,
      patientId: z.uuid().nullable().describe('Opaque, and the same for all requests of one patient.'),
      kind: z
        .enum(['visit', 'appointment'])
        .describe('One conversation that was asked for is an `appointment`, whatever its class.'),
      class: visitClass,
      status: z.enum(['booked', 'active', 'finished', 'cancelled', 'noshow', 'deleted']),
      language: z.string().nullable(),
      interpreter: z.enum(['needed', 'not-needed', 'unknown']),
      languageInReview: z.boolean().default(false).describe('The feed gave a language that waits in the review queue.'),
      provisionalLanguage: z
        .string()
        .optional()
        .describe(
          'With an ambiguous value in review, the code to staff meanwhile: `mul-x-cmn-yue` is Mandarin or Cantonese.',
        ),
      start: instant.nullable(),
      end: instant.nullable().default(null),
      expired: z
        .boolean()
        .optional()
        .describe(
          'An ED visit or a stay that is `finished` only because no discharge came in time. The patient may still be there.',
        ),
      minutes: z
        .number()
        .nullable()
        .default(null)
        .describe("The booked length. The length of a stay is not a session's."),
      bookedAt: instant.nullable().default(null),
      emergencyArrivalAt: instant
        .nullable()
        .default(null)
        .describe('Stays set when an ED patient is admitted, so that the arrival counts once.'),
      location: z.string().nullable().default(null).describe('The full location, formatted for display.'),
      enteredBy: actor.nullable().default(null).describe('Set on a request that was entered by hand.'),
      confirmation: z
        .object({ by: actor, at: instant, usedMode: z.enum(['phone', 'video']).optional() })
        .optional()
        .describe(
          'Set if the unit stated that the session took place. `finished` alone may be a discharge or a timeout.',
        ),
      ...requirements,
      ...details,
    }),
    (data) => data.requestId,
  ),

  'feed.observed': defineEvent(
    'Ingest knows that a feed covers a time interval. Time outside all intervals is missing data, not zero demand.',
    z.object({
      feedId: z.string(),
      source: z.enum(['mllp', 'fhir', 'file']),
      from: instant,
      to: instant,
      messages: z.int().nonnegative(),
      carries: z
        .array(z.enum(['visit', 'appointment']))
        .default(['visit', 'appointment'])
        .describe(
          'The request kinds that the feed has ever sent. An appointment-only feed does not cover ED arrivals.',
        ),
    }),
    (data) => data.feedId,
  ),

  'request.enter': defineCommand(
    'Adds or changes a request that did not come from a feed.',
    z.object({
      requestId: z.uuid(),
      class: visitClass,
      status: z.enum(['booked', 'active', 'finished', 'cancelled', 'noshow']),
      language: z.string(),
      start: instant,
      minutes: z.number().nullable().default(null),
      location: z.string().nullable().default(null),
      ...requirements,
      ...details,
      stay: z
        .boolean()
        .optional()
        .describe(
          'An inpatient who needs an interpreter every day until this is finished. Otherwise it is one conversation.',
        ),
      confirmsSession: z.boolean().optional().describe('With `finished`: `by` states that the session took place.'),
      usedMode: z
        .enum(['phone', 'video'])
        .optional()
        .describe('With `confirmsSession`: the unit called a vendor itself.'),
      by: actor,
    }),
    (data) => data.requestId,
  ),

  'patient.set-language': defineCommand(
    'Overrules the feed for the patient of this request. Null goes back to what the feed says.',
    z.object({ requestId: z.uuid(), language: z.string().nullable(), by: actor }),
    (data) => data.requestId,
  ),

  'patient.choose-interpreter': defineCommand(
    'Keeps or bars an interpreter for the patient of this request.',
    z.object({ requestId: z.uuid(), interpreterId: z.string(), choice: z.enum(['keep', 'bar', 'none']), by: actor }),
    (data) => data.requestId,
  ),

  'merge.undo': defineCommand(
    'Separates two merged patients.',
    z.object({ mergeId: z.uuid(), by: actor }),
    (data) => data.mergeId,
  ),

  'chart.settle': defineCommand(
    'Sends a chart entry again, or gives up on it. Without an id, it means all that failed.',
    z.object({ entryId: z.uuid().nullable(), action: z.enum(['retry', 'dismiss']), by: actor }),
    () => 'chart',
  ),

  'journal.reprocess': defineCommand(
    'Reads stored messages again with the current feed settings.',
    z.object({ journalIds: z.array(z.string().regex(/^\d{1,15}$/)).max(1000), by: actor }),
    () => 'journal',
  ),

  'language.map': defineCommand(
    'Maps a value that a feed sent to a language.',
    z.object({ value: z.string(), language: z.string(), by: actor }),
    (data) => data.value,
  ),
};
