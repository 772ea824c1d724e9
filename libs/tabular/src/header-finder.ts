import { expandWeekdayInitials, joinHeaderRows } from './header-labels.js';
import { stripNotes, toHeaderKey } from './header-words.js';

/** Text, or a number that a workbook stored as one. */
export type Cell = string | number;

export interface ColumnSpec {
  /** The display name. */
  label?: string;
  /** Other headers for the column besides its key, best first. Case, spaces and punctuation do not matter. */
  aliases?: readonly string[];
  /** Tried last, on a header's lower-case words without any note in brackets. */
  pattern?: RegExp;
  /** Disambiguates a header: it matches only if at least half of the sampled values pass. */
  holds?: (text: string, header: string) => boolean;
  /** Fallback for a header that is still unmatched, given its words and sampled values. */
  resembles?: (words: string, values: string[]) => boolean;
  /** Like `resembles`, but tried only if nothing else matched the column, so that it adds no second match to `many`. */
  fallback?: (words: string, values: string[]) => boolean;
  /** Several of a file's columns may fill it, as "Language 1" and "Language 2" do. */
  many?: boolean;
  required?: boolean;
  /** Returns the positions of headers that would be mistaken for this column, and so stay unmatched. */
  listFalseMatches?: (headers: string[], sampleValues: (position: number) => string[]) => number[];
  /** An amount that is summed, so a cell merged over several rows counts in the first only. */
  isAdditive?: boolean;
  /** Describes one row only, so a blank in a continuation row does not take the value above. */
  isPerRow?: boolean;
  /** Returns the value for every row of a sheet that lacks the column, given the sheet's name and title lines. */
  fromSheet?: (sheetName: string, title: string[]) => string | null;
}

/** A user's mapping of `header` to a column, or to null to ignore it. */
export interface ColumnChoice<Column extends string = string> {
  header: string;
  meaning: Column | null;
}

export interface Header<Column extends string> {
  firstRowIndex: number;
  /** The index of the header's last row. */
  rowIndex: number;
  cells: string[];
  /** The matched column of each cell. */
  meanings: (Column | null)[];
  /** The cell index of each matched column's best match. */
  positions: Map<Column, number>;
  missing: Column[];
}

export const MAX_HEADER_SEARCH_ROWS = 50;
const SAMPLE_ROW_COUNT = 30;

/** Returns the row, among the first `MAX_HEADER_SEARCH_ROWS`, that matches the most columns. */
export function findHeader<Column extends string>(
  rows: readonly Cell[][],
  columns: Record<Column, ColumnSpec>,
  choices: readonly ColumnChoice<Column>[] = [],
): Header<Column> | undefined {
  const names = new Map(
    (Object.keys(columns) as Column[]).map((key) => [key, [key, ...(columns[key].aliases ?? [])].map(toHeaderKey)]),
  );
  const chosen = new Map(choices.map(({ header, meaning }) => [toHeaderKey(header), meaning]));
  const context: MatchContext<Column> = { columns, names, chosen, patternMatches: new Map() };
  let best: Header<Column> | undefined;
  for (const [rowIndex, row] of rows.slice(0, MAX_HEADER_SEARCH_ROWS).entries()) {
    const cells = toHeaderCells(row);
    // A row matches at most one column per filled cell, so most data rows cannot beat a complete header.
    const maxMatchCount = chosen.has('') ? cells.length : cells.filter(Boolean).length;
    const isBeaten = best?.missing.length === 0 && best.positions.size >= maxMatchCount;
    if (isBeaten || !cells.some(Boolean)) continue;
    const header = matchRow(cells, rows, rowIndex, context);
    if (!best || compareHeaders(header, best) < 0) best = header;
  }
  if (!best) return undefined;
  const findColumn = (text: string) => {
    const words = stripNotes(text);
    const keys = [toHeaderKey(text), words.replaceAll(' ', '')];
    if (chosen.has(keys[0])) return {};
    const match = [...names].find(
      ([column, aliases]) =>
        keys.some((key) => aliases.includes(key)) || (words !== '' && columns[column].pattern?.test(words)),
    );
    return match && columns[match[0]];
  };
  const joined = [best.rowIndex + 1, best.rowIndex].flatMap((lowerIndex) => {
    const [upper, lower] = [lowerIndex - 1, lowerIndex].map((index) => toHeaderCells(rows[index] ?? []));
    const cells = joinHeaderRows(upper, lower, findColumn, lowerIndex === best.rowIndex);
    return cells ? [{ ...matchRow(cells, rows, lowerIndex, context), firstRowIndex: lowerIndex - 1 }] : [];
  });
  // Counts cells rather than columns: seven weekdays become one column of dates when they are joined with their dates.
  const countMatches = ({ meanings }: Header<Column>) => meanings.filter(Boolean).length;
  return [...joined, best].sort(
    (left, right) => left.missing.length - right.missing.length || countMatches(right) - countMatches(left),
  )[0];
}

