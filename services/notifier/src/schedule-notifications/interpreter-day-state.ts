import { isCancelledOrDeclined } from '#calendar';
import type { EventData } from '#events';
import type { InterpreterDayState, PublishedSchedule, PublishedAssignment } from '#tables/notifier';

export function createEmptyDayState(): InterpreterDayState {
  return { schedule: null, substitute: null, sessions: {} };
}

/** Assignment and schedule events are not mutually ordered, so each assignment is merged by its own version. */
export function mergeAssignmentEvent(day: InterpreterDayState, event: EventData<'assignment.changed'>): void {
  const { announce, substitute, ...assignment } = event;
  if (!day.schedule) day.substitute = substitute;
  mergeAssignment(day, assignment, announce ? 'alone' : null);
}

export function mergeSchedule(day: InterpreterDayState, schedule: PublishedSchedule): void {
  if (day.schedule && day.schedule.version >= schedule.version) return;
  const listedIds = new Set(schedule.assignments.map(({ assignmentId }) => assignmentId));
  for (const former of day.schedule?.assignments ?? []) {
    const tracked = day.sessions[former.assignmentId];
    if (
      listedIds.has(former.assignmentId) ||
      tracked.state.version > former.version ||
      !isUpcomingAssignment(tracked.state)
    )
      continue;
    mergeAssignment(day, { ...tracked.state, version: former.version + 1, status: 'cancelled' }, 'listed');
  }
  for (const assignment of schedule.assignments) mergeAssignment(day, assignment, 'listed');
  day.schedule = schedule;
  day.substitute = schedule.substitute;
}

/** Returns `day` for a replaced interpreter: no shifts, and all unfinished assignments cancelled. */
export function toReplacedDayState(
  day: InterpreterDayState,
  substitute: PublishedSchedule['substitute'],
): InterpreterDayState {
  const sessions = Object.values(day.sessions).map(({ state }) => {
    const status = state.status === 'completed' ? state.status : ('cancelled' as const);
    const tracked = { state: { ...state, status }, announced: Infinity, isAlone: false };
    return [state.assignmentId, tracked] as const;
  });
  return {
    schedule: day.schedule && {
      ...day.schedule,
      shifts: [],
      onCall: [],
      lunch: null,
      calledIn: false,
      reason: 'replaced',
    },
    substitute,
    sessions: Object.fromEntries(sessions),
  };
}

/** Returns true if the assignment is neither cancelled, declined, started nor completed. */
export function isUpcomingAssignment(assignment: PublishedAssignment): boolean {
  return !isCancelledOrDeclined(assignment) && assignment.status !== 'started' && assignment.status !== 'completed';
}

function mergeAssignment(
  day: InterpreterDayState,
  assignment: PublishedAssignment,
  announcement: 'alone' | 'listed' | null,
): void {
  const tracked = (day.sessions[assignment.assignmentId] ??= { state: assignment, announced: 0, isAlone: false });
  if (assignment.version >= tracked.state.version) tracked.state = assignment;
  if (!announcement || assignment.version < tracked.announced) return;
  tracked.isAlone = announcement === 'alone' || (tracked.isAlone && assignment.version === tracked.announced);
  tracked.announced = assignment.version;
}
