import type { DispatchVisit, VisitState } from '#tables/dispatcher';
import { addMinutes } from '#time';
import { revertDispatch, unassignVisit } from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import { isOpenRequest } from '../inputs/request-state.js';

/** Allows for clock skew between replicas. */
const TOLERANCE_MINUTES = 5;
const DISPATCHED_STATES: VisitState[] = ['offered', 'on-the-way', 'presumed-in-session'];

/** Reverts what elapsed time alone did to visits at instants that are now in the future, after a clock correction. */
export function revertFutureTransitions(board: Board): void {
  const limit = addMinutes(board.now, TOLERANCE_MINUTES);
  const isFuture = (instant: Date | null | undefined) => !!instant && instant > limit;
  for (const visit of board.visits) {
    const assignment = board.findAssignment(visit);
    if (visit.state === 'unserved' || visit.state === 'presumed') {
      // A request that ingest expired is reopened first, or this round would close the visit again.
      if (isFuture(visit.endedAt) && hasOpenRequest(board, visit)) unassignVisit(board, visit);
    } else if (assignment && isFuture(assignment.sentAt) && DISPATCHED_STATES.includes(visit.state)) {
      revertDispatch(board, assignment);
    }
    // The due time of a present patient may be the wrong time at which the visit was created.
    if (visit.status === 'waiting' && visit.class === 'emergency' && isFuture(visit.dueAt)) {
      const arrivedAt = board.requests.get(visit.requestId)?.state.emergencyArrivalAt;
      if (arrivedAt && !isFuture(new Date(arrivedAt))) visit.dueAt = board.now;
    }
  }
}

function hasOpenRequest(board: Board, { requestId }: DispatchVisit): boolean {
  const request = board.requests.get(requestId);
  return request !== undefined && isOpenRequest(request.state);
}
