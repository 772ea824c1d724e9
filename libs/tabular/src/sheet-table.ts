import { type ColumnMapping, toColumnMappings } from './column-choices.js';
import { fillDittos } from './data-rows.js';
import { resolveDisplayedRows } from './displayed-rows.js';
import type { ColumnChoice, ColumnSpec } from './header-finder.js';
import type { MatchedSheet } from './sheet-selector.js';
import { TableConventions } from './table-conventions.js';
import type { TableOptions } from './table-options.js';
import { IMPLIED_HEADER, TableRow } from './table-row.js';

/** The table in one sheet, or in a CSV file. */
export interface SheetTable<Column extends string = string> {
  /** Names the file, and the sheet if there are several, in messages. */
  sourceName: string;
  /** Empty for CSV. */
  sheetName: string;
  /** The header row as written. The labels of a two-row header are joined. */
  headers: string[];
  /** The lines above the header. */
  title: string[];
  /** Headers that match no column. */
  unusedHeaders: string[];
  columns: ColumnMapping[];
  rows: TableRow<Column>[];
  warnings: string[];
  has(column: Column): boolean;
  /** As written, with the unit from a row of units in brackets. Empty for a column that the file lacks. */
  getHeader(column: Column): string;
}

/** Builds a table for each of `sheets`. They share one date order, since one sheet's dates may all be ambiguous. */
export function buildSheetTables<Column extends string>(
  sheets: MatchedSheet<Column>[],
  columns: Record<Column, ColumnSpec>,
  choices: ColumnChoice<Column>[],
  { dateOrder, dateOrderHint = 'write the dates as YYYY-MM-DD', keyColumns, takesDittos }: TableOptions,
): SheetTable<Column>[] {
  const allConventions: TableConventions[] = [];
  return sheets.map(({ grid, header, title, impliedValues }) => {
    const { sourceName, sheetName } = grid;
    const { indices, units, continuationIndices, warnings } = resolveDisplayedRows(grid, header, columns, keyColumns);
    const positions = header.meanings.flatMap((meaning, position) => (meaning === null ? [] : [position]));
    const cells = indices.map((index) => grid.rows[index]);
    fillDittos(
      cells,
      positions.filter((position) => takesDittos?.(header.meanings[position] ?? '')),
    );
    const defaultMark = grid.separator === ';' ? null : '.';
    const conventions = new TableConventions(cells, positions, defaultMark, dateOrder, allConventions, [
      ...impliedValues.values(),
    ]);
    allConventions.push(conventions);
    const titles = header.cells.map((cell, index) =>
      units[index] ? `${cell} (${units[index].replace(/[()[\]]/g, '')})` : cell,
    );
    const layout = {
      sourceName,
      sheetName,
      impliedValues,
      continuationIndices,
      header,
      titles,
      conventions,
      dateOrderHint,
    };
    const mappings = toColumnMappings(header, columns, choices);
    const impliedWarnings = [...impliedValues].map(
      ([column, value]) => `${sourceName} gives "${columns[column].label ?? column}" the value "${value}" in every row`,
    );
    return {
      sourceName,
      sheetName,
      headers: header.cells,
      title,
      unusedHeaders: mappings
        .filter(({ meaning, chosen }) => meaning === null && !chosen)
        .map((mapping) => mapping.header),
      columns: mappings,
      rows: indices.map((index) => new TableRow(index + 1, grid.rows[index], layout)),
      warnings: [...impliedWarnings, ...warnings],
      has: (column) => header.positions.has(column) || impliedValues.has(column),
      getHeader: (column) =>
        titles[header.positions.get(column) ?? -1] ?? (impliedValues.has(column) ? IMPLIED_HEADER : ''),
    };
  });
}
