/** Building a formatter costs far more than using one. */
const numberFormats = new Map<string, Intl.NumberFormat>();

function formatNumber(value: number, style: 'currency' | 'percent', fractionDigits: number): string {
  const key = `${style}/${fractionDigits}`;
  const digits = { minimumFractionDigits: fractionDigits, maximumFractionDigits: fractionDigits };
  const format =
    numberFormats.get(key) ??
    new Intl.NumberFormat('en-US', { style, currency: 'USD', signDisplay: 'negative', ...digits });
  numberFormats.set(key, format);
  return format.format(value).replace('-', '−');
}

/** Formats `amount` as `$1,234.50`. With `fractionDigits` set to `auto`, a whole amount has no cents. */
export function formatDollars(amount: number, fractionDigits: 0 | 2 | 'auto' = 2): string {
  const isWhole = Math.round(amount * 100) % 100 === 0;
  const digitCount = fractionDigits === 'auto' ? (isWhole ? 0 : 2) : fractionDigits;
  return formatNumber(amount, 'currency', digitCount);
}

/** Formats a `fraction` such as 0.125 as `13%`, or as `12.5%` with one fraction digit. */
export function formatPercent(fraction: number, fractionDigits = 0): string {
  return formatNumber(fraction, 'percent', fractionDigits);
}

/** Formats `count` with its noun, as in `1 visit` or `1,200 visits`. */
export function pluralize(count: number, singular: string, plural = `${singular}s`): string {
  return `${count.toLocaleString('en-US')} ${count === 1 ? singular : plural}`;
}

export function roundToCents(amount: number): number {
  return Math.round(amount * 100) / 100;
}

export function sumBy<Item>(items: Item[], getValue: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + getValue(item), 0);
}
