import { InputError } from '#input';
import { type ColumnSpec, type Header } from './header-finder.js';
import { toHeaderKey } from './header-words.js';

export function quoteAll(names: string[]): string {
  return names
    .slice(0, 20)
    .map((name) => JSON.stringify(name.slice(0, 40)))
    .join(', ');
}

export function createMissingColumnError(
  names: string[],
  { cells, positions, rowIndex }: Header<string>,
  sourceName: string,
): InputError {
  // A row that matches no column may be patient data, so it is not quoted.
  const found =
    positions.size > 0 ? `the header has ${quoteAll(cells.filter(Boolean))}` : 'the file needs a header row';
  return new InputError(`${sourceName}, row ${rowIndex + 1}: no column named ${quoteAll(names)}; ${found}`);
}

export function checkHeader<Column extends string>(
  header: Header<Column>,
  columns: Record<Column, ColumnSpec>,
  sourceName: string,
): void {
  const { cells, meanings, missing, positions, rowIndex } = header;
  if (missing.length > 0) {
    const { message } = createMissingColumnError(missing, header, sourceName);
    throw new InputError(`${message}. If it has another name, choose it: --column "Its Name=${missing[0]}"`);
  }
  const keys = cells.map(toHeaderKey);
  for (const [column, position] of positions) {
    const duplicateIndex = keys.findIndex(
      (key, index) => index !== position && (key === keys[position] || meanings[index] === column),
    );
    if (duplicateIndex < 0 || columns[column].many) continue;
    const reason =
      keys[duplicateIndex] === keys[position]
        ? `two columns are named "${cells[position]}"`
        : `"${cells[position]}" and "${cells[duplicateIndex]}" are given the same meaning; keep it for one`;
    throw new InputError(`${sourceName}, row ${rowIndex + 1}: ${reason}`);
  }
}
