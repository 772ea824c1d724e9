export * from './column-choice.store.js';
export * from './count.store.js';
export * from './coverage.js';
export * from './day.reader.js';
export * from './imports/history-importer.js';
export * from './imports/import-reconciler.js';
export { type ImportRecord, listImports, removeImport } from './imports/import-records.js';
export type { ImportContext } from './imports/import-row.js';
export * from './logged-session.reader.js';
