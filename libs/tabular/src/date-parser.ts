import { parseClock, SECONDS_PER_DAY } from './time-parser.js';

export type DateOrder = 'mdy' | 'dmy';

/** A date and time as written. Without an offset it is a wall-clock time, whose zone the caller knows. */
export interface CellDateTime {
  /** `YYYY-MM-DD` */
  date: string;
  year: number;
  month: number;
  day: number;
  /** Null when only a date was given. */
  secondOfDay: number | null;
  offsetMinutes: number | null;
}

/** Day and month as numbers, in an order that the value alone may not tell. */
export const NUMERIC_DATE = /^(\d{1,2})([/.-]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?![\d:])(.*)$/;

const YEAR_FIRST = /^(\d{4})[/.-](\d{1,2})[/.-](\d{1,2})(?!\d)(.*)$/;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:[T ]?(\d\d)(\d\d)(\d\d)?(\D.*)?)?$/;
const MONTH_FIRST = /^([a-z]{3,9})\.?[ /-](\d{1,2})(?:st|nd|rd|th)?(?:, ?|[ /-])(\d{4}|\d{2})(?![\d:])(.*)$/i;
const DAY_FIRST =
  /^(\d{1,2})(?:st|nd|rd|th|\.)?[ /-]?([a-z]{3,9})\.?,?[ /-]?(\d{4}|\d{2}(?!:\d\d(?::\d\d)?$))(?!\d)(.*)$/i;
const YEAR_THEN_NAME = /^(\d{4})[ /-]([a-z]{3,9})[ /-](\d{1,2})(?![\d:])(.*)$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const ZONE = / ?(?:(?:UTC|GMT)? ?([+-])(\d{1,2}):?(\d\d)?|(Z|UTC|GMT|[ECMP][SD]T))$/i;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const STANDARD_HOURS: Record<string, number> = { E: -5, C: -6, M: -7, P: -8 };
const SERIAL_OF_1970 = 25_569;

/** Reads ISO, US and European dates, month names, spreadsheet serial numbers and Unix times, with or without a time. */
export function parseDateTime(text: string, order: DateOrder): CellDateTime | null {
  let match: RegExpExecArray | null;
  if ((match = YEAR_FIRST.exec(text))) return buildDateTime(match[1], Number(match[2]), match[3], match[4]);
  if ((match = NUMERIC_DATE.exec(text))) {
    const [month, day] = order === 'mdy' ? [match[1], match[3]] : [match[3], match[1]];
    return buildDateTime(match[4], Number(month), day, match[5]);
  }
  if ((match = COMPACT.exec(text))) {
    const time = match[4] ? `${match[4]}:${match[5]}:${match[6] ?? '00'}${match[7] ?? ''}` : '';
    return buildDateTime(match[1], Number(match[2]), match[3], time);
  }
  if (/^[2-7]\d{4}(?:[.,]\d+)?$/.test(text)) {
    const parts = fromSeconds((Number(text.replace(',', '.')) - SERIAL_OF_1970) * SECONDS_PER_DAY, null);
    return text.length === 5 ? { ...parts, secondOfDay: null } : parts;
  }
  if (/^1\d{9}(?:\.\d+)?$/.test(text)) return fromSeconds(Number(text), 0);
  if (/^1\d{12}$/.test(text)) return fromSeconds(Number(text) / 1000, 0);
  if ((match = MONTH_FIRST.exec(text))) return buildDateTime(match[3], parseMonthName(match[1]), match[2], match[4]);
  if ((match = DAY_FIRST.exec(text))) return buildDateTime(match[3], parseMonthName(match[2]), match[1], match[4]);
  if ((match = YEAR_THEN_NAME.exec(text))) return buildDateTime(match[1], parseMonthName(match[2]), match[3], match[4]);
  return null;
}

export function stripWeekday(text: string): string {
  return text.replace(WEEKDAY, '');
}

function parseMonthName(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function buildDateTime(yearText: string, month: number, dayText: string, rest: string): CellDateTime | null {
  const written = Number(yearText);
  const year = yearText.length > 2 ? written : written + (written < 70 ? 2000 : 1900);
  const day = Number(dayText);
  if (year < 1900 || month < 1 || month > 12 || day < 1) return null;
  if (day > 28 && new Date(Date.UTC(year, month - 1, day)).getUTCDate() !== day) return null;
  const date = `${year}-${month < 10 ? '0' : ''}${month}-${day < 10 ? '0' : ''}${day}`;
  if (rest === '') return { date, year, month, day, secondOfDay: null, offsetMinutes: null };

  const time = rest.replace(/^(?:T|,? at |[ ,:_]+)/i, '');
  const zone = ZONE.exec(time);
  const clock = zone ? time.slice(0, zone.index) : time;
  const secondOfDay = parseClock(/^\d{6}$/.test(clock) ? clock.replace(/(..)(..)/, '$1:$2:') : clock);
  const offsetMinutes = zone && parseOffsetMinutes(zone);
  if (secondOfDay === null || Math.abs(offsetMinutes ?? 0) > 14 * 60) return null;
  if (secondOfDay === SECONDS_PER_DAY) return fromSeconds(Date.UTC(year, month - 1, day + 1) / 1000, offsetMinutes);
  return { date, year, month, day, secondOfDay, offsetMinutes };
}

function parseOffsetMinutes([, sign, hours, minutes, name]: RegExpExecArray): number {
  if (sign) {
    const size = Number(hours) * 60 + Number(minutes ?? 0);
    return sign === '-' ? 0 - size : size;
  }
  const [region, season] = name.toUpperCase();
  return region in STANDARD_HOURS ? (STANDARD_HOURS[region] + Number(season === 'D')) * 60 : 0;
}

function fromSeconds(sinceEpoch: number, offsetMinutes: number | null): CellDateTime {
  const seconds = Math.round(sinceEpoch);
  const instant = new Date(seconds * 1000);
  return {
    date: instant.toISOString().slice(0, 10),
    year: instant.getUTCFullYear(),
    month: instant.getUTCMonth() + 1,
    day: instant.getUTCDate(),
    secondOfDay: seconds % SECONDS_PER_DAY,
    offsetMinutes,
  };
}
