export * from './arithmetic.js';
export * from './dated-changes.js';
export * from './months.js';
export * from './zones.js';
