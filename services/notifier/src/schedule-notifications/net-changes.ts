import { isCancelledOrDeclined } from '#calendar';
import type { InterpreterDayState, TrackedAssignment, PublishedSchedule, PublishedAssignment } from '#tables/notifier';
import { HOUR_MS, MINUTE_MS } from '#time';
import { isUpcomingAssignment } from './interpreter-day-state.js';
import {
  type ScheduleNotificationContent,
  getContentAssignments,
  type LastNotifiedState,
} from './last-notified-state.js';

const SESSION_NOTICE_MS = 30 * MINUTE_MS;
/** Notice period for a shift or call-out, which requires travel from home. */
const OFF_SITE_NOTICE_MS = 2 * HOUR_MS;
/** How long a message stays valid after the session's planned end, since sessions can start late. */
export const ASSIGNMENT_GRACE_MS = HOUR_MS;

const LOCATION_FIELDS = [
  'setOffAt',
  'location',
  'place',
  'room',
  'bed',
  'department',
  'provider',
  'visitType',
  'appointmentAt',
  'callBack',
] as const;

export interface PendingChange {
  /** Null for a change of the hours on duty. */
  session: TrackedAssignment | null;
  /** Deadline for sending the change, in epoch milliseconds. */
  dueAt: number;
}

/** Returns the differences between `day` and the last notified state. Reverted changes are omitted. */
export function computeNetChanges(
  day: InterpreterDayState,
  lastNotified: LastNotifiedState,
  now: Date,
): PendingChange[] {
  const changes: PendingChange[] = [];
  for (const session of Object.values(day.sessions)) {
    const previous = lastNotified.sessions.get(session.state.assignmentId);
    if (!needsNotification(session, previous, now.getTime())) continue;
    changes.push({
      session,
      dueAt: Math.min(
        ...[session.state, previous?.state ?? session.state].map((state) =>
          getNotificationDeadline(state, day, lastNotified),
        ),
      ),
    });
  }
  const dutyDueAt = day.schedule && getDutyChangeDeadline(day.schedule, lastNotified, changes.length > 0);
  return dutyDueAt === null ? changes : [{ session: null, dueAt: dutyDueAt }, ...changes];
}

/** Returns true if the unsent `content` still matches `day`. */
export function isContentCurrent(content: ScheduleNotificationContent, day: InterpreterDayState): boolean {
  const isDutyCurrent =
    content.type !== 'schedule' || content.sessionsOnly || !day.schedule || isSameDuty(content.data, day.schedule);
  return (
    isDutyCurrent &&
    getContentAssignments(content).every((queued) => {
      const state = day.sessions[queued.assignmentId]?.state ?? queued;
      if (state.status === 'completed') return content.type === 'schedule';
      return state.status === 'started' || serializeAssignment(state) === serializeAssignment(queued);
    })
  );
}

/** Returns true if a schedule omits an upcoming assignment, which the recipient would read as a cancellation. */
export function hasOmittedAssignments(content: ScheduleNotificationContent, day: InterpreterDayState): boolean {
  if (content.type !== 'schedule') return false;
  const listed = new Set(content.data.assignments.map(({ assignmentId }) => assignmentId));
  return getUpcomingAssignments(day).some(({ assignmentId }) => !listed.has(assignmentId));
}

export function getUpcomingAssignments({ sessions }: InterpreterDayState): PublishedAssignment[] {
  return Object.values(sessions).flatMap(({ state, announced }) =>
    announced > 0 && isUpcomingAssignment(state) ? [state] : [],
  );
}

/** Returns the on-duty and on-call intervals. */
export function getDutyIntervals({ shifts, onCall }: PublishedSchedule): PublishedSchedule['shifts'] {
  return [...shifts, ...onCall];
}

export function isExpectedByRecipient(lastNotified: LastNotifiedState, { assignmentId }: PublishedAssignment): boolean {
  const previous = lastNotified.sessions.get(assignmentId);
  return previous !== undefined && (previous.isUnsure || !isCancelledOrDeclined(previous.state));
}

function needsNotification(
  { state, announced, isAlone }: TrackedAssignment,
  previous: ReturnType<LastNotifiedState['sessions']['get']>,
  now: number,
): boolean {
  if (announced === 0 || (state.status === 'declined' && !isAlone)) return false;
  const isAnnounced = !previous || previous.isUnsure || announced > previous.state.version;
  const differs = !previous || previous.isUnsure || serializeAssignment(state) !== serializeAssignment(previous.state);
  if (!isAnnounced || !differs) return false;
  if (isCancelledOrDeclined(state))
    return previous !== undefined && announced >= state.version && isUnexpired(previous.state, now);
  // The start may be presumed, so it does not imply that the interpreter was notified.
  const wasNeverNotified = state.status === 'started' && isAlone && !previous;
  return (isUpcomingAssignment(state) || wasNeverNotified) && isUnexpired(state, now);
}

function isUnexpired({ end }: PublishedAssignment, now: number): boolean {
  return Date.parse(end) + ASSIGNMENT_GRACE_MS > now;
}

function getNotificationDeadline(
  { class: visitClass, setOffAt, start }: PublishedAssignment,
  { schedule }: InterpreterDayState,
  lastNotified: LastNotifiedState,
): number {
  if (visitClass === 'emergency') return 0;
  const isCallOut = schedule?.onCall.some(
    ({ from, to }) => Date.parse(from) <= Date.parse(start) && Date.parse(start) < Date.parse(to),
  );
  const mayBeOffSite = isCallOut || (lastNotified.duty === null && lastNotified.sessions.size === 0);
  return Date.parse(setOffAt ?? start) - (mayBeOffSite ? OFF_SITE_NOTICE_MS : SESSION_NOTICE_MS);
}

/** Returns the deadline for a shift change: 0 for a call-in or a change of duty status, null if nothing changed. */
function getDutyChangeDeadline(
  schedule: PublishedSchedule,
  { duty }: LastNotifiedState,
  hasOtherChanges: boolean,
): number | null {
  const isOnDuty = getDutyIntervals(schedule).length > 0;
  if (!duty) return isOnDuty || (hasOtherChanges && schedule.reason) ? 0 : null;
  const previous = duty.schedule;
  if (isSameDuty(schedule, previous)) return duty.isUnsure ? 0 : null;
  if (isOnDuty !== getDutyIntervals(previous).length > 0 || (schedule.calledIn && !previous.calledIn)) return 0;
  return (
    Math.min(...[...getDutyIntervals(schedule), ...getDutyIntervals(previous)].map(({ from }) => Date.parse(from))) -
    OFF_SITE_NOTICE_MS
  );
}

/** Ignores lunch, which moves often and is shown on the interpreter's page. */
function isSameDuty(left: PublishedSchedule, right: PublishedSchedule): boolean {
  const serializeDuty = (schedule: PublishedSchedule) =>
    [schedule.shifts.length, getDutyIntervals(schedule).map(({ from, to }) => [from, to])].join();
  return serializeDuty(left) === serializeDuty(right);
}

/** Serializes the fields that a message shows. `assigned` and `accepted` compare as equal. */
function serializeAssignment(session: PublishedAssignment): string {
  if (isCancelledOrDeclined(session)) return 'off';
  const { status, start, end, language } = session;
  const directions = LOCATION_FIELDS.map((field) => session[field] ?? null);
  return JSON.stringify([status === 'provisional', Date.parse(start), Date.parse(end), language, directions]);
}
