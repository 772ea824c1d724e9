import type { Outcome } from '#planning';
import { sumIntervalMinutes } from '#staffing';
import type { Adjustment } from './adjustment.js';
import type { BilledAmount } from './bills/bill.types.js';
import {
  type BillableLine,
  calculateCharges,
  calculateStaffPay,
  type Charge,
  type StaffPay,
  type WorkedShift,
} from './charges.js';
import type { SessionRecord } from './session-record.js';

/** The ordered plan of one date. The outcome's fields are null if the plan was not simulated. */
export type PlannedDay = { date: string; hires: number } & {
  [Key in 'parts' | 'money' | 'overall']: Outcome[Key] | null;
};

interface ShiftPay {
  charges: Charge[];
  staffPay: StaffPay[];
}

/** The plan, the pay and the sessions of one date, at the prices of that date. */
export interface Ledger extends ShiftPay {
  date: string;
  hasBegun: boolean;
  plan?: PlannedDay;
  /** The pay if only the sessions with evidence took place. */
  confirmed: ShiftPay;
  billed?: BilledAmount[];
  sessions: SessionRecord[];
  adjustments: Adjustment[];
}

export interface BillingRecords {
  adjustments?: Adjustment[];
  plans: PlannedDay[];
  lines: BillableLine[];
  shifts: WorkedShift[];
  billed?: BilledAmount[];
  sessions: SessionRecord[];
}

function removeUnconfirmedWork(shift: WorkedShift): WorkedShift {
  const { workedMinutes, sessions, unconfirmedSessions } = shift;
  return {
    ...shift,
    workedMinutes: Math.max(0, workedMinutes - sumIntervalMinutes(unconfirmedSessions)),
    sessions: sessions.filter((session) => !unconfirmedSessions.includes(session)),
  };
}

/** Returns one ledger for each date that has a record, in date order. */
export function buildLedgers(
  { plans, lines, shifts, sessions, billed = [], adjustments = [] }: BillingRecords,
  today: string,
): Ledger[] {
  const dates = new Set(
    [...plans, ...shifts, ...lines, ...billed, ...sessions, ...adjustments].map(({ date }) => date),
  );
  const linesByDate = Map.groupBy(lines, ({ date }) => date);
  const shiftsByDate = Map.groupBy(shifts, ({ date }) => date);
  const billedByDate = Map.groupBy(billed, ({ date }) => date);
  const sessionsByDate = Map.groupBy(sessions, ({ date }) => date);
  return [...dates].sort().map((date) => {
    const workedShifts = shiftsByDate.get(date) ?? [];
    const hasBegun = date <= today;
    const dayLines = linesByDate.get(date) ?? [];
    // Before the date begins, only cancellation fees are owed.
    const listCharges = (dayShifts: WorkedShift[]) =>
      calculateCharges(dayLines, dayShifts).filter(({ isHire }) => hasBegun || !isHire);
    const charges = listCharges(workedShifts);
    const staffPayByShift = workedShifts.map((shift) => calculateStaffPay([shift]));
    // Only what has unconfirmed work is priced a second time.
    const confirmedShifts = workedShifts.map((shift) =>
      shift.unconfirmedSessions.length > 0 ? removeUnconfirmedWork(shift) : shift,
    );
    const isRepriced = (index: number) => confirmedShifts[index] !== workedShifts[index];
    const confirmed = {
      charges: confirmedShifts.some((_, index) => isRepriced(index)) ? listCharges(confirmedShifts) : charges,
      staffPay: confirmedShifts.flatMap((shift, index) =>
        isRepriced(index) ? calculateStaffPay([shift]) : staffPayByShift[index],
      ),
    };
    return {
      date,
      hasBegun,
      plan: plans.find((plan) => plan.date === date),
      charges,
      staffPay: staffPayByShift.flat(),
      confirmed,
      billed: billedByDate.get(date) ?? [],
      sessions: sessionsByDate.get(date) ?? [],
      adjustments: adjustments.filter((adjustment) => adjustment.date === date),
    };
  });
}
