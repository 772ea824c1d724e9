import { CommandRejectedError } from '#events';
import { containsInstant } from '#staffing';
import { type Assignment, type DispatchVisit, getSessionFacts, type Shift } from '#tables/dispatcher';
import { addDays, addMinutes, getEarliest, getLatest, getMinutesBetween, toLocalDate, toLocalTime } from '#time';
import { createAssignment } from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import { updateEstimate } from '../board/visit-transitions.js';
import { getOrCreateShift } from '../round/shift-sync.js';

/** Makes the visit's assignment agree with its evidence, because worked minutes and pay are calculated from it. */
export function alignAssignment(board: Board, visit: DispatchVisit): void {
  const facts = getSessionFacts(visit.evidence);
  const current = board.findAssignment(visit);
  const provider = facts?.provider ?? current;
  const hadSession = facts !== null && facts.outcome !== 'unserved' && facts.outcome !== 'no-show';
  const isKept = hadSession && current?.mode === provider?.mode && current?.interpreterId === provider?.interpreterId;
  if (current && !isKept) current.status = 'cancelled';
  if (!hadSession || !provider) return;

  const { mode, interpreterId, vendor } = provider;
  const minutes = current
    ? getMinutesBetween(current.startsAt, current.endsAt)
    : board.getDay(visit.date).getExpectedMinutes(visit);
  const startsAt = facts.start ?? (facts.end ? addMinutes(facts.end, -minutes) : (current?.startsAt ?? visit.dueAt));
  const endsAt = facts.end ?? getLatest(startsAt, getEarliest(addMinutes(startsAt, minutes), board.now));
  const getDate = () => (interpreterId ? requireSessionShift(board, visit, interpreterId, startsAt).date : visit.date);
  const assignment =
    current && isKept ? current : createAssignment(board, visit, { date: getDate(), interpreterId, mode });
  assignment.expectedMinutes ||= minutes;
  assignment.sentAt ??= startsAt;
  Object.assign(assignment, { status: 'completed', startsAt, endsAt, vendor } satisfies Partial<Assignment>);
  resolveConflicts(board, assignment, facts.start !== null && facts.end !== null);
  visit.closedAt = assignment.endsAt;
}

/** Returns the shift that contains `start`, or else the interpreter's shift on the visit's date. */
export function requireSessionShift(board: Board, visit: DispatchVisit, interpreterId: string, start: Date): Shift {
  const date = toLocalDate(start, board.site.timeZone);
  const shift =
    [addDays(date, -1), date]
      .map((candidate) => board.findShift(candidate, interpreterId))
      .find((candidate) => candidate && containsInstant(candidate.hours, start)) ??
    getOrCreateShift(board, board.getDay(visit.date), interpreterId);
  if (!shift) throw new CommandRejectedError('There is no such interpreter on the roster.');
  return shift;
}

/** Shortens whichever of two overlapping sessions has only estimated times. Rejects an overlap of two recorded ones. */
function resolveConflicts(board: Board, assignment: Assignment, isTimed: boolean): void {
  if (assignment.interpreterId === null) return;
  for (const other of board.getInterpreterAssignments(assignment.interpreterId)) {
    const hasBegun = other.status === 'completed' || other.status === 'started';
    if (other === assignment || !hasBegun || !overlaps(assignment, other.startsAt, other.endsAt)) continue;
    const { startedAt, endedAt } = board.getVisit(other);
    const knownEnd = other.status === 'started' ? other.endsAt : (endedAt ?? startedAt);
    const knownStart = startedAt ?? endedAt;
    if (isTimed && knownStart && knownEnd && overlaps(assignment, knownStart, knownEnd)) {
      const time = toLocalTime(knownStart, board.site.timeZone);
      throw new CommandRejectedError(
        `This interpreter has another session recorded at ${time}. Correct that one first.`,
      );
    }
    if (!isTimed) trimAround(assignment, other);
    else {
      trimAround(other, assignment);
      updateEstimate(board, other);
    }
  }
}

function overlaps({ startsAt, endsAt }: Assignment, from: Date, to: Date): boolean {
  return startsAt < to && from < endsAt;
}

function trimAround(estimated: Assignment, fixed: Assignment): void {
  if (estimated.startsAt < fixed.startsAt) estimated.endsAt = fixed.startsAt;
  else Object.assign(estimated, { startsAt: fixed.endsAt, endsAt: getLatest(estimated.endsAt, fixed.endsAt) });
}
