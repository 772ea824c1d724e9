import { type Hours, WEEKDAYS } from '#reference';
import { type DateOrder, parseDateTime, parseYesOrNo, stripWeekday } from '#tabular';
import { addDays, formatMinuteOfDay, toEpochDay } from '#time';
import type { RosterColumn } from '../roster-columns.js';
import type { RosterDraft, RosterRow } from '../roster-draft.js';
import type { ScheduleEntry, SchedulePlace } from './schedule.types.js';
import { DAY_OFF, findPlaceId, LEAVE, ON_CALL, parseShiftHours } from './shift-text.js';

const MAX_LEAVE_DAYS = 366;
const NOT_IN_EFFECT = /unpublished|draft|not (?:shared|published)|cancel|delet|denied|declined|pending|^(?:no|false)$/i;
/** Any of these may mark a row as leave, a day off or on call. */
const LABEL_COLUMNS = ['shiftLabel', 'languages', 'weeklyHours', 'from', 'status', 'shiftStatus'] as const;
const END_HEADER = /\b(?:out|end)\W*$/i;
const ON_CALL_NOTE = '"On call" on a date is read as no shift; give on-call hours on the roster';

export const GRID_COLUMNS = ['datedHours', ...WEEKDAYS] as const;

export function readValues(row: RosterRow, column: RosterColumn): string[] {
  return row.splitByColumn(column).flatMap((cell) => cell.readValue(column) || []);
}

export function parseCellDate(row: RosterRow, column: RosterColumn, order: DateOrder) {
  return parseDateTime(stripWeekday(row.peekText(column).replace(/\s+/g, ' ')), order);
}

function readPlaceId(draft: RosterDraft, places: readonly SchedulePlace[]): string | undefined {
  const texts = readValues(draft.row, 'shiftPlace');
  const [placeId] = [...texts, ...readValues(draft.row, 'shiftLabel')].flatMap(
    (text) => findPlaceId(text, places) ?? [],
  );
  if (!placeId && texts.length > 0 && places.length > 0)
    draft.addWarning(
      `"${texts[0].slice(0, 40)}" is not one of this site's places, so the shift has no location of its own`,
    );
  return placeId;
}

const addPlace = (shifts: Hours[], placeId?: string) =>
  shifts.map((hours) => ({ ...hours, ...(placeId && { placeId }) }));

/** Returns the date in `dateColumn`, and the time from `timeColumn` or else from the date's own cell. */
function readEndpoint(row: RosterRow, dateColumn: RosterColumn, timeColumn: RosterColumn, order: DateOrder) {
  const value = parseCellDate(row, dateColumn, order);
  if (!value && row.readValue(dateColumn) !== '')
    throw row.createError(dateColumn, 'is not a date such as 2027-03-14 or 3/14/2027');
  const ownTime = value?.secondOfDay == null ? null : formatMinuteOfDay(Math.round(value.secondOfDay / 60));
  const written = row.readValue(timeColumn);
  const time = /\d/.test(written) ? row.readTimeOfDay(timeColumn) : ownTime;
  // The written form keeps "3:30" ambiguous, so that the range decides between AM and PM.
  return { date: value?.date, time, text: /^\d{1,2}(?::\d\d)?$/.test(written) ? written : time };
}

