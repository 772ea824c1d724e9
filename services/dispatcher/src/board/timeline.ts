import { containsInstant, type TimeInterval, createInterval, getTravelMinutes } from '#staffing';
import type { Assignment, Shift } from '#tables/dispatcher';
import { getLatest, getMinutesBetween, addMinutes } from '#time';
import {
  completeAssignment,
  updateDispatchedVisitState,
  rescheduleAssignment,
  revertDispatch,
  setTravelMinutes,
} from './assignment-lifecycle.js';
import { type Board, isAssignmentDropped, isAssignmentActive } from './board.js';
import { findOriginHome } from './travel-origin.js';

/**
 * Postpones assignments that overlap after an overrun, an early check-in or an override. It runs before every save, so
 * the database's double-booking constraint is only a safeguard.
 */
export function resolveOverlaps(board: Board, shifts: Shift[]): void {
  for (const interpreterId of new Set(shifts.map((shift) => shift.interpreterId))) {
    const assignments = board
      .getInterpreterAssignments(interpreterId)
      .filter((assignment) => !isAssignmentDropped(assignment));
    let last: Assignment | undefined;
    for (const assignment of assignments.sort(compareByProgress)) {
      if (last) resolveOverlap(board, last, assignment);
      last = assignment;
    }
  }
}

function resolveOverlap(board: Board, last: Assignment, next: Assignment): void {
  if (hasBegun(next)) {
    // A delayed check-in can show that the previous session ended earlier than estimated.
    if (last.endsAt > next.startsAt || last.status === 'started') completeAssignment(board, last, next.startsAt);
    return;
  }
  if (next.sentAt === null && isSameOnSiteShift(board, last, next)) {
    setTravelMinutes(
      next,
      getTravelMinutes(board.site.settings, board.getVisit(last).placeId, board.getVisit(next).placeId),
    );
  }
  const freeAt = addMinutes(last.endsAt, next.sentAt === null ? next.travelMinutes : 0);
  if (next.startsAt >= freeAt) return;
  rescheduleAssignment(next, freeAt);
  if (!isAssignmentActive(next)) return;
  if (freeAt > board.now) revertDispatch(board, next);
  else updateDispatchedVisitState(board, next);
}

/** False for a call-out and for a shift's first session, where travel does not start from the previous session. */
function isSameOnSiteShift(board: Board, last: Assignment, next: Assignment): boolean {
  const shift = board.findShift(next.date, next.interpreterId);
  return (
    last.date === next.date &&
    containsInstant(shift?.hours ?? [], next.startsAt) &&
    !findOriginHome(board, shift, last, next.startsAt)
  );
}

/** Brings each shift's worked minutes and lunch up to date. */
export function updateShiftTotals(board: Board, shifts: Shift[]): void {
  for (const shift of shifts) {
    const assignments = board.getShiftAssignments(shift).filter((assignment) => !isAssignmentDropped(assignment));
    const completed = assignments.filter(({ status }) => status === 'completed');
    const minutes = completed.reduce(
      (total, assignment) => total + getMinutesBetween(assignment.startsAt, assignment.endsAt),
      0,
    );
    shift.workedMinutes = Math.round(minutes * 100) / 100;
    shift.lunch = scheduleLunch(shift, assignments);
  }
}

/** Returns the earliest uninterrupted lunch at or after its scheduled time, or null if the shift ends first. */
export function scheduleLunch({ duty, hours }: Shift, sessions: Assignment[]): TimeInterval | null {
  if (!duty?.lunch) return null;
  let from = new Date(duty.lunch.from);
  const minutes = getMinutesBetween(from, new Date(duty.lunch.to));
  // Whole-day assignments do not postpone lunch.
  for (const session of sessions
    .filter(({ wholeDay }) => !wholeDay)
    .sort((left, right) => +left.startsAt - +right.startsAt)) {
    if (session.startsAt < addMinutes(from, minutes)) from = getLatest(from, session.endsAt);
  }
  return containsInstant(hours, from) ? createInterval(from, addMinutes(from, minutes)) : null;
}

const hasBegun = ({ status }: Assignment) => status === 'completed' || status === 'started';
const getProgressRank = (assignment: Assignment) => (hasBegun(assignment) ? 2 : assignment.sentAt === null ? 0 : 1);

function compareByProgress(left: Assignment, right: Assignment): number {
  return (
    getProgressRank(right) - getProgressRank(left) ||
    +left.startsAt - +right.startsAt ||
    (hasBegun(left) ? +left.endsAt - +right.endsAt : 0) ||
    left.requestId.localeCompare(right.requestId)
  );
}
