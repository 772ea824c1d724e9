import { type Weekday, WEEKDAYS, type WeeklyHours } from '#reference';
import { parseYesOrNo } from '#tabular';
import { formatWeeklyHours, parseWeeklyHours, WHOLE_DAY, expandPartsOfDay } from './weekly-hours-parser.js';
import { INLINE_LUNCH, readLunch } from './lunch-cells.js';
import { readBookedMinutes, readDollars, readShortMinutes } from './pay-cells.js';
import type { CellReader, RosterDraft, RosterRow } from './roster-draft.js';
import type { RosterColumn } from './roster-columns.js';
import { type GuessListener, parseDays } from './weekday-parser.js';

const ON_CALL = /\bon[ -]?call\b(?: only)?|\bstandby\b/i;
const ANY_TIME =
  /^(?:as needed|prn|per diem|flex(?:ible)?|varies|variable|any(?: ?time| day)?|open|(?:on|by|upon) request|tbd)$/i;
const LEAVE = /^(?:pto|vac\w*|leave|hol(?:iday)?|sick)$/i;
const DAY_OFF = /^(?:o|rdo|day off|unavailable|not available)$/i;
const DAY_COLUMNS = [...WEEKDAYS, 'weekdayHours', 'weekendHours'] as const;
const SHIFT_COLUMNS = ['days', 'from', 'to', ...DAY_COLUMNS] as const;
const ON_CALL_TERMS = [
  ['callOutFee', 'onCallFee', readDollars],
  ['perHour', 'onCallPerHour', readDollars],
  ['minimumMinutes', 'onCallMinimumMinutes', readBookedMinutes],
  ['noticeMinutes', 'onCallNoticeMinutes', readShortMinutes],
] as const;

function parseHoursCell(draft: RosterDraft, column: RosterColumn, text: string): WeeklyHours {
  const onGuess: GuessListener = (written, reading) => draft.warnInterpretation(column, written, reading);
  // An employee's "Nights" has hours that are paid for, so they are not guessed.
  const weekly = parseWeeklyHours(
    draft.fields.employment === 'full-time' ? text : expandPartsOfDay(text, onGuess),
    onGuess,
  );
  if (!weekly) throw draft.row.createError(column, 'is not hours such as "Mon-Fri 08:00-16:00" or "M-F 8 AM-4 PM"');
  return weekly;
}

