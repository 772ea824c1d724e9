import { randomUUID } from 'node:crypto';
import type { Vendor } from '#reference';
import { findHome, getTravelMinutes } from '#staffing';
import type { Assignment, DispatchVisit, Shift, VisitState } from '#tables/dispatcher';
import { getLatest, getMinutesBetween, addMinutes } from '#time';
import { type Board, isAssignmentDropped, getDepartureTime } from './board.js';
import { findOriginHome } from './travel-origin.js';
import { toVendorSnapshot } from './vendor-snapshot.js';
import { concludeVisit, transitionVisit, EMPTY_SESSION_FIELDS, updateEstimate } from './visit-transitions.js';

/** Smaller changes of the start or departure time are not announced. */
export const MIN_ANNOUNCED_CHANGE_MINUTES = 10;

type AssignmentTarget = Pick<Assignment, 'date' | 'interpreterId' | 'mode'>;

interface InPersonTiming {
  start: Date;
  /** Travel minutes. The default is calculated from the previous location, departing no earlier than now. */
  travel?: number;
  /** End time of a whole-day inpatient assignment. */
  until?: Date;
}

/** Assigns `visit` to `shift`, reusing the current assignment if the interpreter is the same. */
export function assignToInterpreter(
  board: Board,
  visit: DispatchVisit,
  shift: Shift,
  timing: InPersonTiming,
): Assignment {
  const assignment = getOrCreateAssignment(board, visit, { ...shift, mode: 'in-person' });
  const travel = timing.travel ?? getTravelMinutesToVisit(board, visit, shift, timing.start);
  const needsAnnouncement = timing.travel === undefined && assignment.announcedStart === null;
  setTravelMinutes(assignment, travel);
  // Travel cannot begin before the shift does. A call-in for this visit begins at the visit.
  const home = timing.travel === undefined ? findHome(shift.duty?.homes, timing.start) : undefined;
  const leavesHome =
    home && home.placeId !== visit.placeId && !shift.callIns.some(({ visitId }) => visitId === visit.id);
  const earliestStart = leavesHome ? addMinutes(new Date(home.from), travel) : timing.start;
  return setAssignmentTimes(
    board,
    assignment,
    getLatest(timing.start, earliestStart, addMinutes(board.now, needsAnnouncement ? travel : 0)),
    timing.until,
  );
}

/** Plans a visit for phone or video. A coordinator may choose a mode for which there is no vendor. */
export function assignToVendor(board: Board, visit: DispatchVisit, vendor: Vendor | Pick<Vendor, 'mode'>): Assignment {
  const { date } = visit.date < board.today.date ? board.today : visit;
  const assignment = getOrCreateAssignment(board, visit, { date, interpreterId: null, mode: vendor.mode });
  assignment.vendor = null;
  if ('id' in vendor) {
    const { id } = vendor;
    const { vendors, remotePenaltyPerMinute } = board.requests.getVisitRules(visit);
    const penaltyPerMinute = vendors.at(0)?.id === id ? remotePenaltyPerMinute : vendor.qualityPenaltyPerMinute;
    // The rules hold the price of the moment, and the settings hold the whole schedule.
    const listed = board.site.settings.vendors.find((candidate) => candidate.id === id);
    assignment.vendor = { ...toVendorSnapshot(listed ?? vendor), penaltyPerMinute };
  }
  return setAssignmentTimes(board, assignment, getLatest(visit.dueAt, board.now));
}

/** Returns travel minutes from the last assignment before `start`, or else from the shift's home. */
export function getTravelMinutesToVisit(
  board: Board,
  visit: DispatchVisit,
  shift: Shift,
  startAssignment: Date,
): number {
  const previous = board
    .getShiftAssignments(shift)
    .filter(
      (assignment) =>
        !isAssignmentDropped(assignment) &&
        assignment.visitId !== visit.id &&
        assignment.startsAt <= getLatest(startAssignment, board.now),
    )
    .sort((left, right) => +right.startsAt - +left.startsAt)
    .at(0);
  const home = findOriginHome(board, shift, previous, getLatest(startAssignment, board.now));
  const origin = home ?? (previous ? board.getVisit(previous) : visit);
  const isFirstAtOrigin = (home ?? !previous) && origin.placeId === visit.placeId;
  return isFirstAtOrigin && visit.dueAt > board.now
    ? 0
    : getTravelMinutes(board.site.settings, origin.placeId, visit.placeId);
}

export function setTravelMinutes(assignment: Assignment, minutes: number): void {
  const mustLeaveSooner = minutes - assignment.travelMinutes >= MIN_ANNOUNCED_CHANGE_MINUTES;
  assignment.announcementDue ||= mustLeaveSooner && assignment.announcedStart !== null;
  assignment.travelMinutes = minutes;
}

/** Dispatches the interpreter if the departure time has passed and they have no active assignment. */
export function dispatchIfDue(board: Board, assignment: Assignment): void {
  const { interpreterId } = assignment;
  if (getDepartureTime(assignment) > board.now || (interpreterId !== null && board.findActiveAssignment(interpreterId)))
    return;
  if (assignment.status === 'provisional') assignment.status = 'assigned';
  assignment.sentAt = board.now;
  updateDispatchedVisitState(board, assignment);
}

