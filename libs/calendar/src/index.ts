export * from './assignment-calendar.js';
export * from './patient-location.js';
