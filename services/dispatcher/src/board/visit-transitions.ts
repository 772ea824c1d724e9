import { getVendorPrice } from '#staffing';
import {
  type Assignment,
  type DispatchVisit,
  type Evidence,
  getSessionFacts,
  getShiftCredentials,
  isOpenVisit,
  canTransitionVisit,
  type SessionProvider,
  VISIT_STATES,
  type VisitState,
} from '#tables/dispatcher';
import { getMinutesBetween } from '#time';
import type { Board } from './board.js';

export const EMPTY_SESSION_FIELDS = {
  estimate: null,
  closedAt: null,
  evidence: [],
  interpreterId: null,
  interpreterName: null,
  mode: null,
  vendor: null,
  startedAt: null,
  endedAt: null,
  waitMinutes: null,
  remoteCost: null,
  remotePenalty: null,
  waitCost: null,
} satisfies Partial<DispatchVisit>;

/** Applies every state transition. Set `estimate`, `closedAt` and `evidence` first: the other fields derive from them. */
export function transitionVisit(board: Board, visit: DispatchVisit, state: VisitState): void {
  if (!canTransitionVisit(visit.state, state))
    throw new Error(`invalid state transition of visit ${visit.id}: ${visit.state} to ${state}`);
  if (visit.state !== state) board.requests.markDirty(visit.requestId);
  const { status, confirmed } = VISIT_STATES[state];
  Object.assign(visit, { state, status, confirmed });
  deriveFacts(visit);
  if (!isOpenVisit(visit)) estimateCosts(board, visit);
}

/** Moves an ended visit to the state that its evidence supports. */
export function concludeVisit(board: Board, visit: DispatchVisit): void {
  const outcome = getSessionFacts(visit.evidence)?.outcome ?? (visit.estimate ? 'presumed' : 'unserved');
  transitionVisit(board, visit, outcome === 'interpreted' ? 'served' : outcome);
}

export function addEvidence(visit: DispatchVisit, evidence: Evidence): void {
  visit.evidence = [...visit.evidence, evidence];
}

export function getProvider(board: Board, assignment: Assignment): SessionProvider {
  const { interpreterId, mode, vendor, date } = assignment;
  const visit = board.getVisit(assignment);
  // Keep a confirmed name and credentials, even after a substitution or a roster edit.
  const source = visit.confirmed || visit.closedAt ? visit.estimate : null;
  const recorded = source?.interpreterId === interpreterId ? source : null;
  const shift = board.findShift(date, interpreterId);
  const interpreterName = recorded?.interpreterName ?? shift?.name ?? null;
  const credentials = recorded?.credentials ?? (shift && getShiftCredentials(shift));
  return { mode, interpreterId, interpreterName, vendor, ...(credentials && { credentials }) };
}

export function updateEstimate(board: Board, assignment: Assignment): void {
  const visit = board.getVisit(assignment);
  const provider = getProvider(board, assignment);
  visit.closedAt = assignment.status === 'completed' ? assignment.endsAt : null;
  visit.estimate = {
    ...provider,
    start: assignment.startsAt.toISOString(),
    end: visit.closedAt?.toISOString() ?? null,
  };
}

function deriveFacts(visit: DispatchVisit): void {
  const { provider = null, start = null, end = null } = getSessionFacts(visit.evidence) ?? {};
  const waitEnd = visit.state === 'unserved' ? visit.closedAt : start;
  const hadNoSession = ['unserved', 'no-show', 'withdrawn'].includes(visit.state);
  Object.assign(visit, {
    interpreterId: provider?.interpreterId ?? null,
    interpreterName: provider?.interpreterName ?? null,
    mode: provider?.mode ?? null,
    vendor: provider?.vendor ?? null,
    startedAt: start,
    endedAt: hadNoSession ? visit.closedAt : end,
    waitMinutes: waitEnd && Math.max(0, getMinutesBetween(visit.dueAt, waitEnd)),
  } satisfies Partial<DispatchVisit>);
}

/** Uses the facts where they are known, and otherwise the estimate. */
function estimateCosts(board: Board, visit: DispatchVisit): void {
  const estimate = visit.confirmed || visit.state === 'presumed' ? visit.estimate : null;
  const vendor = visit.mode ? visit.vendor : estimate?.vendor;
  const start = visit.startedAt ?? (estimate && new Date(estimate.start));
  const estimatedMinutes = estimate?.end ? getMinutesBetween(new Date(estimate.start), new Date(estimate.end)) : 0;
  const minutes =
    visit.startedAt && visit.endedAt
      ? getMinutesBetween(visit.startedAt, visit.endedAt)
      : (getSessionFacts(visit.evidence)?.statedMinutes ?? estimatedMinutes);
  visit.remoteCost = vendor ? minutes * getVendorPrice(board.site, vendor, start ?? visit.dueAt) : 0;
  visit.remotePenalty = minutes * (vendor?.penaltyPerMinute ?? 0);
  const waitMinutes = visit.waitMinutes ?? (start ? Math.max(0, getMinutesBetween(visit.dueAt, start)) : 0);
  const { waitCostPerHour } = board.site.settings;
  const costPerHour = visit.seat > 1 ? 0 : (waitCostPerHour[visit.class] ?? waitCostPerHour.outpatient);
  visit.waitCost = (waitMinutes * costPerHour) / 60;
}
