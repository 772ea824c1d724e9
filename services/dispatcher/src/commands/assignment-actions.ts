import { type EventData, CommandRejectedError } from '#events';
import { type Assignment, isOpenVisit } from '#tables/dispatcher';
import { getEarliest, getLatest, getMinutesBetween, addMinutes } from '#time';
import {
  clearOverride,
  closeVisit,
  completeAssignment,
  updateDispatchedVisitState,
  rescheduleAssignment,
  revertDispatch,
  start,
  unassignVisit,
} from '../board/assignment-lifecycle.js';
import { type Board, isAssignmentDropped } from '../board/board.js';
import { addEvidence, concludeVisit, getProvider, transitionVisit } from '../board/visit-transitions.js';
import { isPatientOnSite } from '../inputs/request-state.js';
import { getCheckOutDeadline } from '../round/deadlines.js';
import { undoAction } from './assignment-undo.js';

type AssignmentCommand = EventData<'assignment.act'>;
/** `at` is when the action was submitted, which may be long before it is handled. */
type TimedAssignmentAction = AssignmentCommand & { at: Date };

const MAX_EARLY_CHECK_IN_MINUTES = 120;
const DELAYED_ACTION_MINUTES = 1;
const DOUBLE_TAP_MS = 2000;
const MIN_SESSION_MINUTES = 1;

const ACTION_HANDLERS: Record<
  Exclude<AssignmentCommand['action'], 'undo'>,
  (board: Board, assignment: Assignment, timedAction: TimedAssignmentAction) => void
> = {
  accept: acceptAssignment,
  decline: declineAssignment,
  'check-in': checkIn,
  'check-out': checkOut,
  'no-show': reportNoShow,
  'running-late': reportDelay,
};

/** Applies an assignment action. Repeating an action has no effect. */
export function applyAssignmentAction(board: Board, command: AssignmentCommand, submittedAt: Date): void {
  const { assignmentId, action, interpreterId } = command;
  const timedAction = { ...command, at: getEarliest(submittedAt, board.now) };
  const assignment = board.assignments.find(({ id }) => id === assignmentId.toLowerCase());
  if (!assignment || (interpreterId !== null && assignment.interpreterId !== interpreterId)) {
    throw new CommandRejectedError('There is no such assignment, or it is too old to change.');
  }
  if (action === 'undo') return undoAction(board, assignment, timedAction);
  if (interpreterId !== null) rejectDoubleTap(assignment, timedAction);
  const previous = { ...assignment };
  if (
    isAssignmentDropped(assignment) &&
    !(action === 'check-in' && restoreAssignment(board, assignment, timedAction))
  ) {
    const { state } = board.getVisit(assignment);
    if (action === 'decline' || (action === 'no-show' && (state === 'no-show' || state === 'not-found'))) return;
    throw new CommandRejectedError(`This assignment was ${assignment.status}.`);
  }
  ACTION_HANDLERS[action](board, assignment, timedAction);
  if (!isAssignmentDropped(assignment)) assignment.answeredAt ??= timedAction.at;
  const hasChanged = (['status', 'startsAt', 'checkedOutAt'] as const).some(
    (field) => assignment[field]?.valueOf() !== previous[field]?.valueOf(),
  );
  if (!hasChanged) return;
  assignment.lastAction = {
    action,
    at: timedAction.at.toISOString(),
    previousStatus: previous.status,
    previousStart: previous.startsAt.toISOString(),
    previousLateMinutes: previous.lateMinutes,
  };
}

/** On the interpreter's page, each action's button is replaced by that of the next action. */
function rejectDoubleTap(
  { status, lastAction, checkedInAt }: Assignment,
  { action, outcome, at }: TimedAssignmentAction,
): void {
  if (action === 'check-in' && lastAction?.action === 'accept' && +at - Date.parse(lastAction.at) < DOUBLE_TAP_MS)
    throw new CommandRejectedError('You have just accepted. Check in when you reach the patient.');
  const endsSession = action === 'check-out' && status === 'started' && (outcome ?? 'interpreted') === 'interpreted';
  if (endsSession && checkedInAt && getMinutesBetween(checkedInAt, at) < MIN_SESSION_MINUTES)
    throw new CommandRejectedError('You checked in less than a minute ago. Check out when the session is over.');
}

