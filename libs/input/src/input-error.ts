/** Invalid user input. The message names the source and the cause; commands exit with code 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Compares `name`, because an error from a worker thread loses its class. */
export function isInputError(error: unknown): error is InputError {
  return typeof error === 'object' && error !== null && 'name' in error && error.name === 'InputError';
}

export function getErrorMessage(error: unknown): string {
  if (typeof error !== 'object' || error === null || !('message' in error)) return String(error);
  // A refused connection to a name with several addresses has an empty message of its own.
  if (error.message === '' && 'errors' in error && Array.isArray(error.errors)) return getErrorMessage(error.errors[0]);
  return String(error.message);
}
