import type { SessionMode } from '#forecast';
import { getMinutesBetween } from '#time';
import { SessionIndex } from './session-index.js';

/** A session as one source recorded it: a line of a log or bill, or a dispatched visit. */
export interface MatchableSession {
  /** The local date of the start. */
  date: string;
  /** Null if the source gives only the date. */
  startedAt: Date | null;
  minutes: number | null;
  language: string;
  mode: SessionMode | null;
}

export interface CallMatch<Call, Session> {
  call: Call;
  session: Session;
  /** True if both starts are known and within `START_TOLERANCE_MINUTES`. Only such a match is evidence. */
  isTimed: boolean;
}

export const START_TOLERANCE_MINUTES = 15;
/** Applies if the lengths agree, since a department's log may round the start or give the time of the request. */
const EQUAL_LENGTH_TOLERANCE_MINUTES = 60;
const LENGTH_TOLERANCE_MINUTES = 1;
const MAX_LENGTH_COST = 10;
const MODE_MISMATCH_COST = 3;
const UNTIMED_COST = 100;
/** A pair at or below this cost is never separated to make room for another. */
const MAX_EXACT_COST = 2;
const MAX_TIMED_COST = START_TOLERANCE_MINUTES + MAX_LENGTH_COST + MODE_MISMATCH_COST;
/** Each band lists candidates only for what the cheaper bands left, so a dense log never holds all of its pairs. */
const TIMED_COST_BANDS = [1, 4, 7, 10, 15, MAX_TIMED_COST];

/** Returns null if `call` and `session` cannot be the same session. */
function calculateMatchCost(call: MatchableSession, session: MatchableSession): number | null {
  if (call.mode && session.mode && (call.mode === 'in-person') !== (session.mode === 'in-person')) return null;
  const lengthDifference =
    call.minutes === null || session.minutes === null ? null : Math.abs(call.minutes - session.minutes);
  const hasEqualLength = lengthDifference !== null && lengthDifference <= LENGTH_TOLERANCE_MINUTES;
  const cost =
    Math.min(lengthDifference ?? MAX_LENGTH_COST / 2, MAX_LENGTH_COST) +
    (call.mode === session.mode ? 0 : MODE_MISMATCH_COST);
  if (!call.startedAt || !session.startedAt)
    return call.date === session.date && (hasEqualLength || lengthDifference === null) ? UNTIMED_COST + cost : null;
  const startDifference = Math.abs(getMinutesBetween(call.startedAt, session.startedAt));
  if (startDifference <= START_TOLERANCE_MINUTES) return startDifference + cost;
  return hasEqualLength && startDifference <= EQUAL_LENGTH_TOLERANCE_MINUTES
    ? UNTIMED_COST + startDifference + cost
    : null;
}

interface Candidate {
  callIndex: number;
  sessionIndex: number;
  cost: number;
}

const compareCandidates = (left: Candidate, right: Candidate) =>
  left.cost - right.cost || left.sessionIndex - right.sessionIndex || left.callIndex - right.callIndex;

/**
 * Pairs each of `calls` with at most one of `sessions`, closest pairs first. Augmenting paths then recover the pairs
 * that clock skew shifted by one position. Ties follow the input order.
 */
export function matchCalls<Call extends MatchableSession, Session extends MatchableSession>(
  calls: readonly Call[],
  sessions: readonly Session[],
  acceptsPair: (call: Call, session: Session) => boolean = () => true,
): CallMatch<Call, Session>[] {
  const index = new SessionIndex(sessions);
  const pairByCall = new Array<Candidate | undefined>(calls.length).fill(undefined);
  const pairBySession = new Array<Candidate | undefined>(sessions.length).fill(undefined);
  const assignPair = (pair: Candidate) => (pairByCall[pair.callIndex] = pairBySession[pair.sessionIndex] = pair);
  const listCandidates = (callIndex: number, maxCost: number, includesMatched: boolean) => {
    const call = calls[callIndex];
    const sessionIndices =
      maxCost < UNTIMED_COST
        ? index.findByStart(call, Math.min(maxCost, START_TOLERANCE_MINUTES))
        : [...index.findByStart(call, EQUAL_LENGTH_TOLERANCE_MINUTES), ...index.findByDateOnly(call)];
    const candidates: Candidate[] = [];
    for (const sessionIndex of sessionIndices) {
      if (!includesMatched && pairBySession[sessionIndex]) continue;
      const cost = calculateMatchCost(call, sessions[sessionIndex]);
      if (cost !== null && cost <= maxCost && acceptsPair(call, sessions[sessionIndex]))
        candidates.push({ callIndex, sessionIndex, cost });
    }
    return candidates;
  };
  const assignGreedily = (maxCost: number) => {
    const candidates = calls.flatMap((_, callIndex) =>
      pairByCall[callIndex] ? [] : listCandidates(callIndex, maxCost, false),
    );
    for (const pair of candidates.sort(compareCandidates))
      if (!pairByCall[pair.callIndex] && !pairBySession[pair.sessionIndex]) assignPair(pair);
  };
  for (const maxCost of TIMED_COST_BANDS) assignGreedily(maxCost);

  // A session that a failed search visited leads to no free session, now or later.
  const excludedSessions = new Set<number>();
  const augmentPath = (firstCallIndex: number) => {
    const queue = [firstCallIndex];
    const pairByVisitedSession = new Map<number, Candidate>();
    for (const callIndex of queue) {
      for (const pair of listCandidates(callIndex, MAX_TIMED_COST, true).sort(compareCandidates)) {
        if (excludedSessions.has(pair.sessionIndex) || pairByVisitedSession.has(pair.sessionIndex)) continue;
        pairByVisitedSession.set(pair.sessionIndex, pair);
        const current = pairBySession[pair.sessionIndex];
        if (current) {
          if (current.cost > MAX_EXACT_COST) queue.push(current.callIndex);
          continue;
        }
        for (let step: Candidate | undefined = pair; step;) {
          const released: Candidate | undefined = pairByCall[step.callIndex];
          assignPair(step);
          step = released && pairByVisitedSession.get(released.sessionIndex);
        }
        return;
      }
    }
    for (const sessionIndex of pairByVisitedSession.keys()) excludedSessions.add(sessionIndex);
  };
  for (const callIndex of calls.keys()) if (!pairByCall[callIndex]) augmentPath(callIndex);
  assignGreedily(Infinity);

  return calls.flatMap((call, callIndex) => {
    const pair = pairByCall[callIndex];
    return pair ? [{ call, session: sessions[pair.sessionIndex], isTimed: pair.cost < UNTIMED_COST }] : [];
  });
}
