import type { z } from 'zod';
import { formatDollars, pluralize } from '#format';
import { DEFAULT_AGENCY_ID, type Interpreter, interpreterSchema } from '#reference';
import type { CellError, DateOrder } from '#tabular';
import { applyDatedChanges } from '#time';
import type { AgencyDirectory } from './agency-directory.js';
import { readCredentials } from './credential-cells.js';
import { isOwnAgency, readEmployment, type EmploymentCategory } from './employment-cells.js';
import { readHome } from './home-cells.js';
import { type AssumedPay, readBookedPay, readStaffPay } from './pay-cells.js';
import type { RosterDraft } from './roster-draft.js';
import { readFullName, PERSON_CELL_READERS } from './roster-cells.js';
import { ROSTER_COLUMNS, type RosterColumn } from './roster-columns.js';
import type { SchedulePlace } from './schedule/schedule.types.js';
import { readOnCall, readShift } from './shift-cells.js';
import { createTimeOffReader, type DateParser } from './time-off-cells.js';

export interface RowContext {
  agencies: AgencyDirectory;
  places: readonly SchedulePlace[];
  parseDate: DateParser;
  today: string;
  dateOrder: DateOrder | null;
  assumedPay?: AssumedPay;
}

const PAY_COLUMNS = {
  'full-time': ['regularMinutes', 'overtimePerHour'],
  'part-time': ['fixedCost', 'includedMinutes', 'extraPerHour'],
} as const;

/** Returns null if the row is invalid; the errors are collected in `draft`. */
export function readInterpreter(draft: RosterDraft, id: string, context: RowContext): Interpreter | null {
  const { fields } = draft;
  const category = readEmployment(draft, context.today, context.dateOrder);
  fields.id = id;
  draft.fillField('name', ({ row }) => readFullName(row) || undefined, 'firstName', 'lastName');
  fields.name ??= id;
  for (const [column, read] of Object.entries(PERSON_CELL_READERS)) draft.fillField(column as RosterColumn, read);
  draft.fillField('timeOff', createTimeOffReader(context.parseDate));
  draft.tryRead(() => readCredentials(draft, context.parseDate, context.today));
  draft.tryRead(() => readHome(draft, context.places));
  if (draft.before.datedShifts) fields.datedShifts = draft.before.datedShifts;
  readShift(draft);
  if (category === undefined) return null;
  if (category === 'staff') readStaffPay(draft, context.assumedPay);
  else {
    readBookedPay(draft, context.assumedPay);
    keepRateSchedule(draft, context.today);
    draft.fillField('maxWeeklyHours', ({ row }, column) => row.readDecimal(column) ?? undefined);
    fields.agencyId = draft.tryRead(() => resolveAgencyId(draft, category, context.agencies));
  }
  readOnCall(draft);
  if (draft.errors.length > 0) return null;

  const missingPayColumns = reportMissingPay(draft, category === 'staff' ? 'full-time' : 'part-time');
  const parsed = interpreterSchema.safeParse({
    ...fields,
    ...Object.fromEntries(missingPayColumns.map((column) => [column, 0])),
  });
  for (const issue of parsed.error?.issues ?? []) draft.errors.push(toCellError(draft, issue));
  return draft.errors.length > 0 ? null : (parsed.data ?? null);
}

/** A file has no columns for premiums, travel pay or rate changes, so the stored ones stay. */
function keepRateSchedule(draft: RosterDraft, today: string): void {
  const { before, fields } = draft;
  for (const key of ['premiums', 'travelPay', 'rateChanges']) if (before[key]) fields[key] = before[key];
  const changed = applyDatedChanges({}, before.rateChanges as { startsOn: string }[] | undefined, today);
  if (Object.keys(changed).some((key) => fields[key] !== before[key]))
    draft.addWarning(
      'A rate change that has started overrides the new pay in this file; edit that change on the Roster page',
    );
}

