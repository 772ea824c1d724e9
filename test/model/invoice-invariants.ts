import { getMinutesBetween } from '#time';
import { type ModelState, getToday } from './operations.js';

const ACTIVE_LINE_STATUSES = ['ordered', 'accepted', 'timed-out'];
const getDurationMinutes = (from, to) => Math.max(0, getMinutesBetween(new Date(from), new Date(to)));
const sum = (numbers: number[]) => numbers.reduce((total, value) => total + value, 0);

/** The price of an order's line and the sessions under it, worked out from the contract alone. */
function calculateExpectedPrice({ terms, shifts }, sessions): number {
  const worked = sum(sessions.map(({ startsAt, endsAt }) => getDurationMinutes(startsAt, endsAt)));
  const getOverlapMinutes = ({ startsAt, endsAt }, { from, to }) =>
    getDurationMinutes([startsAt, from].sort()[1], [endsAt, to].sort()[0]);
  const inside = sum(sessions.flatMap((session) => shifts.map((shift) => getOverlapMinutes(session, shift))));
  const block = sum(shifts.map(({ from, to }) => getDurationMinutes(from, to)));
  const used = Math.round(terms.perHour === undefined ? worked : block + worked - inside);
  const step = terms.billingIncrementMinutes ?? 1;
  const extra = Math.ceil(Math.max(0, Math.max(used, terms.minimumMinutes ?? 0) - terms.includedMinutes) / step) * step;
  return terms.fixedCost + terms.surcharge + (extra * terms.extraPerHour) / 60;
}

/** Checks that each order line is invoiced exactly once, at its ordered price. */
export async function findInvoiceViolations(state: ModelState, board): Promise<string[]> {
  const { date } = board;
  if (date > getToday(state)) return [];
  const lines = await state.department.queryRows('SELECT * FROM order_line WHERE site_id = $1 AND date = $2', date);
  const charges = (await state.department.getInvoices(date)).flatMap((invoice) => invoice.lines);
  const ids = new Set([...lines.map((line) => line.interpreter_id), ...charges.map((charge) => charge.interpreterId)]);

  return [...ids].flatMap((id) => {
    const ordered = lines.filter((line) => line.interpreter_id === id);
    const line = ordered.find(({ status }) => ACTIVE_LINE_STATUSES.includes(status));
    const person = board.interpreters.find(({ interpreterId }) => interpreterId === id);
    const sessions = board.assignments.filter(
      (assignment) => assignment.interpreterId === id && assignment.status === 'completed',
    );
    const interpreterCharges = charges.filter(({ interpreterId }) => interpreterId === id);
    const forWork = interpreterCharges.filter(({ total, cancellationFee }) => total > cancellationFee);
    const billed = sum(forWork.map(({ total, cancellationFee }) => total - cancellationFee));
    const formatViolation = (text: string) => [
      `${id} on ${date} ${text}: ${JSON.stringify({ theirs: interpreterCharges, ordered, sessions })}`,
    ];

    if (ordered.some((orderLine) => orderLine.agency_id === null))
      return interpreterCharges.length > 0 ? formatViolation('is our own, and invoiced') : [];
    const cancelled = ordered.filter(({ status }) => status === 'cancelled');
    if (forWork.length > 1 + cancelled.length) return formatViolation('is billed twice');
    const hasFee = interpreterCharges.some(({ cancellationFee }) => cancellationFee > 0);
    if (hasFee && !ordered.some(({ terms }) => terms.cancellation))
      return formatViolation('costs a fee that no order names');
    // Hours that a coordinator added, or that were cancelled under way, have prices of their own.
    if (person?.calledIn.length > 0 || cancelled.length > 0) return [];
    const isPayable = sessions.length > 0 || (line !== undefined && person?.status === 'on-duty');
    if (!isPayable) return billed > 0 && !person?.workedMinutes ? formatViolation('is billed for nothing') : [];
    if (billed === 0) return person?.agencyId === null ? [] : formatViolation('is not billed');
    const isSettled = line && person.status === 'on-duty';
    return isSettled && Math.abs(billed - calculateExpectedPrice(line, sessions)) > 0.011
      ? formatViolation(`is billed ${billed}, not ${calculateExpectedPrice(line, sessions)}`)
      : [];
  });
}
