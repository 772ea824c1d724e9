import { InputError } from '#input';
import { type ColumnChoice, type ColumnSpec, type Header } from './header-finder.js';
import { toHeaderKey, normalizeWords } from './header-words.js';

export const IGNORED_COLUMN = 'ignore';

/** The mapping of one header to a column. */
export interface ColumnMapping {
  header: string;
  /** As `--column` takes it. Null: the column is not read. */
  meaning: string | null;
  label: string | null;
  /** True if a user chose the meaning, in this import or an earlier one. */
  chosen: boolean;
}

export interface ColumnOptions {
  /** Header and meaning. The meaning is any name of a column, or `ignore`. */
  columns?: Record<string, string>;
  /** Choices from earlier imports. Headers that this file lacks are ignored. */
  rememberedColumns?: Record<string, string>;
}

/** `per_hour` for the key `perHour`. */
export function toMeaningName(column: string): string {
  return normalizeWords(column).replaceAll(' ', '_');
}

export function listColumnMeanings(columns: Record<string, ColumnSpec>): { meaning: string; label: string }[] {
  return Object.entries(columns).map(([key, { label }]) => ({
    meaning: toMeaningName(key),
    label: label ?? normalizeWords(key),
  }));
}

function findColumnByName<Column extends string>(name: string, columns: Record<Column, ColumnSpec>) {
  const nameKey = toHeaderKey(name);
  if (nameKey === IGNORED_COLUMN) return null;
  const keys = Object.keys(columns) as Column[];
  const listAliases = (key: Column) => [columns[key].label ?? key, ...(columns[key].aliases ?? [])];
  return (
    keys.find((key) => toHeaderKey(key) === nameKey) ??
    keys.find((key) => listAliases(key).map(toHeaderKey).includes(nameKey))
  );
}

/** Later choices override earlier ones. `meaning=Header` is accepted if `Header=meaning` names no meaning. */
export function resolveChoices<Column extends string>(
  columns: Record<Column, ColumnSpec>,
  options: ColumnOptions,
): { given: ColumnChoice<Column>[]; all: ColumnChoice<Column>[] } {
  const explicitChoices = Object.entries(options.columns ?? {}).map(([left, right]) => {
    const [meaning, reversed] = [findColumnByName(right, columns), findColumnByName(left, columns)];
    if (meaning !== undefined) return { header: left, meaning };
    if (reversed !== undefined) return { header: right, meaning: reversed };
    const validMeanings = listColumnMeanings(columns).map((entry) => entry.meaning);
    throw new InputError(
      `"${right}" is not a meaning that a column can have; use ${validMeanings.join(', ')} or ${IGNORED_COLUMN}`,
    );
  });
  const remembered = Object.entries(options.rememberedColumns ?? {}).flatMap(([header, name]) => {
    const meaning = findColumnByName(name, columns);
    const isOverruled =
      meaning && !columns[meaning].many && explicitChoices.some((choice) => choice.meaning === meaning);
    return meaning === undefined || isOverruled ? [] : [{ header, meaning }];
  });
  return { given: explicitChoices, all: [...remembered, ...explicitChoices] };
}

export function toColumnMappings<Column extends string>(
  { cells, meanings }: Header<Column>,
  columns: Record<Column, ColumnSpec>,
  choices: ColumnChoice<Column>[],
): ColumnMapping[] {
  const chosen = new Set(choices.map(({ header }) => toHeaderKey(header)));
  return cells.flatMap((header, position) => {
    const column = meanings[position];
    if (header === '') return [];
    const label = column && (columns[column].label ?? normalizeWords(column));
    return [{ header, meaning: column && toMeaningName(column), label, chosen: chosen.has(toHeaderKey(header)) }];
  });
}
