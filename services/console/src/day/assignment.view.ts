import type { AssignmentAction } from '#api';
import { formatAssignmentReference, formatPatientLocation } from '#calendar';
import { type Assignment, getUndoableAction } from '#tables/dispatcher';
import { HOUR_MS, addMinutes } from '#time';

const MAX_CHECK_IN_LEAD_MS = 2 * HOUR_MS;

export function describeAssignment(assignment: Assignment, now: Date) {
  const { id, startsAt, travelMinutes, location, directions } = assignment;
  const setOffAt = travelMinutes > 0 ? addMinutes(startsAt, -travelMinutes) : null;
  const where = formatPatientLocation({ location, ...directions });
  return {
    ...assignment,
    where,
    setOffAt,
    reference: formatAssignmentReference(id),
    undoable: getUndoableAction(assignment, now),
    actions: getAvailableActions(assignment, now),
  };
}

/** Returns the actions that a page offers. The dispatcher validates each action again. */
function getAvailableActions(
  { status, interpreterId, startsAt, sentAt, checkedOutAt }: Assignment,
  now: Date,
): AssignmentAction[] {
  const isUnanswered = status === 'provisional' || status === 'assigned';
  const isPending = isUnanswered || status === 'accepted';
  const availability: Record<AssignmentAction, boolean> = {
    accept: isUnanswered && interpreterId !== null,
    decline: isPending && interpreterId !== null,
    'check-in': isPending && startsAt.getTime() - now.getTime() <= MAX_CHECK_IN_LEAD_MS,
    'check-out': status === 'started' || (status === 'completed' && sentAt !== null && checkedOutAt === null),
    'no-show': status === 'started' || (isPending && startsAt <= now),
  };
  return (Object.keys(availability) as AssignmentAction[]).filter((action) => availability[action]);
}
