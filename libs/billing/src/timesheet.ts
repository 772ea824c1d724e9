import {
  containsInstant,
  groupCallOuts,
  mergeIntervals,
  subtractIntervals,
  sumIntervalMinutes,
  type TimeInterval,
} from '#staffing';
import { sum } from '#statistics';
import { toCents } from './allocation.js';
import { listCashLines } from './cash.js';
import type { WorkedShift } from './charges.js';
import { type BillingRecords, buildLedgers, type Ledger } from './ledger.js';
import { getShiftKey, type SessionCorrection, type ShiftSession } from './shift-session.js';

/** `recorded`: evidence of a session states the time. `scheduled`: only the roster, an order or a call-in does. */
export type TimeBasis = 'recorded' | 'scheduled';

export interface WorkInterval {
  timeIn: string;
  timeInBasis: TimeBasis;
  timeOut: string;
  timeOutBasis: TimeBasis;
}

/** One employee's shift. It belongs to the date on which it starts. */
export interface TimesheetEntry {
  date: string;
  interpreterId: string;
  name: string;
  employment: 'staff' | 'per-diem';
  intervals: WorkInterval[];
  lunchMinutes: number;
  regularMinutes: number;
  overtimeMinutes: number;
  callOutMinutes: number;
  payableMinutes: number;
  /** Dollars beyond a salary. */
  pay: number;
  /** An estimate of what sessions without confirmed times would add. It is in no other field. */
  unconfirmedMinutes: number;
  corrections: SessionCorrection[];
}

const sumWholeMinutes = (intervals: TimeInterval[]) => Math.round(sumIntervalMinutes(intervals));

function getScheduledHours(shift: WorkedShift | undefined): TimeInterval[] {
  return shift?.status === 'on-duty' ? (shift.duty?.windows ?? []) : [];
}

/** Returns the hours of one employee, given the `sessions` that count and the `pay` that follows from them. */
function calculateHours(
  interpreterId: string,
  shift: WorkedShift | undefined,
  sessions: TimeInterval[],
  pay: Ledger['confirmed'],
) {
  const scheduled = getScheduledHours(shift);
  const { onCall, lunch } = shift?.duty ?? {};
  const calledOut = sessions.filter(
    ({ from }) => onCall && containsInstant(onCall.windows, from) && !containsInstant(scheduled, from),
  );
  const callOuts = onCall ? groupCallOuts(onCall, calledOut) : [];
  const callOutMinutes = sum(
    callOuts.map((callOut) => Math.max(onCall?.minimumMinutes ?? 0, sumWholeMinutes([callOut]))),
  );
  const onDuty = mergeIntervals([...scheduled, ...sessions.filter((session) => !calledOut.includes(session))]);

  const staffPay = pay.staffPay.find((row) => row.interpreterId === interpreterId);
  const charges = pay.charges.filter((row) => row.interpreterId === interpreterId && row.agencyId === null);
  // A per-diem's block is paid whole. A staff lunch is unpaid, except while a session runs through it.
  const workedMinutes = sumWholeMinutes(subtractIntervals(onDuty, subtractIntervals(lunch ? [lunch] : [], sessions)));
  const paidMinutes = staffPay ? workedMinutes : sum(charges.map((row) => row.includedMinutes + row.extraMinutes));
  const overtimeMinutes = Math.min(paidMinutes, staffPay?.extraMinutes ?? 0);
  return {
    intervals: mergeIntervals([...onDuty, ...callOuts]).map(({ from, to }): WorkInterval => ({
      timeIn: from,
      timeInBasis: sessions.some((session) => session.from === from) ? 'recorded' : 'scheduled',
      timeOut: to,
      timeOutBasis: sessions.some((session) => session.to === to) ? 'recorded' : 'scheduled',
    })),
    lunchMinutes: staffPay ? sumWholeMinutes(onDuty) - workedMinutes : 0,
    regularMinutes: paidMinutes - overtimeMinutes,
    overtimeMinutes,
    callOutMinutes,
    payableMinutes: paidMinutes + callOutMinutes,
  };
}

/** Returns the cents that are due to each of the hospital's own employees on the ledger's date. */
function sumEmployeePay(ledger: Ledger): Map<string, number> {
  const centsByEmployee = new Map<string, number>();
  for (const { payee, basis, amount, ...line } of listCashLines(ledger)) {
    if (basis === 'estimated' || (payee !== 'staff' && payee !== 'per-diem')) continue;
    const id = line.interpreterId ?? ledger.sessions.find((session) => session.id === line.sessionId)?.interpreterId;
    if (id) centsByEmployee.set(id, (centsByEmployee.get(id) ?? 0) + toCents(amount));
  }
  return centsByEmployee;
}

/** Lists the ended shifts of staff and own per-diems. A session counts only if evidence states its start and end. */
export function buildTimesheets(
  records: BillingRecords,
  shiftSessions: ShiftSession[],
  { today, now }: { today: string; now: Date },
): TimesheetEntry[] {
  const sessionsByShift = Map.groupBy(shiftSessions, getShiftKey);
  const shifts = records.shifts.map((shift): WorkedShift => {
    const sessions = sessionsByShift.get(getShiftKey(shift)) ?? [];
    const unconfirmedSessions = sessions.filter(({ isTimed }) => !isTimed).map(({ interval }) => interval);
    return { ...shift, sessions: sessions.map(({ interval }) => interval), unconfirmedSessions };
  });
  const shiftsByKey = new Map(shifts.map((shift) => [getShiftKey(shift), shift]));

  const entries = buildLedgers({ ...records, shifts }, today).flatMap((ledger) =>
    [...sumEmployeePay(ledger)].flatMap(([interpreterId, cents]): TimesheetEntry[] => {
      const { date } = ledger;
      const key = getShiftKey({ date, interpreterId });
      const shift = shiftsByKey.get(key);
      if (getScheduledHours(shift).some(({ to }) => new Date(to) > now)) return [];
      const sessions = sessionsByShift.get(key) ?? [];
      const timed = sessions.filter(({ isTimed }) => isTimed).map(({ interval }) => interval);
      const hours = calculateHours(interpreterId, shift, timed, ledger.confirmed);
      const expected =
        shift && timed.length < sessions.length ? calculateHours(interpreterId, shift, shift.sessions, ledger) : hours;
      if (expected.payableMinutes === 0 && cents === 0) return [];
      const payAdjustments = ledger.adjustments.filter(
        ({ payee, payeeId }) => payee === 'per-diem' && payeeId === interpreterId,
      );
      const charge = ledger.charges.find((row) => row.interpreterId === interpreterId);
      return [
        {
          date,
          interpreterId,
          name: shift?.name ?? charge?.interpreterName ?? payAdjustments.at(0)?.payeeName ?? interpreterId,
          employment: ledger.staffPay.some((row) => row.interpreterId === interpreterId) ? 'staff' : 'per-diem',
          ...hours,
          pay: cents / 100,
          unconfirmedMinutes: Math.max(0, expected.payableMinutes - hours.payableMinutes),
          corrections: [
            ...sessions.flatMap(({ corrections }) => corrections),
            ...payAdjustments.map(({ createdAt, createdBy, reason }) => ({
              at: new Date(createdAt).toISOString(),
              by: createdBy,
              note: reason,
            })),
          ],
        },
      ];
    }),
  );
  return entries.sort(compareEntries);
}

export function compareEntries(left: TimesheetEntry, right: TimesheetEntry): number {
  return left.interpreterId.localeCompare(right.interpreterId) || left.date.localeCompare(right.date);
}
