import { roundToCents } from '#format';
import type { CostParts } from '#planning';
import { sum } from '#statistics';
import { type CashLine, listCashLines, sumCash } from './cash.js';
import type { Ledger, PlannedDay } from './ledger.js';
import { isRemoteSession, type SessionRecord } from './session-record.js';

const sumTotals = (rows: { total: number }[]) => roundToCents(sum(rows.map(({ total }) => total)));

/** Groups the charges and adjustments by agency. The hospital's own per-diems are on no invoice. */
export function buildInvoices(ledgers: Pick<Ledger, 'charges' | 'adjustments'>[]) {
  const charges = ledgers.flatMap((ledger) => ledger.charges);
  const chargesByAgency = Map.groupBy(charges, ({ agencyId }) => agencyId);
  const allAdjustments = ledgers.flatMap((ledger) => ledger.adjustments);
  const adjustmentsByAgency = Map.groupBy(
    allAdjustments.filter(({ payee }) => payee === 'agency'),
    ({ payeeId }) => payeeId,
  );
  const agencyIds = [...new Set([...chargesByAgency.keys(), ...adjustmentsByAgency.keys()])]
    .filter((agencyId) => agencyId !== null)
    .sort();
  const invoices = agencyIds.map((agencyId) => {
    const lines = chargesByAgency.get(agencyId) ?? [];
    const adjustments = adjustmentsByAgency.get(agencyId) ?? [];
    return {
      agencyId,
      total: roundToCents(sumTotals(lines) + sum(adjustments.map(({ amount }) => amount))),
      lines,
      adjustments,
    };
  });
  return {
    invoices,
    perDiems: chargesByAgency.get(null) ?? [],
    perDiemAdjustments: allAdjustments.filter(({ payee }) => payee === 'per-diem'),
  };
}

/** Returns the billed and owed dollars of `lines` to `payee`, or to anyone. */
function sumPayable(lines: CashLine[], payee?: CashLine['payee']): number {
  const { billed, owed } = sumCash(lines.filter((line) => !payee || line.payee === payee));
  return roundToCents(billed + owed);
}

function sumPenalties(sessions: SessionRecord[]) {
  const waiting = roundToCents(sum(sessions.map(({ waitPenalty }) => waitPenalty)));
  const remote = roundToCents(sum(sessions.map(({ remotePenalty }) => remotePenalty)));
  return { waiting, remote };
}

/** Compares planned with actual cost. Every total is cash, and `actual` holds no estimate. */
export function summarizeCost(ledger: Ledger) {
  const { date, hasBegun, plan, charges, sessions } = ledger;
  const lines = listCashLines(ledger);
  const countSessions = (predicate: (session: SessionRecord) => boolean) =>
    sessions.filter((session) => session.seat === 1 && predicate(session)).length;
  return {
    date,
    hires: hasBegun ? charges.filter(({ isHire }) => isHire).length : (plan?.hires ?? 0),
    cash: sumCash(lines),
    penalties: sumPenalties(sessions),
    planned: plan?.parts ? calculatePlannedCost(plan.parts, plan.money) : null,
    actual: hasBegun ? calculateActualCost(ledger, lines) : null,
    served: countSessions(({ status }) => status === 'served'),
    unconfirmed: countSessions(({ status }) => status === 'unconfirmed'),
    unserved: countSessions(({ status }) => status === 'unserved'),
    unpriced: countSessions(({ source, status, charge }) => source === 'log' && status === 'served' && charge === null),
  };
}

/** Compares planned with actual spending, by payee. */
export function summarizeSpending(ledger: Ledger) {
  const { money, overall } = ledger.plan ?? {};
  const lines = listCashLines(ledger);
  return {
    date: ledger.date,
    cash: sumCash(lines),
    vendorCash: sumCash(lines.filter(({ payee }) => payee === 'vendor')),
    planned: money && overall ? { ...money, ...overall, remoteShare: overall.remote } : null,
    actual: ledger.hasBegun ? calculateActualSpending(ledger, lines) : null,
  };
}

/** The planner's `remote` part includes the quality penalty. */
function calculatePlannedCost(parts: CostParts, money: PlannedDay['money']) {
  return withCashTotal({ ...parts, remote: parts.remote - (money?.remotePenalty ?? 0) });
}

function calculateActualCost({ confirmed: { charges, staffPay }, sessions }: Ledger, lines: CashLine[]) {
  const toHires = sumPayable(lines, 'agency') + sumPayable(lines, 'per-diem');
  const toStaff = sumPayable(lines, 'staff');
  const hireExtraTime = roundToCents(
    Math.min(Math.max(0, toHires), sum(charges.map(({ extraCost, callOutCost }) => extraCost + callOutCost))),
  );
  const staffCallOuts = roundToCents(Math.min(toStaff, sum(staffPay.map(({ callOutCost }) => callOutCost))));
  return withCashTotal({
    fixed: toHires - hireExtraTime,
    extraTime: hireExtraTime + staffCallOuts,
    overtime: toStaff - staffCallOuts,
    remote: sumPayable(lines, 'vendor'),
    waiting: sumPenalties(sessions).waiting,
  });
}

function calculateActualSpending({ sessions }: Ledger, lines: CashLine[]) {
  const patients = sessions.filter(
    ({ seat, status }) => seat === 1 && ['served', 'unconfirmed', 'unserved'].includes(status),
  );
  const waits = patients.flatMap(({ status, waitMinutes }) => (status === 'served' ? (waitMinutes ?? []) : []));
  const remoteCount = patients.filter((session) => session.status !== 'unserved' && isRemoteSession(session)).length;
  const { waiting, remote: remotePenalty } = sumPenalties(sessions);
  return {
    paidToAgencies: sumPayable(lines, 'agency'),
    paidToPerDiems: sumPayable(lines, 'per-diem'),
    paidToStaff: sumPayable(lines, 'staff'),
    paidToVendors: sumPayable(lines, 'vendor'),
    paid: sumPayable(lines),
    waiting,
    remotePenalty,
    patients: patients.length,
    meanWaitMinutes: sum(waits) / Math.max(1, waits.length),
    remoteShare: remoteCount / Math.max(1, patients.length),
  };
}

/** `total` omits `waiting`, which is a planning penalty. */
function withCashTotal(parts: CostParts) {
  const cash = {
    fixed: roundToCents(parts.fixed),
    extraTime: roundToCents(parts.extraTime),
    overtime: roundToCents(parts.overtime),
    remote: roundToCents(parts.remote),
  };
  return { ...cash, waiting: roundToCents(parts.waiting), total: roundToCents(sum(Object.values(cash))) };
}
