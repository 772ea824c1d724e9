import { z } from 'zod';
import {
  commandResult,
  instant,
  createListSchema,
  createPageSchema,
  pageQuery,
  nullableString,
  stringList,
} from '../fields.js';
import type { RouteDefinition } from '../route-definition.js';

const system = z.object({
  now: instant,
  transport: z.enum(['kafka', 'embedded']),
  outboxBacklog: z.int(),
  deadLetters: z.int().describe('Of your sites'),
  clockDoubt: z
    .object({ trustedAt: instant, reading: instant, holdsWork: z.boolean() })
    .nullable()
    .describe('While a jump of the clock is neither corrected nor confirmed'),
  problems: stringList.describe('Of the disk, the encryption key, mail and SMS'),
  services: z.array(
    z.object({
      name: z.string(),
      alive: z.boolean().describe('Some copy has a fresh heartbeat'),
      lagEvents: z.int(),
      lagSeconds: z.number().describe('The age of the oldest event that it has not handled'),
      copies: z.array(z.object({ instance: z.string(), startedAt: instant, beatAt: instant, alive: z.boolean() })),
    }),
  ),
});

const feedHealth = z.object({
  id: z.string(),
  name: z.string(),
  kind: z.enum(['hl7', 'fhir']),
  state: z
    .enum(['connected', 'disconnected', 'polling', 'failing', 'down', 'disabled'])
    .describe('`down`: no ingest service runs'),
  error: nullableString,
  connections: z.int(),
  lastMessageAt: instant.nullable(),
  silent: z.boolean().describe('For longer than is normal at this hour'),
  cursorAgeSeconds: z.number().nullable().describe('FHIR only'),
  lastHour: z.object({
    messages: z.int(),
    errors: z.int(),
    meanLatencyMs: z.number().nullable(),
    longestLatencyMs: z.number().nullable(),
  }),
  hours: z.array(z.object({ from: instant, messages: z.int(), errors: z.int() })).describe('The last 24, oldest first'),
});

const deadLetter = z.object({
  id: z.string(),
  consumer: z.string(),
  siteId: nullableString,
  type: nullableString,
  reason: z.string(),
  attempts: z.int(),
  parkedAt: instant,
  retrying: z.boolean(),
});

const deliveryStatus = z.enum(['pending', 'sent', 'failed', 'skipped']);
const delivery = z.object({
  id: z.uuid(),
  kind: z.string(),
  reference: z.string(),
  recipientKind: z.string(),
  recipientId: z.string(),
  recipientName: z.string().describe('The name of the agency or interpreter, or of the audience of an alert'),
  status: deliveryStatus,
  channel: nullableString,
  sentTo: stringList,
  file: nullableString.describe('Where it was written, when there is no mail server'),
  detail: nullableString,
  attemptCount: z.int(),
  attempts: z.array(z.object({ at: instant, outcome: z.string(), detail: z.string() })),
  correlationId: z.string(),
  createdAt: instant,
  nextAttemptAt: instant,
  sentAt: instant.nullable(),
});

const alertState = z.enum(['firing', 'resolved', 'notice']);
const audience = z.enum(['coordinator', 'it']);
const alert = z.object({
  id: z.uuid(),
  key: z.string(),
  state: alertState,
  audience,
  summary: z.string(),
  detail: z.string(),
  startedAt: instant,
  resolvedAt: instant.nullable(),
  expired: z.boolean().describe('It is `resolved` only because its time ran out'),
});

export const monitoringRoutes = {
  'GET /system': { summary: 'Heartbeats, the outbox backlog and consumer lag', access: 'it', response: system },
  'POST /system/clock/confirm': {
    summary: 'Say that the clock is right after a jump, so that held work goes on. Needs the role for every site',
    access: 'it',
    body: z.object({ reading: z.iso.datetime({ offset: true }).describe('The time that you mean to confirm') }),
  },
  'GET /sites/:siteId/feed-health': {
    summary: "Each feed's connection, traffic, errors and latency",
    access: 'it',
    response: createListSchema(feedHealth),
  },
  'GET /dead-letters': {
    summary: 'Events of your sites that a service gave up on, newest first',
    access: 'it',
    query: pageQuery,
    response: createPageSchema(deadLetter),
  },
  'POST /dead-letters/:deadLetterId/retry': { summary: 'Hand a dead letter to its service again', access: 'it' },
  'DELETE /dead-letters/:deadLetterId': { summary: 'Discard a dead letter for good', access: 'it' },
  'GET /sites/:siteId/deliveries': {
    summary: 'Mail, SMS and webhooks, newest first',
    access: 'staff',
    query: pageQuery.extend({ status: deliveryStatus.optional() }),
    response: createPageSchema(delivery),
  },
  'POST /sites/:siteId/deliveries/:deliveryId/retry': {
    summary: "Try a message again now, with the recipient's present address",
    access: 'staff',
    command: true,
    response: commandResult,
  },
  'GET /sites/:siteId/alerts': {
    summary: 'Alerts, newest first',
    access: 'staff',
    query: pageQuery.extend({
      state: alertState.optional(),
      audience: audience.optional(),
      cursor: z.uuid().optional(),
    }),
    response: createPageSchema(alert),
  },
} as const satisfies Record<string, RouteDefinition>;

export type SystemHealth = z.infer<typeof system>;
export type FeedHealth = z.infer<typeof feedHealth>;
export type DeadLetter = z.infer<typeof deadLetter>;
export type Delivery = z.infer<typeof delivery>;
export type Alert = z.infer<typeof alert>;
