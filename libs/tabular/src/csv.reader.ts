import Papa from 'papaparse';
import { InputError } from '#input';
import { compareHeaders, type Header, MAX_HEADER_SEARCH_ROWS } from './header-finder.js';

const SEPARATORS = [',', ';', '\t', '|'];
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t ]*(?:\r\n|\r|\n)/i;
const HEAD_CHARACTERS = 64 * 1024;
const SHEET_ROWS = 1_048_576;

/** Matches each quoted cell, with any text around its quotes, and each line ending outside quotes. */
function matchTokens(text: string, separator: string) {
  const boundary = String.raw`${RegExp.escape(separator)}\r\n`;
  const quotedCell = `(?<![^${boundary}])( *)"([^"]*(?:""[^"]*)*)"(?!")([^${boundary}]*)`;
  return text.matchAll(new RegExp(String.raw`${quotedCell}|\r\n?|\n`, 'g'));
}

/**
 * Rewrites what spreadsheets accept and Papa Parse does not: mixed line endings, spaces before an opening quote, and
 * text after a closing quote. It would extend `"Bob" Smith` to the next quote, across rows.
 */
function normalizeCsv(text: string, separator: string): string {
  let normalized = '';
  let copiedLength = 0;
  for (const { 0: token, 1: padding, 2: content, 3: suffix, index } of matchTokens(text, separator)) {
    if (token === '\n' || (padding === '' && suffix === '')) continue;
    const replacement = content === undefined ? '\n' : `"${content}${suffix.replaceAll('"', '""')}"`;
    normalized += text.slice(copiedLength, index) + replacement;
    copiedLength = index + token.length;
  }
  return normalized + text.slice(copiedLength);
}

/** Uses Papa Parse because csv-parse builds an error object for each ragged row: 6 s for 300,000 rows under a title. */
function parseCsv(text: string, separator: string): { rows: string[][]; hasUnclosedQuote: boolean } {
  const { data, errors } = Papa.parse<string[]>(normalizeCsv(text, separator), { delimiter: separator, newline: '\n' });
  const unclosed = errors.find(({ type }) => type === 'Quotes');
  return { rows: data.slice(0, unclosed?.row), hasUnclosedQuote: unclosed !== undefined };
}

/** Counts rows without parsing them, because the parsed rows of a file take many times its size in memory. */
function isOverRowLimit(text: string, separator: string, maxFilledRows: number): boolean {
  // Allows for the blank line after every row that some Windows programs write, and for a sheet's empty rows.
  const maxLines = 2 * maxFilledRows + SHEET_ROWS;
  const filledRow = new RegExp(String.raw`[^ ${RegExp.escape(separator)}]`);
  let [lineCount, filledRowCount, rowStart] = [0, 0, 0];
  for (const { 0: token, 2: content, index } of matchTokens(text, separator)) {
    if (content !== undefined) continue;
    if (filledRow.test(text.slice(rowStart, index))) filledRowCount++;
    if (++lineCount > maxLines || filledRowCount > maxFilledRows) return true;
    rowStart = index + token.length;
  }
  return false;
}

/** Splits `content` into rows, on the separator that gives the best header. */
export function readCsv<Column extends string>(
  content: string,
  sourceName: string,
  findHeaderRow: (rows: string[][]) => Header<Column> | undefined,
  { maxRows, headOnly }: { maxRows: number; headOnly: boolean },
): { rows: string[][]; separator: string } {
  const declared = SEPARATOR_LINE.exec(content);
  const text = content.slice(declared?.[0].length ?? 0);
  const candidates = (declared ? [declared[1]] : SEPARATORS).flatMap((separator) => {
    const rows = parseCsv(text.slice(0, HEAD_CHARACTERS), separator).rows.slice(0, 2 * MAX_HEADER_SEARCH_ROWS);
    const header = findHeaderRow(rows);
    return header ? [{ separator, header, rows }] : [];
  });
  candidates.sort(
    (left, right) => compareHeaders(left.header, right.header) || right.header.cells.length - left.header.cells.length,
  );
  const { separator = ',', rows: head = [], header } = candidates.at(0) ?? {};
  if (headOnly) return { rows: head, separator };

  if (isOverRowLimit(text, separator, maxRows + (header?.rowIndex ?? 0) + 1))
    throw createRowLimitError(sourceName, maxRows);
  const { rows, hasUnclosedQuote } = parseCsv(text, separator);
  if (hasUnclosedQuote) throw new InputError(`${sourceName}, row ${rows.length + 1}: a quotation mark is never closed`);
  return { rows, separator };
}

export function createRowLimitError(sourceName: string, maxRows: number): InputError {
  return new InputError(`${sourceName}: more than the limit of ${maxRows} rows; split it into several files`);
}
