import { z } from 'zod';
import { parseJson } from '#input';
import { type EventData, EVENTS, type EventType, isEventType } from './schemas/index.js';

/** A CloudEvents 1.0 envelope. The lower-case names are its extension attributes. */
export interface EventEnvelope<Type extends EventType = EventType> {
  specversion: '1.0';
  id: string;
  source: string;
  type: Type;
  time: string;
  subject: string;
  datacontenttype: 'application/json';
  dataversion: number;
  siteid: string;
  correlationid: string;
  data: EventData<Type>;
}

const envelopeSchema = z.object({
  specversion: z.literal('1.0'),
  id: z.uuid(),
  source: z.string(),
  type: z.string(),
  time: z.iso.datetime({ offset: true }),
  subject: z.string(),
  datacontenttype: z.literal('application/json'),
  dataversion: z.int(),
  siteid: z.string(),
  correlationid: z.string(),
  data: z.unknown(),
});

/** Parses a serialized event. Throws if `text` is malformed, or has an unknown `type` or `dataversion`. */
export function parseEvent(text: string): EventEnvelope {
  const envelope = parseWithSchema(envelopeSchema, parseJson(text, 'event'), 'envelope');
  const { type, dataversion } = envelope;
  if (!isEventType(type)) throw new Error('unknown event type');
  if (dataversion !== EVENTS[type].version) throw new Error(`unknown version ${dataversion} of ${type}`);
  return { ...envelope, type, data: parseEventData(type, envelope.data) };
}

export function parseEventData<Type extends EventType>(type: Type, data: unknown): EventData<Type> {
  return parseWithSchema(EVENTS[type].data, data, type) as EventData<Type>;
}

function parseWithSchema<Schema extends z.ZodType>(schema: Schema, value: unknown, label: string): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new Error(`malformed ${label}: ${path.join('.')}: ${message}`);
}
