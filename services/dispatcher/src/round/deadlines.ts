import { isEligible } from '#planning';
import { containsInstant } from '#staffing';
import { type Assignment, type DispatchVisit, getRetryTime, isOpenVisit } from '#tables/dispatcher';
import { getEarliest, getLatest, addMinutes } from '#time';
import {
  clearOverride,
  closeVisit,
  completeAssignment,
  updateDispatchedVisitState,
  unassignVisit,
} from '../board/assignment-lifecycle.js';
import { type Board, isAssignmentActive, getDepartureTime } from '../board/board.js';
import { toDayPatient, getOnDutyShifts } from '../board/available-shifts.js';
import { getAlertDeadlines } from '../outputs/coordinator-alerts.js';

/** A round runs this long before each visit, so that a last reassignment still gives some notice. */
const FINAL_REVIEW_MINUTES = 15;
const OVERRUN_STEP_MINUTES = 10;
const MIN_OVERRUN_MINUTES = 90;
const VISIT_EXPIRY_MINUTES = { emergency: 12 * 60, outpatient: 4 * 60, inpatient: 4 * 60 };

/** Extends overrunning sessions, and completes those that have no check-out. */
export function advanceActiveAssignments(board: Board): void {
  for (const assignment of board.assignments.filter(isAssignmentActive)) {
    const limit = getCheckOutDeadline(assignment);
    if (board.now < assignment.endsAt) {
      if (assignment.status !== 'started') updateDispatchedVisitState(board, assignment);
    } else if (assignment.status !== 'started' || assignment.wholeDay)
      completeAssignment(board, assignment, assignment.endsAt);
    else if (board.now < limit) assignment.endsAt = getEarliest(limit, addMinutes(board.now, OVERRUN_STEP_MINUTES));
    else completeAssignment(board, assignment, addMinutes(assignment.startsAt, assignment.expectedMinutes));
  }
}

/** Retries `not-found` visits, reopens uncovered ED visits, and closes expired visits as `unserved`. */
export function processQueueDeadlines(board: Board): void {
  for (const visit of board.visits.filter((visit) => canReopenVisit(board, visit))) reopenVisit(board, visit);
  for (const visit of board.visits.filter(
    (visit) => visit.status === 'waiting' && !board.findAssignment(visit)?.sentAt,
  )) {
    const retry = getRetryTime(visit);
    if (retry && retry <= board.now) requeueVisit(board, visit, retry);
    const expiresAt = getVisitExpiry(board, visit);
    if (expiresAt.getTime() <= board.now.getTime()) closeVisit(board, visit, 'unserved', expiresAt);
  }
}

/** Returns true if an unserved ED patient is still present and an eligible interpreter is now on duty. */
function canReopenVisit(board: Board, visit: DispatchVisit): boolean {
  if (visit.state !== 'unserved' || visit.class !== 'emergency' || !visit.alerts.includes('uncovered')) return false;
  return getOnDutyShifts(board, board.today).some(
    ({ interpreterId, hours, terms }) =>
      containsInstant(hours, board.now) &&
      isEligible(terms, toDayPatient(visit)) &&
      !visit.declinedBy.includes(interpreterId),
  );
}

/** Reopens an unserved visit. */
export function reopenVisit(board: Board, visit: DispatchVisit): void {
  clearOverride(visit);
  visit.misses = [...visit.misses, board.now.toISOString()];
  requeueVisit(board, visit);
}

/** Requeues the visit and restarts its wait from `at`. */
export function requeueVisit(board: Board, visit: DispatchVisit, at = board.now): void {
  visit.dueAt = at;
  unassignVisit(board, visit);
}

/** Returns the instant after which a missing check-out is assumed to be forgotten. */
export function getCheckOutDeadline({ startsAt, expectedMinutes }: Assignment): Date {
  return addMinutes(startsAt, expectedMinutes + Math.max(expectedMinutes, MIN_OVERRUN_MINUTES));
}

export function getWaitDeadline(board: Board, visit: DispatchVisit): Date {
  return addMinutes(visit.dueAt, board.site.settings.longestWaitMinutes[visit.class]);
}

export function getAnswerDeadline(board: Board, { sentAt }: Assignment): Date | null {
  const { answerMinutes } = board.site.settings;
  return sentAt && answerMinutes !== null ? addMinutes(sentAt, answerMinutes) : null;
}

/** Returns the next instant at which the board can change without an event. */
export function getNextRoundTime(board: Board, extraDeadlines: (Date | null)[]): Date {
  const shiftBoundaries = board.shifts
    .filter(({ date }) => date >= board.yesterday.date)
    .flatMap(({ hours, lunch }) => [...hours.map(({ from }) => new Date(from)), lunch && new Date(lunch.to)]);
  const { opensAt: opens, closesAt: closes } = board.today;
  return getNextDeadline(board, board.visits.filter(isOpenVisit), [
    ...extraDeadlines,
    opens,
    closes,
    ...shiftBoundaries,
  ]);
}

/** Returns the earliest future instant among the deadlines of `visits` and the additional instants. */
export function getNextDeadline(board: Board, visits: DispatchVisit[], extraDeadlines: (Date | null)[]): Date {
  const now = board.now.getTime();
  let next = board.validUntil.getTime();
  const updateEarliest = (deadlines: (Date | null)[]) => {
    for (const deadline of deadlines)
      if (deadline && deadline.getTime() > now) next = Math.min(next, deadline.getTime());
  };
  updateEarliest(extraDeadlines);
  for (const visit of visits) {
    updateEarliest(getAlertDeadlines(visit));
    const assignment = board.findAssignment(visit);
    if (assignment)
      updateEarliest([getDepartureTime(assignment), assignment.startsAt, assignment.sentAt && assignment.endsAt]);
    if (assignment && visit.state === 'offered') updateEarliest([getAnswerDeadline(board, assignment)]);
    if (visit.status !== 'waiting') continue;
    updateEarliest([addMinutes(visit.dueAt, -FINAL_REVIEW_MINUTES), visit.dueAt, getWaitDeadline(board, visit)]);
    updateEarliest([getRetryTime(visit), getVisitExpiry(board, visit)]);
  }
  return new Date(next);
}

function getVisitExpiry(board: Board, visit: DispatchVisit): Date {
  const start = visit.override?.kind === 'interpreter' ? visit.override.start : null;
  const expiresAt = addMinutes(
    start ? getLatest(visit.dueAt, new Date(start)) : visit.dueAt,
    VISIT_EXPIRY_MINUTES[visit.class],
  );
  return visit.class === 'inpatient' ? getLatest(expiresAt, board.getDay(visit.date).closesAt) : expiresAt;
}
