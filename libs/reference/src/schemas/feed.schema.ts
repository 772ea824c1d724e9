import { z } from 'zod';
import { feedSettingsSchema, hl7RouteSchema } from '#clinical';
import { fhirSourceSchema } from '#fhir/source';
import { writeBackSchema } from './chart.schema.js';
import { idSchema, nameSchema } from './fields.js';

export type { ChartReceiver, WriteBack } from './chart.schema.js';

/** Takes the messages of a site that no configured feed does. Save a feed with this id to change how they are read. */
export const DEFAULT_FEED_ID = 'default';

export const feedSchema = z
  .strictObject({
    id: idSchema.describe('Save a feed with the id `default` to configure the built-in HL7 feed.'),
    name: nameSchema,
    kind: z.enum(['hl7', 'fhir']),
    enabled: z
      .boolean()
      .default(true)
      .describe('The HL7 messages of a disabled feed are acknowledged and kept as `ignored`.'),
    settings: feedSettingsSchema.prefault({}),
    route: hl7RouteSchema
      .prefault({})
      .describe(
        'Which HL7 messages belong to the feed. Without senders or a port, it takes those that no other feed does.',
      ),
    fhir: fhirSourceSchema.nullable().default(null).describe('The server that a FHIR feed polls.'),
    writeBack: writeBackSchema.nullish().describe('Records the outcome of each visit in the chart.'),
  })
  .refine(({ kind, writeBack }) => !writeBack || (kind === 'hl7') === (writeBack.receiver !== null), {
    path: ['writeBack', 'receiver'],
    error: 'an HL7 feed writes to a receiver, with a host and a port; a FHIR feed has none',
  })
  .refine(({ kind, fhir }) => kind !== 'fhir' || fhir !== null, {
    path: ['fhir'],
    error: 'a FHIR feed needs at least its baseUrl',
  });

export type Feed = z.infer<typeof feedSchema>;
