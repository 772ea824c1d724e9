import { InvalidArgumentError, Option } from 'commander';
import type { ColumnMapping } from '#tabular';
import { formatTable } from '../output.js';

/** Creates a repeatable `header=meaning` option, parsed into a record. */
export function createColumnOption(flag = '--column', file = ''): Option {
  return new Option(
    `${flag} <header=meaning>`,
    `${file}say what a column holds, as "Tongue=language" or "Notes=ignore"; repeat for more`,
  ).argParser((text, previous: Record<string, string> | undefined) => {
    const [, header, meaning] = /^(.+)=([^=]+)$/.exec(text) ?? [];
    if (!header) throw new InvalidArgumentError('Expected a header and its meaning, as "Tongue=language".');
    return { ...previous, [header.trim()]: meaning.trim() };
  });
}

export function describeColumns(columns: ColumnMapping[]): string {
  const rows = columns.map(({ header, label, chosen }) => [
    header,
    `${label ?? '(ignored)'}${chosen ? ', as chosen' : ''}`,
  ]);
  return formatTable(['Column', 'Read as'], rows);
}