/** Sets the visit's state from the expected progress of a dispatched interpreter who has not checked in. */
export function updateDispatchedVisitState(board: Board, assignment: Assignment): void {
  const { status, interpreterId, startsAt, wholeDay } = assignment;
  const needsAnswer = assignment.class === 'emergency' && board.site.settings.answerMinutes !== null && !wholeDay;
  const visit = board.getVisit(assignment);
  const isUnanswered = needsAnswer && interpreterId !== null && status === 'assigned';
  const mayBeOffered = visit.state === 'planned' || visit.state === 'offered';
  updateEstimate(board, assignment);
  if (isUnanswered && mayBeOffered) transitionVisit(board, visit, 'offered');
  else transitionVisit(board, visit, startsAt > board.now ? 'on-the-way' : 'presumed-in-session');
}

/** Add the evidence first. */
export function start(board: Board, assignment: Assignment, at: Date): void {
  rescheduleAssignment(assignment, at);
  assignment.status = 'started';
  assignment.sentAt ??= at;
  assignment.checkedInAt = at;
  assignment.announcedStart ??= at;
  assignment.announcementDue = false;
  updateEstimate(board, assignment);
  transitionVisit(board, board.getVisit(assignment), 'in-session');
}

/** Ends the assignment at `end`. The visit's outcome follows from its evidence. */
export function completeAssignment(board: Board, assignment: Assignment, end: Date): void {
  const visit = board.getVisit(assignment);
  assignment.status = 'completed';
  assignment.endsAt = getLatest(assignment.startsAt, end);
  assignment.announcementDue = false;
  updateEstimate(board, assignment);
  concludeVisit(board, visit);
}

/** Reverts a dispatch: the visit returns to `planned` and keeps its assignment. */
export function revertDispatch(board: Board, assignment: Assignment): void {
  assignment.sentAt = null;
  if (assignment.status === 'assigned') assignment.status = 'provisional';
  transitionVisit(board, Object.assign(board.getVisit(assignment), EMPTY_SESSION_FIELDS), 'planned');
}

/** Ends the visit's assignment with `status` and requeues the visit. */
export function unassignVisit(
  board: Board,
  visit: DispatchVisit,
  status: 'cancelled' | 'declined' = 'cancelled',
): void {
  endCurrentAssignment(board, visit, status);
  transitionVisit(board, visit, 'queued');
}

/** Ends a visit that had no session, or sets it aside as `not-found`. */
export function closeVisit(board: Board, visit: DispatchVisit, state: VisitState, at = board.now): void {
  endCurrentAssignment(board, visit, 'cancelled');
  if (state !== 'not-found') visit.closedAt = at;
  transitionVisit(board, visit, state);
}

export function clearOverride(visit: DispatchVisit): void {
  Object.assign(visit, { override: null, overriddenBy: null });
}

export function rescheduleAssignment(assignment: Assignment, startsAt: Date): void {
  const keepsEnd = assignment.wholeDay && assignment.endsAt > startsAt;
  if (!keepsEnd) assignment.endsAt = addMinutes(startsAt, assignment.wholeDay ? 1 : assignment.expectedMinutes);
  assignment.startsAt = startsAt;
}

/** Clears the visit's session. The caller must then transition the visit. */
export function endCurrentAssignment(board: Board, visit: DispatchVisit, status: 'cancelled' | 'declined'): void {
  const assignment = board.findAssignment(visit);
  Object.assign(visit, EMPTY_SESSION_FIELDS);
  if (!assignment) return;
  const needsAnnouncement = status === 'cancelled' && assignment.status !== 'completed';
  assignment.announcementDue = needsAnnouncement && assignment.announcedStart !== null;
  assignment.status = status;
}

function setAssignmentTimes(board: Board, assignment: Assignment, startsAt: Date, until?: Date): Assignment {
  const visit = board.getVisit(assignment);
  const endsAt =
    until && until > startsAt ? until : addMinutes(startsAt, board.getSchedulingDay(visit).getExpectedMinutes(visit));
  const expectedMinutes = getMinutesBetween(startsAt, endsAt);
  return Object.assign(assignment, { startsAt, endsAt, expectedMinutes, wholeDay: endsAt === until });
}

function getOrCreateAssignment(
  board: Board,
  visit: DispatchVisit,
  { date, interpreterId, mode }: AssignmentTarget,
): Assignment {
  const current = board.findAssignment(visit);
  if (current?.interpreterId === interpreterId && current.mode === mode && current.date === date) return current;
  unassignVisit(board, visit);
  const assignment = createAssignment(board, visit, { date, interpreterId, mode });
  transitionVisit(board, visit, 'planned');
  return assignment;
}

export function createAssignment(
  board: Board,
  visit: DispatchVisit,
  { date, interpreterId, mode }: AssignmentTarget,
): Assignment {
  const { siteId, requestId, language, location, directions, dueAt } = visit;
  const assignment: Assignment = {
    id: randomUUID(),
    siteId,
    version: 0,
    visitId: visit.id,
    requestId,
    date,
    interpreterId,
    mode,
    status: 'provisional',
    class: visit.class,
    language,
    location,
    directions,
    vendor: null,
    startsAt: dueAt,
    endsAt: dueAt,
    expectedMinutes: 0,
    wholeDay: false,
    travelMinutes: 0,
    lateMinutes: 0,
    announcedStart: null,
    announcementDue: false,
    sentAt: null,
    answeredAt: null,
    checkedInAt: null,
    checkedOutAt: null,
    lastAction: null,
    formerAssignee: null,
  };
  board.addAssignment(assignment);
  return assignment;
}
