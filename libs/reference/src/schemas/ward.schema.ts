import { z } from 'zod';
import { nameSchema } from './fields.js';

const encounterTypeSchema = z.strictObject({ name: nameSchema, minutes: z.int().min(5).max(720) });

const DEFAULT_ENCOUNTER_TYPES = [
  { name: 'Short question', minutes: 10 },
  { name: 'Assessment or rounds', minutes: 20 },
  { name: 'Consent', minutes: 30 },
  { name: 'Discharge or teaching', minutes: 30 },
  { name: 'Family meeting', minutes: 60 },
];

/** The site settings of signing in, the unit's page and the interpreter's page. */
export const wardSettings = {
  signIn: z
    .enum(['password', 'second-factor', 'single-sign-on'])
    .default('password')
    .describe('What a user needs before their roles at this site count. Single sign-on also meets `second-factor`.'),
  patientNames: z
    .strictObject({ minutesBefore: z.int().min(0).max(240).default(30) })
    .nullable()
    .default(null)
    .describe(
      "Shows the assigned interpreter the patient's name, from this long before the start. Null shows it to nobody.",
    ),
  coordinatorPhone: nameSchema
    .nullable()
    .default(null)
    .describe("The number that a unit's page offers when no interpreter comes in time."),
  talkKinds: z
    .array(encounterTypeSchema)
    .min(1, 'needs at least one encounter type')
    .max(12)
    .refine((kinds) => new Set(kinds.map(({ name }) => name)).size === kinds.length, 'has the same name twice')
    .default(DEFAULT_ENCOUNTER_TYPES)
    .describe('The encounter types that a unit can request. The name becomes the visit type.'),
};
