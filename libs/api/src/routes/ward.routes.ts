import { z } from 'zod';
import { nameSchema } from '#reference';
import {
  commandResult,
  dateRange,
  inputInstant,
  instant,
  languageNames,
  createListSchema,
  roomSchema,
  sessionMode,
  nullableString,
  stringList,
  visitClass,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { tokenSchema, wardSchema } from './access.routes.js';

const remoteMode = z.enum(['phone', 'video']);
const vendor = z.object({ name: z.string(), mode: remoteMode, dial: nullableString });

const requestProgress = z.object({
  stage: z
    .enum(['received', 'nobody', 'not-found', 'coming', 'call', 'here', 'done', 'unserved', 'cancelled'])
    .describe('`nobody`: no interpreter is free for it. `call`: the unit is to call the vendor'),
  interpreters: stringList,
  expectedAt: instant.nullable(),
  confirmed: z.boolean().describe('The interpreter has accepted, or checked in'),
  vendors: z.array(vendor).describe('The one to call, or those that can stand in'),
});

const wardRequest = requestProgress.extend({
  id: z.uuid(),
  requestId: z.uuid(),
  bed: nullableString,
  language: z.string(),
  kind: nullableString,
  dueAt: instant,
  open: z.boolean().describe('The unit asked for it, and can still cancel or close it'),
  retryAt: instant.nullable().describe('With `not-found`: when an interpreter is sent again'),
  fallback: z
    .object({
      vendors: z.array(vendor).describe('Those that have the language'),
      modes: z.array(remoteMode).describe('Never `phone` for a sign language'),
      inPersonOnly: z.boolean(),
    })
    .nullable()
    .describe('Set once the request is due and no interpreter comes within the longest wait'),
  remoteSession: z
    .object({
      modes: z.array(remoteMode),
      vendors: z.array(vendor.extend({ id: z.string() })).describe('Those that have the language'),
      mode: remoteMode.nullable().describe('Null unless a call was arranged or is recorded'),
      vendorId: nullableString,
      vendorInterpreterId: nullableString,
      minutes: z.number().nullable(),
    })
    .nullable()
    .describe('Set while the unit can record a phone or video session, with what is known of it'),
});

const wardPage = z.object({
  now: instant,
  timeZone: z.string(),
  beds: z.array(z.object({ bedId: z.uuid(), bed: nullableString, language: z.string() })),
  languages: stringList.describe('Those that the unit is likeliest to need, the likeliest first'),
  languageNames,
  talkKinds: z.array(z.object({ name: z.string(), minutes: z.number() })),
  needs: z.array(wardRequest),
  coordinatorPhone: nullableString,
  vendors: z.array(vendor),
});

const wall = z.object({
  siteName: z.string(),
  timeZone: z.string(),
  now: instant,
  needs: z.array(
    requestProgress.extend({
      id: z.uuid(),
      unit: nullableString,
      class: visitClass,
      language: z.string(),
      dueAt: instant,
    }),
  ),
  free: z.array(z.object({ name: z.string(), languages: stringList })),
  languageNames,
});

const presentPatient = z.object({
  requestId: z.uuid(),
  class: visitClass,
  language: nullableString,
  location: nullableString,
  since: instant.nullable(),
  today: z.enum(['none', 'presumed', 'proven', 'waived']).describe('The best that is known of an interpreter today'),
  nextAt: instant.nullable().describe('When someone is to come'),
  byHand: z.boolean().describe('Added by a coordinator, who can also end it'),
  keptInterpreterId: nullableString,
  barredInterpreterIds: stringList,
});

const accessTotal = z.object({
  key: nullableString,
  proven: z.int().describe('Dispatched sessions with evidence'),
  presumed: z.int().describe('Unconfirmed: there is no evidence of a session'),
  unserved: z.int(),
  waived: z.int().describe('The patient declined, or the clinician spoke the language'),
  noShows: z.int(),
  loggedCalls: z.int().describe('Calls in imported logs that match no dispatched session'),
  loggedSessions: z.int().describe('The other sessions in imported logs that match no dispatched session'),
  assessed: z.int().describe('Dispatched sessions that are unconfirmed, unserved, or proven with a known wait'),
  minutes: z.number().describe('Of proven and logged sessions'),
  withinTarget: z.int().describe('Proven, and begun within the target'),
  share: z.number().nullable().describe('`withinTarget` divided by `assessed`'),
});
const accessTotals = z.object({
  targets: z.record(visitClass, z.object({ withinMinutes: z.number(), share: z.number().nullable() })),
  all: accessTotal,
  byClass: z.array(accessTotal.extend({ key: visitClass.nullable() })),
  byLanguage: z.array(accessTotal),
  byUnit: z.array(accessTotal),
  byMode: z.array(accessTotal.extend({ key: sessionMode.nullable() })),
});

const requesterCommand = { access: 'requester', command: true } as const;

export const wardRoutes = {
  'GET /wards': {
    summary: 'The units that you can ask for',
    access: 'requester',
    response: createListSchema(z.object({ siteId: z.string(), siteName: z.string(), ward: wardSchema })),
  },
  'GET /sites/:siteId/ward': {
    summary: "A unit's beds that need an interpreter, and who is coming",
    access: 'requester',
    query: z.strictObject({ unit: nameSchema, facility: nameSchema.optional(), building: nameSchema.optional() }),
    response: wardPage,
  },
  'POST /sites/:siteId/ward/requests': {
    summary: 'Ask for an interpreter, for a bed or in a language',
    ...requesterCommand,
    body: z
      .strictObject({
        ward: wardSchema,
        bedId: z.uuid().optional(),
        language: nameSchema.optional().describe('A code or a name'),
        room: roomSchema.optional(),
        start: inputInstant.nullable().default(null).describe('Null for now'),
        kind: nameSchema.describe("One of the site's `talkKinds`"),
        key: z
          .string()
          .max(100)
          .optional()
          .describe('Sending the same key again updates the request, and makes no second one'),
      })
      .refine(({ bedId, language }) => bedId ?? language, { path: ['language'], error: 'Choose a bed or a language.' }),
    response: commandResult.extend({
      requestId: z.uuid(),
      merged: z.boolean().describe('An identical request was already open, and `requestId` is that one'),
    }),
  },
  'POST /sites/:siteId/ward/visits/:visitId/retry': {
    summary: 'Say that a patient who was not found is back, so that an interpreter is sent again',
    ...requesterCommand,
    response: commandResult,
  },
  'PUT /sites/:siteId/ward/visits/:visitId/remote-session': {
    summary: 'Record a phone or video session, or add to or correct its details',
    ...requesterCommand,
    body: z.strictObject({
      mode: remoteMode,
      vendorId: nameSchema.nullish(),
      vendorInterpreterId: z
        .string()
        .trim()
        .regex(/^\P{Cc}{0,30}$/u, 'must be the ID that the interpreter gave, of up to 30 characters')
        .nullish(),
      minutes: z.number().min(1).max(720).nullish(),
    }),
    response: commandResult,
  },
  'PUT /sites/:siteId/ward/requests/:requestId': {
    summary: "Cancel a unit's request, or close it once the session has taken place",
    ...requesterCommand,
    body: z.strictObject({ status: z.enum(['cancelled', 'finished']) }),
    response: commandResult,
  },

  'GET /sites/:siteId/links': {
    summary: "The links of a site's units and wall displays",
    access: 'coordinator',
    response: createListSchema(tokenSchema),
  },
  'POST /sites/:siteId/links': {
    summary: 'Make a link for a unit or, without one, for a wall display. It is shown only this once',
    access: 'coordinator',
    body: z.strictObject({ name: nameSchema, ward: wardSchema.nullable() }),
    response: z.object({ link: tokenSchema, url: z.string(), qrCode: z.string().describe('An image, as a data: URL') }),
  },
  'DELETE /sites/:siteId/links/:tokenId': { summary: 'Revoke a link', access: 'coordinator' },
  'GET /wall': { summary: 'Who is waiting, and who is free', access: 'wall', response: wall },

  'GET /sites/:siteId/patients': {
    summary: 'Patients in the building who need an interpreter or may, and whether they have had one today',
    access: 'coordinator',
    response: createListSchema(presentPatient),
  },
  'GET /sites/:siteId/reports/language-access/totals': {
    summary: 'Language access by class, language, unit and mode, with the share served within the target',
    access: 'coordinator',
    query: dateRange,
    response: accessTotals,
  },
  'GET /sites/:siteId/reports/language-access/totals.csv': {
    summary: 'The language-access totals as CSV',
    access: 'coordinator',
    query: dateRange,
    download: 'text/csv',
  },
} as const satisfies Record<string, RouteDefinition>;

export type RequestProgress = z.infer<typeof requestProgress>;
export type WardRequest = z.infer<typeof wardRequest>;
export type WardPage = z.infer<typeof wardPage>;
export type Wall = z.infer<typeof wall>;
export type PresentPatient = z.infer<typeof presentPatient>;
export type AccessTotal = z.infer<typeof accessTotal>;
export type AccessTotals = z.infer<typeof accessTotals>;
