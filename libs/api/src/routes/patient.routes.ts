import { z } from 'zod';
import { commandResult, instant, createListSchema, createPageSchema, pageQuery, nullableString } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const needQuestion = z.object({
  requestId: z.uuid(),
  question: z
    .enum(['note', 'merge', 'language', 'proposal', 'as-needed', 'no-time'])
    .describe(
      '`note`: a note speaks of an interpreter. `merge`: two merged records disagree about the need. ' +
        'The others are about an order: its text names another `language`, it is a `proposal` or `as-needed`, or it has `no-time`',
    ),
  start: instant.nullable(),
  location: nullableString,
  language: nullableString.describe('What the patient is taken to speak meanwhile'),
});

const patientMerge = z.object({
  id: z.uuid(),
  journalId: z.string().describe('The message that asked for it'),
  controlId: nullableString.describe('Null once the journal has dropped the message'),
  type: nullableString,
  survivorLanguage: nullableString,
  retiredLanguage: nullableString,
  disputed: z.boolean().describe('The two records disagreed about the need for an interpreter'),
  mergedAt: instant,
  undoneAt: instant.nullable(),
  undoneBy: nullableString,
});

const command = { command: true, response: commandResult } as const;

export const patientRoutes = {
  'GET /sites/:siteId/need-questions': {
    summary: "Open requests whose patient's need is in doubt, soonest first. Setting the language answers one",
    access: 'coordinator',
    response: createListSchema(needQuestion),
  },
  'PUT /sites/:siteId/requests/:requestId/language': {
    summary:
      "Set the language of a request's patient, for all of their visits, whatever the feed says. For an order under review, set only that order's",
    access: 'coordinator',
    body: z.strictObject({
      language: z.string().trim().min(1).max(200).nullable().describe('A code or a name. Null goes back to the feed'),
    }),
    ...command,
  },
  'PUT /sites/:siteId/requests/:requestId/interpreters/:interpreterId': {
    summary: "Keep an interpreter with a request's patient, bar them from that patient, or neither",
    access: 'coordinator',
    body: z.strictObject({ choice: z.enum(['keep', 'bar', 'none']) }),
    ...command,
  },
  'GET /sites/:siteId/merges': {
    summary: 'Merges of patients, newest first',
    access: 'it',
    query: pageQuery,
    response: createPageSchema(patientMerge),
  },
  'POST /sites/:siteId/merges/:mergeId/undo': {
    summary: 'Make two patients of a merged one again. Each gets what was sent under their own numbers',
    access: 'it',
    ...command,
  },
} as const satisfies Record<string, RouteDefinition>;

export type NeedQuestion = z.infer<typeof needQuestion>;
export type PatientMergeEntry = z.infer<typeof patientMerge>;
