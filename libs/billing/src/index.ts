export * from './bills/index.js';
export * from './adjustment.js';
export * from './call-matcher.js';
export * from './cash.js';
export * from './charges.js';
export * from './ledger.js';
export * from './session-record.js';
export * from './summaries.js';
