import { type Hours, toMinuteOfDay, type Weekday, WEEKDAYS, type WeeklyHours } from '#reference';
import { formatShift, inferTime, inferTimeRange, getMinutesUntil, NEXT_DAY, RANGE } from './time-range.js';
import { type GuessListener, parseDays, splitDaysOff, expandDayGroups } from './weekday-parser.js';

const TIME = String.raw`(?:\d{1,4}(?:[:.h]\d\d){0,2}(?: ?(?:[ap]\.?m\.?|[ap]|hrs|h)(?![a-z]))?(?: ?(?:noon|midnight))?|noon|midnight)`;
const TIME_RANGE = `${TIME}${RANGE.source}${TIME}(?:${NEXT_DAY})?`;
const AFTER = String.raw`\b(?:after|from) (?!${TIME_RANGE})${TIME}|${TIME} onwards?\b`;
const BEFORE = String.raw`\b(?:before|until|till?) ${TIME}`;
const INTERVAL_PATTERN = new RegExp(String.raw`(${TIME_RANGE}|${AFTER}|${BEFORE}|\ball day\b)`, 'i');
const LATE = /\b(?:(?:over)?nights?|noc|evenings?|eves?)\b/gi;
const SHIFT_PATTERN = /\b[2-5] ?x ?(?:8|10|12)(?:s|'s)?\b/gi;
const ROTATION_PATTERN =
  /(?:\b(?:and|plus) )?\b(?:every (?:other|2nd|second|3rd|third|4th)|alternat(?:e|ing)|rotating|eow)\b[^;)]*?(?:\d[ apm]*(?=,)|(?=[;)]|$))/gi;
export const WHOLE_DAY = { from: '00:00', to: '24:00' };
const NO_HOURS = 'none';

const PARTS_OF_DAY = { morning: '08:00-12:00', afternoon: '12:00-17:00', evening: '17:00-22:00', night: '22:00-07:00' };
const PART = String.raw`\b(?:mornings?|am|afternoons?|pm|evenings?|eves?|(?:over)?nights?)\b`;
const CONJUNCTION = ' ?(?:[&+/]|\\band\\b|\\bor\\b) ?';
const PARTS = `${PART}(?:(?:${CONJUNCTION}|, ?)${PART})*`;

interface ParsedInterval extends Hours {
  /** Only one end was written, as in "after 3". */
  isOpen?: boolean;
}
interface Clause extends ParsedInterval {
  days: readonly Weekday[];
}

/**
 * Reads `Mon-Fri 08:00-12:00, 13:00-17:00; Sat 9 AM-1 PM`, `8-4:30 MWF` or `after 3 except Wed`. Hours without days
 * hold every day; days without hours, all day. Text with two readings returns null unless `onGuess` is
 * given.
 */
export function parseWeeklyHours(text: string, onGuess?: GuessListener): WeeklyHours | null {
  if (text.toLowerCase() === NO_HOURS) return {};
  const everyWeek = onGuess
    ? text.replace(ROTATION_PATTERN, (turns) => (onGuess(turns.trim(), 'nothing, since a roster holds one week'), ' '))
    : text;
  const { rest, daysOff } = splitDaysOff(expandDayGroups(everyWeek.replace(SHIFT_PATTERN, ' ')));
  const clauses =
    daysOff.length > 0 && !/\w/.test(rest)
      ? [{ days: WEEKDAYS, ...WHOLE_DAY }]
      : splitSentences(rest).flatMap((part) => parseClauses(part, onGuess));
  if (!clauses.every((clause) => clause !== null)) return null;
  const weekly: WeeklyHours = {};
  for (const day of new Set(clauses.flatMap(({ days }) => days))) {
    if (!daysOff.includes(day)) weekly[day] = selectMostSpecific(clauses.filter(({ days }) => days.includes(day)));
  }
  return Object.keys(weekly).length > 0 ? weekly : null;
}

/**
 * Splits `text` at semicolons, as in "9-5 M-F; Sat 9-1". A part with only days or only hours joins the previous one.
 */
function splitSentences(text: string): string[] {
  const sentences: string[] = [];
  for (const part of text.split(';')) {
    const last = sentences.at(-1);
    const hasOwnDays = part.split(INTERVAL_PATTERN).some((piece, index) => index % 2 === 0 && /\w/.test(piece));
    if (last === undefined || (INTERVAL_PATTERN.test(last) && INTERVAL_PATTERN.test(part) && hasOwnDays))
      sentences.push(part);
    else sentences[sentences.length - 1] = `${last};${part}`;
  }
  return sentences;
}

