export * from './matchable-visits.js';
export * from './reports.js';
export * from './request-terms.js';
export * from './requests.js';
export * from './schedules.js';
export * from './sessions.js';
export * from './shift-sessions.js';
