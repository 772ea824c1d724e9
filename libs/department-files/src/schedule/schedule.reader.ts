import type { Interpreter } from '#reference';
import { type CellError, type RowProblemCollector, type RowWarnings } from '#tabular';
import { addDays, type DateRange, isInDateRange, toEpochDay } from '#time';
import type { RowContext } from '../interpreter-row.js';
import { readFullName, VACANCY } from '../roster-cells.js';
import { RosterDraft } from '../roster-draft.js';
import { createPersonMatcher } from './person-matcher.js';
import { isInEffect, readGridRow, readShiftRow } from './schedule-entries.js';
import { combineEntries } from './schedule-merge.js';
import type { ScheduleTable } from './schedule-table.js';
import type { ScheduleEntry, SchedulePlace } from './schedule.types.js';
import { buildScheduledInterpreter, type ScheduledPerson } from './scheduled-person.js';

/** A longer gap is more likely a mistyped date than time in which nobody works. */
const MAX_GAP_DAYS = 31;
const OPEN_SHIFT = /^(?:open ?shifts?|unassigned)$/i;

export interface ScheduleOptions extends RowContext {
  existing: readonly Interpreter[];
  places: readonly SchedulePlace[];
  notes: RowWarnings;
  problems: RowProblemCollector;
}

/** Returns the roster entries after the schedule's dates replace theirs, and a summary of what was read. */
export function readSchedule(schedule: ScheduleTable, options: ScheduleOptions) {
  const { existing, notes, problems, today } = options;
  const people = collectPeople(schedule, options);
  const allEntries = people.flatMap(({ entries }) => entries);
  const isGridFile = schedule.sheets.every(({ datesByHeader }) => datesByHeader.size > 0);
  // A row of leave may reach beyond the dates that the schedule covers.
  const dates = [...new Set(allEntries.filter(({ leave }) => isGridFile || !leave).map(({ date }) => date))].sort();
  const coveredDates = listCoveredDates(dates);
  const isOneWeekGrid = isGridFile && coveredDates.length <= 7;
  const context = { ...options, infersWeeklyHours: isOneWeekGrid || options.assumedPay !== undefined };

  const listed = new Map<string, { row: number; interpreter: Interpreter | null }>();
  for (const person of people) {
    const days = combineEntries(person.entries);
    // A per-diem's other dates remain available.
    if (person.stored?.employment !== 'part-time' && !person.rows.some(({ isGrid }) => isGrid))
      for (const date of coveredDates) days.getOrInsert(date, { shifts: [], isLeave: false });
    const errors: CellError[] = [];
    const interpreter = buildScheduledInterpreter(person, days, context, errors);
    for (const error of errors) problems.add(error);
    const { number: row } = person.rows[0].draft.row;
    listed.set(person.id.toLowerCase(), { row, interpreter });
    if (!interpreter) continue;
    const isAway = (date: string) => interpreter.timeOff.some((range) => isInDateRange(range, date));
    if (days.entries().some(([date, { shifts }]) => shifts.length > 0 && isAway(date)))
      notes.add(`${interpreter.name} has time off on the roster during a shift, and the time off holds`, row);
    if (!interpreter.active) notes.add(`${interpreter.name} is inactive, and works none of these shifts`, row);
    else if (interpreter.employment === 'part-time')
      notes.add("A per-diem's or contractor's shifts are the hours in which they can be booked", row);
    else if (Object.keys(interpreter.weeklyHours ?? {}).length === 0)
      notes.add(
        'Staff with no weekly hours work only their dated shifts; import the next schedule before this one ends',
        row,
      );
    else if (!person.stored) notes.add('Those who are new work the same hours in other weeks', row);
  }

  const range: DateRange | undefined = dates.length > 0 ? { from: dates[0], to: dates[dates.length - 1] } : undefined;
  const unlisted = existing.filter(
    ({ id, active, employment }) => active && employment === 'full-time' && !listed.has(id.toLowerCase()),
  );
  const summary = [
    range && `The schedule covers ${range.from} to ${range.to}${range.to < today ? ', which is in the past' : ''}.`,
    unlisted.length > 0 &&
      `Staff who are not in the file keep their hours: ${unlisted.map(({ name }) => name).join(', ')}.`,
  ];
  return { listed, summary: summary.filter((line) => typeof line === 'string') };
}

/** Returns the sorted `dates` with the dates between them, except across a gap of more than `MAX_GAP_DAYS`. */
function listCoveredDates(dates: string[]): string[] {
  return dates.flatMap((date, index) => {
    const gap = toEpochDay(dates[index + 1] ?? date) - toEpochDay(date);
    return Array.from({ length: gap > 0 && gap <= MAX_GAP_DAYS ? gap : 1 }, (_, offset) => addDays(date, offset));
  });
}

function collectPeople(
  { table, sheets, dateOrder }: ScheduleTable,
  { existing, places, notes, problems }: ScheduleOptions,
) {
  const matchPerson = createPersonMatcher(existing, table.rows);
  const people = new Map<string, ScheduledPerson & { entries: ScheduleEntry[] }>();
  for (const { sheet, datesByHeader } of sheets) {
    const isGrid = datesByHeader.size > 0;
    for (const row of sheet.rows) {
      const draft = new RosterDraft(sheet, row, {}, notes);
      draft.tryRead(() => {
        const name = readFullName(row);
        if (VACANCY.test(name) || OPEN_SHIFT.test(name) || name + row.readValue('id') + row.readValue('email') === '')
          return draft.addWarning('Open shifts and vacant positions are left out');
        const { id, stored } = matchPerson(row);
        if (!stored && row.getOnlyCellText())
          return draft.addWarning('A row with one cell is taken for a heading and left out');
        const isCounted = isInEffect(row);
        if (!isCounted) draft.addWarning('Rows that are unpublished, cancelled or not approved are left out');
        if (!isCounted) return;
        const person = people.getOrInsert(id.toLowerCase(), { id, stored, rows: [], entries: [] });
        person.rows.push({ sheet, draft, isGrid });
        person.entries.push(
          ...(isGrid ? readGridRow(draft, datesByHeader, places) : readShiftRow(draft, dateOrder, places)),
        );
      });
      for (const error of draft.errors) problems.add(error);
    }
  }
  return [...people.values()];
}
