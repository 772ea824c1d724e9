import { z } from 'zod';
import { nameSchema } from '#reference';
import {
  commandResult,
  createPageSchema,
  date,
  inputInstant,
  instant,
  nullableString,
  pageQuery,
  sessionMode,
  visitClass,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const outcome = z.enum(['interpreted', 'patient-declined', 'bilingual-clinician', 'no-show', 'unserved']);
const status = z.enum(['served', 'unconfirmed', 'waived', 'unserved', 'no-show']);
const optionalName = nameSchema.nullable().default(null);

const provider = z.object({
  mode: sessionMode,
  interpreterId: nullableString,
  interpreterName: nullableString,
  vendor: z.object({ id: z.string(), name: z.string() }).nullable(),
});

export const evidenceSchema = z.object({
  kind: z.enum(['check-in', 'check-out', 'unit', 'coordinator', 'vendor-bill']),
  by: nullableString.describe('Null for a check-in or check-out stored by 1.1.0 or earlier'),
  at: instant.describe('When it was stated'),
  outcome: outcome.optional(),
  provider: provider.optional(),
  start: instant.optional(),
  end: instant.optional(),
  note: z.string().optional(),
  vendorInterpreterId: z.string().optional(),
  importId: z.string().optional(),
});

const session = z.object({
  id: z.uuid(),
  version: z.int(),
  requestId: z.uuid(),
  date,
  dueAt: instant,
  class: visitClass,
  language: z.string(),
  location: nullableString,
  seat: z.int().describe('2 for the second interpreter of one session'),
  status,
  outcome: outcome.nullable().describe('Null while it is unconfirmed'),
  provider: provider.nullable().describe('Null, like the times, unless the evidence states it'),
  startedAt: instant.nullable(),
  endedAt: instant.nullable(),
  evidence: z.array(evidenceSchema).describe('Oldest first'),
  estimate: provider
    .extend({ start: instant, end: instant.nullable() })
    .nullable()
    .describe('Who was sent, and the expected times. It is no record of a session'),
});

export const sessionRoutes = {
  'GET /sites/:siteId/sessions': {
    summary: 'Visits that have ended, newest first, each with its evidence',
    access: 'coordinator',
    query: pageQuery.extend({ date: date.optional(), status: status.optional(), cursor: z.uuid().optional() }),
    response: createPageSchema(session),
  },
  'PUT /sites/:siteId/sessions/:visitId': {
    summary: 'Settle an unconfirmed session, or correct one that has ended',
    access: 'coordinator',
    command: true,
    body: z.strictObject({
      version: z.int().min(0).nullable().default(null).describe('Refused if the session has changed since'),
      outcome,
      provider: z
        .discriminatedUnion('mode', [
          z.strictObject({
            mode: z.literal('in-person'),
            interpreterId: z.string().trim().min(1).max(200),
            interpreterName: optionalName.describe('Who came, if the agency never named them'),
          }),
          z.strictObject({
            mode: z.enum(['phone', 'video']),
            vendorId: optionalName,
            vendorInterpreterId: optionalName,
          }),
        ])
        .nullable()
        .default(null)
        .describe('Null, like `start` and `end`, leaves it to the other evidence'),
      start: inputInstant.nullable().default(null),
      end: inputInstant.nullable().default(null),
      note: z.string().trim().min(1).max(500).describe('How you know. Write nothing that names the patient'),
    }),
    response: commandResult,
  },
} as const satisfies Record<string, RouteDefinition>;

export type SessionRecord = z.infer<typeof session>;
export type SessionEvidence = z.infer<typeof evidenceSchema>;

const EVIDENCE_LABELS: Record<SessionEvidence['kind'], string> = {
  'check-in': 'Check-in',
  'check-out': 'Check-out',
  unit: 'Confirmed',
  coordinator: 'Recorded',
  'vendor-bill': 'Vendor’s bill, imported',
};

/** Returns how and by whom a session was confirmed, as in `Confirmed by unit:4W`. */
export function describeEvidence({ kind, by }: Pick<SessionEvidence, 'kind' | 'by'>): string {
  return by === null ? EVIDENCE_LABELS[kind] : `${EVIDENCE_LABELS[kind]} by ${by}`;
}
