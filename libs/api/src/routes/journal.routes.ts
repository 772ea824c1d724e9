import { z } from 'zod';
import {
  commandResult,
  inputInstant,
  instant,
  createListSchema,
  createPageSchema,
  pageQuery,
  serialId,
  nullableString,
  stringList,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const status = z.enum(['applied', 'ignored', 'rejected']);
const searchTerm = z.string().trim().min(1).max(200);

const journalEntry = z.object({
  id: z.string(),
  feedId: z.string(),
  source: z.enum(['mllp', 'fhir', 'file']),
  format: z.enum(['hl7', 'fhir']),
  sender: z.string(),
  controlId: z.string(),
  type: z.string(),
  status,
  reason: nullableString,
  warnings: stringList,
  receivedAt: instant,
  repeats: z.int(),
});

const languageReview = z.object({
  value: z.string().describe('As the feed sent it'),
  candidates: stringList,
  messages: z.int(),
  patients: z.int().describe('Patients who wait for this value to be mapped'),
  firstSeenAt: instant,
  lastSeenAt: instant,
  language: nullableString,
  mappedBy: nullableString,
  mappedAt: instant.nullable(),
});

export const journalRoutes = {
  'GET /sites/:siteId/journal': {
    summary: 'Search received messages, newest first',
    access: 'it',
    query: pageQuery.extend({
      controlId: searchTerm.optional().describe('The start of a control id'),
      type: searchTerm.optional().describe('The start of a type, as ADT or ADT^A04'),
      feedId: searchTerm.optional(),
      status: status.optional(),
      warned: z.literal('true').optional().describe('Only messages with a warning'),
      from: inputInstant.optional(),
      to: inputInstant.optional(),
    }),
    response: createPageSchema(journalEntry),
  },
  'GET /sites/:siteId/ignored-messages': {
    summary: 'Messages of the last seven days that were ignored though they could have changed a need, counted by type',
    access: 'it',
    response: createListSchema(
      z.object({ feedId: z.string(), type: z.string(), warning: z.string(), messages: z.int(), lastAt: instant }),
    ),
  },
  'GET /sites/:siteId/journal/:journalId': {
    summary: 'How one message was handled, without its content',
    access: 'it',
    response: journalEntry,
  },
  'GET /sites/:siteId/journal/:journalId/raw': {
    summary: 'The message as it came. It holds patient data, so each view is audited',
    access: 'it',
    response: z.object({ text: z.string() }),
  },
  'POST /sites/:siteId/journal/reprocess': {
    summary: "Read messages again, with the feed's present settings",
    access: 'it',
    command: true,
    body: z.strictObject({ journalIds: z.array(serialId).min(1).max(1000) }),
    response: commandResult.extend({
      counts: z.object({ applied: z.int(), ignored: z.int(), rejected: z.int() }).nullable(),
    }),
  },
  'GET /sites/:siteId/language-reviews': {
    summary: 'Language values that could not be resolved, unmapped ones first',
    access: 'staff',
    response: createListSchema(languageReview),
  },
  'POST /sites/:siteId/language-reviews': {
    summary: 'Map a value to a language, for waiting patients and from now on',
    access: 'staff',
    command: true,
    body: z.strictObject({ value: z.string().min(1).max(1000), language: searchTerm }),
    response: commandResult,
  },
} as const satisfies Record<string, RouteDefinition>;

export type JournalEntry = z.infer<typeof journalEntry>;
export type LanguageReview = z.infer<typeof languageReview>;
