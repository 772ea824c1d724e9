export { BILL_COLUMNS } from './bills/bill-columns.js';
export { BILL_LIMITS, type BillFileOptions, readBill } from './bills/bill.reader.js';
export { HISTORY_COLUMNS } from './history/history-columns.js';
export { inferClassFromUnit } from './history/log-keywords.js';
export {
  type HistoryFileOptions,
  MAX_HISTORY_MEGABYTES,
  readSessionLog,
  type SessionLog,
} from './history/history.reader.js';
export { formatWeeklyHours } from './weekly-hours-parser.js';
export { ROSTER_COLUMNS } from './roster-columns.js';
export * from './roster.reader.js';
export * from './roster-saver.js';
export * from './roster-writer.js';
export { parseLogUpload, parseUpload } from './upload-parser.js';
