import { z } from 'zod';

export const recordVersion = z
  .string()
  .max(100)
  .describe('Send it back with a change, which is then refused with 409 if the record has changed since');

export type Versioned<Value> = Value & { version?: string };

/** Adds `version` to an object schema, or to each option of a union. */
export function withVersion<Schema extends z.ZodObject | z.ZodUnion<readonly z.ZodObject[]>>(schema: Schema) {
  const extend = ({ shape }: z.ZodObject) => z.object({ ...shape, version: recordVersion });
  const extended: z.ZodType = schema instanceof z.ZodUnion ? z.union(schema.options.map(extend)) : extend(schema);
  return extended as z.ZodType<z.output<Schema> & { version: string }, z.input<Schema> & { version: string }>;
}

/** Ignores `version`, so that a record that was read can be posted as a copy. */
export function ignoreVersion<Schema extends z.ZodType>(schema: Schema) {
  return z.preprocess((body: z.input<Schema>) => {
    if (typeof body !== 'object' || body === null || !('version' in body)) return body;
    const { version, ...record } = body;
    return record;
  }, schema);
}

/** The body of a route with `changes`. The handler merges it into the stored record, and validates the result. */
export const recordChanges = z.looseObject({ version: recordVersion.optional() });
