export * from './adjusted-lines.js';
export * from './agency-bill-checker.js';
export * from './bill.types.js';
export { type ExpectedCharge, isSamePerson } from './order-line-matcher.js';
export * from './vendor-bill-checker.js';
