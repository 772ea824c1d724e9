import { z } from 'zod';
import { actor, date, defineCommand, defineEvent, instant } from './event-definition.js';

export const notifierEvents = {
  'alert.changed': defineEvent(
    'Any service reports the onset of a condition, its recovery, or a notice.',
    z.object({
      key: z.string().describe('`kind:subject`, as in `feed-silent:adt`.'),
      state: z.enum(['firing', 'resolved', 'notice']).describe('A `notice` is sent once and is never resolved.'),
      expired: z
        .boolean()
        .optional()
        .describe('With `resolved`: the alert is over, but nothing shows that its cause was dealt with.'),
      audience: z.enum(['coordinator', 'it']),
      summary: z.string(),
      detail: z.string().default(''),
      at: instant,
    }),
    (data) => data.key,
  ),

  'code.requested': defineEvent(
    'The console requested a one-time code for an interpreter. The digits are derived from `codeId`.',
    z.object({
      codeId: z.uuid(),
      interpreterId: z.string(),
      date,
      substitute: z
        .object({ name: z.string(), email: z.string().nullable(), phone: z.string().nullable() })
        .nullable()
        .default(null),
      expiresAt: instant,
    }),
    (data) => data.interpreterId,
  ),

  'delivery.retry': defineCommand(
    "Tries a message that has not arrived again, now, with the recipient's current address.",
    z.object({ deliveryId: z.uuid(), by: actor }),
    (data) => data.deliveryId,
  ),
};
