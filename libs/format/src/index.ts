export * from './numbers.js';
export * from './access-record-text.js';
export * from './alert-page.js';
