export * from './clinical-update.types.js';
export * from './feed-settings.schema.js';
export * from './inspect-entry.js';
export * from './interpreter-requirement.js';
export * from './local-codes.js';
export * from './clinical-changes.js';
export * from './encounter-details.js';
export * from './wall-clock.js';
