export * from './agency.schema.js';
export * from './campus.schema.js';
export * from './feed.schema.js';
export * from './fields.js';
export * from './interpreter.schema.js';
export * from './rate-schedule.schema.js';
export * from './site.schema.js';
