// How people write values by hand. Each reader gives undefined for what it cannot read.

export const normalizeKey = (text: string): string => text.toLowerCase().replace(/[\s_\p{Pd}]/gu, '');

export function readNumber(input: unknown): number | undefined {
  if (typeof input !== 'string') return typeof input === 'number' ? input : undefined;
  const bare = input.trim().replace(/^(?:US)?\$\s*|\s*(?:\$|USD)$/i, '');
  if (/^[1-9]\d{0,2}(,\d{3})+(\.\d+)?$/.test(bare)) return Number(bare.replaceAll(',', ''));
  return /^[-+]?(\d+([.,]\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(bare) ? Number(bare.replace(',', '.')) : undefined;
}

export function readText(input: unknown): string | undefined {
  const text = typeof input === 'string' || typeof input === 'number' ? String(input).trim() : '';
  return text === '' ? undefined : text.normalize();
}

export function readFlag(input: unknown): boolean | undefined {
  if (typeof input === 'boolean') return input;
  const word = readText(input)?.toLowerCase() ?? '';
  if (['true', 'yes', 'y', '1'].includes(word)) return true;
  return ['false', 'no', 'n', '0'].includes(word) ? false : undefined;
}

export function readDate(input: unknown): string | undefined {
  const text = typeof input === 'string' ? input.trim() : '';
  const parts = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)(?:[T ]00:00(?::00(?:\.0+)?)?Z?)?$/.exec(text);
  const date = parts ? `${parts[1]}-${parts[2].padStart(2, '0')}-${parts[3].padStart(2, '0')}` : '';
  const instant = new Date(`${date}T00:00:00Z`);
  return !Number.isNaN(instant.getTime()) && instant.toISOString().slice(0, 10) === date ? date : undefined;
}

/** What to say of a name that is none of these. */
export function formatSuggestion(input: string, names: string[]): string {
  const listBigrams = (text: string) =>
    Array.from(normalizeKey(text).slice(1), (_, index) => normalizeKey(text).slice(index, index + 2));
  const inputBigrams = listBigrams(input.slice(0, 40));
  const computeSimilarity = (name: string) =>
    (2 * listBigrams(name).filter((pair) => inputBigrams.includes(pair)).length) /
    (inputBigrams.length + listBigrams(name).length);
  const [nearest] = names.toSorted((left, right) => computeSimilarity(right) - computeSimilarity(left));
  return computeSimilarity(nearest) >= 0.6 ? `did you mean ${nearest}?` : `expected one of ${names.join(', ')}`;
}
