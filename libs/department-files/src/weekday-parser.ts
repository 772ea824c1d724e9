import { type Weekday, WEEKDAYS } from '#reference';
import { RANGE } from './time-range.js';

/** Callback for ambiguous text and the interpretation chosen for it. */
export type GuessListener = (written: string, interpretation: string) => void;

const DAY_NAMES: [RegExp, Weekday][] = [
  [/^m(?:o(?:n(?:days?)?)?)?/, 'mon'],
  [/^(?:th(?:u(?:r(?:s(?:days?)?)?)?)?|r)/, 'thu'],
  [/^t(?:u(?:e(?:s(?:days?)?)?)?)?/, 'tue'],
  [/^w(?:e(?:d(?:nesdays?|s\b)?)?)?/, 'wed'],
  [/^f(?:r(?:i(?:days?)?)?)?/, 'fri'],
  [/^su(?:n(?:days?)?)?/, 'sun'],
  [/^sa(?:t(?:urdays?)?)?/, 'sat'],
];
const DAY_GROUPS: [RegExp, string][] = [
  [/\b(?:week ?days?|wkdys?)\b/gi, 'mon-fri'],
  [/\b(?:week ?ends?|wknds?)\b|\bs ?[/&-] ?s\b/gi, 'sat-sun'],
  [/\b(?:daily|(?:every|any) ?day|any ?time|7 days(?: a week)?|all week)\b|\b24 ?[/x] ?7\b/gi, 'mon-sun'],
];

const DAY = String.raw`\b(?:${DAY_NAMES.map(([name]) => name.source.slice(1)).join('|')})\b\.?`;
const AND = String.raw` ?(?:, ?(?:and |or )?|[/&+]|\band\b|\bor\b) ?`;
const DAY_OR_RANGE = `${DAY}(?:${RANGE.source}${DAY})?`;
const CLAUSE_END = String.raw`(?= ?(?:[;,)]|$))`;
const NOT = String.raw`\b(?:except|excl(?:uding|\.)?|but(?: not)?|no|not(?: available)?|never|off|unavailable):?(?: on)? `;
/** In "M-F, Wed off" the list of days off begins after the range. */
const DAYS_OFF = new RegExp(
  `${NOT}(${DAY_OR_RANGE}(?:${AND}${DAY_OR_RANGE})*)${CLAUSE_END}|` +
    `(?<![-–] ?)(${DAY}${RANGE.source}${DAY}|${DAY}(?:${AND}${DAY})*):? off\\b`,
  'gi',
);

/** Turns "weekends" and the like into ranges of days. */
export function expandDayGroups(text: string): string {
  return DAY_GROUPS.reduce((written, [group, days]) => written.replace(group, days), text);
}

/** Takes "except Wed" and "Fri off" out of a text. */
export function splitDaysOff(text: string): { rest: string; daysOff: Weekday[] } {
  const daysOff: Weekday[] = [];
  const rest = text.replace(DAYS_OFF, (_whole, after?: string, before?: string) => {
    daysOff.push(...(parseDays(after ?? before ?? '') ?? []));
    return ' ';
  });
  return { rest, daysOff };
}

/** Reads `Mon-Wed, Fri`, `MWF` or `weekends`. Null for anything else. */
export function parseDays(text: string, onGuess?: GuessListener): Weekday[] | null {
  const groups = expandDayGroups(text)
    .toLowerCase()
    .replaceAll('.', ' ')
    .replace(/\b(m\W?t\W?w\W?)t(?=\W|f|$)/, '$1th')
    .replace(new RegExp(RANGE, 'gi'), '-')
    .split(/(?:[\s;,|/&+:()]|\b(?:and|or|only|on)\b)+/)
    .map((group) => group.replace(/^-|-$/g, ''))
    .filter(Boolean);
  const days: Weekday[] = [];
  for (const group of groups) {
    const ends = group.split('-').map(parseDayNames);
    if (!ends.every((named) => named !== null) || (ends.length > 2 && !onGuess)) return null;
    if (ends.length > 2) onGuess?.(group, 'those days alone');
    days.push(...ends.flat());
    if (ends.length !== 2) continue;
    const [first, last] = [ends[0][ends[0].length - 1], ends[1][0]].map((day) => WEEKDAYS.indexOf(day));
    const between = Array.from({ length: (last - first + 7) % 7 }, (_, step) => WEEKDAYS[(first + step) % 7]);
    days.splice(-ends[1].length, 0, ...between);
  }
  return [...new Set(days)];
}

/** One day's name, or several run together as in MWF. */
function parseDayNames(word: string): Weekday[] | null {
  const [pattern, day] = DAY_NAMES.find(([name]) => name.test(word)) ?? [];
  if (!pattern || !day) return null;
  const rest = word.replace(pattern, '');
  const others = rest === '' ? [] : parseDayNames(rest);
  return others && [day, ...others];
}
