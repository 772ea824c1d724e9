import { describeRowIndices, findDataRows, type DataRows } from './data-rows.js';
import type { Cell, ColumnSpec, Header } from './header-finder.js';
import { parseClock } from './time-parser.js';
import type { Grid } from './workbook.reader.js';

/** The sheet whose rows are being resolved. */
interface SheetContext {
  grid: Grid;
  header: Header<string>;
  /** Indexed by position. */
  specs: (ColumnSpec | undefined)[];
  keyPositions: number[];
}

const isFilled = (cell: Cell | undefined) => String(cell ?? '').trim() !== '';
const listFilledPositions = (row: Cell[]) => [...row.keys()].filter((position) => isFilled(row[position]));

/**
 * Finds the data rows of `grid` and rewrites them in place to what a reader of the sheet sees: merged and continued
 * values are repeated, and hidden or struck-through ones are gone.
 */
export function resolveDisplayedRows(
  grid: Grid,
  header: Header<string>,
  columns: Record<string, ColumnSpec>,
  keyColumns: readonly string[] = [],
): DataRows & { continuationIndices: Set<number> } {
  const specs = header.meanings.map((meaning) => (meaning === null ? undefined : columns[meaning]));
  const keyPositions = keyColumns.flatMap((column) => header.positions.get(column) ?? []);
  const context = { grid, header, specs, keyPositions };
  joinCellsUnderMergedHeaders(context);
  const mergedKeyIndices = fillMergesDown(context);
  // Totals and headings are recognized before their merged cell is repeated across the row.
  const { indices, units, warnings } = findDataRows(grid.rows, header, grid.sourceName);
  fillMergesAcross(context);
  const struck = removeStruckCells(context, indices);
  const { continued, orphaned } = fillContinuationRows(context, indices, struck.rows, mergedKeyIndices);
  const hidden = [...(grid.hiddenRows?.keys() ?? [])].filter((index) => index > header.rowIndex);
  const describe = (rowIndices: Iterable<number>, singular: string, plural: string) =>
    describeRowIndices(grid.sourceName, [...rowIndices], singular, plural);
  return {
    indices: indices.filter((index) => !struck.rows.has(index) && !orphaned.has(index)),
    units,
    continuationIndices: continued.union(mergedKeyIndices),
    warnings: [
      ...warnings,
      ...describe(hidden, 'is hidden or filtered and was left out', 'are hidden or filtered and were left out'),
      ...describe(struck.rows, 'is struck through and was left out', 'are struck through and were left out'),
      ...describe(
        struck.partialRows,
        'has struck-through cells, read as blank',
        'have struck-through cells, read as blank',
      ),
      ...describe(continued, 'continues the row above', 'continue the rows above them'),
      ...describe(
        orphaned,
        'continues a row that was left out, and so was it',
        'continue rows that were left out, and so were they',
      ),
    ],
  };
}

/** Moves the cells under one merged header, such as a start and an end under "Monday", into its first column. */
function joinCellsUnderMergedHeaders({ grid, header, specs }: SheetContext): void {
  for (const { startRow, endRow, startCol, endCol } of grid.merges ?? []) {
    const spec = specs[startCol];
    const isInHeader = startRow <= header.rowIndex && endRow >= header.firstRowIndex;
    if (!isInHeader || !spec || endCol === startCol || header.cells.slice(startCol + 1, endCol + 1).some(Boolean))
      continue;
    for (const row of grid.rows.slice(header.rowIndex + 1)) {
      const values = row.slice(startCol, endCol + 1).filter(isFilled);
      if (values.length === 0) continue;
      const isRange = values.length === 2 && values.every((value) => parseClock(String(value)) !== null);
      row.fill('', startCol, endCol + 1);
      row[startCol] = values.length === 1 ? values[0] : values.join(isRange ? '-' : spec.many ? '; ' : ' ');
    }
  }
}

/** Returns the indices of the rows whose key is merged with the row above. */
function fillMergesDown({ grid, header, specs, keyPositions }: SheetContext): Set<number> {
  const mergedKeyIndices = new Set<number>();
  for (const { startRow, endRow, startCol } of grid.merges ?? []) {
    if (startRow <= header.rowIndex || specs[startCol]?.isAdditive) continue;
    const value = (grid.hiddenRows?.get(startRow) ?? grid.rows[startRow])?.[startCol];
    if (!isFilled(value)) continue;
    const isStruck = grid.struckCells?.get(startRow)?.has(startCol);
    for (let index = startRow + 1; index <= Math.min(endRow, grid.rows.length - 1); index++) {
      // A row with no value of its own only adds height to the row above.
      if (grid.rows[index].length === 0) continue;
      grid.rows[index][startCol] = value;
      if (isStruck) grid.struckCells?.getOrInsertComputed(index, () => new Set()).add(startCol);
      if (keyPositions.includes(startCol)) mergedKeyIndices.add(index);
    }
  }
  return mergedKeyIndices;
}

