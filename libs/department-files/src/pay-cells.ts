import { formatDollars, pluralize, roundToCents } from '#format';
import { toMinuteOfDay, type WeeklyHours } from '#reference';
import { sum } from '#statistics';
import { parseDecimal, parseHeaderUnit } from '#tabular';
import type { CellReader, RosterDraft } from './roster-draft.js';
import type { RosterColumn } from './roster-columns.js';
import { getMinutesUntil } from './time-range.js';

/** Default hourly rates for rows without pay, where an estimate is enough. */
export interface AssumedPay {
  staffPerHour: number;
  agencyPerHour: number;
}

const OVERTIME_FACTOR = 1.5;
const HOURS_PER_YEAR = 2080;
const MIN_ANNUAL_SALARY = 15_000;
/** A bare number up to this is hours: nobody is booked for so few minutes. */
const MAX_UNITLESS_HOURS = 12;
const MAX_DAILY_HOURS = 16;
const MAX_WEEKLY_HOURS = 60;

const RATE_AND_MINIMUM =
  /^(\$? ?[\d.]+)(?: ?(?:\/|per ) ?h(?:ou)?r?)?[ ,;(]+(?:w\/ ?|with )?([\d.]+)[ -]?h(?:ou)?rs?\.? min(?:imum)?\.?\)?$/i;

const toNumberOrNull = (value: unknown) => (typeof value === 'number' ? value : null);

export const readDollars: CellReader = ({ row }, column) => row.readDecimal(column) ?? undefined;

function readDuration(draft: RosterDraft, column: RosterColumn, maxUnitlessHours: number): number | undefined {
  const { row } = draft;
  const written = row.readValue(column);
  if (written.includes('$'))
    throw row.createError(column, 'is money, where a length of time such as "2 hours" is expected');
  const hoursAndMinimum = /^([\d.,]+)[ -]?h(?:ou)?rs?\.? min(?:imum)?\.?$/i.exec(written);
  if (hoursAndMinimum) return Number(hoursAndMinimum[1].replace(',', '.')) * 60;
  const minutes = row.readMinutes(column) ?? undefined;
  const isUnitless = /^[\d.,]+$/.test(written) && parseHeaderUnit(draft.getHeader(column)) === null;
  if (!minutes || !isUnitless || minutes > maxUnitlessHours) return minutes;
  draft.warnInterpretation(column, written, pluralize(minutes, 'hour'));
  return minutes * 60;
}

export const readBookedMinutes: CellReader = (draft, column) => readDuration(draft, column, MAX_UNITLESS_HOURS);
export const readShortMinutes: CellReader = (draft, column) => readDuration(draft, column, 0.99);

/** Payroll gives hours a week, or a pay period of two. */
const readRegularMinutes: CellReader = (draft) => {
  const column = draft.hasColumn('regularMinutes') ? 'regularMinutes' : 'hoursWorked';
  const minutes = readDuration(draft, column, 80);
  const title = draft.getHeader(column);
  const shifts = Object.values((draft.fields.weeklyHours ?? {}) as WeeklyHours).map((windows) =>
    sum(windows.map(({ from, to }) => getMinutesUntil(toMinuteOfDay(from), toMinuteOfDay(to)))),
  );
  // Weekly hours can be as low as daily ones, such as 12 for three morning shifts.
  const isShortWeek =
    shifts.length > 1 &&
    (minutes ?? 0) > 1.4 * Math.max(...shifts) &&
    Math.abs((minutes ?? 0) - sum(shifts)) <= 60 * shifts.length;
  const maxDailyHours = parseHeaderUnit(title) === 1 ? 24 : isShortWeek ? 0 : MAX_DAILY_HOURS;
  if (!minutes || minutes > 100 * 60 || (minutes <= maxDailyHours * 60 && !/week|wk/i.test(title))) return minutes;
  const weeks = minutes > MAX_WEEKLY_HOURS * 60 ? 2 : 1;
  const listed = Object.keys(draft.fields.weeklyHours ?? {}).length;
  // A shift without days parses as all seven, so five working days are assumed.
  const days = (listed % 7 || 5) * weeks;
  if (listed === 7 && weeks * sum(shifts) > 1.25 * minutes) {
    draft.fields.weeklyHours = Object.fromEntries(
      Object.entries(draft.fields.weeklyHours ?? {}).filter(([day]) => !day.startsWith('s')),
    );
    draft.addWarning('Staff whose weekly hours are too few for a shift on every day work Monday to Friday');
  }
  const reading = `hours in ${weeks === 1 ? 'a week' : 'two weeks'}, or ${Number((minutes / 60 / days).toFixed(2))} on each of ${days} days`;
  draft.warnInterpretation(column, draft.row.readValue(column), reading);
  return Math.round(minutes / days);
};

