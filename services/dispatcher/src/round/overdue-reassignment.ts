import { isEligible } from '#planning';
import { mayWorkAt, containsInstant } from '#staffing';
import type { Assignment, DispatchVisit, Shift } from '#tables/dispatcher';
import { getLatest, addMinutes } from '#time';
import {
  assignToVendor,
  assignToInterpreter,
  dispatchIfDue,
  getTravelMinutesToVisit,
} from '../board/assignment-lifecycle.js';
import { type Board, isAssignmentPending, getDepartureTime } from '../board/board.js';
import { toDayPatient, getOnDutyShifts } from '../board/available-shifts.js';
import { getAnswerDeadline, getWaitDeadline } from './deadlines.js';

/**
 * Reassigns visits whose interpreter has not responded or is too late: to a free interpreter, or after the maximum
 * wait to a vendor. A visit with neither keeps its assignment. Returns true if any visit was reassigned.
 */
export function reassignOverdueVisits(board: Board): boolean {
  let hasReassigned = false;
  const waiting = board.visits.filter(
    ({ state, override }) => !override && (state === 'offered' || state === 'on-the-way'),
  );
  for (const visit of waiting.sort((left, right) => +left.dueAt - +right.dueAt)) {
    const current = board.findAssignment(visit);
    if (!current?.interpreterId || !isOverdue(board, visit, current)) continue;
    const replacementShift = findReplacementShift(board, visit, current);
    const vendor = board.now >= getWaitDeadline(board, visit) ? board.findVendor(visit) : undefined;
    const start = getLatest(visit.dueAt, board.now);
    const replacement = replacementShift
      ? assignToInterpreter(board, visit, replacementShift, { start })
      : vendor && assignToVendor(board, visit, vendor);
    if (!replacement) continue;
    visit.declinedBy = [...visit.declinedBy, current.interpreterId];
    dispatchIfDue(board, replacement);
    hasReassigned = true;
  }
  return hasReassigned;
}

function isOverdue(board: Board, visit: DispatchVisit, assignment: Assignment): boolean {
  if (visit.state === 'offered') return board.now >= (getAnswerDeadline(board, assignment) ?? board.now);
  return assignment.lateMinutes > 0 && assignment.startsAt > getWaitDeadline(board, visit);
}

/** Returns the nearest free eligible interpreter, preferring those without a conflicting assignment. */
function findReplacementShift(board: Board, visit: DispatchVisit, current: Assignment): Shift | undefined {
  const { now } = board;
  const excluded = board.getExcludedInterpreterIds(visit);
  const end = addMinutes(now, current.expectedMinutes);
  const getTravelMinutes = (shift: Shift) => getTravelMinutesToVisit(board, visit, shift, now);
  const isBooked = (shift: Shift) =>
    board
      .getShiftAssignments(shift)
      .some((assignment) => isAssignmentPending(assignment) && getDepartureTime(assignment) < end);
  return getOnDutyShifts(board, board.today)
    .filter(
      (shift) =>
        containsInstant(shift.hours, now) &&
        !(shift.lunch && containsInstant([shift.lunch], now)) &&
        !shift.duty?.unnamed &&
        mayWorkAt(shift.duty?.homes, visit.placeId, now),
    )
    .filter(({ interpreterId }) => !excluded.includes(interpreterId) && !board.findActiveAssignment(interpreterId))
    .filter((shift) => isEligible(shift.terms, toDayPatient(visit)) && !board.hasWholeDayAssignment(shift))
    .filter((shift) => visit.state === 'offered' || addMinutes(now, getTravelMinutes(shift)) < current.startsAt)
    .sort(
      (left, right) =>
        Number(isBooked(left)) - Number(isBooked(right)) || getTravelMinutes(left) - getTravelMinutes(right),
    )
    .at(0);
}
