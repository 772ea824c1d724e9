export { referenceEntities } from './reference-entities.js';
export * from './schemas/index.js';
export * from './site-document-repository.js';
export * from './site-repository.js';
export * from './parse-input.js';
export * from './merge-changes.js';
export * from './alert-recipients.js';
