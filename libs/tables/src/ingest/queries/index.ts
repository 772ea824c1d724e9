export * from './backlog.js';
export * from './chart-entries.js';
export * from './feeds.js';
export * from './journal.js';
export * from './patient-encounters.js';
export * from './patients.js';
