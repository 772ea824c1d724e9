import { createHash } from 'node:crypto';
import type { Assignment, Shift } from '#tables/dispatcher';
import { getLatest, getMinutesBetween } from '#time';
import { MIN_ANNOUNCED_CHANGE_MINUTES } from '../board/assignment-lifecycle.js';
import { type Board, isAssignmentDropped, isAssignmentPending } from '../board/board.js';
import { getShiftEnd, getAvailableIntervals } from '../board/available-shifts.js';

export interface Announcements {
  assignments: Set<Assignment>;
  schedules: Shift[];
}

/** Selects the assignments and schedules to announce. Before a day opens, changes are announced as a new schedule. */
export function selectAnnouncements(board: Board, shifts: Shift[], isAfterRound: boolean): Announcements {
  const announcements: Announcements = { assignments: new Set(), schedules: [] };
  for (const shift of shifts.filter(({ duty }) => !duty?.unnamed)) {
    const isBeforeOpening = board.now < board.getDay(shift.date).opensAt;
    const assignments = board.getShiftAssignments(shift);
    for (const assignment of assignments)
      assignment.announcementDue ||= needsAnnouncement(board, assignment, isBeforeOpening);
    const unannounced = assignments.filter((assignment) => assignment.announcementDue);

    // A dispatch is announced immediately, as is its cancellation if the interpreter is on duty.
    const isUrgent = (assignment: Assignment) =>
      assignment.sentAt !== null && (!isAssignmentDropped(assignment) || shift.status === 'on-duty');
    const sendsSchedule = needsSchedule(
      board,
      shift,
      unannounced.some((assignment) => !isUrgent(assignment)),
      isAfterRound,
    );
    for (const assignment of unannounced) {
      if (isUrgent(assignment) || (!sendsSchedule && !isBeforeOpening)) announcements.assignments.add(assignment);
      else if (!sendsSchedule) continue;
      assignment.announcementDue = false;
      if (!isAssignmentDropped(assignment)) assignment.announcedStart = assignment.startsAt;
    }
    if (!sendsSchedule) continue;
    shift.scheduleVersion++;
    shift.scheduleDigest = computeScheduleDigest(shift);
    shift.scheduleSentAt = board.now;
    announcements.schedules.push(shift);
  }
  return announcements;
}

function needsAnnouncement(board: Board, assignment: Assignment, isBeforeOpening: boolean): boolean {
  if (!isAssignmentPending(assignment) || assignment.status === 'started') return false;
  const { announcedStart, startsAt, sentAt, wholeDay } = assignment;
  if (announcedStart === null) {
    // A waiting patient goes to the first free interpreter, so the assignment is announced only on dispatch.
    const visit = board.getVisit(assignment);
    return sentAt !== null || wholeDay || visit.override !== null || visit.dueAt > board.now;
  }
  const delay = getMinutesBetween(announcedStart, startsAt);
  // A delay grows while the previous session overruns, so during the day it is announced once, on dispatch.
  return (
    delay <= -MIN_ANNOUNCED_CHANGE_MINUTES ||
    (delay >= MIN_ANNOUNCED_CHANGE_MINUTES && (isBeforeOpening || sentAt !== null))
  );
}

function needsSchedule(board: Board, shift: Shift, hasUnannouncedChanges: boolean, isAfterRound: boolean): boolean {
  const day = board.getDay(shift.date);
  if (board.now >= getLatest(day.closesAt, getShiftEnd(shift))) return false;
  const { status, hours, callIns, duty } = shift;
  const isOnDuty = status === 'on-duty';
  if (shift.scheduleVersion === 0) {
    // An in-house per-diem must accept the offer first.
    const awaitsAnswer = duty?.basis === 'hire' && duty.agencyId === null && !duty.confirmed;
    if (awaitsAnswer && board.now < day.opensAt) return false;
    // Wait for a round to assign the day's visits, or the schedule would be empty.
    const isRequested = (day.isPlanned && isAfterRound) || callIns.length > 0;
    const isExpected = isOnDuty && hours.length > 0 && !awaitsAnswer && isRequested;
    return isExpected || (hasUnannouncedChanges && (board.now < day.opensAt || !isOnDuty));
  }
  if (shift.scheduleDigest !== computeScheduleDigest(shift)) return true;
  return hasUnannouncedChanges && board.now < day.opensAt;
}

function computeScheduleDigest(shift: Shift): string {
  const { status, substitute } = shift;
  const windows = status === 'on-duty' ? getAvailableIntervals(shift).map(({ from, to }) => [from, to]) : [];
  const person = [substitute?.name, substitute?.email, substitute?.phone];
  return createHash('sha256')
    .update(JSON.stringify([windows, person]))
    .digest('base64url');
}
