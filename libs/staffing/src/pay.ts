import { roundToCents } from '#format';
import { getBilledExtraMinutes } from '#planning/terms';
import { MINUTE_MS } from '#time';
import type { Duty, OnCall, DutyTerms } from './duty.types.js';
import { getPremiumPay } from './terms.js';
import {
  containsInstant,
  sumIntervalMinutes,
  type TimeInterval,
  createInterval,
  subtractIntervals,
} from './time-intervals.js';

/** A session that starts within this time of the previous one belongs to the same call-out. */
const MAX_CALL_OUT_GAP_MS = 30 * MINUTE_MS;

/** What a duty costs beyond a salary. */
export interface Pay {
  workedMinutes: number;
  /** A hire's fee or block, with any surcharge. */
  fee: number;
  /** Overtime, or a hire's time beyond what the fee includes, after the minimum and the increment. */
  extraMinutes: number;
  extraCost: number;
  callOuts: number;
  callOutCost: number;
  total: number;
}

export type PaidDuty = Pick<Duty, 'terms' | 'windows' | 'extraHours' | 'onCall'>;

/** Time is billed by the whole minute, so that a few seconds never start another increment. */
export function calculatePay(
  duty: PaidDuty,
  sessions: readonly TimeInterval[],
  workedMinutes = sumIntervalMinutes(sessions),
): Pay {
  const { terms, windows, extraHours, onCall } = duty;
  const isCallOut = ({ from }: TimeInterval) =>
    !!onCall && containsInstant(onCall.windows, from) && !containsInstant(windows, from);
  const calledOut = sessions.filter(isCallOut);
  const inSession = Math.round(workedMinutes - sumIntervalMinutes(calledOut));
  const paidFor = subtractIntervals(windows, extraHours);
  const overruns = subtractIntervals([...extraHours, ...sessions.filter((session) => !isCallOut(session))], paidFor);
  const outside = Math.round(sumIntervalMinutes(overruns));

  const { fee, extraMinutes, perHour } = getBillableTerms(
    terms,
    inSession,
    Math.round(sumIntervalMinutes(paidFor)),
    outside,
  );
  const extraPremium = terms.employment === 'part-time' ? getPremiumPay(terms, overruns, extraMinutes) : 0;
  const extraCost = roundToCents((extraMinutes * perHour) / 60 + extraPremium);
  const callOuts = onCall ? getCallOutCosts(onCall, calledOut) : [];
  const callOutCost = roundToCents(callOuts.reduce((sum, cost) => sum + cost, 0));
  return {
    workedMinutes: Math.round(workedMinutes),
    fee,
    extraMinutes,
    extraCost,
    callOuts: callOuts.length,
    callOutCost,
    total: roundToCents(fee + extraCost + callOutCost),
  };
}

function getBillableTerms(terms: DutyTerms, inSession: number, onShift: number, outside: number) {
  if (terms.employment === 'full-time') {
    const extraMinutes = terms.regularMinutes === null ? outside : Math.max(0, inSession - terms.regularMinutes);
    return { fee: 0, extraMinutes, perHour: terms.overtimePerHour };
  }
  const used = terms.perHour === undefined ? inSession : onShift + outside;
  const extraMinutes = getBilledExtraMinutes(terms, used);
  return { fee: roundToCents(terms.fixedCost + terms.surcharge), extraMinutes, perHour: terms.extraPerHour };
}

/** Each call-out that these sessions make, from its first session to its last. */
export function groupCallOuts({ minimumMinutes }: OnCall, sessions: readonly TimeInterval[]): TimeInterval[] {
  const callOutIntervals: { from: number; to: number }[] = [];
  const times = sessions.map(({ from, to }) => ({ from: Date.parse(from), to: Date.parse(to) }));
  for (const session of times.sort((left, right) => left.from - right.from)) {
    const callOut = callOutIntervals.at(-1);
    if (callOut && session.from < Math.max(callOut.from + minimumMinutes * MINUTE_MS, callOut.to + MAX_CALL_OUT_GAP_MS))
      callOut.to = Math.max(callOut.to, session.to);
    else callOutIntervals.push(session);
  }
  return callOutIntervals.map(({ from, to }) => createInterval(from, to));
}

function getCallOutCosts(onCall: OnCall, sessions: readonly TimeInterval[]): number[] {
  const { callOutFee, perHour, minimumMinutes } = onCall;
  return groupCallOuts(onCall, sessions).map(
    (callOut) => callOutFee + (perHour * Math.round(Math.max(minimumMinutes, sumIntervalMinutes([callOut])))) / 60,
  );
}
