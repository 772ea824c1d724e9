import type { MonthEnd, Timesheets } from '#api';
import type { ChargebackRow, TimesheetEntry } from '#billing';
import { roundToCents } from '#format';
import { type CsvValue, writeCsv } from '#tabular';
import { toLocalDate, toLocalTime } from '#time';

const CHARGEBACK_HEADER = [
  ...['month', 'type', 'corrects month', 'cost center', 'facility'],
  ...['sessions', 'minutes', 'direct', 'unused time and fees', 'total'],
];

export function formatChargebackCsv({
  month,
  chargeback,
  adjustments,
}: Pick<MonthEnd, 'month' | 'chargeback' | 'adjustments'>): string {
  const rows: (ChargebackRow & { month?: string })[] = [...chargeback.rows, ...adjustments.chargeback];
  return writeCsv(
    CHARGEBACK_HEADER,
    rows.map((row) => [
      ...[month, row.month ? 'adjustment' : 'charge', row.month, row.costCenter, row.facility],
      ...[row.sessions, row.minutes, row.direct, row.shared, row.total],
    ]),
  );
}

const TIMESHEET_HEADER = [
  ...['employee id', 'name', 'employment', 'date', 'type', 'time in', 'time in basis', 'time out', 'time out basis'],
  ...['lunch hours', 'regular hours', 'overtime hours', 'call-out hours', 'payable hours', 'pay beyond salary'],
  ...['unconfirmed hours (estimate, not payable)', 'corrections'],
];

const toHours = (minutes: number) => roundToCents(minutes / 60);

/** Writes one row for each time in and time out. A shift's amounts are on its first row only, so columns can be summed. */
export function formatTimesheetsCsv({ items, adjustments }: Timesheets, zone: string): string {
  const formatTime = (instant: string) =>
    `${toLocalDate(new Date(instant), zone)} ${toLocalTime(new Date(instant), zone)}`;
  const toRows = (entry: TimesheetEntry, type: 'shift' | 'adjustment'): CsvValue[][] => {
    const paidHours = [entry.regularMinutes, entry.overtimeMinutes, entry.callOutMinutes].map(toHours);
    const corrections = entry.corrections.map(({ at, by, note }) =>
      [formatTime(at), by, note].filter(Boolean).join(', '),
    );
    const amounts = [
      ...[toHours(entry.lunchMinutes), ...paidHours, roundToCents(paidHours[0] + paidHours[1] + paidHours[2])],
      ...[entry.pay, toHours(entry.unconfirmedMinutes), corrections.join('; ')],
    ];
    // An adjustment has no times, so that payroll does not load the shift twice.
    const times = (type === 'shift' ? entry.intervals : []).map(({ timeIn, timeInBasis, timeOut, timeOutBasis }) => [
      ...[formatTime(timeIn), timeInBasis, formatTime(timeOut), timeOutBasis],
    ]);
    return (times.length > 0 ? times : [[null, null, null, null]]).map((cells, index) => [
      ...[entry.interpreterId, entry.name, entry.employment, entry.date, type, ...cells],
      ...amounts.map((amount) => (index === 0 ? amount : null)),
    ]);
  };
  return writeCsv(TIMESHEET_HEADER, [
    ...items.flatMap((entry) => toRows(entry, 'shift')),
    ...adjustments.flatMap((entry) => toRows(entry, 'adjustment')),
  ]);
}
