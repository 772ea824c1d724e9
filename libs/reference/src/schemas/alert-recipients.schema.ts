import { z } from 'zod';
import { emailSchema, phoneSchema, timeSchema, webhookUrlSchema, WEEKDAYS, weekdaySchema } from './fields.js';

const onCallSchema = z
  .strictObject({
    phone: phoneSchema,
    weekdays: z
      .array(weekdaySchema)
      .min(1, 'must name at least one day')
      .max(7)
      .default([...WEEKDAYS]),
    from: timeSchema.default('00:00'),
    to: timeSchema.default('24:00'),
  })
  .refine(({ from, to }) => from !== to && from !== '24:00', 'must end after it starts');

export const recipientsSchema = z
  .strictObject({
    emails: z.array(emailSchema).max(20).default([]),
    webhookUrl: webhookUrlSchema.nullable().default(null),
    onCall: z
      .array(onCallSchema)
      .max(50)
      .default([])
      .describe(
        'Who also gets alerts by SMS. A period that ends before it starts runs past midnight, and belongs to the day on which it starts.',
      ),
  })
  .prefault({});
