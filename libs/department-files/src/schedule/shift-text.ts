import type { Hours } from '#reference';
import { normalizeWords } from '#tabular';
import type { RosterColumn } from '../roster-columns.js';
import type { RosterDraft } from '../roster-draft.js';
import { parseWeeklyHours } from '../weekly-hours-parser.js';
import type { SchedulePlace } from './schedule.types.js';

const TIME = String.raw`\d{1,4}(?:[:.]\d\d){0,2}(?: ?[ap]\.?m?\.?(?![a-z]))?`;
const TIME_RANGES = new RegExp(String.raw`${TIME} ?(?:[-–—]|to) ?${TIME}`, 'gi');

export const LEAVE =
  /^\W*(?:u?pto|vac(?:a|ation)?|(?:\w+ )?leave|hol(?:iday)?|sick|fmla|loa|(?:\w+ )?time off|bereavement|jury|a\/?l)\b(?! (?:cover|shift|relief|call))/i;
export const DAY_OFF = /^(?:o|x|off|no?|rdo|r\/o|(?:req(?:uested)? |day )off|unavailable|not available)$/i;
export const ON_CALL = /\bon[ -]?call\b|\bstandby\b/i;

/** Reads the hours of one date from `text`, in which a place or a task may accompany them. Null if it has none. */
export function parseShiftHours(draft: RosterDraft, column: RosterColumn, text: string): Hours[] | null {
  const parse = (hours: string) =>
    parseWeeklyHours(hours, (written, reading) => draft.warnInterpretation(column, written, reading, 'Hours'))?.mon;
  const ranges = text.match(TIME_RANGES)?.join(', ');
  return (/\d/.test(text) ? (parse(text) ?? (ranges && parse(ranges))) : null) || null;
}

/** Returns the id of the place whose name or id is the longest match in `text`. */
export function findPlaceId(text: string, places: readonly SchedulePlace[]): string | undefined {
  const words = ` ${normalizeWords(text)} `;
  return places
    .flatMap(({ id, name }) => [name, id].map((label) => ({ id, label: normalizeWords(label) })))
    .filter(({ label }) => words.includes(` ${label} `))
    .sort((left, right) => right.label.length - left.label.length)
    .at(0)?.id;
}
