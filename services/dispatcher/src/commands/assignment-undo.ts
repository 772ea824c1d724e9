import { CommandRejectedError } from '#events';
import {
  type Assignment,
  type AssignmentActionRecord,
  getUndoableAction,
  isOpenVisit,
  type UndoableAction,
  UNDO_WINDOW_MINUTES,
} from '#tables/dispatcher';
import { addMinutes, getLatest } from '#time';
import { rescheduleAssignment, revertDispatch, start, unassignVisit } from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import {
  addEvidence,
  concludeVisit,
  getProvider,
  transitionVisit,
  updateEstimate,
} from '../board/visit-transitions.js';

/** `by` is the actor of the undo command. */
type UndoHandler = (board: Board, assignment: Assignment, record: AssignmentActionRecord, by: string) => void;

const MIN_REMAINING_MINUTES = 10;

const UNDO_HANDLERS: Record<UndoableAction, UndoHandler> = {
  accept: undoAccept,
  'running-late': restorePendingState,
  'check-in': undoCheckIn,
  'check-out': undoCheckOut,
  decline: undoDecline,
  'no-show': undoNoShow,
};

/** Reverts the assignment's last action, which must be `action`. Repeating it has no effect. */
export function undoAction(
  board: Board,
  assignment: Assignment,
  { undoes: action, at, by }: { undoes?: UndoableAction; at: Date; by: string },
): void {
  const { lastAction } = assignment;
  if (!action) throw new CommandRejectedError('Say which action to undo.');
  if (!lastAction) return;
  if (getUndoableAction(assignment, at) !== action) {
    throw new CommandRejectedError(
      `Only the last action can be undone, within ${UNDO_WINDOW_MINUTES} minutes. Call the coordinator.`,
    );
  }
  if (board.getVisit(assignment).evidence.some(({ kind }) => kind !== 'check-in' && kind !== 'check-out'))
    throw new CommandRejectedError('Someone else has since confirmed how this visit ended. Call the coordinator.');
  UNDO_HANDLERS[action](board, assignment, lastAction, by);
  assignment.lastAction = null;
}

/** Returns the assignment to `accepted` and undispatched. The next round dispatches it again if it is due. */
function restorePendingState(board: Board, assignment: Assignment, record: AssignmentActionRecord): void {
  const { date, interpreterId } = assignment;
  Object.assign(assignment, { status: 'accepted', checkedInAt: null, checkedOutAt: null });
  assignment.lateMinutes = record.previousLateMinutes;
  rescheduleAssignment(assignment, new Date(record.previousStart));
  assignment.announcementDue = assignment.announcedStart !== null;
  revertDispatch(board, assignment);
  const isOffDuty = interpreterId !== null && board.findShift(date, interpreterId)?.status !== 'on-duty';
  if (isOffDuty || assignment.formerAssignee) unassignVisit(board, board.getVisit(assignment));
}

/** Returns the assignment to unanswered, so that an emergency's answer timeout applies again. */
function undoAccept(board: Board, assignment: Assignment, record: AssignmentActionRecord): void {
  restorePendingState(board, assignment, record);
  assignment.answeredAt = null;
  if (assignment.status === 'accepted') assignment.status = 'provisional';
}

function undoCheckIn(board: Board, assignment: Assignment, record: AssignmentActionRecord): void {
  // A check-in also restores a cancelled assignment, whose stored start is obsolete.
  const previousStart = record.previousStatus === 'cancelled' ? board.now.toISOString() : record.previousStart;
  restorePendingState(board, assignment, { ...record, previousStart });
}

function undoCheckOut(board: Board, assignment: Assignment, record: AssignmentActionRecord): void {
  const visit = board.getVisit(assignment);
  if (record.previousStatus !== 'completed' && record.previousStatus !== 'started')
    return restorePendingState(board, assignment, record);
  visit.evidence = visit.evidence.filter(({ kind }) => kind !== 'check-out');
  assignment.checkedOutAt = null;
  if (record.previousStatus === 'completed') return concludeVisit(board, visit);
  rejectIfLaterSessionBegan(board, assignment);
  assignment.status = 'started';
  assignment.endsAt = getLatest(
    addMinutes(assignment.startsAt, assignment.expectedMinutes),
    addMinutes(board.now, MIN_REMAINING_MINUTES),
  );
  updateEstimate(board, assignment);
  transitionVisit(board, visit, 'in-session');
}

function undoDecline(board: Board, assignment: Assignment, record: AssignmentActionRecord): void {
  const visit = board.getVisit(assignment);
  const isTaken = visit.confirmed || visit.override !== null || board.findAssignment(visit)?.status === 'accepted';
  if (!isOpenVisit(visit) || visit.state === 'not-found' || isTaken)
    throw new CommandRejectedError('This visit has since gone to someone else, or is over.');
  reinstateAssignment(board, assignment, record);
  visit.declinedBy = visit.declinedBy.filter((id) => id !== assignment.interpreterId);
}

function undoNoShow(board: Board, assignment: Assignment, record: AssignmentActionRecord, by: string): void {
  const visit = board.getVisit(assignment);
  const hasNewerVisit = board
    .getRequestVisits({ id: visit.requestId })
    .some(
      (other) =>
        other.seat === visit.seat && other.date === visit.date && other !== visit && other.status !== 'withdrawn',
    );
  if (visit.state === 'no-show' ? hasNewerVisit : visit.state !== 'not-found')
    throw new CommandRejectedError('An interpreter has since been requested again for this patient.');
  const { checkedInAt } = assignment;
  if (checkedInAt) rejectIfLaterSessionBegan(board, assignment);
  visit.misses = visit.misses.filter((missedAt) => missedAt !== record.at);
  reinstateAssignment(board, assignment, record);
  if (!checkedInAt) return;
  const instant = checkedInAt.toISOString();
  addEvidence(visit, { kind: 'check-in', by, at: instant, start: instant, provider: getProvider(board, assignment) });
  start(board, assignment, checkedInAt);
}

/** Replaces the visit's current assignment with the dropped `assignment`, if that still fits the visit. */
function reinstateAssignment(board: Board, assignment: Assignment, record: AssignmentActionRecord): void {
  const visit = board.getVisit(assignment);
  const { date, interpreterId, language, formerAssignee } = assignment;
  const barredIds = board.requests.get(visit.requestId)?.state.barredInterpreterIds ?? [];
  const isUnavailable =
    interpreterId !== null &&
    (board.findShift(date, interpreterId)?.status !== 'on-duty' || barredIds.includes(interpreterId));
  if (isUnavailable || formerAssignee || language !== visit.language)
    throw new CommandRejectedError('This visit or your shift has since changed. Call the coordinator.');
  unassignVisit(board, visit);
  Object.assign(assignment, { location: visit.location, directions: visit.directions });
  restorePendingState(board, assignment, record);
}

function rejectIfLaterSessionBegan(board: Board, assignment: Assignment): void {
  const others = assignment.interpreterId === null ? [] : board.getInterpreterAssignments(assignment.interpreterId);
  const hasLaterSession = others.some(
    (other) =>
      other !== assignment &&
      (other.status === 'started' ||
        (other.status === 'completed' && other.endsAt > assignment.startsAt && other.startsAt >= assignment.startsAt)),
  );
  if (hasLaterSession) throw new CommandRejectedError('Another session has since begun. Call the coordinator.');
}
