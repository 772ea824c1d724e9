import { decodeText, InputError } from '#input';
import { type ColumnMapping, toColumnMappings, resolveChoices } from './column-choices.js';
import { readCsv, createRowLimitError } from './csv.reader.js';
import { checkHeader, createMissingColumnError, quoteAll } from './header-errors.js';
import { type Cell, type ColumnSpec, findHeader, MAX_HEADER_SEARCH_ROWS } from './header-finder.js';
import { toHeaderKey } from './header-words.js';
import { matchSheet, selectSheets } from './sheet-selector.js';
import { buildSheetTables, type SheetTable } from './sheet-table.js';
import { TABLE_LIMITS, type TableOptions } from './table-options.js';
import { isWorkbook, readWorkbook, type Workbook } from './workbook.reader.js';

/** The rows, columns and warnings of all `sheets`. The other properties are those of the sheet that matches best. */
export interface Table<Column extends string = string> extends SheetTable<Column> {
  /** Their columns may differ, and each numbers its rows from 1. */
  sheets: SheetTable<Column>[];
  /** The sheets that were left out only because they have another shape. */
  unreadSheetNames: string[];
}

const OTHER_FORMATS: [signature: RegExp, name: string][] = [
  [/^%PDF-/, 'a PDF'],
  [/^(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)/i, 'a web page or XML'],
];

/** Reads CSV, xlsx or xls `bytes` as a table with the given `columns`. `sourceName` names the file in errors. */
export async function readTable<Column extends string>(
  bytes: Buffer,
  sourceName: string,
  columns: Record<Column, ColumnSpec>,
  options: TableOptions = {},
): Promise<Table<Column>> {
  const { maxRows = TABLE_LIMITS.maxRows } = options;
  const { best, selected, unread, otherShapes, hiddenSheets, choices } = await locateHeaders(
    bytes,
    sourceName,
    columns,
    options,
    false,
  );
  for (const { grid, header } of selected) checkHeader(header, columns, grid.sourceName);
  const sheets = buildSheetTables(selected, columns, choices, options);
  const rows = sheets.flatMap((sheet) => sheet.rows);
  if (rows.length > maxRows) throw createRowLimitError(sourceName, maxRows);

  const primary = sheets[selected.indexOf(best)];
  const ranked = [primary, ...sheets];
  const sheetNames = sheets.map(({ sheetName }) => sheetName);
  return {
    ...primary,
    sheets,
    unreadSheetNames: otherShapes.map(({ grid }) => grid.sheetName),
    rows,
    columns: mergeMappings(ranked.map((sheet) => sheet.columns)),
    unusedHeaders: [...new Set(sheets.flatMap((sheet) => sheet.unusedHeaders))],
    warnings: [
      ...(sheets.length > 1 ? [`${sourceName}: ${sheets.length} sheets were read: ${quoteAll(sheetNames)}`] : []),
      ...hiddenSheets.map((name) => `${sourceName}, sheet "${name}" is hidden and was left out`),
      ...unread.map(({ grid }) => `${grid.sourceName} has some of these columns and was left out`),
      ...sheets.flatMap((sheet) => sheet.warnings),
    ],
    has: (column) => sheets.some((sheet) => sheet.has(column)),
    getHeader: (column) => ranked.find((sheet) => sheet.has(column))?.getHeader(column) ?? '',
  };
}

/** Returns the column mapping of a file's headers, even if required columns are missing. */
export async function readColumns(
  bytes: Buffer,
  sourceName: string,
  columns: Record<string, ColumnSpec>,
  options: TableOptions = {},
): Promise<ColumnMapping[]> {
  const { best, selected, choices } = await locateHeaders(bytes, sourceName, columns, options, true);
  return mergeMappings([best, ...selected].map(({ header }) => toColumnMappings(header, columns, choices)));
}

/** Concatenates the mappings of several sheets, without the headers that an earlier sheet has. */
export function mergeMappings(mappingsBySheet: ColumnMapping[][]): ColumnMapping[] {
  return mappingsBySheet.reduce((merged, mappings) => [
    ...merged,
    ...mappings.filter(({ header }) => !merged.some((mapping) => mapping.header === header)),
  ]);
}

async function locateHeaders<Column extends string>(
  bytes: Buffer,
  sourceName: string,
  columns: Record<Column, ColumnSpec>,
  options: TableOptions,
  headOnly: boolean,
) {
  const { maxMegabytes = TABLE_LIMITS.maxMegabytes, maxRows = TABLE_LIMITS.maxRows, sheet } = options;
  if (bytes.length > maxMegabytes * 1024 * 1024)
    throw new InputError(`${sourceName}: larger than the limit of ${maxMegabytes} MB`);
  const choices = resolveChoices(columns, options);
  const readCsvGrid = async (): Promise<Workbook> => {
    const findHeaderRow = (rows: Cell[][]) => findHeader(rows, columns, choices.all);
    const csv = readCsv(await decodeCsv(bytes, sourceName), sourceName, findHeaderRow, { maxRows, headOnly });
    return { grids: [{ sourceName, sheetName: '', ...csv }], hiddenSheets: [] };
  };
  const { grids, hiddenSheets } = await (isWorkbook(bytes)
    ? readWorkbook(bytes, sourceName, { sheet, maxRows, headOnly })
    : readCsvGrid());
  const sheets = grids.flatMap((grid) => matchSheet(grid, columns, choices.all) ?? []);
  if (sheets.length === 0) {
    const hiddenNote = hiddenSheets.length > 0 ? `, except for the hidden sheets ${quoteAll(hiddenSheets)}` : '';
    throw new InputError(`${sourceName}: the file is empty${hiddenNote}`);
  }
  const skipped = sheets.filter(({ grid }) => options.skippedSheets?.includes(grid.sheetName));
  const selection = selectSheets(
    sheets.filter((matched) => !skipped.includes(matched)),
    columns,
    options,
  );
  const { best, selected } = selection;
  const lacksKey = options.keyColumns?.every((column) => !best.header.positions.has(column as Column));
  if (best.header.missing.length > 0 || lacksKey) {
    const diagnosis = options.diagnoseLayout?.(best.grid.rows.slice(0, MAX_HEADER_SEARCH_ROWS));
    if (diagnosis) throw new InputError(`${best.grid.sourceName}: ${diagnosis}`);
  }
  const keys = [...selected, ...skipped].flatMap(({ header }) => header.cells.map(toHeaderKey));
  const absent = choices.given.map(({ header }) => header).filter((header) => !keys.includes(toHeaderKey(header)));
  if (absent.length > 0) throw createMissingColumnError(absent, best.header, best.grid.sourceName);
  return { ...selection, hiddenSheets, choices: choices.all };
}

async function decodeCsv(bytes: Buffer, sourceName: string): Promise<string> {
  const start = bytes.toString('latin1', 0, 100);
  const format = OTHER_FORMATS.find(([signature]) => signature.test(start));
  if (format) throw new InputError(`${sourceName}: this is ${format[1]}; save it as xlsx or CSV`);
  return decodeText(bytes, sourceName);
}
