import { roundToCents } from '#format';
import { calculateBlockPay, calculatePremiumPay } from '#planning/terms';
import type { Agency, Interpreter } from '#reference';
import { HOUR_MS } from '#time';
import type { OrderLineTerms, Rates } from './duty.types.js';
import { toEpochMinutes, toMinutePremiums } from './rate-schedule.js';
import type { TimeInterval } from './time-intervals.js';

export type RosterPartTimer = Extract<Interpreter, { employment: 'part-time' }>;

export function isPartTimer(person: Interpreter): person is RosterPartTimer {
  return person.employment === 'part-time';
}

/** The price of these shifts at these rates, before anything that an agency adds. */
export function priceShifts(rates: Rates, shifts: readonly TimeInterval[]): OrderLineTerms {
  const { perHour, minimumMinutes, billingIncrementMinutes, premiumIntervals, travelFee } = rates;
  const common = { surcharge: 0, minimumMinutes, billingIncrementMinutes, ...(travelFee && { travelFee }) };
  if (perHour == null) {
    const [fixedCost, includedMinutes] = [rates.fixedCost ?? 0, rates.includedMinutes ?? 0];
    const { premiumCost } = rates;
    return {
      ...common,
      fixedCost,
      includedMinutes,
      extraPerHour: rates.extraPerHour ?? 0,
      ...(premiumCost && { premiumCost }),
    };
  }
  const callOutFee = rates.callOutFee ?? 0;
  const { total, billedMinutes, premiumCost } = calculateBlockPay(
    {
      callOutFee: callOutFee + (travelFee ?? 0),
      perHour,
      minimumMinutes: minimumMinutes ?? 0,
      premiums: premiumIntervals && toMinutePremiums(premiumIntervals),
    },
    shifts.map(toEpochMinutes),
  );
  return {
    ...common,
    fixedCost: roundToCents(total),
    includedMinutes: billedMinutes,
    extraPerHour: perHour,
    perHour,
    callOutFee,
    ...(premiumIntervals && { premiumIntervals, premiumCost }),
  };
}

/** The premium for `billedMinutes`, at the mean premium of `intervals`. */
export function getPremiumPay(
  { premiumIntervals = [] }: Pick<OrderLineTerms, 'premiumIntervals'>,
  intervals: readonly TimeInterval[],
  billedMinutes: number,
): number {
  return calculatePremiumPay(toMinutePremiums(premiumIntervals), intervals.map(toEpochMinutes), billedMinutes);
}

/** The price of ordering these shifts now, with the agency's surcharge and its rule for cancelling. */
export function priceOrderLine(
  rates: Rates,
  shifts: readonly TimeInterval[],
  agency: Agency | undefined,
  now: Date,
): OrderLineTerms {
  const { shortNotice, cancellation } = agency ?? {};
  const surcharge = shortNotice && getHoursUntilStart(shifts, now) < shortNotice.hours ? shortNotice.surcharge : 0;
  return { ...priceShifts(rates, shifts), surcharge, ...(cancellation && { cancellation }) };
}

/** What is owed if a hire is cancelled now. Travel is not paid. */
export function getCancellationFee(
  { terms, shifts }: { terms: OrderLineTerms; shifts: readonly TimeInterval[] },
  now: Date,
): number {
  const { cancellation, includedMinutes, perHour, travelFee } = terms;
  const fixedCost = travelFee ? roundToCents(terms.fixedCost - travelFee) : terms.fixedCost;
  if (!cancellation || getHoursUntilStart(shifts, now) >= cancellation.hours) return 0;
  if (cancellation.feeMinutes === null) return fixedCost;
  const perMinute = perHour === undefined ? fixedCost / Math.max(1, includedMinutes) : perHour / 60;
  return roundToCents(
    Math.min(fixedCost, perMinute * cancellation.feeMinutes + getPremiumPay(terms, shifts, cancellation.feeMinutes)),
  );
}

function getHoursUntilStart(shifts: readonly TimeInterval[], now: Date): number {
  return (Math.min(...shifts.map(({ from }) => Date.parse(from))) - now.getTime()) / HOUR_MS;
}
