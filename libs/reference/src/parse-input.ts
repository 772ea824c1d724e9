import type { z } from 'zod';
import { InputError } from '#input';

/** Returns the parsed `value`, or throws an `InputError` that names `label` and each invalid key. */
export function parseInput<S extends z.ZodType>(schema: S, value: unknown, label: string): z.output<S> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const problems = parsed.error.issues.map(({ path, message }) =>
    path.length > 0 ? `${path.join('.')}: ${message}` : message,
  );
  throw new InputError(`${label}: ${problems.join('; ')}`);
}
