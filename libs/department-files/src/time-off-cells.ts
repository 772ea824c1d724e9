import { InputError } from '#input';
import { type DateOrder, parseDateTime, stripWeekday } from '#tabular';
import type { RosterColumn } from './roster-columns.js';
import type { CellReader, RosterDraft, RosterRow } from './roster-draft.js';

const DAY_AND_MONTH = /(?<![\d/.-])(\d{1,2})([/.-])(\d{1,2})\2\d{2,4}|(?<=-)(\d{1,2})\/(\d{1,2})\//g;
const THROUGH = /\s+(?:to|through|thru|until|-)\s+|\s*(?:–|—|\.\.)\s*|(?<=\/\d+)-|(?<=\d{4}-\d\d-\d\d)[-/]/i;
const AMERICAN = /\$|\d ?[ap]\.?m\b|^\(\d{3}\)|^\d{3}-\d{3}-\d{4}$/i;

/** Infers the date order from unambiguous dates, or guesses month first from dollars, AM/PM or US phone numbers. */
export function inferDateOrder(rows: RosterRow[]): { order: DateOrder | null; isGuess: boolean } {
  const texts = rows.flatMap((row) => [
    row.peekText('timeOff'),
    row.peekText('credentials'),
    ...row.splitByColumn('credentialExpirations').map((cell) => cell.peekText('credentialExpirations')),
  ]);
  const matches = texts.flatMap((text) => [...text.matchAll(DAY_AND_MONTH)]);
  const monthFirstMargin = matches.reduce(
    (sum, match) => sum + Number(Number(match[3] ?? match[5]) > 12) - Number(Number(match[1] ?? match[4]) > 12),
    0,
  );
  if (monthFirstMargin !== 0) return { order: monthFirstMargin > 0 ? 'mdy' : 'dmy', isGuess: false };
  if (matches.some((match) => match[2] === '.')) return { order: 'dmy', isGuess: false };
  const hintColumns = ['perHour', 'fixedCost', 'overtimePerHour', 'weeklyHours', 'from', 'to', 'phone'] as const;
  const isAmerican = rows.some((row) => hintColumns.some((column) => AMERICAN.test(row.peekText(column))));
  return { order: isAmerican ? 'mdy' : null, isGuess: true };
}

/** Parses one date among the text of `column` in `row`. */
export type DateParser = (draft: RosterDraft, row: RosterRow, column: RosterColumn, text: string) => string;

export function createDateParser(
  { order, isGuess }: ReturnType<typeof inferDateOrder>,
  sourceName: string,
): DateParser {
  return (draft, row, column, written) => {
    const text = stripWeekday(written.trim());
    const [monthFirst, dayFirst] = [parseDateTime(text, 'mdy')?.date, parseDateTime(text, 'dmy')?.date];
    const date = order === 'dmy' ? dayFirst : monthFirst;
    const example =
      column === 'timeOff' ? 'dates such as "2027-03-01 to 2027-03-05; 2027-04-02"' : 'a date such as 2027-03-31';
    if (!date) throw row.createError(column, `is not ${example}`);
    if (!isGuess || !dayFirst || monthFirst === dayFirst) return date;
    if (order === null) {
      const reason =
        'could be month first or day first, and no date in the file settles it; write the dates as YYYY-MM-DD or state the order';
      throw new InputError(`${sourceName}, row ${row.number}, column "${row.getHeader(column)}": "${text}" ${reason}`);
    }
    draft.warnInterpretation(column, text, `${date}, with the month first`, row.getHeader(column));
    return date;
  };
}

export function createTimeOffReader(parseDate: DateParser): CellReader {
  return (draft, column) => {
    const { row } = draft;
    // The comma in "March 1, 2027" is not a separator.
    const ranges = row.readValue(column) === '' ? [] : row.readText(column).split(/[;|\n]|,(?! ?\d{4}(?![-/.\d]))/);
    return ranges
      .filter((range) => range.trim() !== '')
      .map((range) => {
        const ends = range.split(THROUGH).map((text) => parseDate(draft, row, column, text));
        if (ends.length > 2) throw row.createError(column, 'has a range with more than two ends');
        return { from: ends[0], to: ends[ends.length - 1] };
      });
  };
}