function toHeaderCells(row: Cell[]): string[] {
  return expandWeekdayInitials(row.map((cell) => String(cell).trim()));
}

/** Sorts the better header first. */
export function compareHeaders<Column extends string>(left: Header<Column>, right: Header<Column>): number {
  const getWidth = ({ cells, positions }: Header<Column>): number =>
    positions.size > 0 ? 0 : Math.min(cells.filter(Boolean).length, 3);
  return (
    left.missing.length - right.missing.length ||
    right.positions.size - left.positions.size ||
    getWidth(right) - getWidth(left)
  );
}

interface MatchContext<Column extends string> {
  columns: Record<Column, ColumnSpec>;
  names: Map<Column, string[]>;
  chosen: Map<string, Column | null>;
  /** The columns whose pattern matches a cell's words. Data rows repeat the same few values. */
  patternMatches: Map<string, Column[]>;
}

function matchRow<Column extends string>(
  cells: string[],
  rows: readonly Cell[][],
  rowIndex: number,
  { columns, names, chosen, patternMatches }: MatchContext<Column>,
): Header<Column> {
  const fullKeys = cells.map(toHeaderKey);
  const words = cells.map(stripNotes);
  const shortKeys = words.map((text) => text.replaceAll(' ', ''));
  const meanings = new Map<number, Column | null>();
  const positions = new Map<Column, number>();
  const assignColumn = (position: number, column: Column | null) => {
    meanings.set(position, column);
    if (column !== null && !positions.has(column)) positions.set(column, position);
  };
  const sampleRows: Cell[][] = [];
  for (let index = rowIndex + 1; index < rows.length && sampleRows.length < SAMPLE_ROW_COUNT; index++)
    if (rows[index].length > 0) sampleRows.push(rows[index]);
  const samplesByPosition = new Map<number, string[]>();
  const sampleValues = (position: number) =>
    samplesByPosition.getOrInsertComputed(position, () =>
      sampleRows
        .map((row) => String(row[position] ?? '').trim())
        .filter((text) => /[\p{L}\p{N}]/u.test(text) && !/^(?:#?n\/?a|null|nan)$/i.test(text)),
    );
  const hasValidValues = (position: number, { holds, required }: ColumnSpec) => {
    if (!holds) return true;
    const values = sampleValues(position);
    return values.length === 0
      ? !required
      : 2 * values.filter((text) => holds(text, cells[position])).length >= values.length;
  };
  const findPositions = (test: (position: number) => boolean) => [...cells.keys()].filter(test);
  const matchByName = (keys: string[]) => {
    const positionsByKey = Map.groupBy(keys.keys(), (index) => keys[index]);
    return (column: Column) => (names.get(column) ?? []).flatMap((name) => positionsByKey.get(name) ?? []);
  };
  const patternColumns = words.map((text) =>
    patternMatches.getOrInsertComputed(text, () =>
      [...names.keys()].filter((column) => text !== '' && columns[column].pattern?.test(text)),
    ),
  );
  const matchByPattern = (column: Column) =>
    columns[column].pattern ? findPositions((index) => patternColumns[index].includes(column)) : [];

  // Requires two matches by name, so that a title or data row cannot become the header by its values alone.
  const matchByValues = (test: 'resembles' | 'fallback') => (column: Column) =>
    !columns[column][test] || meanings.size < 2 || (test === 'fallback' && positions.has(column))
      ? []
      : findPositions(
          (index) => words[index] !== '' && columns[column][test]?.(words[index], sampleValues(index)) === true,
        );

  fullKeys.forEach((key, position) => chosen.has(key) && assignColumn(position, chosen.get(key) ?? null));
  for (const column of names.keys()) {
    for (const position of columns[column].listFalseMatches?.(words, sampleValues) ?? [])
      if (!meanings.has(position)) assignColumn(position, null);
  }
  for (const findCandidates of [
    matchByName(fullKeys),
    matchByName(shortKeys),
    matchByPattern,
    matchByValues('resembles'),
    matchByValues('fallback'),
  ]) {
    for (const column of names.keys()) {
      for (const position of findCandidates(column)) {
        const isAvailable = !meanings.has(position) && (columns[column].many || !positions.has(column));
        if (isAvailable && hasValidValues(position, columns[column])) assignColumn(position, column);
      }
    }
  }
  // Matches a required column by name even if its values are invalid, so that the error reports the values.
  const listMissingColumns = () =>
    [...names.keys()].filter((column) => columns[column].required && !positions.has(column));
  for (const column of listMissingColumns()) {
    const position = matchByName(shortKeys)(column).find(
      (index) => !chosen.has(fullKeys[index]) && meanings.get(index) !== null,
    );
    if (position === undefined) continue;
    for (const [matchedColumn, index] of positions) if (index === position) positions.delete(matchedColumn);
    assignColumn(position, column);
  }
  return {
    firstRowIndex: rowIndex,
    rowIndex,
    cells,
    meanings: cells.map((_, index) => meanings.get(index) ?? null),
    positions,
    missing: listMissingColumns(),
  };
}
