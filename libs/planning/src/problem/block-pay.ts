import { roundToCents } from '#format';

/** Minutes from any fixed origin, such as midnight or the epoch. */
interface MinuteInterval {
  from: number;
  to: number;
}

/** Dollars an hour on top of the base rate. */
export interface MinutePremium extends MinuteInterval {
  perHour: number;
}

export interface BlockRates {
  callOutFee: number;
  perHour: number;
  minimumMinutes: number;
  premiums?: readonly MinutePremium[];
}

const sumMinutes = (intervals: readonly MinuteInterval[]) =>
  intervals.reduce((total, { from, to }) => total + to - from, 0);

/**
 * The price of a block that is worked as ordered, for plans, orders and invoices alike. With `premiums`, the base pay
 * and the premium are each in whole cents, as an invoice itemizes them.
 */
export function calculateBlockPay(rates: BlockRates, intervals: readonly MinuteInterval[]) {
  const { callOutFee, perHour, minimumMinutes, premiums } = rates;
  const billedMinutes = Math.max(Math.round(sumMinutes(intervals)), minimumMinutes);
  const basePay = (perHour * billedMinutes) / 60;
  if (!premiums) return { billedMinutes, premiumCost: 0, total: callOutFee + basePay };
  const premiumCost = calculatePremiumPay(premiums, intervals, billedMinutes);
  return { billedMinutes, premiumCost, total: callOutFee + roundToCents(basePay) + premiumCost };
}

/** Minutes that a minimum or an increment adds to `intervals` are paid at the mean premium of `intervals`. */
export function calculatePremiumPay(
  premiums: readonly MinutePremium[],
  intervals: readonly MinuteInterval[],
  billedMinutes: number,
): number {
  let rateMinutes = 0;
  for (const { from, to } of intervals) {
    for (const premium of premiums) {
      rateMinutes += premium.perHour * Math.max(0, Math.min(to, premium.to) - Math.max(from, premium.from));
    }
  }
  return rateMinutes > 0 ? roundToCents((rateMinutes * billedMinutes) / sumMinutes(intervals) / 60) : 0;
}
