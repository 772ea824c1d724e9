import { type Hours, toMinuteOfDay } from '#reference';
import { parseDecimal, parseDuration, parseTimeOfDay, parseYesOrNo } from '#tabular';
import { formatMinuteOfDay } from '#time';
import type { CellReader } from './roster-draft.js';
import { inferTimeRange, getMinutesUntil } from './time-range.js';

export const INLINE_LUNCH = /[\s,;(]*\blunch:? ?([^);]+)\)?/i;
const HALF_DAY_MINUTES = 720;

function isDuring(minute: number, weekly: unknown): boolean {
  const windows = Object.values((weekly ?? {}) as Record<string, Hours[]>).flat();
  const containsMinute = ({ from, to }: Hours) =>
    getMinutesUntil(toMinuteOfDay(from), minute) % 1440 < getMinutesUntil(toMinuteOfDay(from), toMinuteOfDay(to));
  return windows.length === 0 ? minute >= 360 : windows.some(containsMinute);
}

export const readLunch: CellReader = (draft, column) => {
  const inShift = INLINE_LUNCH.exec(draft.row.readValue('weeklyHours'))?.[1];
  if (!inShift && !draft.hasColumn(column)) return draft.before.lunch;
  const written = (draft.row.readValue(column) || inShift || '')
    .replace(/^(?:1.2|half(?: an)?) ?h/i, '0.5 h')
    .replace(/\s*\(?\b(?:un)?paid\b\)?/i, '');
  if (written === '' || parseYesOrNo(written) === false) return undefined;
  if (parseYesOrNo(written) && written !== '1') return {};
  const [, lengthText, atText] = /^(.*?)(?:\s*(?:\bat\b|@)\s*(.*))?$/i.exec(written) ?? [];
  const bare = /^\d{4}$/.test(lengthText) ? null : parseDecimal(lengthText);
  const length = bare === null ? parseDuration(lengthText, '.', 'h:mm') : bare <= 2 ? bare * 60 : bare;
  const isLength = length !== null && (length <= 60 || !lengthText.includes(':'));
  if (isLength && (bare !== null ? bare <= 2 : length === 60 && lengthText.includes(':'))) {
    draft.warnInterpretation(column, written, `${length} minutes`);
  }
  if (isLength && atText === undefined) return { minutes: length };
  if (isLength && /^\d\d:\d\d$/.test(atText)) return { at: atText, minutes: length };

  const range = inferTimeRange(written, { minMinutes: 1 });
  const startText = isLength ? atText : written;
  const start = range?.from ?? parseTimeOfDay(startText);
  if (start === null) throw draft.row.createError(column, 'is not a lunch such as "12:00-12:30" or "30 min"');
  const minutes = range
    ? getMinutesUntil(toMinuteOfDay(range.from), toMinuteOfDay(range.to))
    : isLength
      ? length
      : undefined;
  const halves = /[ap]|noon|^0/i.test(startText) ? [0] : [0, HALF_DAY_MINUTES];
  const at = halves
    .map((shift) => (toMinuteOfDay(start) + shift) % 1440)
    .find((minute) => isDuring(minute, draft.fields.weeklyHours));
  if (at === undefined)
    draft.warnInterpretation(column, written, 'a lunch in the middle of the shift, since that time is outside it');
  return { at: at === undefined ? null : formatMinuteOfDay(at), minutes };
};
