export * from './orders.js';
export * from './plans.js';