function parseClauses(text: string, onGuess?: GuessListener): Clause[] | null {
  // Even indices hold days, and odd indices hold time ranges.
  const pieces = text.split(INTERVAL_PATTERN);
  const days = pieces
    .filter((_, index) => index % 2 === 0)
    .map((piece) => (pieces.length > 1 ? piece.replace(LATE, ' ').replace(/\b(?:days?|shift|from)\b/gi, ' ') : piece))
    .map((piece) => parseDays(piece, onGuess));
  if (!days.every((named) => named !== null)) return null;
  const areDaysAfter = days[0].length === 0 && days[days.length - 1].length > 0;
  // Rejects "9-5 M-F, Sat 9-1": days both follow and precede their hours, which is ambiguous.
  const isAfterHours = (index: number) =>
    index > 0 && days[index]?.length > 0 && /^[\s(]*(?!and\b|or\b)\w/i.test(pieces[2 * index]);
  if (!areDaysAfter && (isAfterHours(days.length - 1) || (days[0].length === 0 && isAfterHours(1)))) return null;
  const order = areDaysAfter ? [...pieces.keys()].reverse() : [...pieces.keys()];

  const clauses: Clause[] = [];
  let [current, isLate]: [readonly Weekday[], boolean] = [WEEKDAYS, false];
  for (const index of order) {
    if (index % 2 === 0) {
      if (days[index / 2].length > 0) current = days[index / 2];
      isLate = pieces[index].search(LATE) >= 0;
      if (index === order.at(-1)) clauses.push({ days: days[index / 2], ...WHOLE_DAY, isOpen: true });
      continue;
    }
    const interval = parseInterval(pieces[index], isLate);
    if (!interval || (interval.guessed && !onGuess)) return null;
    if (interval.guessed) onGuess?.(pieces[index], `${interval.from} to ${interval.to}`);
    clauses.push({ days: current, ...interval });
  }
  return areDaysAfter ? clauses.reverse() : clauses;
}

function parseInterval(text: string, late: boolean): (ParsedInterval & { guessed: boolean }) | null {
  if (/^all day$/i.test(text)) return { ...WHOLE_DAY, guessed: false };
  const [, before] = /^(?:before|until|till?) (.*)/i.exec(text) ?? [];
  const after = text.replace(/^(?:after|from) | onwards?$/i, '');
  if (!before && after === text) return inferTimeRange(text, { late });
  const end = inferTime(before ?? after);
  if (!end) return null;
  const hours = before ? { to: end.time === '00:00' ? '24:00' : end.time } : { from: end.time };
  return { ...WHOLE_DAY, ...hours, isOpen: true, guessed: end.guessed };
}

/** In "M-F 8-5, Wed 8-12" Wednesday's own hours replace the week's, and "Fri until 3" cuts them short. */
function selectMostSpecific(clauses: Clause[]): Hours[] {
  const isStartWithin = (left: Hours, right: Hours) =>
    getMinutesUntil(toMinuteOfDay(right.from), toMinuteOfDay(left.from)) % 1440 <
    getMinutesUntil(toMinuteOfDay(right.from), toMinuteOfDay(right.to));
  const isOverriding = (left: Clause, right: Clause) =>
    left.days.length < right.days.length && (isStartWithin(left, right) || isStartWithin(right, left));
  return clauses
    .filter((clause) => !clauses.some((candidate) => isOverriding(candidate, clause)))
    .map((clause) => {
      const { from, to, isOpen } = clause;
      const usual =
        isOpen &&
        (from === '00:00') !== (to === '24:00') &&
        clauses.find((candidate) => isOverriding(clause, candidate));
      return usual ? { from: from === '00:00' ? usual.from : from, to: to === '24:00' ? usual.to : to } : { from, to };
    });
}

/** Gives "mornings" and the like their hours. In "evenings and weekends", the evenings are those of every day. */
export function expandPartsOfDay(text: string, onGuess: GuessListener): string {
  if (/\d/.test(text)) return text;
  const [alone, first, last] =
    new RegExp(`^(${PARTS})${CONJUNCTION}(?!${PART})|(?<!${PART} ?)${CONJUNCTION}(${PARTS})$`, 'i').exec(text) ?? [];
  const ordered = alone ? `daily ${first ?? last}; ${text.replace(alone, '')}` : text;
  return ordered.replace(new RegExp(PART, 'gi'), (word) => {
    const { morning, afternoon, evening, night } = PARTS_OF_DAY;
    const hours = /^(?:m|am)/i.test(word)
      ? morning
      : /^[ap]/i.test(word)
        ? afternoon
        : /^e/i.test(word)
          ? evening
          : night;
    onGuess(word, hours.replace('-', ' to '));
    return hours;
  });
}

export function formatWeeklyHours(weekly: WeeklyHours): string {
  const runs: { first: Weekday; last: Weekday; hours: string }[] = [];
  for (const day of WEEKDAYS) {
    const hours = (weekly[day] ?? []).map(formatShift).join(', ');
    const run = runs.at(-1);
    if (run?.hours === hours) run.last = day;
    else runs.push({ first: day, last: day, hours });
  }
  const capitalize = (day: string) => day[0].toUpperCase() + day.slice(1);
  const described = runs
    .filter(({ hours }) => hours !== '')
    .map(({ first, last, hours }) => `${capitalize(first)}${first === last ? '' : `-${capitalize(last)}`} ${hours}`);
  return described.join('; ') || NO_HOURS;
}
