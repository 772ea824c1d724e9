export { FhirClient, type SearchPage, type SearchParameters } from './fhir.client.js';
export { FhirError, hasStatus, IncompleteSearchError } from './fhir-error.js';
export type { SecretStore } from './secret.reader.js';
export { toPublicJwk, listPublicJwks, type PublicJwk } from './signing-keys.js';
export { buildSmartScope, type ResourceAccess } from './smart-scopes.js';
