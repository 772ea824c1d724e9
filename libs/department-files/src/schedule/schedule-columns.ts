import { WEEKDAYS } from '#reference';
import { type ColumnSpec, parseDateTime, stripWeekday } from '#tabular';
import { ROSTER_COLUMNS, type RosterColumn } from '../roster-columns.js';
import { LEAVE } from './shift-text.js';

const WEEKDAY = '(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*';
const MONTH = '(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*';
const DAY = String.raw`\d{1,2}(?:st|nd|rd|th)?`;
const DATE = String.raw`\d{5}|\d{1,4}(?: \d{1,4}){0,2}|(?:${MONTH} ${DAY}|${DAY} ${MONTH})(?: \d{2,4})?`;
const PUBLICATION_STATE = /publish|draft|shared|confirm|acknowledg|scheduled|cancel|delet|approv|denied|declined/i;

const isDate = (text: string) =>
  (['mdy', 'dmy'] as const).some((order) => parseDateTime(stripWeekday(text), order) !== null);

/** Returns the roster's `column` with more `aliases` and with `changes`. */
function extendColumn(column: RosterColumn, aliases: string[], changes: ColumnSpec = {}): ColumnSpec {
  const spec: ColumnSpec = ROSTER_COLUMNS[column];
  return { ...spec, aliases: [...(spec.aliases ?? []), ...aliases], ...changes };
}

/** A person's second row has its own hours, leave and status, even where they are blank. */
const PER_ROW_COLUMNS = new Set<string>([
  ...WEEKDAYS,
  ...([
    'datedHours',
    'from',
    'to',
    'weeklyHours',
    'shiftEndDate',
    'shiftStatus',
    'leaveReason',
  ] satisfies RosterColumn[]),
]);

/** A schedule has a roster's columns, but "Start Date", "End Date" and "Status" describe a shift and not a person. */
const COLUMN_SPECS: Record<RosterColumn, ColumnSpec> = {
  ...ROSTER_COLUMNS,
  ...Object.fromEntries(
    WEEKDAYS.map((day) => [day, extendColumn(day, [], { many: true, pattern: new RegExp(`^${day}[a-z]*$`) })]),
  ),
  name: extendColumn('name', ['member', 'member name', 'team member', 'user', 'provider', 'staff', 'assigned to']),
  firstName: extendColumn('firstName', ['staff first name', 'staff fname', 'employee first name']),
  lastName: extendColumn('lastName', ['staff last name', 'staff lname', 'employee last name']),
  email: extendColumn('email', ['staff email', 'employee email']),
  languages: extendColumn('languages', [], { required: false }),
  employment: extendColumn('employment', [], { holds: (text) => !/^(?:shift|work)/i.test(text) && !LEAVE.test(text) }),
  status: extendColumn('status', [], { holds: (text) => !PUBLICATION_STATE.test(text) }),
  lastDay: extendColumn('lastDay', [], { aliases: ['termination date', 'term date'] }),
  from: extendColumn('from', ['shift start time', 'starts', 'begin time'], { holds: (text) => !isDate(text) }),
  to: extendColumn('to', ['shift end time', 'ends', 'finish', 'finish time'], { holds: (text) => !isDate(text) }),
  shiftDate: extendColumn(
    'shiftDate',
    [
      'schedule date',
      'shift start date',
      'work date',
      'date',
      'start date',
      'shift start',
      'start time',
      'start',
      'day',
    ],
    { holds: isDate },
  ),
  shiftEndDate: extendColumn('shiftEndDate', ['end date', 'shift end', 'end time', 'end'], { holds: isDate }),
  homeLocation: extendColumn('homeLocation', [], { aliases: [], pattern: /^home (?:site|campus|base)$/ }),
  shiftPlace: extendColumn('shiftPlace', ['job site', 'site', 'location', 'location name', 'campus', 'facility'], {
    many: true,
  }),
  shiftLabel: extendColumn(
    'shiftLabel',
    [
      'position',
      'task name',
      'task',
      'group',
      'custom label',
      'label',
      'role',
      'job',
      'assignment',
      'shift name',
      'shift type',
      'pay code',
      'type',
    ],
    { many: true },
  ),
  shiftStatus: extendColumn('shiftStatus', ['status', 'shared', 'published'], { many: true }),
  leaveReason: extendColumn('leaveReason', ['time off reason', 'time off type', 'leave type']),
  datedHours: extendColumn('datedHours', [], {
    pattern: new RegExp(`^(?:${WEEKDAY} )?(?:${DATE})(?: ${WEEKDAY})?(?: (?:in|out|start|end))?$`),
  }),
};

export const SCHEDULE_COLUMNS = Object.fromEntries(
  Object.entries<ColumnSpec>(COLUMN_SPECS).map(([column, spec]): [string, ColumnSpec] => [
    column,
    { ...spec, isPerRow: PER_ROW_COLUMNS.has(column) },
  ]),
) as Record<RosterColumn, ColumnSpec>;
