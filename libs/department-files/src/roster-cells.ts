import { readLanguages } from './language-cells.js';
import type { CellReader, RosterRow } from './roster-draft.js';
import type { RosterColumn } from './roster-columns.js';
import { parseTimeRange } from './time-range.js';

export const VACANCY =
  /^\W*(?:vacant|vacancy|open|unfilled|tb[adh]|to be hired)(?: position)?(?:\W*|\W+\d+\W*| ?\(.*\))$/i;

const readText: CellReader = ({ row }, column) => row.readValue(column).replace(/\s+/g, ' ') || undefined;

function createEnumReader(spellings: Record<string, RegExp>): CellReader {
  return ({ row }, column) => {
    const written = row.readText(column).replace(/[^\p{L}]/gu, '');
    if (row.readValue(column) === '') return undefined;
    const choice = Object.keys(spellings).find((name) => spellings[name].test(written));
    if (!choice) throw row.createError(column, `is not one of ${Object.keys(spellings).join(', ')}`);
    return choice;
  };
}

export function readFullName(row: RosterRow): string {
  const [name, first, last] = (['name', 'firstName', 'lastName'] as const).map((column) => row.readText(column));
  // Beside a surname, "Name" is the first name.
  const fullName = name && (!last || name.includes(last)) ? name : `${first || name} ${last}`;
  return fullName.normalize('NFC').replace(/\s+/g, ' ').trim();
}

/** A spreadsheet drops the plus sign and may add `.0`. Ten digits are a North American number. */
const readPhone: CellReader = (draft, column) => {
  const cell = draft.row.readValue(column);
  if (/^(?:x|ext|pager|pgr|vocera)\D*(?:\d\D?){0,6}$/i.test(cell)) {
    draft.addWarning(
      `"${draft.row.getHeader(column)}": an extension or a pager takes no text message, and is left out`,
    );
    return undefined;
  }
  const [first] = cell.split(/(?<=\d{4})\s*(?:[/;]|, |\bor\b|\(?(?:x|ext|[a-z]{4}))/i);
  if (first !== cell)
    draft.addWarning(`"${draft.row.getHeader(column)}": only the first number is kept, without an extension`);
  const [, decimals, exponent] = /^\d\.(\d+)e\+?(\d+)$/i.exec(first) ?? [];
  const written = decimals?.length === Number(exponent) ? String(Number(first)) : first;
  if (/\de\+?\d+$/i.test(written)) {
    throw draft.row.createError(
      column,
      'has lost its last digits in the spreadsheet; format the column as text and type it again',
    );
  }
  const digits = written.replace(/^(\+?\d{10,})[.,]0+$/, '$1').replace(/[\s()./-]/g, '');
  if (/^1?[2-9]\d{9}$/.test(digits)) return `+1${digits.slice(-10)}`;
  if (!/^[2-9]\d{10,14}$/.test(digits)) return digits.replace(/^00/, '+') || undefined;
  draft.addWarning(
    `"${draft.row.getHeader(column)}": a number of more than ten digits is taken to start with its country code`,
  );
  return `+${digits}`;
};

const readQuietHours: CellReader = ({ row }, column) => {
  if (row.readValue(column) === '') return undefined;
  const hours = parseTimeRange(row.readText(column));
  if (!hours) throw row.createError(column, 'is not hours such as 21:00-07:00');
  return hours;
};

export const PERSON_CELL_READERS = {
  languages: readLanguages,
  gender: createEnumReader({
    female: /^(f|female|w|woman)$/i,
    male: /^(m|male|man)$/i,
    other: /^(x|o|other|nonbinary)$/i,
  }),
  email: readText,
  phone: readPhone,
  webhookUrl: readText,
  channel: createEnumReader({ email: /^e?mail$/i, sms: /^(sms|text)$/i, webhook: /^webhook$/i }),
  quietHours: readQuietHours,
} satisfies Partial<Record<RosterColumn, CellReader>>;
