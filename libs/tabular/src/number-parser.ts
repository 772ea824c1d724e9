export type DecimalMark = '.' | ',';

const PLAIN = /^-?\d+(?:\.\d{1,2}|\.\d{4,})?$/;
const CURRENCY = /US\$|USD|dollars?|[$€£]/gi;
const PER_UNIT = /\s*(?:\/|per )\s*(?:h|hr|hour|day|shift)\.?$/i;
const WRITTEN = {
  '.': /^(?:(?:\d+|[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?:[ '’]\d{3})+)(?:\.\d*)?|\.\d+)(?:e[+-]?\d{1,2})?$/i,
  ',': /^(?:(?:\d+|[1-9]\d{0,2}(?:\.\d{3})+|[1-9]\d{0,2}(?:[ '’]\d{3})+)(?:,\d+)?|,\d+)(?:e[+-]?\d{1,2})?$/i,
};

/** Reads `45`, `$1,200.00`, `45,5 €` or `(12)`. Only a value like `1,200` depends on `mark`. */
export function parseDecimal(text: string, mark: DecimalMark = '.'): number | null {
  if (PLAIN.test(text)) return Number(text);
  return parseWithMark(text, mark) ?? parseWithMark(text, mark === '.' ? ',' : '.');
}

/** The decimal mark that a value proves, `either` for one like `1,200`, and null if it has no mark or is no number. */
export function detectDecimalMark(text: string): DecimalMark | 'either' | null {
  if (!/[.,]/.test(text)) return null;
  const [byPoint, byComma] = [parseWithMark(text, '.'), parseWithMark(text, ',')];
  if (byPoint === null) return byComma === null ? null : ',';
  return byComma === null ? '.' : 'either';
}

function parseWithMark(text: string, mark: DecimalMark): number | null {
  const bare = text.normalize('NFKC').replace(PER_UNIT, '').replace(CURRENCY, '').replace(/[−–]/g, '-').trim();
  const negative = /^-(.*)$|^(.*)-$|^\((.*)\)$/.exec(bare);
  const digits = (negative ? (negative[1] ?? negative[2] ?? negative[3]) : bare.replace(/^\+/, '')).trim();
  if (!WRITTEN[mark].test(digits)) return null;
  const value = Number(digits.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '').replace(',', '.'));
  if (!Number.isFinite(value)) return null;
  return negative ? 0 - value : value;
}