/** Restores a cancelled assignment on check-in, if the interpreter had timed out or the action was delayed. */
function restoreAssignment(board: Board, assignment: Assignment, { at }: TimedAssignmentAction): boolean {
  const visit = board.getVisit(assignment);
  const { status, interpreterId, date } = assignment;
  const hadTimedOut = interpreterId !== null && visit.declinedBy.includes(interpreterId);
  if (status !== 'cancelled' || !(hadTimedOut || getMinutesBetween(at, board.now) > DELAYED_ACTION_MINUTES))
    return false;
  if (!isOpenVisit(visit) || visit.confirmed || board.findShift(date, interpreterId)?.status !== 'on-duty')
    return false;
  clearOverride(visit);
  unassignVisit(board, visit);
  assignment.status = 'accepted';
  transitionVisit(board, visit, 'planned');
  return true;
}

function acceptAssignment(board: Board, assignment: Assignment, { at }: TimedAssignmentAction): void {
  if (assignment.status !== 'provisional' && assignment.status !== 'assigned') return;
  assignment.status = 'accepted';
  if (board.getVisit(assignment).state !== 'offered') return;
  setReportedArrival(assignment, getLatest(assignment.startsAt, addMinutes(at, assignment.travelMinutes)));
  updateDispatchedVisitState(board, assignment);
}

/** Adds `minutes` to the original start, or to `at` if that is later. It never makes the arrival earlier. */
function reportDelay(board: Board, assignment: Assignment, { at, minutes }: TimedAssignmentAction): void {
  const visit = board.getVisit(assignment);
  if (assignment.interpreterId === null) throw new CommandRejectedError('Phone or video cannot be late.');
  if (assignment.status === 'completed') throw new CommandRejectedError('This session is over.');
  if (assignment.status === 'started') throw new CommandRejectedError('This session has started.');
  rejectIfTooEarly(board, assignment, at, 'say so');
  const originalStart = addMinutes(assignment.startsAt, -assignment.lateMinutes);
  setReportedArrival(assignment, getLatest(assignment.startsAt, addMinutes(getLatest(originalStart, at), minutes)));
  Object.assign(assignment, { status: 'accepted', lateMinutes: getMinutesBetween(originalStart, assignment.startsAt) });
  if (visit.state !== 'planned') updateDispatchedVisitState(board, assignment);
}

/** Also sets `announcedStart`, since the interpreter reported this time. */
function setReportedArrival(assignment: Assignment, at: Date): void {
  rescheduleAssignment(assignment, at);
  assignment.announcedStart = at;
}

function declineAssignment(board: Board, assignment: Assignment): void {
  const visit = board.getVisit(assignment);
  if (assignment.interpreterId === null)
    throw new CommandRejectedError('Phone or video cannot be declined. Assign someone instead.');
  if (assignment.status === 'completed') throw new CommandRejectedError('This session is over.');
  if (assignment.status === 'started') throw new CommandRejectedError('This session has started. Check out instead.');
  visit.declinedBy = [...visit.declinedBy, assignment.interpreterId];
  clearOverride(visit);
  unassignVisit(board, visit, 'declined');
}

function checkIn(board: Board, assignment: Assignment, { at, by }: TimedAssignmentAction): void {
  if (assignment.status === 'started') return;
  const visit = board.getVisit(assignment);
  if (visit.confirmed) throw new CommandRejectedError('This session is over.');
  const [provider, instant] = [getProvider(board, assignment), at.toISOString()];
  addEvidence(visit, { kind: 'check-in', by, at: instant, start: instant, provider });
  startSession(board, assignment, at);
}

function startSession(board: Board, assignment: Assignment, at: Date): void {
  rejectIfTooEarly(board, assignment, at, 'check in');
  const activeAssignment =
    assignment.interpreterId === null ? undefined : board.findActiveAssignment(assignment.interpreterId);
  if (activeAssignment && activeAssignment !== assignment) endPreviousAssignment(board, activeAssignment, at);
  start(board, assignment, at);
}

