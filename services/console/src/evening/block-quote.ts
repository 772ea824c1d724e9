import { getBookedPrice, priceWork } from '#billing';
import type { TimeWindow } from '#planning';
import {
  buildLineMove,
  buildNewOrderLine,
  createInterval,
  findHireCandidate,
  isWorking,
  type OrderContext,
  sumIntervalMinutes,
  type TimeInterval,
  toTimeInterval,
} from '#staffing';
import { addMinutes } from '#time';

/** Prices `block` as the invoice would if it were ordered now. Returns null unless the interpreter is paid by the clock. */
export function quoteBlock(ordering: OrderContext, interpreterId: string, block: TimeWindow) {
  const shifts = [toTimeInterval(ordering.date, block, ordering.site.timeZone)];
  const change = buildBlockChange(ordering, interpreterId, shifts);
  if (change?.terms.perHour === undefined) return null;
  const { terms, fee } = change;
  const minutes = sumIntervalMinutes(shifts);
  const end = new Date(shifts[0].to);
  // Extra time begins once the minimum is used up.
  const overrun = createInterval(
    end,
    addMinutes(end, terms.includedMinutes - minutes + (terms.billingIncrementMinutes ?? 60)),
  );
  const { extraMinutes, extraCost } = priceWork(terms, 0, [overrun], { windows: shifts, extraHours: [], onCall: null });
  return { minutes, price: getBookedPrice(change), terms, cancellationFee: fee, extraMinutes, extraCost };
}

function buildBlockChange(ordering: OrderContext, interpreterId: string, shifts: TimeInterval[]) {
  const line = ordering.hires.find((hire) => hire.interpreterId === interpreterId && isWorking(hire));
  if (line) return buildLineMove(line, shifts, ordering.now);
  const candidate = findHireCandidate(ordering, interpreterId);
  return candidate && { terms: buildNewOrderLine(ordering, candidate, shifts).terms, fee: 0 };
}
