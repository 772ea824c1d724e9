import { roundToCents } from '#format';
import type { DayInterpreter } from '#planning';
import {
  type Duty,
  type OrderLineData,
  type OrderLineTerms,
  isWorking,
  sumIntervalMinutes,
  type PaidDuty,
  type Pay,
  calculatePay,
  type TimeInterval,
  priceShifts,
  type DutyTerms,
  intersectIntervals,
  subtractIntervals,
} from '#staffing';
import { sum } from '#statistics';

export interface BillableLine extends OrderLineData {
  id: string;
  date: string;
  number: number;
  orderReference: string | null;
  interpreterName: string;
  terms: OrderLineTerms;
  replacesLineId: string | null;
  /** Null while the line is in force. */
  endedAt: Date | null;
  cancellationFee: number;
}

/** One interpreter's shift on one date, with its completed in-person sessions. */
export interface WorkedShift {
  date: string;
  interpreterId: string;
  name: string;
  agencyId: string | null;
  status: 'on-duty' | 'absent' | 'released';
  duty: Duty | null;
  terms: DayInterpreter;
  workedMinutes: number;
  sessions: TimeInterval[];
  /** The elements of `sessions` that have no evidence. */
  unconfirmedSessions: TimeInterval[];
}

type Price = ReturnType<typeof priceWork>;

/** One line of an invoice. A null `agencyId` is one of the hospital's own per-diems. */
export interface Charge extends Price {
  date: string;
  agencyId: string | null;
  interpreterId: string;
  interpreterName: string;
  orderReference: string | null;
  /** False if the charge is only a cancellation fee. */
  isHire: boolean;
}

export type StaffPay = Pay & { interpreterId: string };

interface Work {
  minutes: number;
  sessions: TimeInterval[];
}

const NO_HOURS = { windows: [], extraHours: [], onCall: null };

/** Returns the price as ordered, before extra time and cancellation fees. */
export function getBookedPrice({ terms }: { terms: OrderLineTerms }): number {
  return terms.fixedCost + terms.surcharge;
}

export function priceWork(
  terms: OrderLineTerms,
  minutes: number,
  sessions: TimeInterval[] = [],
  hours: Omit<PaidDuty, 'terms'> = NO_HOURS,
) {
  const pay = calculatePay({ ...hours, terms: { employment: 'part-time', ...terms } }, sessions, minutes);
  return { ...terms, ...pay, perHour: terms.perHour ?? null, shifts: hours.windows, cancellationFee: 0 };
}

/** Returns the overtime and call-out pay of each full-time interpreter in `shifts`. */
export function calculateStaffPay(shifts: WorkedShift[]): StaffPay[] {
  return shifts.flatMap((shift) => {
    const duty = getPaidDuty(shift);
    if (duty.terms.employment !== 'full-time') return [];
    return [{ ...calculatePay(duty, shift.sessions, shift.workedMinutes), interpreterId: shift.interpreterId }];
  });
}

/**
 * Returns what part-timers are owed for one date. A line is owed even if no patient came, but not if the interpreter
 * was absent, and only once however many people filled it. Work that no line covers is priced on the shift's terms.
 */
