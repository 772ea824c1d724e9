import { InputError } from '#input';
import { getWeekday } from '#reference';
import { type DateOrder, parseDateTime, type SheetTable } from '#tabular';
import { toEpochDay } from '#time';
import type { DateHints } from './schedule.types.js';

const WEEKDAY = /\b(mon|tue|wed|thu|fri|sat|sun)[a-z]*\b\.?,?/i;
const MONTH_AND_YEAR = /\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?,? ((?:19|20)\d\d)\b/i;
/** A date falls on every weekday within this many years of any year. */
const MAX_YEAR_DISTANCE = 6;

/**
 * Returns the date order in which `parseDates` succeeds most often or, failing that, gives the shorter range: the days
 * of a schedule are adjacent. A tie goes to the dates nearer to `anchorDate`, and without it is an error.
 */
export function chooseDateOrder(
  parseDates: (order: DateOrder) => (string | null)[],
  sourceName: string,
  anchorDate?: string,
): DateOrder {
  const [monthFirst, dayFirst] = (['mdy', 'dmy'] as const).map((order) => {
    const days = parseDates(order).flatMap((date) => (date ? toEpochDay(date) : []));
    const sorted = [...new Set(days)].sort((left, right) => left - right);
    const distance = anchorDate ? Math.abs(sorted[0] - toEpochDay(anchorDate)) : 0;
    return { count: days.length, distance, span: sorted[sorted.length - 1] - sorted[0], key: days.join() };
  });
  const margin =
    monthFirst.count - dayFirst.count || dayFirst.span - monthFirst.span || dayFirst.distance - monthFirst.distance;
  if (margin < 0) return 'dmy';
  if (margin > 0 || monthFirst.key === dayFirst.key) return 'mdy';
  throw new InputError(
    `${sourceName}: the dates could be month first or day first, and none settles it; write them as YYYY-MM-DD or state the order`,
  );
}

/** Parses a header such as "Wed 1/13". A missing year is the one nearest to `anchorDate` in which the weekday matches. */
function parseHeaderDate(header: string, order: DateOrder, anchorDate: string, month?: string): string | null {
  const weekday = WEEKDAY.exec(header)?.[1].toLowerCase();
  const text = header
    .replace(WEEKDAY, '')
    .replace(/[()]|\b(?:in|out|start|end)\b/gi, '')
    .replace(/\s+/g, ' ')
    .replace(/^[\s,-]+|[\s,.-]+$/g, '');
  if (/^\d{1,2}$/.test(text)) return month ? (parseDateTime(`${text} ${month}`, order)?.date ?? null) : null;
  const complete = parseDateTime(text, order)?.date;
  if (complete) return complete;
  const separator = /[/.-]/.exec(text.replace(/[a-z]\./i, ''))?.[0] ?? ' ';
  const firstYear = Number(anchorDate.slice(0, 4)) - MAX_YEAR_DISTANCE;
  const getDistance = (date: string) => Math.abs(toEpochDay(date) - toEpochDay(anchorDate));
  const dates = Array.from({ length: 2 * MAX_YEAR_DISTANCE + 1 }, (_, offset) => firstYear + offset)
    .flatMap((year) => parseDateTime(`${text}${separator}${year}`, order)?.date ?? [])
    .filter((date) => !weekday || getWeekday(date) === weekday);
  return dates.sort((left, right) => getDistance(left) - getDistance(right)).at(0) ?? null;
}

/** Maps each of `headers` that names a date to that date. The sheet's title or name may give the month or the year. */
export function resolveHeaderDates(
  { title, sheetName, sourceName }: SheetTable,
  headers: string[],
  { today, dateOrder }: DateHints,
): Map<string, string> {
  const caption = [sheetName, ...title].join(' ');
  const month = MONTH_AND_YEAR.exec(caption)?.slice(1).join(' ');
  // A distant year in a title is more likely the template's, unless it has a month and no weekday can check it.
  const isNear = (year: string) => Math.abs(Number(year) - Number(today.slice(0, 4))) <= 1;
  const hasWeekdays = headers.some((header) => WEEKDAY.test(header));
  const year = month && !hasWeekdays ? month.slice(-4) : caption.match(/\b20\d\d\b/g)?.find(isNear);
  const parseDates = (order: DateOrder) => {
    let anchorDate = year && year !== today.slice(0, 4) ? `${year}-07-01` : today;
    return headers.map((header) => {
      const date = parseHeaderDate(header, order, anchorDate, month);
      anchorDate = date ?? anchorDate;
      return date;
    });
  };
  const dates = parseDates(dateOrder ?? chooseDateOrder(parseDates, sourceName, today));
  return new Map(headers.flatMap((header, index) => (dates[index] ? [[header, dates[index]]] : [])));
}
