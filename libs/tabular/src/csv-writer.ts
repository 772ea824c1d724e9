import { stringify } from 'csv-stringify/sync';

export type CsvValue = string | number | boolean | Date | null | undefined;

/** CSV that Excel opens as UTF-8, in which no cell runs as a formula. */
export function writeCsv(header: readonly string[] | null, rows: readonly (readonly CsvValue[])[]): string {
  return stringify(header ? [header, ...rows] : [...rows], {
    // Rows without a header continue a file.
    bom: header !== null,
    record_delimiter: 'windows',
    // Spreadsheets in other locales split on semicolons and tabs.
    quoted_match: /[;\t\r\n]/,
    cast: { string: escapeFormula, boolean: (value) => (value ? 'yes' : 'no'), date: (value) => value.toISOString() },
  });
}

// Apostrophes already in front count too, so that removing one always restores the text.
const FORMULA = /^'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;

/** Puts an apostrophe before text that a spreadsheet would run. */
export function escapeFormula(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function unescapeFormula(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}
