import { normalizeWords, parseDateTime, type SheetTable, stripWeekday } from '#tabular';
import type { HistoryColumn } from './history/history-columns.js';

type Rows = (string | number)[][];

const MONTH_NAME = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:[a-z]*(?:ary|ber)|ch|il|e|y|ust|t)?';
const MONTH = new RegExp(
  String.raw`^(?:${MONTH_NAME}\.?(?:[ ,'/-]+(?:\d{4}|\d\d))?|\d{4}[/-](?:\d\d?|${MONTH_NAME})|\d\d?[/-]\d{4}|(?:fy ?\d+ )?q[1-4](?: \d{4})?)$`,
  'i',
);
const PERIOD_HEADER = /\b(?:month|week|quarter|period|mm yy+|yy+ mm)\b/;
const AGGREGATE_HEADER =
  /^(?:(?:sum|count|number) of |total )?(?:calls|sessions|encounters|visits)$|^(?:sum|count) of |^row labels$/;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day|r?s|r)?\b/i;
const SHIFT_CODE = /^(?:off|pto|vac\w*|yes|leave|sick|holiday|on call|days?|eve\w*|nights?)$/i;
const PERSON_HEADER = /\b(?:name|employee|interpreter|staff|id)\b/;
const MIN_CALENDAR_DAYS = 5;
const MAX_SESSION_MINUTES = 720;

export const TOTALS_MESSAGE =
  'this is a report of totals, and has no row for each session. Export the call or session detail instead, with a ' +
  'date, a time and a language in every row';

const toTexts = (row: Rows[number]) => row.map((cell) => String(cell).trim());
const isDate = (text: string) => /\D/.test(text) && parseDateTime(stripWeekday(text), 'mdy') !== null;

/** True if days head the columns, and the cells under them name people or tasks rather than hours. */
function isCalendar(rows: Rows): boolean {
  const isDay = (text: string) => WEEKDAY.test(text) || isDate(text);
  const headerIndex = rows.findIndex((row) => toTexts(row).filter(isDay).length >= MIN_CALENDAR_DAYS);
  if (headerIndex < 0) return false;
  const header = toTexts(rows[headerIndex]);
  if (header.some((text) => PERSON_HEADER.test(normalizeWords(text)))) return false;
  const entries = rows
    .slice(headerIndex + 1)
    .flatMap((row) => toTexts(row).filter((text, position) => isDay(header[position] ?? '') && !/^\d{0,2}$/.test(text)))
    .filter((text) => !isDay(text));
  return 2 * entries.filter((text) => /\p{L}{3}/u.test(text) && !SHIFT_CODE.test(text)).length > entries.length;
}

function isTotalsReport(rows: Rows): boolean {
  const isTotalsHeader = (texts: string[]) => {
    const headers = texts.filter(Boolean).map(normalizeWords);
    const hasDetail = headers.some((words) => /\b(?:date|time|when)\b/.test(words) && !PERIOD_HEADER.test(words));
    const hasAggregate = headers.some(
      (words) => AGGREGATE_HEADER.test(words) || /^(?:\w+ )?(?:month|week|quarter)(?: of)?$/.test(words),
    );
    return headers.length >= 2 && !hasDetail && (hasAggregate || texts.filter((text) => MONTH.test(text)).length >= 3);
  };
  const texts = rows.map(toTexts);
  // Many different dates mean a row for each session, under a header that was not recognized.
  const dayCount = new Set(texts.flat().filter((text) => isDate(text) && !text.endsWith('-01'))).size;
  const monthCount = texts.filter((row) => row.some((text) => MONTH.test(text))).length;
  return dayCount <= 2
    ? texts.some(isTotalsHeader) || 2 * monthCount > rows.length
    : texts.some((row) => row.some((text) => /^week\b/i.test(text)) && isTotalsHeader(row));
}

export function diagnoseRosterLayout(rows: Rows): string | null {
  return isCalendar(rows)
    ? 'this is a calendar, with names inside the days. Export the schedule as a list with one row for each shift, or ' +
        'as a grid with one row for each person'
    : null;
}

export function diagnoseLogLayout(rows: Rows): string | null {
  if (isCalendar(rows))
    return 'this is a calendar, with sessions inside the days. Export a list with one row for each session instead';
  return isTotalsReport(rows) ? TOTALS_MESSAGE : null;
}

/** True if `sheet` has a log's columns, but its dates stand for weeks or months. */
export function holdsPeriodTotals(sheet: SheetTable<HistoryColumn>): boolean {
  const { rows } = sheet;
  if (rows.length === 0 || sheet.has('time')) return false;
  if (rows.every((row) => MONTH.test(row.peekText('start')))) return true;
  const dates = rows.values().map((row) => parseDateTime(row.peekText('start'), 'mdy'));
  const isPeriodHeader = PERIOD_HEADER.test(normalizeWords(sheet.getHeader('start')));
  const isMonthBoundary = (day: number, date: string) => day === 1 || day === Temporal.PlainDate.from(date).daysInMonth;
  const months = new Set<string>();
  for (const value of dates) {
    if (!value || value.secondOfDay || !(isPeriodHeader || isMonthBoundary(value.day, value.date))) return false;
    months.add(value.date.slice(0, 7));
  }
  const hasLongRows =
    !/sec/i.test(sheet.getHeader('minutes')) &&
    rows.some((row) => Number(row.peekText('minutes')) > MAX_SESSION_MINUTES);
  return isPeriodHeader || hasLongRows || (months.size > 1 && sheet.has('count'));
}
