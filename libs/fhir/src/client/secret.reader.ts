import { getErrorMessage } from '#input';
import { FhirError } from './fhir-error.js';

export interface SecretStore {
  getSecret(name: string): string | undefined;
}

/** Reads the secret on every call, so that a rotated file takes effect without a restart. */
export function readSecret(name: string, store: SecretStore): string {
  let value: string | undefined;
  try {
    value = store.getSecret(name);
  } catch (error) {
    throw new FhirError(getErrorMessage(error));
  }
  if (!value) throw new FhirError(`Neither ${name} nor ${name}_FILE is set`);
  return value;
}
