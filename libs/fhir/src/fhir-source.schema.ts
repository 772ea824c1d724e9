import { z } from 'zod';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** Whether a credential sent to this address is protected on its way. */
export function isProtectedUrl(url: string): boolean {
  const { protocol, hostname } = new URL(url);
  return protocol === 'https:' || LOOPBACK.test(hostname);
}

const httpUrlSchema = z
  .url({ protocol: /^https?$/, abort: true, error: 'must be an http or https address' })
  .max(500)
  .refine((url) => !/^[^/]*\/\/[^/]*@|[?#]/.test(url), 'must not hold a user name, a password, "?" or "#"');

/**
 * The name of an environment variable. Whoever edits a feed also chooses the server that receives its secret, and the
 * prefix keeps them from naming any other secret of the machine.
 */
const secretSchema = z
  .string()
  .regex(/^FHIR_[A-Z0-9_]{1,60}$/, 'must name an environment variable that starts with FHIR_, never the secret itself');

const keyIdSchema = z.string().trim().min(1).max(200);

const authSchema = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('none') }),
  z.strictObject({
    type: z.literal('token'),
    tokenVariable: secretSchema.describe('The `FHIR_...` variable that holds the bearer token.'),
  }),
  z.strictObject({
    type: z.literal('smart'),
    clientId: z.string().trim().min(1).max(200),
    keyId: keyIdSchema,
    privateKeyVariable: secretSchema.describe('The `FHIR_...` variable that holds the signing key, as PEM or JWK.'),
    otherKeys: z
      .array(z.strictObject({ keyId: keyIdSchema, keyVariable: secretSchema }))
      .max(5)
      .optional()
      .describe('Published with the signing key, so that keys can be rotated without downtime.'),
    scope: z
      .string()
      .trim()
      .min(1)
      .max(1000)
      .optional()
      .describe('Sent as it stands. If omitted, the scopes follow from what the feed does.'),
    scopeVersion: z
      .enum(['v1', 'v2'])
      .optional()
      .describe('`system/Patient.read` in v1, which is the default, and `system/Patient.rs` in v2.'),
    tokenUrl: httpUrlSchema.optional(),
    jwksUrl: httpUrlSchema.optional(),
  }),
]);

const searchSchema = z.strictObject({
  enabled: z.boolean().default(true),
  query: z.string().trim().max(1000).default('').describe('Added to every search, as in `service-category=surgery`.'),
});

/** How to reach and poll one FHIR R4 server. It names its secrets and never holds them. */
export const fhirSourceSchema = z
  .strictObject({
    baseUrl: httpUrlSchema.describe('Must be https or on loopback, unless `allowHttp` is true.'),
    auth: authSchema
      .default({ type: 'none' })
      .describe('No credentials, a bearer `token`, or `smart` for SMART Backend Services.'),
    allowHttp: z.boolean().default(false),
    appointments: searchSchema.prefault({}),
    encounters: searchSchema.prefault({}),
    locations: z
      .array(z.string().regex(/^(Location\/)?[A-Za-z0-9.-]{1,64}$/, 'must be a Location id'))
      .max(500)
      .default([])
      .describe('Location ids, searched one at a time, for servers that refuse a hospital-wide search.'),
    useLastUpdated: z
      .boolean()
      .default(true)
      .describe('Off for a server that accepts `_lastUpdated` but misses changes.'),
    useTotal: z
      .boolean()
      .default(true)
      .describe('Off for a server whose `total` counts matches that it never gives out.'),
    lookUpPatients: z
      .boolean()
      .default(true)
      .describe('Asks the server for the language of patients whom an HL7 feed gave none.'),
    recordNumberSystem: z
      .string()
      .trim()
      .min(1)
      .max(200)
      .optional()
      .describe(
        "The identifier system to search them under, or Epic's name of the ID type, for servers that need one.",
      ),
    pollSeconds: z.int().min(5).max(3600).default(60).describe('The time between polls.'),
    overlapSeconds: z.int().min(0).max(86_400).default(300).describe('How far before the cursor each poll starts.'),
    fullReadMinutes: z.int().min(5).max(1440).default(360).describe('The time between full reads.'),
    horizonDays: z.int().min(1).max(60).default(7).describe('How many days ahead a full read goes.'),
    pageSize: z.int().min(1).max(1000).default(100).describe('The `_count` of a search.'),
    timeoutSeconds: z.number().min(0.1).max(300).default(30).describe('For each request.'),
  })
  .superRefine(({ baseUrl, auth, allowHttp }, context) => {
    const keyIds = auth.type === 'smart' ? [auth, ...(auth.otherKeys ?? [])].map(({ keyId }) => keyId) : [];
    if (new Set(keyIds).size < keyIds.length)
      context.addIssue({ code: 'custom', path: ['auth', 'otherKeys'], message: 'each key must have a unique keyId' });
    const addresses = [
      { url: baseUrl, path: ['baseUrl'] },
      { url: auth.type === 'smart' ? auth.tokenUrl : undefined, path: ['auth', 'tokenUrl'] },
    ];
    for (const { url, path } of addresses) {
      if (allowHttp || !url || !URL.canParse(url) || isProtectedUrl(url)) continue;
      context.addIssue({ code: 'custom', path, message: 'must use https, unless allowHttp is set' });
    }
  });

export type FhirSource = z.infer<typeof fhirSourceSchema>;
export type SmartSettings = Extract<FhirSource['auth'], { type: 'smart' }>;
