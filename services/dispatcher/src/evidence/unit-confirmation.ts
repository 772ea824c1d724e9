import {
  type Assignment,
  type DispatchVisit,
  type Evidence,
  isOpenVisit,
  type SessionProvider,
} from '#tables/dispatcher';
import { completeAssignment, endCurrentAssignment } from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import { addEvidence, concludeVisit, getProvider } from '../board/visit-transitions.js';
import type { RequestState } from '../inputs/request-state.js';

/** What a unit can state about a call. */
export type CallDetails = Pick<Evidence, 'vendorInterpreterId' | 'minutes'> & Partial<Pick<SessionProvider, 'vendor'>>;

/** Records the unit's statement that the session took place. It states no times, and nothing of a second interpreter. */
export function applyUnitConfirmation(
  board: Board,
  visit: DispatchVisit,
  { by, at, usedMode }: NonNullable<RequestState['confirmation']>,
  { vendor, ...details }: CallDetails = {},
): void {
  if (visit.seat > 1 || visit.status === 'withdrawn' || visit.status === 'no-show') return;
  if (visit.evidence.some(({ kind }) => kind === 'unit')) return;
  const current = board.findAssignment(visit);
  const hasBegun = current?.sentAt && current.startsAt <= board.now;
  const assignment = hasBegun && (visit.confirmed || (usedMode ?? current.mode) === current.mode) ? current : undefined;
  if (!assignment && !usedMode) return;
  if (!assignment && isOpenVisit(visit)) {
    endCurrentAssignment(board, visit, 'cancelled');
    visit.closedAt = board.now;
  }
  const provider = assignment
    ? findConfirmedProvider(board, assignment)
    : usedMode && { mode: usedMode, interpreterId: null, interpreterName: null, vendor: null };
  addEvidence(visit, {
    kind: 'unit',
    by,
    at,
    ...details,
    ...(provider && { provider: { ...provider, ...(vendor && { vendor }) } }),
  });
  if (assignment && isOpenVisit(visit)) completeAssignment(board, assignment, board.now);
  else concludeVisit(board, visit);
}

/** The unit does not say who came, so an interpreter is recorded only if they are named and have answered. */
function findConfirmedProvider(board: Board, assignment: Assignment): SessionProvider | undefined {
  const { date, interpreterId, answeredAt } = assignment;
  const isKnown = interpreterId === null || (answeredAt && !board.findShift(date, interpreterId)?.duty?.unnamed);
  return isKnown ? getProvider(board, assignment) : undefined;
}
