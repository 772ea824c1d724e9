import { z } from 'zod';
import { isTimeZone } from '#time';

/** The values of HL7 table 0211 that Dragoman decodes, and the Windows code pages that senders use unannounced. */
export const CHARACTER_SETS = [
  'utf-8',
  ...([1, 2, 3, 4, 5, 6, 7, 8, 9, 15] as const).map((part) => `iso-8859-${part}` as const),
  ...([1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258] as const).map((page) => `windows-${page}` as const),
  'gb18030',
  'big5',
  'euc-kr',
] as const;

const labelSchema = z.string().trim().min(1).max(200);
const hoursSchema = z.number().min(1).max(8784);
const fieldPathSchema = z
  .string()
  .trim()
  .toUpperCase()
  .regex(/^[A-Z][A-Z0-9]{2}[-.][1-9]\d{0,2}(\.[1-9]\d?)?$/, 'must name an HL7 field, as ZPD-3 or ZPD-3.1');

/** How one feed is read. */
export const feedSettingsSchema = z.strictObject({
  timeZone: z
    .string()
    .refine(isTimeZone, 'must be an IANA zone, such as America/Chicago')
    .nullable()
    .default(null)
    .describe("For times without an offset. Null is the site's zone."),
  offsetConfirmed: z
    .boolean()
    .default(false)
    .describe("IT has confirmed that an offset in MSH-7 applies to times without one, though it is not the site's."),
  characterSet: z
    .string()
    .trim()
    .toLowerCase()
    .pipe(z.enum(CHARACTER_SETS))
    .nullable()
    .default(null)
    .describe(
      'For messages that declare none: `utf-8`, `iso-8859-1` to `-9` and `-15`, `windows-1250` to `-1258`, `gb18030`, `big5` or `euc-kr`. Null tries UTF-8, then Windows-1252.',
    ),
  interpreterFlag: z
    .strictObject({
      fields: z
        .array(fieldPathSchema)
        .max(10)
        .default([])
        .describe('Fields or components that say whether an interpreter is needed, as `ZPD-3`.'),
      observations: z
        .array(labelSchema)
        .max(10)
        .default(['54588-9'])
        .describe('Codes in OBX-3, with the answer in OBX-5.'),
      extensions: z
        .array(z.string().trim().min(1).max(500))
        .max(10)
        .default([])
        .describe("URLs of a FHIR server's own extensions."),
      yes: z
        .array(labelSchema)
        .max(50)
        .default([])
        .describe('Local answers, besides Y, yes, true, 1 and the SNOMED and LOINC codes.'),
      no: z.array(labelSchema).max(50).default([]).describe('Local answers, besides N, no, false, 0 and those codes.'),
    })
    .prefault({}),
  languageFields: z
    .array(fieldPathSchema)
    .min(1)
    .max(10)
    .default(['PID-15'])
    .describe("The first of these that holds a value is the patient's language."),
  languageObservations: z
    .array(labelSchema)
    .max(10)
    .default(['54899-0'])
    .describe("Codes in OBX-3 whose OBX-5 is the patient's language."),
  languageCodes: z
    .record(labelSchema, labelSchema)
    .default({})
    .describe('Maps a local code to the code or name of a language.'),
  classCodes: z
    .record(labelSchema, z.enum(['emergency', 'inpatient', 'outpatient', 'ignore']))
    .default({})
    .describe('Maps a local patient class, for visits and bookings alike.'),
  statusCodes: z
    .record(labelSchema, z.enum(['booked', 'active', 'finished', 'cancelled', 'noshow', 'deleted']))
    .default({})
    .describe('Maps a local appointment status.'),
  orderCodes: z
    .array(labelSchema)
    .max(200)
    .default([])
    .describe('The codes, in OBR-4 or ServiceRequest.code, of orders that ask for an interpreter.'),
  testMessages: z
    .enum(['ignore', 'apply', 'until-production'])
    .transform((value) => (value === 'apply' ? value : ('ignore' as const)))
    .pipe(z.enum(['ignore', 'apply']))
    .default('ignore')
    .describe(
      '`apply` books real interpreters for messages with T or D in MSH-11. `until-production` is read as `ignore`.',
    ),
  identifierSystems: z
    .record(labelSchema, labelSchema)
    .default({})
    .describe('Maps one name of an assigning authority to another, as `{"http://example.org/mrn": "EXAMPLE"}`.'),
  guardianLanguageUnderAge: z
    .int()
    .min(0)
    .max(30)
    .default(0)
    .describe('A patient below this age also needs an interpreter when their guardian does. 0 turns this off.'),
  defaultMinutes: z
    .number()
    .min(1)
    .max(1440)
    .nullable()
    .default(null)
    .describe('The length of an appointment that states none. Null leaves it to the forecast.'),
  expiryHours: z
    .strictObject({
      emergency: hoursSchema.default(24),
      outpatient: hoursSchema.default(12),
      inpatient: hoursSchema.default(720),
    })
    .prefault({})
    .describe('How long a visit without a discharge stays open.'),
  longestQuietMinutes: z
    .number()
    .min(1)
    .max(10_080)
    .default(240)
    .describe('A longer gap between messages counts as an outage, which forecasts leave out.'),
  acknowledgement: z
    .enum(['as-requested', 'original', 'commit-and-application'])
    .default('as-requested')
    .describe(
      '`original` always answers AA, AE or AR. `commit-and-application` follows CA with AA when MSH-16 asks for it.',
    ),
  whenUnavailable: z
    .enum(['disconnect', 'reject'])
    .default('disconnect')
    .describe('When a message cannot be stored: close the connection without a reply, or reply AR or CE.'),
});

export const hl7RouteSchema = z.strictObject({
  senders: z
    .array(z.strictObject({ application: labelSchema.optional(), facility: labelSchema.optional() }))
    .max(50)
    .default([])
    .describe('MSH-3 and MSH-4. A part that is left out matches any.'),
  port: z
    .int()
    .min(1)
    .max(65_535)
    .nullable()
    .default(null)
    .describe("A port of the feed's own, opened besides the common one."),
});

export type CharacterSet = (typeof CHARACTER_SETS)[number];
export type FeedSettings = z.infer<typeof feedSettingsSchema>;
