export {
  type ColumnOptions,
  type ColumnMapping,
  IGNORED_COLUMN,
  toMeaningName,
  listColumnMeanings,
} from './column-choices.js';
export { writeCsv, type CsvValue } from './csv-writer.js';
export { type CellDateTime, type DateOrder, parseDateTime, stripWeekday } from './date-parser.js';
export { parseHeaderZone } from './header-zone.js';
export { type ColumnSpec } from './header-finder.js';
export { toHeaderKey, normalizeWords } from './header-words.js';
export { inferDurationFormat, type DurationFormat, parseHeaderUnit } from './duration-format.js';
export { parseDecimal } from './number-parser.js';
export {
  CellError,
  describeProblem,
  describeRows,
  type RowProblem,
  RowProblemCollector,
  prefixSheetName,
  quoteValue,
  createRowsError,
  RowWarnings,
} from './row-notes.js';
export { type SheetTable } from './sheet-table.js';
export { TABLE_LIMITS, type TableOptions } from './table-options.js';
export { mergeMappings, readColumns, readTable, type Table } from './table.reader.js';
export { parseYesOrNo, type TableRow } from './table-row.js';
export { parseDuration, parseTimeOfDay } from './time-parser.js';
export { checkWorkbookSize } from './workbook.reader.js';
