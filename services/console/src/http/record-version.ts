import { createHash } from 'node:crypto';
import { ApiError } from './api-error.js';

const VERSION_LENGTH = 16;

/** A hash of the content, so every writer changes it: the console, the command line and file imports. */
export function computeVersion(record: object): string {
  // PostgreSQL reorders the keys of a jsonb object.
  const sortKeys = (_key: string, value: unknown) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([left], [right]) => (left < right ? -1 : 1)))
      : value;
  return createHash('sha256').update(JSON.stringify(record, sortKeys)).digest('hex').slice(0, VERSION_LENGTH);
}

export function addVersion<Value extends object>(record: Value): Value & { version: string } {
  return { ...record, version: computeVersion(record) };
}

/**
 * Throws if `expectedVersion` is given and is not the version of `current`. A stale change that equals `current` is
 * allowed, so a request can be repeated after a lost response.
 */
export function requireCurrentVersion(
  noun: string,
  expectedVersion: string | undefined,
  current: object,
  changed: object,
): void {
  if (expectedVersion === undefined || [expectedVersion, computeVersion(changed)].includes(computeVersion(current)))
    return;
  const message = `Someone else changed this ${noun} after you opened it, so nothing was saved. Load it again and repeat your change.`;
  throw new ApiError('conflict', message, { fields: [{ path: 'version', message }] });
}
