import { z } from 'zod';
import { agencySchema, interpreterSchema, nameSchema } from '#reference';
import { createListSchema, date, instant, nullableString, stringList } from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const headerMeanings = z.record(z.string(), z.string());

function parseMeanings(text: string, context: z.RefinementCtx): Record<string, string> {
  try {
    return headerMeanings.parse(JSON.parse(text));
  } catch {
    context.addIssue({ code: 'custom', message: 'must be a JSON object of headers and their meanings' });
    return z.NEVER;
  }
}

export const createFileQuerySchema = (fileName: string) =>
  z.strictObject({
    fileName: z.string().max(255).default(fileName),
    dateOrder: z.enum(['mdy', 'dmy']).optional(),
    sheet: z.string().max(100).optional(),
    columns: z
      .string()
      .max(8000)
      .describe('JSON such as {"Tongue": "language", "Notes": "ignore"}. An import remembers it')
      .transform(parseMeanings)
      .optional(),
  });
const historyQuery = createFileQuerySchema('history').extend({
  vendor: nameSchema.optional().describe('The file is this phone or video vendor’s call log'),
  skipBadRows: z.stringbool().optional(),
});

const columns = z.array(
  z.object({
    header: z.string(),
    meaning: z.string().nullable().describe('Null: the column is not read'),
    label: z.string().nullable(),
    chosen: z.boolean().describe('By a user, now or at an earlier import'),
  }),
);
export const fileColumns = z.object({
  columns,
  meanings: z.array(z.object({ meaning: z.string(), label: z.string() })),
});

const rosterPreview = z.object({
  rows: z.array(
    z.object({
      row: z.int(),
      id: z.string(),
      change: z.enum(['add', 'update', 'same']),
      interpreter: interpreterSchema,
    }),
  ),
  agencies: z.array(agencySchema).describe('New or changed ones only'),
  columns,
  errors: z
    .array(
      z.object({
        row: z.int().describe('The first of rows'),
        rows: z.array(z.int()),
        column: z.string(),
        message: z.string(),
      }),
    )
    .describe('Each fault once'),
  warnings: stringList,
});

const importScope = {
  vendor: nullableString.describe("Null for the department's own log"),
  partial: z.boolean().describe("It holds only part of the ED's demand, and so marks no day as observed"),
  coverage: z
    .object({
      observedDays: z.int().describe('Days whose ED arrivals it records in full'),
      added: z.object({ emergency: z.int(), outpatient: z.int(), inpatient: z.int(), unclassified: z.int() }),
      matched: z.int().describe("Rows that are sessions of the department's log or of the dispatcher"),
      superseded: z.int().describe('Rows that another import replaces or repeats'),
    })
    .nullable(),
  covers: z.string().describe('`coverage` in sentences'),
};

const importRecord = z.object({
  id: z.uuid(),
  fileName: nullableString.describe('Null, like the time and the user, for a log stored by 1.1.0 or earlier'),
  importedAt: instant.nullable(),
  importedBy: nullableString,
  from: date,
  to: date,
  rowCount: z.int(),
  ...importScope,
});

const historyImport = z.object({
  importId: z.uuid().nullable().describe('Null in a preview'),
  ...importScope,
  forecast: z
    .object({ date, before: z.number(), after: z.number() })
    .describe("Tomorrow's expected ED arrivals, without and with the file"),
  sessions: z.int(),
  calls: z.int().describe('The sessions by phone or video, which the language-access report counts'),
  from: date,
  to: date,
  days: z.int(),
  saved: z.boolean(),
  changed: z.boolean().describe('False when the site already had all of it'),
  columns,
  warnings: stringList,
});

const upload = { access: 'coordinator', upload: true } as const;

export const fileRoutes = {
  'POST /sites/:siteId/roster/columns': {
    ...upload,
    summary: "Show how a roster's columns are understood, and what else they could mean",
    query: createFileQuerySchema('roster'),
    response: fileColumns,
  },
  'POST /sites/:siteId/roster/preview': {
    ...upload,
    summary: 'Show what importing a CSV or xlsx roster would change',
    query: createFileQuerySchema('roster'),
    response: rosterPreview,
  },
  'POST /sites/:siteId/roster/import': {
    ...upload,
    summary: 'Import a CSV or xlsx roster: all of it, or nothing if any row is wrong',
    query: createFileQuerySchema('roster'),
    response: rosterPreview,
  },
  'POST /sites/:siteId/history/columns': {
    ...upload,
    summary: "Show how a log's columns are understood, and what else they could mean",
    query: historyQuery,
    response: fileColumns,
  },
  'POST /sites/:siteId/history/preview': {
    ...upload,
    summary: 'Show what importing a log of sessions or calls would add',
    query: historyQuery,
    response: historyImport,
  },
  'POST /sites/:siteId/history/import': {
    ...upload,
    summary: 'Import a log of sessions or calls. It replaces what the same source said of those dates',
    query: historyQuery,
    response: historyImport,
  },
  'GET /sites/:siteId/imports': {
    summary: 'The imported logs, newest first, with the demand that each covers',
    access: 'coordinator',
    response: createListSchema(importRecord),
  },
  'DELETE /sites/:siteId/imports/:importId': {
    summary: 'Remove an imported log from reports, forecasts and evidence',
    access: 'coordinator',
  },
} as const satisfies Record<string, RouteDefinition>;

export type FileColumns = z.infer<typeof fileColumns>;
export type RosterPreview = z.infer<typeof rosterPreview>;
export type ImportRecord = z.infer<typeof importRecord>;
export type HistoryImport = z.infer<typeof historyImport>;