/** Returns null if the hospital employs the interpreter directly. */
function resolveAgencyId(draft: RosterDraft, category: EmploymentCategory, agencies: AgencyDirectory): string | null {
  const { row, before, fields } = draft;
  const label = row.readText('agency');
  if (label !== '') return isOwnAgency(label) && !agencies.find(label) ? null : agencies.registerAgency(draft);
  const storedAgencyId = draft.hasColumn('agency') ? undefined : (before.agencyId as string | null | undefined);
  if (storedAgencyId === null && category !== 'agency') return null;
  const isPayroll = !draft.hasColumn('agency') && (draft.hasColumn('fte') || /^emp/i.test(row.getHeader('id')));
  const mayBeOwn = storedAgencyId === undefined && fields.perHour != null && row.readValue('agencyEmail') === '';
  if (!mayBeOwn || !(category === 'per-diem' || (category === 'part-time' && isPayroll))) {
    return agencies.registerAgency(draft, storedAgencyId ?? DEFAULT_AGENCY_ID);
  }
  draft.addWarning(
    category === 'per-diem'
      ? "Per-diems with no agency are the hospital's own, and get their offers themselves"
      : 'Part-time employees are booked only when needed, as per-diems are; write "Staff" for one who works every shift',
  );
  return null;
}

/** Returns the missing pay columns and records their errors, as one error if all are missing. */
function reportMissingPay(draft: RosterDraft, employment: keyof typeof PAY_COLUMNS): RosterColumn[] {
  const { row, fields, errors: faults } = draft;
  const needed: readonly RosterColumn[] = PAY_COLUMNS[employment];
  const missing = fields.perHour == null ? needed.filter((column) => fields[column] == null) : [];
  // An inactive interpreter needs no pay.
  if (fields.active === false && missing.length > 0) return missing;
  const [subject, formatLabel] = [
    `a ${employment} interpreter`,
    (column: RosterColumn) => `"${ROSTER_COLUMNS[column].label}"`,
  ];
  if (missing.length === needed.length && draft.hasColumn('perHour'))
    faults.push(row.createError('perHour', `is empty; ${subject} needs it`));
  else if (missing.length === needed.length && !draft.hasColumn(...needed)) {
    faults.push(
      row.createError(
        'perHour',
        `${subject} needs pay; add the column "Hourly rate", or else ${needed.map(formatLabel).join(' and ')}`,
      ),
    );
  } else {
    const describeMissingColumn = (column: RosterColumn) =>
      draft.hasColumn(column)
        ? `is empty; ${subject} needs it`
        : `${subject} needs a column ${formatLabel(column)}; add it, or give that meaning to one that was ignored`;
    faults.push(...missing.map((column) => row.createError(column, describeMissingColumn(column))));
  }
  return missing;
}

const FALLBACK_COLUMNS: Partial<Record<RosterColumn, RosterColumn[]>> = {
  id: ['name', 'lastName'],
  name: ['lastName'],
  regularMinutes: ['hoursWorked'],
  weeklyHours: ['from', 'days'],
  perHour: ['salary'],
  onCall: ['weeklyHours'],
};

function toCellError(draft: RosterDraft, issue: z.core.$ZodIssue): CellError {
  const field = issue.path[0] as RosterColumn;
  const column = [field, ...(FALLBACK_COLUMNS[field] ?? [])].find((candidate) => draft.hasColumn(candidate)) ?? field;
  const isTime = /minutes$/i.test(String(issue.path.at(-1)));
  const formatLimit = (bound: number | bigint, origin: string) =>
    origin !== 'number'
      ? `${bound} ${origin === 'string' ? 'characters' : 'items'}`
      : field === 'maxWeeklyHours'
        ? `${bound} hours`
        : isTime
          ? formatDuration(Number(bound))
          : formatDollars(Number(bound), 'auto');
  let reason = issue.message;
  if (/^Too (?:big|small)|^Invalid/.test(reason)) {
    if (issue.code === 'too_big') reason = `is more than ${formatLimit(issue.maximum, issue.origin)}`;
    else if (issue.code === 'too_small')
      reason = issue.minimum ? `is less than ${formatLimit(issue.minimum, issue.origin)}` : 'is negative';
    else reason = 'cannot be read';
  }
  return draft.row.createError(
    column,
    draft.hasColumn(column) ? reason : `the column "${ROSTER_COLUMNS[column].label}" ${reason}`,
  );
}

function formatDuration(minutes: number): string {
  return minutes >= 120 ? `${minutes / 60} hours` : pluralize(minutes, 'minute');
}