/** Reads a row that holds one shift, or leave of one or more days. */
export function readShiftRow(draft: RosterDraft, order: DateOrder, places: readonly SchedulePlace[]): ScheduleEntry[] {
  const { row } = draft;
  const [start, end] = [readEndpoint(row, 'shiftDate', 'from', order), readEndpoint(row, 'shiftEndDate', 'to', order)];
  const { date } = start;
  if (!date) throw row.createError('shiftDate', 'is empty; each shift needs a date');
  const dayCount = toEpochDay(end.date ?? date) - toEpochDay(date);
  if (dayCount < 0) throw row.createError('shiftEndDate', 'is before the start');
  const labels = LABEL_COLUMNS.flatMap((column) => readValues(row, column));
  const endTime = end.time === '00:00' ? '24:00' : end.time;
  const hours =
    start.time && endTime
      ? ((start.text !== start.time || end.text !== end.time) &&
          parseShiftHours(draft, 'from', `${start.text}-${end.text}`)) || [{ from: start.time, to: endTime }]
      : parseShiftHours(draft, 'weeklyHours', row.readValue('weeklyHours'));

  if (
    (draft.hasColumn('leaveReason') && !draft.hasColumn('shiftLabel')) ||
    row.readValue('leaveReason') ||
    [...labels, row.readValue('employment')].some((label) => LEAVE.test(label))
  ) {
    if (dayCount > MAX_LEAVE_DAYS)
      throw row.createError('shiftEndDate', `is more than ${MAX_LEAVE_DAYS} days after the start`);
    // Leave that ends at midnight excludes the date of its end.
    const length = Math.max(1, end.time === '00:00' ? dayCount : dayCount + 1);
    const leave = { hours: length === 1 ? (hours?.[0] ?? null) : null };
    return Array.from({ length }, (_, offset) => ({ date: addDays(date, offset), shifts: [], leave }));
  }
  const isOnCall = labels.some((label) => ON_CALL.test(label));
  if (isOnCall) draft.addWarning(ON_CALL_NOTE);
  if (isOnCall || labels.some((label) => DAY_OFF.test(label))) return [{ date, shifts: [] }];
  if (!hours || hours[0].from === hours[0].to)
    throw row.createError(draft.hasColumn('to') ? 'to' : 'shiftDate', 'needs a start time and a different end time');
  if (dayCount > (hours[0].to < hours[0].from || hours[0].to === '24:00' ? 1 : 0))
    throw row.createError('shiftEndDate', 'makes the shift longer than 24 hours; give each day its own row');
  return [{ date, shifts: addPlace(hours, readPlaceId(draft, places)) }];
}

/** False for a shift or a leave request that its status marks as unpublished, cancelled or not approved. */
export function isInEffect(row: RosterRow): boolean {
  return !readValues(row, 'shiftStatus').some((status) => NOT_IN_EFFECT.test(status));
}

/** Reads a row of a grid. `datesByHeader` has the headers that name a date. */
export function readGridRow(
  draft: RosterDraft,
  datesByHeader: ReadonlyMap<string, string>,
  places: readonly SchedulePlace[],
): ScheduleEntry[] {
  const cells = GRID_COLUMNS.flatMap((column) =>
    draft.row.splitByColumn(column).map((cell) => {
      const header = cell.getHeader(column);
      return {
        cell,
        column,
        date: datesByHeader.get(header),
        isEnd: END_HEADER.test(header),
        text: cell.readValue(column),
      };
    }),
  );
  const rowPlaceId = readPlaceId(draft, places);
  const hasHours = cells.some(({ text }) => /\d/.test(text));
  const { row } = draft;
  const usualText = row.readValue('from')
    ? `${row.readValue('from')}-${row.readValue('to')}`
    : row.readValue('weeklyHours');
  return cells.flatMap(({ cell, column, date, isEnd, text }): ScheduleEntry[] => {
    if (!date || isEnd) return [];
    if (LEAVE.test(text)) return [{ date, shifts: [], leave: { hours: null } }];
    // Among other days' hours, a cross is a day off.
    const isTick = parseYesOrNo(text) === true && !(hasHours && /^x$/i.test(text));
    if (ON_CALL.test(text)) draft.addWarning(ON_CALL_NOTE);
    const shiftText = text.split(ON_CALL)[0];
    if (!isTick && (!/[\p{L}1-9]/u.test(shiftText) || DAY_OFF.test(text))) return [{ date, shifts: [] }];
    const end = cells.find((other) => other.isEnd && other.date === date);
    const written = end ? `${cell.readTimeOfDay(column)}-${end.cell.readTimeOfDay(end.column)}` : shiftText;
    const hours = parseShiftHours(draft, column, isTick ? usualText : written);
    if (!hours) throw cell.createError(column, 'is not hours such as "07:00-15:30", "OFF" or "PTO"');
    return [{ date, shifts: addPlace(hours, findPlaceId(text, places) ?? rowPlaceId) }];
  });
}