export function calculateCharges(lines: BillableLine[], shifts: WorkedShift[]): Charge[] {
  const unbilledWork = new Map(
    shifts.map((shift) => [shift.interpreterId, { minutes: shift.workedMinutes, sessions: shift.sessions }]),
  );
  /** Removes and returns the sessions that start before `until`, or all of them if `until` is null. */
  const takeUnbilledWork = (interpreterId: string, until: Date | null): Work => {
    const work = unbilledWork.get(interpreterId) ?? { minutes: 0, sessions: [] };
    const sessions = work.sessions.filter(({ from }) => !until || new Date(from) < until);
    const laterSessions = work.sessions.filter((session) => !sessions.includes(session));
    const minutesBefore = sessions.length > 0 ? Math.max(0, work.minutes - sumIntervalMinutes(laterSessions)) : 0;
    const minutes = until ? minutesBefore : work.minutes;
    unbilledWork.set(interpreterId, { minutes: work.minutes - minutes, sessions: laterSessions });
    return { minutes, sessions };
  };
  const getReplacementChain = (line: BillableLine): BillableLine[] => {
    const replacedLine = lines.find(({ id }) => id === line.replacesLineId);
    return replacedLine ? [...getReplacementChain(replacedLine), line] : [line];
  };

  // Ended lines go first, so that each takes the sessions from before its end.
  const orderedCharges = lines
    .filter(({ status }) => status !== 'replaced')
    .sort((left, right) => Number(isWorking(left)) - Number(isWorking(right)) || left.number - right.number)
    .flatMap((line) => {
      const chain = getReplacementChain(line);
      const parts = chain.map(({ interpreterId, endedAt }) => takeUnbilledWork(interpreterId, endedAt));
      const work = {
        minutes: sum(parts.map(({ minutes }) => minutes)),
        sessions: parts.flatMap(({ sessions }) => sessions),
      };
      const shift = shifts.find(({ interpreterId }) => interpreterId === line.interpreterId);
      const price = priceLine(line, sum(chain.map(({ cancellationFee }) => cancellationFee)), work, shift);
      const { date, agencyId, interpreterId, orderReference } = line;
      const interpreterName = line.substitute?.name ?? line.interpreterName;
      return price ? [{ date, agencyId, interpreterId, interpreterName, orderReference, ...price }] : [];
    });

  const hiredIds = new Set(lines.filter(isWorking).map(({ interpreterId }) => interpreterId));
  const unorderedCharges = shifts.flatMap((shift) => {
    const { date, agencyId, interpreterId, name, status, duty } = shift;
    const { terms, ...hours } = getPaidDuty(shift);
    const { minutes, sessions } = takeUnbilledWork(interpreterId, null);
    const wasCalledIn = status === 'on-duty' && duty?.basis === 'call-in';
    if (terms.employment !== 'part-time' || hiredIds.has(interpreterId) || (minutes === 0 && !wasCalledIn)) return [];
    const price =
      duty?.basis === 'hire'
        ? priceWork(priceShifts(terms, sessions), minutes, sessions, { ...NO_HOURS, windows: sessions })
        : priceWork(terms, minutes, sessions, hours);
    return [{ date, agencyId, interpreterId, interpreterName: name, orderReference: null, ...price, isHire: true }];
  });
  return [...orderedCharges, ...unorderedCharges];
}

/** Returns null if nothing is owed for `line`. */
function priceLine(
  line: BillableLine,
  cancellationFees: number,
  { minutes, sessions }: Work,
  shift: WorkedShift | undefined,
) {
  const { shifts, terms, endedAt, endReason } = line;
  const withFee = (price: Price, fee: number, isHire: boolean) =>
    isHire || fee > 0
      ? { ...price, shifts, cancellationFee: roundToCents(fee), total: roundToCents(price.total + fee), isHire }
      : null;
  const zeroPrice = priceWork(
    {
      ...terms,
      fixedCost: 0,
      surcharge: 0,
      premiumCost: undefined,
      travelFee: undefined,
      includedMinutes: 0,
      minimumMinutes: null,
    },
    0,
  );
  if (isWorking(line)) {
    if (shift && shift.status !== 'on-duty' && minutes === 0) return withFee(zeroPrice, cancellationFees, false);
    const { extraHours, onCall } = shift ? getPaidDuty(shift) : NO_HOURS;
    return withFee(
      priceWork(terms, minutes, sessions, { windows: shifts, extraHours, onCall }),
      cancellationFees,
      true,
    );
  }
  const isCancelledBySite = endReason === 'not-needed' || endReason === 'closed';
  const windows = endedAt
    ? intersectIntervals(shifts, [{ from: new Date(0).toISOString(), to: endedAt.toISOString() }])
    : [];
  const hasPaidHours = isCancelledBySite && terms.perHour !== undefined && windows.length > 0;
  if (minutes === 0 && !hasPaidHours) return withFee(zeroPrice, cancellationFees, false);
  // A block is paid up to `endedAt`, and that payment counts toward the cancellation fee.
  const shortenedTerms = { ...priceShifts(terms, windows), surcharge: terms.surcharge };
  const price = priceWork(shortenedTerms, minutes, sessions, { ...NO_HOURS, windows });
  return withFee(price, isCancelledBySite ? Math.max(0, cancellationFees - price.total) : cancellationFees, true);
}

/** `duty` is null for someone who was never on duty that date. Any session of theirs is priced on the shift's `terms`. */
function getPaidDuty({ duty, status, terms: rates }: WorkedShift): PaidDuty {
  if (duty) {
    return status === 'on-duty'
      ? duty
      : { ...duty, extraHours: [], windows: subtractIntervals(duty.windows, duty.extraHours) };
  }
  const terms: DutyTerms =
    rates.employment === 'full-time'
      ? {
          employment: rates.employment,
          regularMinutes: rates.payBy === 'clock' ? null : rates.regularMinutes,
          overtimePerHour: rates.overtimePerHour,
        }
      : {
          employment: rates.employment,
          ...priceShifts({ minimumMinutes: null, billingIncrementMinutes: null, ...rates }, []),
        };
  return { ...NO_HOURS, terms };
}