/** Splits text such as "M-F 8-4:30; on call weekends" into the shift and the on-call hours. */
function splitShiftAndOnCall({ row }: RosterDraft): { shift: string; onCall: string | null } {
  const cell =
    /^none$/i.test(row.readText('weeklyHours')) || row.readValue('weeklyHours') ? row.readText('weeklyHours') : '';
  const onCallDays = WEEKDAYS.filter((day) => ON_CALL.test(row.readValue(day)));
  const elsewhere =
    onCallDays.length > 0
      ? `on call ${onCallDays.join(', ')}`
      : ON_CALL.test(row.readValue('days')) && row.readValue('days');
  const written = [cell.replace(INLINE_LUNCH, ''), elsewhere].filter(Boolean).join('; ');
  if (!ON_CALL.test(written)) return { shift: written, onCall: null };
  const parts = written.split(/[;\n+(]|,(?= *on[ -]?call)/i).map((part) => part.replace(')', '').trim());
  const joinParts = (isOnCall: boolean) => parts.filter((part) => part && ON_CALL.test(part) === isOnCall).join('; ');
  return {
    shift: joinParts(false),
    onCall: joinParts(true)
      .replace(ON_CALL, '')
      .replace(/^[\s:-]+/, '')
      .trim(),
  };
}

function readTime(row: RosterRow, column: RosterColumn): string | null {
  const time = row.readTimeOfDay(column);
  return time && (/^0[.,]/.test(row.readValue(column)) ? time : row.readValue(column));
}

/** From the shift, or from the days with a start and an end. */
function readDefaultHours(draft: RosterDraft): { weekly: WeeklyHours; text: string } | undefined {
  const { row, fields } = draft;
  const stripAnyTime = (text: string) => (fields.employment !== 'full-time' && ANY_TIME.test(text) ? '' : text);
  const shift = stripAnyTime(splitShiftAndOnCall(draft).shift);
  const days = ON_CALL.test(row.readValue('days')) ? '' : stripAnyTime(row.readValue('days'));
  const [from, to] = [readTime(row, 'from'), readTime(row, 'to')];
  const range = from === null && to === null ? '' : `${from ?? '00:00'}-${to ?? '24:00'}`;
  if (range && /\d/.test(shift))
    throw row.createError('weeklyHours', 'gives hours, and so do the start and end columns; keep one');
  if (days) parseHoursCell(draft, 'days', days);
  if (days && !range && (/^off$/i.test(shift) || DAY_OFF.test(shift) || LEAVE.test(shift)))
    return { weekly: {}, text: shift };
  const text = `${days} ${shift} ${range}`.trim();
  if (text === '') return undefined;
  return { weekly: parseHoursCell(draft, range ? 'from' : shift ? 'weeklyHours' : 'days', text), text };
}

/** Returns the cell for `day`, falling back to the weekday or weekend column. */
function readDayCell(draft: RosterDraft, day: Weekday): { column: RosterColumn; text: string } | undefined {
  const { row } = draft;
  const column = ([day, day.startsWith('s') ? 'weekendHours' : 'weekdayHours'] as const).find((candidate) =>
    draft.hasColumn(candidate),
  );
  if (!column) return undefined;
  const end = row.splitByColumn('dayEnd').find((cell) => cell.getHeader('dayEnd').toLowerCase().includes(day));
  const text = row.readValue(column);
  return { column, text: end && /\d/.test(text) ? `${readTime(row, column)}-${readTime(end, 'dayEnd') ?? ''}` : text };
}

const readWeeklyHours: CellReader = (draft) => {
  const isStaff = draft.fields.employment === 'full-time';
  const cells = WEEKDAYS.flatMap((day) => [readDayCell(draft, day) ?? []].flat().map((cell) => ({ day, ...cell })));
  // Among other days' hours, a cross is a day off.
  const hasHours = cells.some(({ text }) => /\d\D+\d/.test(text));
  const isOff = (text: string) =>
    parseYesOrNo(text) === false ||
    [ON_CALL, LEAVE, DAY_OFF].some((word) => word.test(text)) ||
    (hasHours && /^x$/i.test(text));
  const worked = cells.filter(({ text }) => text !== '' && !isOff(text));
  if (cells.some(({ text }) => LEAVE.test(text)))
    draft.addWarning(
      'A weekday marked as leave is read as a day off in every week; put the date in its header to limit it to one',
    );
  // Beside each day's own hours, the shift may be only a name.
  const isOnlyName = worked.length > 0 && hasHours && !parseWeeklyHours(splitShiftAndOnCall(draft).shift, () => {});
  const usual = isOnlyName && !draft.hasColumn('from') ? undefined : readDefaultHours(draft);
  const namesDays =
    usual !== undefined &&
    (Object.keys(usual.weekly).length < 7 || /mon|sun|daily|every|7 days|24.7/i.test(usual.text));

  if (worked.length === 0 && !usual) {
    const isAllOff = cells.length >= 5 && cells.every(({ text }) => isOff(text));
    return isAllOff || (isStaff && splitShiftAndOnCall(draft).onCall !== null) ? {} : undefined;
  }
  const weekly: WeeklyHours = namesDays || worked.length === 0 ? { ...usual?.weekly } : {};
  const isGrid = cells.length >= 5 && worked.length > 0;
  for (const { day, text } of cells) if (isGrid || isOff(text)) delete weekly[day];
  const [anyDay = [WHOLE_DAY]] = Object.values(usual?.weekly ?? {});
  const late = /\b(?:nights?|noc)\b/i.test(draft.row.readValue('weeklyHours')) ? 'nights ' : '';
  for (const { day, column, text } of worked) {
    const hours = parseYesOrNo(text) ? (usual?.weekly[day] ?? anyDay) : parseHoursCell(draft, column, late + text)[day];
    if (hours) weekly[day] = hours;
  }
  if (isStaff && !namesDays && worked.length === 0 && draft.row.readValue('daysOff') === '')
    draft.addWarning(
      'Staff whose shift names no days are taken to work every day, unless their weekly hours are too few',
    );
  if (isStaff && formatWeeklyHours(weekly).includes('00:00-24:00') && !/\d/.test(usual?.text ?? ''))
    draft.addWarning('Staff with days and no hours are taken to work whenever the site is open on those days');
  return weekly;
};

function removeDaysOff(draft: RosterDraft): void {
  const { row, fields } = draft;
  const written = row.readValue('daysOff');
  if (written === '') return;
  const daysOff = parseDays(written);
  if (!daysOff) throw row.createError('daysOff', 'is not days of the week such as "Sat, Sun"');
  const days = Object.entries(fields.weeklyHours ?? parseWeeklyHours('daily') ?? {});
  fields.weeklyHours = Object.fromEntries(days.filter(([day]) => !daysOff.includes(day as Weekday)));
}

const onCall: CellReader = (draft, column) => {
  const { row, fields, before } = draft;
  const inShift = splitShiftAndOnCall(draft).onCall;
  if (inShift === null && !draft.hasColumn(column)) return before.onCall;
  const written =
    inShift ?? (/^none$/i.test(row.readText(column)) ? 'no' : row.readValue(column).replace(ON_CALL, 'yes') || 'no');
  if (parseYesOrNo(written) === false) return undefined;
  if (inShift === '')
    draft.addWarning('"On call" without hours is read as ready to be called out at any time off duty');
  const isAlways = written === '' || parseYesOrNo(written);
  const terms: Record<string, unknown> = { ...(before.onCall as object | null) };
  terms.weeklyHours = isAlways ? null : parseHoursCell(draft, inShift === null ? column : 'weeklyHours', written);
  for (const [field, termColumn, read] of ON_CALL_TERMS) {
    if (draft.hasColumn(termColumn)) terms[field] = read(draft, termColumn);
    else if (field === 'callOutFee' || field === 'minimumMinutes')
      terms[field] = fields[field] ?? read(draft, field) ?? terms[field];
  }
  return terms;
};

export function readShift(draft: RosterDraft): void {
  draft.fillField('weeklyHours', readWeeklyHours, ...SHIFT_COLUMNS);
  draft.tryRead(() => removeDaysOff(draft));
  draft.fillField('lunch', readLunch, 'weeklyHours');
}

/** Call after reading pay: the on-call minimum and fee default to the regular ones. */
export function readOnCall(draft: RosterDraft): void {
  draft.fillField('onCall', onCall, 'weeklyHours', ...SHIFT_COLUMNS);
}
