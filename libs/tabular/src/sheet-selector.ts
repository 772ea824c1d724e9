import { type ColumnChoice, type ColumnSpec, compareHeaders, findHeader, type Header } from './header-finder.js';
import type { TableOptions } from './table-options.js';
import type { Grid } from './workbook.reader.js';

export interface MatchedSheet<Column extends string> {
  grid: Grid;
  header: Header<Column>;
  /** The lines above the header. */
  title: string[];
  /** The values that the sheet's name or title gives to columns that it lacks. */
  impliedValues: Map<Column, string>;
}

/** Finds the header of `grid`. Returns undefined if the grid is empty. */
export function matchSheet<Column extends string>(
  grid: Grid,
  columns: Record<Column, ColumnSpec>,
  choices: readonly ColumnChoice<Column>[],
): MatchedSheet<Column> | undefined {
  let header = findHeader(grid.rows, columns, choices);
  if (!header) return undefined;
  const title = grid.rows.slice(0, header.firstRowIndex).map((row) => row.join(' ').trim());
  const impliedValues = new Map<Column, string>();
  const relaxedColumns = { ...columns };
  for (const column of Object.keys(columns) as Column[]) {
    const value = grid.sheetName === '' ? null : columns[column].fromSheet?.(grid.sheetName, title);
    if (!value) continue;
    impliedValues.set(column, value);
    relaxedColumns[column] = { ...columns[column], required: false };
  }
  // Without `required`, a column is no longer matched by its name alone: "Start time" may not be the date.
  if (impliedValues.keys().some((column) => columns[column].required))
    header = findHeader(grid.rows, relaxedColumns, choices) ?? header;
  for (const column of header.positions.keys()) impliedValues.delete(column);
  return { grid, header, title, impliedValues };
}

/**
 * Selects the best of `sheets` and every other of its shape, in the workbook's order. `unread` are the remaining
 * sheets that have the required columns, and `otherShapes` are those of them that `excludesSheet` accepts.
 */
export function selectSheets<Column extends string>(
  sheets: MatchedSheet<Column>[],
  columns: Record<Column, ColumnSpec>,
  { keyColumns, definingColumns = [], excludesSheet }: TableOptions,
): { best: MatchedSheet<Column> } & Record<'selected' | 'unread' | 'otherShapes', MatchedSheet<Column>[]> {
  const complete = sheets.filter(
    ({ header: { missing, positions } }) =>
      missing.length === 0 &&
      positions.size > 0 &&
      (keyColumns?.some((column) => positions.has(column as Column)) ?? true),
  );
  const names = complete.map(({ grid }) => grid.sheetName);
  const included = complete.filter(({ grid }) => !excludesSheet?.(grid.sheetName, names));
  const candidates = [included, complete].find(({ length }) => length > 0) ?? sheets;
  const [best] = candidates.toSorted((left, right) => compareHeaders(left.header, right.header));
  const hasDefiningColumn = ({ header, impliedValues }: MatchedSheet<Column>) =>
    definingColumns.some((column) => header.positions.has(column as Column) || impliedValues.has(column as Column));
  const hasSameShape = (sheet: MatchedSheet<Column>) => {
    if (hasDefiningColumn(best) && !hasDefiningColumn(sheet)) return false;
    const { positions } = sheet.header;
    const sharedCount = [...positions.keys()].filter((column) => best.header.positions.has(column)).length;
    return sharedCount >= Math.min(3, best.header.positions.size) || (sharedCount >= 2 && positions.size > 2);
  };
  const selected = complete.includes(best)
    ? candidates.filter((sheet) => sheet === best || hasSameShape(sheet))
    : [best];
  // The name of a lone sheet, such as "Staff", does not set its rows apart from any others.
  if (selected.length === 1)
    for (const column of best.impliedValues.keys()) if (!columns[column].required) best.impliedValues.delete(column);
  const unread = complete.filter((sheet) => !selected.includes(sheet));
  return { best, selected, unread, otherShapes: unread.filter((sheet) => included.includes(sheet)) };
}
