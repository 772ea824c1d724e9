import { sum } from '#statistics';
import { toCents } from './allocation.js';
import { type Chargeback, type ChargebackRow, getAccountKey } from './chargeback.js';
import { getShiftKey } from './shift-session.js';
import type { TimesheetEntry } from './timesheet.js';

export interface PeriodFigures {
  chargeback: Chargeback;
  timesheets: TimesheetEntry[];
}

/** Differences from what was stated for the closed `month`. A timesheet adjustment has the corrected `intervals`. */
export interface PeriodAdjustments {
  chargeback: (ChargebackRow & { month: string })[];
  timesheets: (TimesheetEntry & { month: string })[];
}

const CHARGEBACK_FIELDS = ['sessions', 'minutes', 'direct', 'shared', 'total'] as const;
const TIMESHEET_FIELDS = [
  'lunchMinutes',
  'regularMinutes',
  'overtimeMinutes',
  'callOutMinutes',
  'payableMinutes',
  'pay',
] as const;

/** Returns `current` minus `stated` for each key whose `fields` differ. `stated` may repeat a key. */
function subtractRows<Field extends string, Row extends Record<Field, number>>(
  current: Row[],
  stated: Row[],
  getKey: (row: Row) => string,
  fields: readonly Field[],
  onRemoved: Partial<Row> = {},
): Row[] {
  const currentByKey = new Map(current.map((row) => [getKey(row), row]));
  const statedByKey = Map.groupBy(stated, getKey);
  return [...new Set([...currentByKey.keys(), ...statedByKey.keys()])].flatMap((key) => {
    const [row, statedRows] = [currentByKey.get(key), statedByKey.get(key) ?? []];
    const differences = fields.map((field) => {
      const hundredths = toCents(row?.[field] ?? 0) - sum(statedRows.map((statedRow) => toCents(statedRow[field])));
      return [field, hundredths / 100] as const;
    });
    if (differences.every(([, difference]) => difference === 0)) return [];
    return [{ ...(row ?? { ...statedRows[0], ...onRemoved }), ...Object.fromEntries(differences) }];
  });
}

/**
 * Returns what has changed in a closed `month`: its `current` figures, less its `closed` figures and the adjustments
 * to it that later months have `posted`.
 */
export function calculateAdjustments(
  month: string,
  current: PeriodFigures,
  closed: PeriodFigures,
  posted: PeriodAdjustments[],
): PeriodAdjustments {
  const isOfMonth = (row: { month: string }) => row.month === month;
  const statedRows = [...closed.chargeback.rows, ...posted.flatMap(({ chargeback }) => chargeback.filter(isOfMonth))];
  const statedEntries = [...closed.timesheets, ...posted.flatMap(({ timesheets }) => timesheets.filter(isOfMonth))];
  const rows = subtractRows(current.chargeback.rows, statedRows, getAccountKey, CHARGEBACK_FIELDS);
  const entries = subtractRows(current.timesheets, statedEntries, getShiftKey, TIMESHEET_FIELDS, { intervals: [] });
  return {
    chargeback: rows.map((row) => ({ ...row, month })),
    timesheets: entries.map((entry) => ({ ...entry, unconfirmedMinutes: 0, month })),
  };
}
