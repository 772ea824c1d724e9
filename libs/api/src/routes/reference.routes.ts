import { z } from 'zod';
import { agencySchema, feedSchema, interpreterSchema, siteSchema } from '#reference';
import { date, instant, createListSchema } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';
import { ignoreVersion, recordChanges, type Versioned, withVersion } from '../versions.js';

const XLSX_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';

const siteStatus = z.object({
  now: instant,
  today: date,
  nextPlanDate: date.describe('The next open day, which the coming cut-off decides'),
  setUp: z.object({
    roster: z.boolean().describe('Somebody is on the roster'),
    feed: z.boolean().describe('A feed is configured, or a message has come'),
    agency: z.boolean().describe('Every agency with part-timers has an address'),
    mail: z.boolean().describe('Mail is sent by SMTP, not written to files'),
    locations: z.boolean().describe('Optional step: the site has places'),
    vendors: z.boolean().describe('Optional step: the site has a phone or video vendor'),
    recipients: z.boolean().describe('Alerts reach a coordinator'),
  }),
  usesMonthEnd: z
    .boolean()
    .describe('The site has turned on month end, set a cost center, checked a bill or closed a month'),
  hl7: z.object({ host: z.string(), port: z.int(), tls: z.boolean() }).describe('Where HL7 senders connect'),
});

export const referenceRoutes = {
  'GET /languages': {
    summary: 'List common languages',
    access: 'staff',
    response: createListSchema(z.object({ code: z.string(), name: z.string(), nativeName: z.string().nullable() })),
  },

  'GET /sites': { summary: 'List your sites', access: 'staff', response: createListSchema(withVersion(siteSchema)) },
  'POST /sites': {
    summary: 'Add a site. Needs an administrator of every site',
    access: 'administrator',
    body: ignoreVersion(siteSchema),
    response: withVersion(siteSchema),
  },
  'GET /sites/:siteId': { summary: 'Read a site and its settings', access: 'staff', response: withVersion(siteSchema) },
  'PUT /sites/:siteId': {
    summary: "Change a site's name, zone and settings",
    access: 'coordinator',
    body: recordChanges,
    changes: siteSchema,
    response: withVersion(siteSchema),
  },
  'GET /sites/:siteId/status': {
    summary: "The site's date, and what is left to set up",
    access: 'staff',
    response: siteStatus,
  },

  'GET /sites/:siteId/interpreters': {
    summary: 'List the roster',
    access: 'coordinator',
    response: createListSchema(withVersion(interpreterSchema)),
  },
  'POST /sites/:siteId/interpreters': {
    summary: 'Add an interpreter',
    access: 'coordinator',
    body: ignoreVersion(interpreterSchema),
    response: withVersion(interpreterSchema),
  },
  'PUT /sites/:siteId/interpreters/:interpreterId': {
    summary: 'Change an interpreter. Someone who leaves is made inactive, since past records name them',
    access: 'coordinator',
    body: recordChanges,
    changes: interpreterSchema,
    response: withVersion(interpreterSchema),
  },
  'POST /sites/:siteId/interpreters/:interpreterId/link': {
    summary: "Make a link to an interpreter's own page",
    access: 'coordinator',
    response: z.object({ url: z.string(), expiresAt: instant }),
  },
  'GET /sites/:siteId/roster.csv': { summary: 'Export the roster as CSV', access: 'coordinator', download: 'text/csv' },
  'GET /sites/:siteId/roster.xlsx': {
    summary: 'Export the roster as xlsx',
    access: 'coordinator',
    download: XLSX_TYPE,
  },

  'GET /sites/:siteId/agencies': {
    summary: 'List agencies',
    access: 'coordinator',
    response: createListSchema(withVersion(agencySchema)),
  },
  'POST /sites/:siteId/agencies': {
    summary: 'Add an agency',
    access: 'coordinator',
    body: ignoreVersion(agencySchema),
    response: withVersion(agencySchema),
  },
  'PUT /sites/:siteId/agencies/:agencyId': {
    summary: 'Change an agency',
    access: 'coordinator',
    body: recordChanges,
    changes: agencySchema,
    response: withVersion(agencySchema),
  },
  'DELETE /sites/:siteId/agencies/:agencyId': {
    summary: 'Remove an agency that no interpreter and no order names',
    access: 'coordinator',
  },

  'GET /sites/:siteId/feeds': {
    summary: 'List configured feeds',
    access: 'it',
    response: createListSchema(withVersion(feedSchema)),
  },
  'POST /sites/:siteId/feeds': {
    summary: 'Add a feed',
    access: 'it',
    body: ignoreVersion(feedSchema),
    response: withVersion(feedSchema),
  },
  'PUT /sites/:siteId/feeds/:feedId': {
    summary: 'Change a feed',
    access: 'it',
    body: recordChanges,
    changes: feedSchema,
    response: withVersion(feedSchema),
  },
  'DELETE /sites/:siteId/feeds/:feedId': { summary: 'Remove a feed. Its journal stays', access: 'it' },
} as const satisfies Record<string, RouteDefinition>;

export type SiteStatus = z.infer<typeof siteStatus>;
export type { SiteSettings } from '#reference';
export type Agency = Versioned<z.infer<typeof agencySchema>>;
export type Feed = Versioned<z.infer<typeof feedSchema>>;
export type Interpreter = Versioned<z.infer<typeof interpreterSchema>>;
export type Site = Versioned<z.infer<typeof siteSchema>>;
