import { z } from 'zod';
import { idSchema } from './fields.js';

const label = z.string().trim().max(100);

const receiverSchema = z.strictObject({
  host: z.union([z.hostname(), z.ipv6()], { error: 'must be a host name or an IP address' }),
  port: z.int().min(1).max(65_535),
  tls: z.boolean().default(true),
  application: label.default('').describe('MSH-5. If empty, the application that sent the visit.'),
  facility: label.default('').describe('MSH-6. If empty, the facility that sent the visit.'),
  sendingApplication: label.min(1).default('DRAGOMAN').describe('MSH-3, with `^` between components.'),
  sendingFacility: label.default('').describe('MSH-4. If empty, the site id.'),
  version: z.enum(['2.3', '2.3.1', '2.4', '2.5', '2.5.1', '2.6']).default('2.5.1').describe('MSH-12.'),
  processingId: z.enum(['P', 'T', 'D']).default('P').describe('MSH-11.'),
  timeoutSeconds: z.number().min(0.1).max(120).default(30).describe('For the connection, and for the acknowledgement.'),
  whenUnanswered: z
    .enum(['resend', 'hold'])
    .default('resend')
    .describe('After a message without an answer: send it again, or wait for someone to check the chart.'),
});

/** How a feed records each visit's outcome in the chart. */
export const writeBackSchema = z.strictObject({
  receiver: receiverSchema
    .nullable()
    .default(null)
    .describe('Where an HL7 feed sends results. A FHIR feed writes to the server that it reads.'),
  code: label.min(1).default('INTERPRETER').describe("The chart's code for the result."),
  codeSystem: z
    .string()
    .trim()
    .max(200)
    .default('')
    .describe('Its coding system, as a name in HL7 and a URI in FHIR. Left empty, it is a local code.'),
  category: z
    .enum(['social-history', 'survey', 'procedure', 'therapy', 'exam', 'activity'])
    .default('social-history')
    .describe("The Observation's category, which US Core requires."),
  presumed: z
    .enum(['nothing', 'preliminary'])
    .default('nothing')
    .describe('What to write of a session that nobody confirmed.'),
  alsoFor: z
    .array(idSchema)
    .max(50)
    .default([])
    .describe('Other feeds from the same chart, whose visits it also writes.'),
});

export type WriteBack = z.infer<typeof writeBackSchema>;
export type ChartReceiver = z.infer<typeof receiverSchema>;
