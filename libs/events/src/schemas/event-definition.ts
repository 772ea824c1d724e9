import { z } from 'zod';

export interface EventDefinition<Data extends z.ZodType = z.ZodType> {
  /** An event states a fact. A command asks one service for a change. */
  kind: 'event' | 'command';
  description: string;
  /** Raised only for a change that older readers would misread. Adding an optional field is not one. */
  version: number;
  data: Data;
  /** Events of one type with the same site and key are handled in the order that they were published. */
  key(data: z.output<Data>): string;
}

export function defineEvent<Data extends z.ZodType>(
  description: string,
  data: Data,
  key: (data: z.output<Data>) => string,
): EventDefinition<Data> {
  return { kind: 'event', description, version: 1, data, key };
}

export const defineCommand: typeof defineEvent = (...definition) => ({
  ...defineEvent(...definition),
  kind: 'command',
});

export const instant = z.iso.datetime();
export const date = z.iso.date();
export const visitClass = z.enum(['emergency', 'inpatient', 'outpatient']);
/** Incremented on each change of an entity, so that a consumer can detect a stale event. */
export const stateVersion = z.int().positive();
/** Who asked for a change: a console user's name, or a role such as `agency` for someone with a link. */
export const actor = z.string();
