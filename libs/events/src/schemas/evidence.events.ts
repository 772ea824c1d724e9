import { z } from 'zod';
import { actor, defineCommand, instant } from './event-definition.js';

const MAX_CALLS_PER_COMMAND = 500;

const remoteMode = z.enum(['phone', 'video']);
const nullableText = z.string().nullable().default(null);

/** Commands that add evidence to ended visits. The dispatcher handles them. */
export const evidenceEvents = {
  'visit.settle': defineCommand(
    'Records what the coordinator says happened, which overrides all other evidence.',
    z.object({
      visitId: z.uuid(),
      version: z
        .int()
        .nonnegative()
        .nullable()
        .default(null)
        .describe(
          "The version of the visit's last `visit.ended`. The command is rejected if there has been a later one.",
        ),
      outcome: z.enum(['interpreted', 'patient-declined', 'bilingual-clinician', 'no-show', 'unserved']),
      provider: z
        .union([
          z.object({ mode: z.literal('in-person'), interpreterId: z.string(), interpreterName: nullableText }),
          z.object({ mode: remoteMode, vendorId: nullableText, vendorInterpreterId: nullableText }),
        ])
        .nullable()
        .default(null)
        .describe('Who attended. Null, like `start` and `end`, leaves it to the other evidence.'),
      start: instant.nullable().default(null),
      end: instant.nullable().default(null),
      note: z.string(),
      by: actor,
    }),
    (data) => data.visitId,
  ),

  'vendor-calls.record': defineCommand(
    'Records the calls of an imported vendor log as evidence of the visits that they match.',
    z.object({
      importId: z.string(),
      replace: z
        .boolean()
        .default(false)
        .describe('First withdraws all evidence from this import. With no `calls`, that removes the import.'),
      calls: z
        .array(
          z.object({
            visitId: z.uuid(),
            callId: z.string().describe('Unique within the import.'),
            start: instant,
            minutes: z.number().nonnegative().nullable(),
            mode: remoteMode,
            vendorName: nullableText,
            vendorInterpreterId: nullableText,
            charge: z.number().nullable().default(null),
          }),
        )
        .max(MAX_CALLS_PER_COMMAND),
      by: actor,
    }),
    (data) => data.importId,
  ),
};
