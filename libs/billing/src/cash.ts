import { roundToCents } from '#format';
import { sum } from '#statistics';
import type { Adjustment } from './adjustment.js';
import type { BilledAmount } from './bills/bill.types.js';
import type { Ledger } from './ledger.js';
import { type CashBasis, isRemoteSession } from './session-record.js';

export interface CashLine {
  payee: 'agency' | 'per-diem' | 'staff' | 'vendor';
  basis: CashBasis;
  amount: number;
  /** Set if the line is one session's own charge. */
  sessionId?: string;
  /** Set if the line is one interpreter's pay for the date. */
  interpreterId?: string;
  /** Set if the line is an adjustment, whose `amount` may be negative. */
  adjustmentId?: string;
}

export type Cash = Record<CashBasis | 'total', number>;

const sumTotals = (rows: { total: number }[]) => sum(rows.map(({ total }) => total));

/** Splits `expected` into the part that confirmed work supports and the rest, less what a log or bill has already `billed`. */
function splitPay(payee: CashLine['payee'], expected: number, confirmed: number, billed = 0): CashLine[] {
  const owed = Math.max(0, Math.min(confirmed, expected) - billed);
  return [
    { payee, basis: 'owed', amount: owed },
    { payee, basis: 'estimated', amount: Math.max(0, expected - billed - owed) },
  ];
}

/** An adjustment is billed once its payee's bill has an extra line of the same date and amount. */
function omitBilledAdjustments(adjustments: Adjustment[], billed: BilledAmount[]): Adjustment[] {
  const extraKeys = billed.flatMap(({ payee, payeeId, extraAmounts }) =>
    extraAmounts.map((amount) => [payee, payeeId, amount].join()),
  );
  return adjustments.filter(({ payee, payeeId, amount }) => {
    const index = extraKeys.indexOf([payee, payeeId, amount].join());
    if (index >= 0) extraKeys.splice(index, 1);
    return index < 0;
  });
}

/** Lists all the cash of one date, each dollar once. */
export function listCashLines({
  sessions,
  charges,
  staffPay,
  confirmed,
  billed = [],
  adjustments,
}: Ledger): CashLine[] {
  const getPayee = (interpreterId: string | null) =>
    charges.find((charge) => charge.interpreterId === interpreterId)?.agencyId === null ? 'per-diem' : 'agency';
  const billedByInterpreter = new Map<string | null, number>();
  const billLines = billed.map(({ payee, interpreterId, amount }): CashLine => {
    if (interpreterId === null) return { payee, basis: 'billed', amount };
    billedByInterpreter.set(interpreterId, (billedByInterpreter.get(interpreterId) ?? 0) + amount);
    return { payee, basis: 'billed', amount, interpreterId };
  });
  const invoicedIds = new Set(billed.flatMap(({ interpreterId }) => interpreterId ?? []));
  const sessionLines = sessions.flatMap((session): CashLine[] => {
    const { charge: amount, chargeBasis: basis } = session;
    if (amount === null || basis === null) return [];
    if (isRemoteSession(session)) return [{ payee: 'vendor', basis, amount, sessionId: session.id }];
    const interpreterId = session.interpreterId ?? session.dispatchedInterpreterId;
    // The agency's bill already includes what a log says that this session cost.
    if (interpreterId !== null && invoicedIds.has(interpreterId)) return [];
    billedByInterpreter.set(interpreterId, (billedByInterpreter.get(interpreterId) ?? 0) + amount);
    return [{ payee: getPayee(interpreterId), basis, amount, sessionId: session.id }];
  });
  const getInterpreterId = ({ interpreterId }: { interpreterId: string }) => interpreterId;
  const confirmedCharges = Map.groupBy(confirmed.charges, getInterpreterId);
  const hireLines = [...Map.groupBy(charges, getInterpreterId)].flatMap(([id, expected]) =>
    splitPay(
      getPayee(id),
      sumTotals(expected),
      sumTotals(confirmedCharges.get(id) ?? []),
      billedByInterpreter.get(id),
    ).map((line) => ({ ...line, interpreterId: id })),
  );
  const confirmedStaffPay = Map.groupBy(confirmed.staffPay, getInterpreterId);
  const staffLines = [...Map.groupBy(staffPay, getInterpreterId)].flatMap(([id, expected]) =>
    splitPay('staff', sumTotals(expected), sumTotals(confirmedStaffPay.get(id) ?? [])).map((line) => ({
      ...line,
      interpreterId: id,
    })),
  );
  const adjustmentLines = omitBilledAdjustments(adjustments, billed).map(
    ({ id, payee, payeeId, amount }): CashLine => ({
      payee,
      basis: 'owed',
      amount,
      adjustmentId: id,
      ...(payee === 'per-diem' && { interpreterId: payeeId }),
    }),
  );
  return [...sessionLines, ...billLines, ...hireLines, ...staffLines, ...adjustmentLines];
}

export function sumCash(lines: CashLine[]): Cash {
  const sumBasis = (basis: CashBasis) =>
    roundToCents(sum(lines.map((line) => (line.basis === basis ? roundToCents(line.amount) : 0))));
  const [billed, owed, estimated] = [sumBasis('billed'), sumBasis('owed'), sumBasis('estimated')];
  return { billed, owed, estimated, total: roundToCents(billed + owed + estimated) };
}
