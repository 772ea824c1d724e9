export * from './bill-reconciler.js';
export { type BillDetail, findBill, formatDisputesCsv, removeBill, settleFindings } from './bill-records.js';
export type { PayeeReference } from './contract-prices.js';
