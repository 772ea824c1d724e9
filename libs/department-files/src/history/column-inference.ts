import { resolveLanguage } from '#languages';
import { normalizeWords, parseDateTime, parseTimeOfDay, stripWeekday } from '#tabular';
import { parseLanguageHeader } from '../roster-columns.js';
import { parseSessionClass, parseSessionMode, parseSessionOutcome } from './log-keywords.js';

const MIN_MATCHING_SHARE = 0.8;
const FORM_TIMESTAMP =
  /^(?:time ?stamp|(?:date |time )?(?:submitted|entered|logged|recorded)(?: at| on| date| time)?|(?:submission|entry|response) (?:date|time)|last (?:modified|updated)(?: time| date)?)$/;
/** Microsoft Forms and Qualtrics record when a response was begun and finished, under a session's own headers. */
const RESPONSE_TIME_GROUPS = [
  ['start time', 'completion time'],
  ['start date', 'end date', 'recorded date'],
];

function parseDate(text: string): string | undefined {
  const bare = stripWeekday(text.normalize('NFKC'));
  return (parseDateTime(bare, 'mdy') ?? parseDateTime(bare, 'dmy'))?.date;
}

export const isDate = (text: string) => parseDate(text) !== undefined;
export const isTime = (text: string) => parseTimeOfDay(text) !== null;

export function isMostly(values: string[], predicate: (text: string) => boolean): boolean {
  return values.length > 0 && values.filter(predicate).length >= MIN_MATCHING_SHARE * values.length;
}

export function resemblesSessionDate(words: string, values: string[]): boolean {
  return (
    /\b(?:date|dt|dos|day|when)\b/.test(words) &&
    !/birth|request|book|order|creat|invoice|bill|paid|\bend|cancel|admi|discharg/.test(words) &&
    values.some(isDate)
  );
}

/** Returns the positions of a form's own timestamps, if another column has the session's date. */
export function listFormTimestamps(headers: string[], sampleValues: (position: number) => string[]): number[] {
  const responseTimes = RESPONSE_TIME_GROUPS.filter((group) => group.every((name) => headers.includes(name))).flat();
  const positions = [...headers.keys()];
  const timestamps = positions.filter(
    (index) =>
      (FORM_TIMESTAMP.test(headers[index]) || responseTimes.includes(headers[index])) &&
      isMostly(sampleValues(index), isDate),
  );
  if (timestamps.length === 0) return [];
  const others = positions.filter((index) => !timestamps.includes(index));
  const datePosition = others.find(
    (index) =>
      resemblesSessionDate(headers[index], sampleValues(index)) ||
      (/\bstart/.test(headers[index]) && isMostly(sampleValues(index), isDate)),
  );
  if (datePosition === undefined) return [];
  // A phone system's timestamp is the session's only time of day, and a date column merely repeats its date.
  const listDates = (position: number) => sampleValues(position).map(parseDate).join();
  const hasOwnTime = others.some(
    (index) => isMostly(sampleValues(index), (text) => /\d:\d\d/.test(text)) && !/duration|length/.test(headers[index]),
  );
  const isRepeated = responseTimes.length === 0 && !hasOwnTime && listDates(datePosition) === listDates(timestamps[0]);
  return isRepeated ? [] : timestamps;
}

/** True if a form's timestamp is the only date, and `timeHeader` is the column in which the session's start was typed. */
export function isTimeBesideFormTimestamp(dateHeader: string, timeHeader: string): boolean {
  return (
    FORM_TIMESTAMP.test(normalizeWords(dateHeader)) &&
    /start|beg[ai]n|arriv|\bin$|time of|what time/.test(normalizeWords(timeHeader))
  );
}

export function resemblesMode(words: string, values: string[]): boolean {
  return (
    !/request|contact|remind|book|order|confirm|notif|note|comment|descr|depart|account/.test(words) &&
    isMostly(values, (text) => text.length <= 40 && parseSessionMode(text) !== null)
  );
}

/** One letter such as "E" could mean anything, so the values must name at least two classes. */
export function resemblesClass(_words: string, values: string[]): boolean {
  const classes = new Set(values.map(parseSessionClass).filter(Boolean));
  return classes.size >= 2 && isMostly(values, (text) => text.length <= 30 && parseSessionClass(text) !== null);
}

export function resemblesStatus(words: string, values: string[]): boolean {
  return (
    !/invoice|pay|bill|reason|note|comment/.test(words) &&
    values.some((text) => parseSessionOutcome(text) === 'held') &&
    isMostly(values, (text) => text.length <= 30 && parseSessionOutcome(text) !== null)
  );
}

export function resemblesLanguage(words: string, values: string[]): boolean {
  const isLanguageName = (text: string) =>
    parseLanguageHeader(text) !== null && resolveLanguage(text).language !== 'en';
  return !/ethnic|race|national|origin/.test(words) && isMostly(values, isLanguageName);
}

/** Returns the mode that a sheet's name, or else a short title such as "Video detail", gives to all its rows. */
export function inferModeFromSheet(sheetName: string, title: string[]): string | null {
  for (const text of [
    sheetName,
    ...title.filter((line) => /^(?:[^\s\d]+ ?){1,4}$/.test(line.slice(0, 24)) && line.length <= 24),
  ]) {
    const parts = text
      .replace(/on[ -]?call|language line/gi, '')
      .replace(/\b(call|phone|video)s\b/gi, '$1')
      .split(/[&,+/]|\band\b/);
    const modes = new Set(parts.map(parseSessionMode).filter(Boolean));
    if (modes.size > 0) return modes.size === 1 ? [...modes][0] : null;
  }
  return null;
}

/** Returns the date in a sheet's name or title. A name without a year has the title's, or else is in the past year. */
export function inferDateFromSheet(sheetName: string, title: string[]): string | null {
  const name = stripWeekday(sheetName.trim());
  const lines = title.map((line) => line.replace(/^date:?\s*/i, ''));
  const complete = [name, ...lines].find((text) => !/^\d{1,7}$/.test(text) && isDate(text));
  if (complete) return complete;
  if (!/^(?:[a-z]{3,9}\.? ?\d\d?|\d\d? [a-z]{3,9}|\d\d?-\d\d?)$/i.test(name)) return null;
  const appendYear = (year: number | string) => `${name}${name.includes('-') ? '-' : ' '}${year}`;
  const today = Temporal.Now.plainDateISO();
  const isFuture = (parseDate(appendYear(today.year)) ?? '') > today.toString();
  const text = appendYear(/\b20\d\d\b/.exec(title.join(' '))?.[0] ?? today.year - Number(isFuture));
  return isDate(text) ? text : null;
}
