import { sumIntervalMinutes } from '#staffing';
import { sum } from '#statistics';
import { allocateCents, toCents } from './allocation.js';
import { type CashLine, listCashLines, sumCash } from './cash.js';
import type { Ledger } from './ledger.js';
import { isRemoteSession, type SessionRecord } from './session-record.js';
import { getShiftKey, type ShiftSession } from './shift-session.js';

export type SessionLocation = Pick<SessionRecord, 'unit' | 'facility'>;

export interface ChargebackRow {
  /** Null for units without a cost center, and for cost that no session can carry. */
  costCenter: string | null;
  facility: string | null;
  sessions: number;
  minutes: number;
  /** Dollars for the sessions themselves. */
  direct: number;
  /** The share of unused booked time, and of charges that belong to no session. */
  shared: number;
  total: number;
}

export interface Chargeback {
  rows: ChargebackRow[];
  /** Billed and owed dollars. Both these and `rows` sum to `total`. */
  byPayee: Record<CashLine['payee'], number>;
  total: number;
  /** Dollars that rest on no evidence, and are in no row. */
  estimated: number;
}

type Account = Omit<ChargebackRow, 'direct' | 'shared' | 'total'> & { directCents: number; sharedCents: number };
type Weights = Map<Account, number>;

/** Feeds and logs spell a facility in different cases. */
export function getAccountKey({ costCenter, facility }: Pick<ChargebackRow, 'costCenter' | 'facility'>): string {
  return JSON.stringify([costCenter?.toLowerCase(), facility?.toLowerCase()]);
}

function addWeight(weights: Weights, account: Account, minutes: number): void {
  if (minutes > 0) weights.set(account, (weights.get(account) ?? 0) + minutes);
}

/** Returns the share of a hire's paid minutes that was in session. Staff are paid extra only for sessions. */
function getUsedShare({ confirmed }: Ledger, interpreterId: string | undefined, sessionMinutes: number): number {
  const charges = confirmed.charges.filter((charge) => charge.interpreterId === interpreterId);
  const paidMinutes = sum(charges.map(({ includedMinutes, extraMinutes }) => includedMinutes + extraMinutes));
  return sessionMinutes === 0 ? 0 : sessionMinutes / Math.max(paidMinutes, sessionMinutes);
}

/** Allocates every billed or owed cent of `ledgers` to a cost center and facility, by the rule in docs/month-end.md. */
export function calculateChargeback(
  ledgers: Ledger[],
  shiftSessions: ShiftSession[],
  getCostCenter: (location: SessionLocation) => string | null,
): Chargeback {
  const accounts = new Map<string, Account>();
  const getAccount = (costCenter: string | null, facility: string | null) =>
    accounts.getOrInsertComputed(getAccountKey({ costCenter, facility }), () => ({
      ...{ costCenter, facility, sessions: 0, minutes: 0, directCents: 0, sharedCents: 0 },
    }));
  const accountsByLocation = new Map<string, Account>();
  const findAccount = ({ unit, facility }: SessionLocation) =>
    accountsByLocation.getOrInsertComputed(JSON.stringify([unit, facility]), () =>
      getAccount(getCostCenter({ unit, facility }), facility),
    );
  const createPool = () => ({ cents: 0, weights: new Map<Account, number>() });
  const [inPersonPool, remotePool] = [createPool(), createPool()];

  const weightsByShift = new Map<string, Weights>();
  for (const session of shiftSessions.filter(({ status }) => status === 'served')) {
    const [account, minutes] = [findAccount(session), sumIntervalMinutes([session.interval])];
    addWeight(weightsByShift.getOrInsert(getShiftKey(session), new Map()), account, minutes);
    addWeight(inPersonPool.weights, account, minutes);
  }

  const linesByLedger = ledgers.map((ledger) => ({ ledger, lines: listCashLines(ledger) }));
  for (const { ledger, lines } of linesByLedger) {
    for (const session of ledger.sessions.filter(({ status, seat }) => status === 'served' && seat === 1)) {
      const account = findAccount(session);
      account.sessions += 1;
      account.minutes += session.minutes ?? 0;
      if (isRemoteSession(session)) addWeight(remotePool.weights, account, session.minutes ?? 0);
    }
    const sessionsById = new Map(ledger.sessions.map((session) => [session.id, session]));
    for (const { payee, basis, amount, sessionId, interpreterId } of lines) {
      const cents = toCents(amount);
      if (basis === 'estimated' || cents === 0) continue;
      const session = sessionsById.get(sessionId ?? '');
      if (session) {
        findAccount(session).directCents += cents;
        continue;
      }
      const weights = weightsByShift.get(getShiftKey({ date: ledger.date, interpreterId: interpreterId ?? '' }));
      const usedCents = Math.round(cents * getUsedShare(ledger, interpreterId, sum([...(weights?.values() ?? [])])));
      for (const [account, part] of weights ? allocateCents(usedCents, weights) : []) account.directCents += part;
      (payee === 'vendor' ? remotePool : inPersonPool).cents += cents - usedCents;
    }
  }

  for (const { cents, weights } of [inPersonPool, remotePool].filter((pool) => pool.cents !== 0)) {
    const targets = weights.size > 0 ? weights : new Map([[getAccount(null, null), 1]]);
    for (const [account, part] of allocateCents(cents, targets)) account.sharedCents += part;
  }

  const allLines = linesByLedger.flatMap(({ lines }) => lines);
  const sumPayable = (payee?: CashLine['payee']) => {
    const { billed, owed } = sumCash(allLines.filter((line) => !payee || line.payee === payee));
    return toCents(billed + owed) / 100;
  };
  return {
    rows: [...accounts.values()].map(toChargebackRow).sort(compareAccounts),
    byPayee: {
      agency: sumPayable('agency'),
      vendor: sumPayable('vendor'),
      'per-diem': sumPayable('per-diem'),
      staff: sumPayable('staff'),
    },
    total: sumPayable(),
    estimated: sumCash(allLines).estimated,
  };
}

function toChargebackRow({ directCents, sharedCents, ...account }: Account): ChargebackRow {
  return { ...account, direct: directCents / 100, shared: sharedCents / 100, total: (directCents + sharedCents) / 100 };
}

/** Sorts by cost center, with null last, and then by facility. */
function compareAccounts(left: ChargebackRow, right: ChargebackRow): number {
  return (
    Number(left.costCenter === null) - Number(right.costCenter === null) ||
    (left.costCenter ?? '').localeCompare(right.costCenter ?? '') ||
    (left.facility ?? '').localeCompare(right.facility ?? '')
  );
}