/**
 * Ends an assignment after a check-in elsewhere. Without a check-in, it completes only if half its time has elapsed.
 */
function endPreviousAssignment(board: Board, assignment: Assignment, at: Date): void {
  const isMostlyOver = getMinutesBetween(assignment.startsAt, at) >= assignment.expectedMinutes / 2;
  if (assignment.status === 'started' || isMostlyOver) completeAssignment(board, assignment, at);
  else revertDispatch(board, assignment);
}

function checkOut(board: Board, assignment: Assignment, { at, by, outcome }: TimedAssignmentAction): void {
  const visit = board.getVisit(assignment);
  const instant = at.toISOString();
  const statement = { kind: 'check-out', by, at: instant, outcome: outcome ?? 'interpreted' } as const;
  if (assignment.checkedOutAt) {
    if (!outcome || outcome === visit.evidence.findLast(({ kind }) => kind === 'check-out')?.outcome) return;
    addEvidence(visit, statement);
    return concludeVisit(board, visit);
  }
  const isCompleted = assignment.status === 'completed';
  const hasBegun =
    isCompleted || (assignment.sentAt !== null && (assignment.startsAt <= at || assignment.status === 'started'));
  if (!hasBegun && statement.outcome === 'interpreted')
    throw new CommandRejectedError('This session has not started. Check in first.');
  const isSettled = visit.evidence.some(({ kind }) => kind === 'coordinator');
  const end = isSettled ? assignment.endsAt : isCompleted ? getCorrectedEnd(board, assignment, at) : at;
  // A late check-out confirms the session, but not its end.
  const times = { ...(!hasBegun && { start: instant }), ...(+end === +at && { end: instant }) };
  addEvidence(visit, { ...statement, ...times, provider: getProvider(board, assignment) });
  if (!hasBegun) startSession(board, assignment, at);
  assignment.checkedOutAt = at;
  completeAssignment(board, assignment, end);
}

/** Returns the end of an auto-completed session after a check-out at `at`. An implausibly late `at` is ignored. */
function getCorrectedEnd(board: Board, assignment: Assignment, at: Date): Date {
  if (at >= getCheckOutDeadline(assignment) || (assignment.wholeDay && at > assignment.endsAt))
    return assignment.endsAt;
  const laterAssignments = (
    assignment.interpreterId === null ? [] : board.getInterpreterAssignments(assignment.interpreterId)
  ).filter(
    (candidate) =>
      candidate !== assignment &&
      candidate.startsAt >= assignment.endsAt &&
      (candidate.status === 'started' || candidate.status === 'completed'),
  );
  return getEarliest(at, ...laterAssignments.map(({ startsAt }) => startsAt));
}

/** The visit of a patient who is on site becomes `not-found` instead of `no-show`. */
function reportNoShow(board: Board, assignment: Assignment, { at }: TimedAssignmentAction): void {
  const visit = board.getVisit(assignment);
  if (visit.evidence.some(({ kind }) => kind !== 'check-in')) throw new CommandRejectedError('This session is over.');
  if (visit.dueAt > at) throw new CommandRejectedError('The patient is not due yet.');
  const request = board.requests.get(visit.requestId);
  const isPresent = request !== undefined && isPatientOnSite(request.state) && visit.seat === 1;
  if (isPresent) visit.misses = [...visit.misses, at.toISOString()];
  closeVisit(board, visit, isPresent ? 'not-found' : 'no-show', at);
  assignment.announcementDue = false;
}

function rejectIfTooEarly(board: Board, assignment: Assignment, at: Date, actionDescription: string): void {
  const earliestStart = getEarliest(assignment.startsAt, board.getVisit(assignment).dueAt);
  if (getMinutesBetween(at, earliestStart) > MAX_EARLY_CHECK_IN_MINUTES) {
    throw new CommandRejectedError(
      `It is too early to ${actionDescription}: this session is more than two hours away.`,
    );
  }
}
