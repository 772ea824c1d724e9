import { z } from 'zod';
import { date, instant, languageNames, nullableString, sessionMode, stringList, visitClass } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { evidenceSchema } from './session.routes.js';

const session = z.object({
  id: z.uuid(),
  date,
  dueAt: instant,
  startedAt: instant.nullable().describe('Null, like every other fact, unless the evidence states it'),
  endedAt: instant.nullable(),
  minutes: z.number().nullable(),
  type: nullableString.describe('The encounter type, such as `Consent`'),
  language: z.string(),
  location: nullableString,
  seat: z.int().describe('2 for the second interpreter of one session'),
  outcome: z.enum(['served', 'unconfirmed', 'patient-declined', 'bilingual-clinician', 'unserved', 'no-show']),
  mode: sessionMode.nullable(),
  interpreterId: nullableString,
  interpreterName: nullableString,
  credentials: stringList.nullable().describe('Those valid on that date. Null for a call, or if they are unknown'),
  vendorName: nullableString,
  vendorInterpreterId: nullableString,
  evidence: z.array(evidenceSchema.extend({ description: z.string() })).describe('Oldest first'),
});

const encounter = z.object({
  id: z.uuid(),
  class: visitClass,
  language: nullableString,
  start: instant.nullable(),
  end: instant.nullable().describe('Null unless the end of an ED visit or a stay was reported'),
  location: nullableString,
  sessions: z.array(session).describe('Those that have ended, oldest first'),
  openSessionCount: z.int().describe('Sessions that are waiting or in progress'),
  gaps: z
    .array(z.object({ from: date, to: date }))
    .describe('The past dates of the encounter with neither a confirmed session nor a waiver'),
});

const accessRecord = z.object({
  siteName: z.string(),
  timeZone: z.string(),
  createdAt: instant,
  from: date.nullable(),
  to: date.nullable(),
  retentionDays: z.int().describe('How long after an encounter its record number leads to it'),
  isExactMatch: z.boolean().describe('False if the number matched only apart from case, separators or leading zeros'),
  languageNames,
  patients: z
    .array(
      z.object({
        id: z.uuid().describe('Opaque. The audit log names the patient by it'),
        issuers: stringList.describe('The assigning authorities of its record numbers'),
        recordCount: z.int().describe('Above 1 if the EHR merged several records into this one'),
        encounters: z.array(encounter).describe('Newest first'),
      }),
    )
    .describe('Several if different assigning authorities issued the same number'),
});

export const accessRecordSearchSchema = z
  .strictObject({
    recordNumber: z.string().trim().min(1, 'is required').max(200),
    from: date.nullable().default(null),
    to: date.nullable().default(null),
  })
  .refine(({ from, to }) => !from || !to || from <= to, { path: ['to'], error: 'must not be before the first date' });

export const accessRecordRoutes = {
  'POST /sites/:siteId/access-records/search': {
    summary:
      "One patient's encounters, sessions, waivers and gaps. It is a POST so that no URL holds the record number",
    access: 'compliance',
    body: accessRecordSearchSchema,
    response: accessRecord,
  },
} as const satisfies Record<string, RouteDefinition>;

export type AccessRecordSearch = z.output<typeof accessRecordSearchSchema>;
export type PatientAccessRecord = z.infer<typeof accessRecord>;
export type AccessRecordEncounter = z.infer<typeof encounter>;
export type AccessRecordSession = z.infer<typeof session>;
