import type { Requirements } from './day-file/day-file.types.js';

const normalizeCredential = (credential: string) => credential.trim().toLowerCase();

export function listRequiredCredentials(requires: Requirements | null | undefined): string[] {
  return [requires?.credential ?? []].flat();
}

/** Case-insensitive. A `required` value such as "CHI or CMI" is satisfied by either. */
export function hasCredential(credentials: readonly string[], required: string): boolean {
  const accepted = [required, ...required.split(/ or /i)].map(normalizeCredential);
  return credentials.some((credential) => accepted.includes(normalizeCredential(credential)));
}

export function findMissingCredentials(
  credentials: readonly string[] | undefined,
  requires: Requirements | null | undefined,
): string[] {
  return listRequiredCredentials(requires).filter((required) => !hasCredential(credentials ?? [], required));
}

/** True if `interpreter` has the gender and every credential in `requires`. */
export function satisfiesRequirements(
  interpreter: { gender?: Requirements['gender'] | null; credentials?: readonly string[] },
  requires: Requirements | null | undefined,
): boolean {
  if (!requires) return true;
  const hasGender = requires.gender === undefined || requires.gender === interpreter.gender;
  return hasGender && findMissingCredentials(interpreter.credentials, requires).length === 0;
}

/** Removes blank and repeated `credentials`. Returns undefined if nothing is required. */
export function createRequirements(
  gender: Requirements['gender'] | null,
  credentials: readonly (string | null | undefined)[],
): Requirements | undefined {
  const names = credentials.flatMap((credential) => credential?.trim() || []);
  const unique = names.filter(
    (name, index) => names.findIndex((earlier) => normalizeCredential(earlier) === normalizeCredential(name)) === index,
  );
  if (!gender && unique.length === 0) return undefined;
  return {
    ...(gender && { gender }),
    ...(unique.length > 0 && { credential: unique.length === 1 ? unique[0] : unique }),
  };
}