function fillMergesAcross({ grid, header, specs, keyPositions }: SheetContext): void {
  for (const { startRow, endRow, startCol, endCol } of grid.merges ?? []) {
    // A name that is merged over "First name" and "Last name" is still one name.
    if (startRow <= header.rowIndex || endCol === startCol || keyPositions.includes(startCol)) continue;
    for (const [offset, row] of grid.rows.slice(startRow, endRow + 1).entries()) {
      if (!isFilled(row[startCol]) || row.filter(isFilled).length < 2) continue;
      const struckPositions = grid.struckCells?.get(startRow + offset);
      for (let position = startCol + 1; position <= Math.min(endCol, specs.length - 1); position++) {
        if (!specs[position]) continue;
        row[position] = row[startCol];
        if (struckPositions?.has(startCol)) struckPositions.add(position);
      }
    }
  }
}

/** Returns the rows that are struck through as a whole, and the others in which struck cells were blanked. */
function removeStruckCells({ grid, specs, keyPositions }: SheetContext, indices: number[]) {
  const [rows, partialRows] = [new Set<number>(), new Set<number>()];
  const isKey = (position: number) =>
    keyPositions.includes(position) || (keyPositions.length === 0 && specs[position]?.required);
  for (const index of indices) {
    const positions = [...(grid.struckCells?.get(index) ?? [])];
    if (positions.length === 0) continue;
    const row = grid.rows[index];
    // An intact key beside many struck cells is a person whose shifts were crossed out.
    const hasIntactKey = keyPositions.some((position) => isFilled(row[position]));
    if (positions.some(isKey) || (!hasIntactKey && 2 * positions.length > row.filter(isFilled).length)) rows.add(index);
    else {
      for (const position of positions) row[position] = '';
      partialRows.add(index);
    }
  }
  return { rows, partialRows };
}

/** Completes each row that has no key and only adds to the row above, such as a second language, from that row. */
function fillContinuationRows(
  { grid, header, specs, keyPositions }: SheetContext,
  indices: number[],
  struckRows: Set<number>,
  mergedKeyIndices: Set<number>,
) {
  const [continued, orphaned] = [new Set<number>(), new Set<number>()];
  if (keyPositions.length === 0) return { continued, orphaned };
  const hasKey = (row: Cell[]) => keyPositions.some((position) => isFilled(row[position]));
  const firstKeyPosition = Math.min(...keyPositions);
  const dataIndices = new Set(indices);
  const isInheritable = (position: number) => !specs[position]?.isPerRow;
  for (const index of indices) {
    const row = grid.rows[index];
    if (mergedKeyIndices.has(index) && !struckRows.has(index - 1))
      for (const position of listFilledPositions(grid.rows[index - 1]))
        if (!isFilled(row[position]) && isInheritable(position)) row[position] = grid.rows[index - 1][position];
    if (hasKey(row) || index - 1 <= header.rowIndex) continue;
    const above = grid.hiddenRows?.get(index - 1) ?? grid.rows[index - 1];
    const positions = listFilledPositions(row);
    const [first] = positions;
    const isHeading =
      positions.length === 1 && !(first > firstKeyPosition && (specs[first]?.many || /\d/.test(String(row[first]))));
    const abovePositions = listFilledPositions(above);
    // A complete row without a key is more likely another record whose key was forgotten.
    const isPartial = abovePositions.some((position) => !keyPositions.includes(position) && !isFilled(row[position]));
    const isAboveRecord = hasKey(above) && abovePositions.length > 1;
    if (isHeading || !isAboveRecord || !(isPartial || positions.length === 1)) continue;
    const isOrphan = !dataIndices.has(index - 1) || struckRows.has(index - 1) || orphaned.has(index - 1);
    for (const position of abovePositions)
      if (!isFilled(row[position]) && isInheritable(position)) row[position] = above[position];
    if (!struckRows.has(index)) (isOrphan ? orphaned : continued).add(index);
  }
  return { continued, orphaned };
}