const readHourlyRate: CellReader = (draft) => {
  const [, price] = RATE_AND_MINIMUM.exec(draft.row.readValue('perHour')) ?? [];
  if (price) return parseDecimal(price) ?? draft.row.readDecimal('perHour');
  const [rate, salary] = [draft.row.readDecimal('perHour'), draft.row.readDecimal('salary')];
  const yearly = rate === null ? salary : rate >= MIN_ANNUAL_SALARY ? rate : null;
  if (yearly === null && (rate ?? 0) > 1000) throw draft.row.createError('perHour', 'is too much for one hour');
  if (yearly === null) return rate ?? undefined;
  draft.addWarning(
    `A year's pay under "${draft.row.getHeader(rate === null ? 'salary' : 'perHour')}" is divided by ${HOURS_PER_YEAR} hours`,
  );
  return roundToCents(yearly / HOURS_PER_YEAR);
};

/** Returns dollars per hour, or the multiplier for a cell such as "1.5x". */
const readOvertimeRate: CellReader = (draft, column) => {
  const written = draft.row.readValue(column);
  if (/^time (?:and|&) (?:a )?half$/i.test(written)) return OVERTIME_FACTOR;
  return Number(/^[x×]? ?([12](?:\.\d+)?) ?[x×]?$/i.exec(written)?.[1]) || readDollars(draft, column);
};

export function readStaffPay(draft: RosterDraft, assumed?: AssumedPay): void {
  const { fields, before } = draft;
  draft.fillField('perHour', readHourlyRate, 'salary');
  draft.fillField('regularMinutes', readRegularMinutes, 'hoursWorked');
  draft.fillField('overtimePerHour', readOvertimeRate);
  if (assumed && fields.perHour == null && (fields.regularMinutes == null || fields.overtimePerHour == null)) {
    fields.perHour = assumed.staffPerHour;
    draft.addWarning(
      `Staff whose pay is not given are taken to earn ${formatDollars(assumed.staffPerHour, 'auto')} an hour`,
    );
  }
  const [rate, overtime, oldRate] = [fields.perHour, fields.overtimePerHour, before.perHour].map(toNumberOrNull);
  if (rate === null) return;
  if (fields.weeklyHours == null && fields.active !== false)
    draft.addWarning('Staff with no shift are taken to be on duty whenever the site is open');
  // A derived overtime rate is recomputed when the hourly rate changes.
  const wasAssumed =
    !draft.hasColumn('overtimePerHour') && oldRate !== null && overtime === roundToCents(oldRate * OVERTIME_FACTOR);
  if (overtime === null || wasAssumed) {
    fields.overtimePerHour = roundToCents(rate * OVERTIME_FACTOR);
    draft.addWarning('Staff with an hourly rate and no overtime rate get time and a half');
  } else if (overtime >= 1 && overtime <= 3 && rate > 3 && !/hour/i.test(draft.getHeader('overtimePerHour'))) {
    fields.overtimePerHour = roundToCents(rate * overtime);
    draft.warnInterpretation('overtimePerHour', String(overtime), 'a multiple of the hourly rate');
  }
}

export function readBookedPay(draft: RosterDraft, assumed?: AssumedPay): void {
  const { fields, row } = draft;
  draft.fillField('perHour', readHourlyRate);
  for (const column of ['fixedCost', 'extraPerHour', 'callOutFee'] as const) draft.fillField(column, readDollars);
  for (const column of ['includedMinutes', 'minimumMinutes'] as const) draft.fillField(column, readBookedMinutes);
  draft.fillField('billingIncrementMinutes', readShortMinutes);
  const hours = RATE_AND_MINIMUM.exec(row.readValue('perHour'))?.[2];
  if (hours) fields.minimumMinutes = 60 * Number(hours);
  if (assumed && fields.perHour == null && fields.fixedCost == null) {
    fields.perHour = assumed.agencyPerHour;
    fields.minimumMinutes ??= 120;
    draft.addWarning(
      `Those who are booked, and whose pay is not given, are taken to cost ${formatDollars(assumed.agencyPerHour, 'auto')} an hour`,
    );
  }
  const [fee, rate] = [row.getHeader('fixedCost'), row.getHeader('perHour')];
  if (fields.perHour == null || !fields.fixedCost || !fee || !rate) return;
  if (fields.includedMinutes != null && !draft.hasColumn('extraPerHour')) {
    [fields.extraPerHour, fields.perHour] = [fields.perHour, undefined];
    draft.addWarning(`"${rate}" is read as the price of time beyond what "${fee}" includes`);
  } else if (fields.includedMinutes == null && !draft.hasColumn('callOutFee')) {
    [fields.callOutFee, fields.fixedCost] = [fields.fixedCost, undefined];
    draft.addWarning(`"${fee}" is read as a call-out fee on top of "${rate}"`);
  } else draft.addWarning(`Those with both "${rate}" and "${fee}" are paid by the hour`);
}
