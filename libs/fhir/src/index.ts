export { fhirSourceSchema, type FhirSource } from './fhir-source.schema.js';
export * from './client/index.js';
export { readFhirFile } from './files/fhir-file.reader.js';
export { asObject, asObjects, asText, type JsonObject } from './json-access.js';
export { readResourceIdentity, getSubjectPatientId, getReferencedId } from './resources/identity-readers.js';
export { readFhirName, readFhirResource, toFhirMessage, type FhirMessage } from './resources/resource.reader.js';
