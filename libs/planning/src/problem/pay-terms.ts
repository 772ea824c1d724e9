import { toMinuteOfDay } from '#time';
import type { ClockPartTimer, DayFile, DayInterpreter, PartTimer, TimeWindow } from './day-file/day-file.types.js';
import { type BlockRates, calculateBlockPay } from './block-pay.js';
import { roundUpToIncrement } from './rounding.js';

type Notice = Pick<DayFile, 'horizon' | 'noticeHours'>;

export interface PayTerms {
  fixedCost: number;
  coveredMinutes: number;
  /** Beyond the covered minutes; by the clock, after the block or shift. */
  perHour: number;
  surcharged: boolean;
}

/**
 * What an interpreter costs on this day, with minimum hours and any short-notice surcharge worked in. For a part-timer
 * paid by the clock that is the cost of `block`; without one, of the pinned or booked block, or else of the shortest.
 */
export function getPayTerms(file: Notice, interpreter: DayInterpreter, block?: TimeWindow): PayTerms {
  if (interpreter.employment === 'part-time') {
    if (interpreter.payBy !== 'clock') return getSessionPayTerms(file, interpreter);
    return getBlockPayTerms(file, interpreter, block ?? interpreter.block ?? interpreter.booked);
  }
  const coveredMinutes = interpreter.payBy === 'clock' ? 0 : interpreter.regularMinutes;
  return { fixedCost: 0, coveredMinutes, perHour: interpreter.overtimePerHour, surcharged: false };
}

function getSessionPayTerms(file: Notice, interpreter: PartTimer): PayTerms {
  const { factor, surcharged } = getSurcharge(file, interpreter, interpreter.available);
  const topUp = getBilledExtraMinutes(interpreter, 0);
  const perHour = interpreter.extraPerHour * factor;
  const fixedCost = interpreter.fixedCost * factor + (perHour * topUp) / 60;
  return { fixedCost, coveredMinutes: interpreter.includedMinutes + topUp, perHour, surcharged };
}

function getBlockPayTerms(file: Notice, interpreter: ClockPartTimer, block: TimeWindow | undefined): PayTerms {
  const { factor, surcharged } = getSurcharge(file, interpreter, block ? [block] : interpreter.available);
  const { total, billedMinutes } = calculateBlockPay(toBlockRates(interpreter), block ? [toMinuteInterval(block)] : []);
  const perHour = factor * (interpreter.extraPerHour ?? interpreter.perHour);
  return { fixedCost: factor * total, coveredMinutes: billedMinutes, perHour, surcharged };
}

export const toMinuteInterval = ({ from, to }: TimeWindow) => ({ from: toMinuteOfDay(from), to: toMinuteOfDay(to) });

export function toBlockRates({
  callOutFee = 0,
  perHour,
  minimumMinutes,
  premiums,
}: Pick<ClockPartTimer, keyof BlockRates>): BlockRates {
  return {
    callOutFee,
    perHour,
    minimumMinutes,
    premiums: premiums?.map((premium) => ({ ...toMinuteInterval(premium), perHour: premium.perHour })),
  };
}

function getSurcharge(
  { horizon, noticeHours = Infinity }: Notice,
  { shortNotice }: PartTimer | ClockPartTimer,
  windows: TimeWindow[] | undefined,
): { factor: number; surcharged: boolean } {
  const start = toMinuteOfDay(horizon.start);
  const shiftStart = Math.max(start, Math.min(...(windows?.map(({ from }) => toMinuteOfDay(from)) ?? [start])));
  const surcharged = shortNotice !== undefined && noticeHours + (shiftStart - start) / 60 < shortNotice.underHours;
  return { factor: surcharged ? 1 + shortNotice.surchargePercent / 100 : 1, surcharged };
}

/** The minutes billed beyond `includedMinutes`: `usedMinutes` is raised to the minimum, and the excess is rounded up. */
export function getBilledExtraMinutes(
  terms: { includedMinutes: number; minimumMinutes?: number | null; billingIncrementMinutes?: number | null },
  usedMinutes: number,
): number {
  const excessMinutes = Math.max(usedMinutes, terms.minimumMinutes ?? 0) - terms.includedMinutes;
  return roundUpToIncrement(excessMinutes, terms.billingIncrementMinutes ?? 0);
}
