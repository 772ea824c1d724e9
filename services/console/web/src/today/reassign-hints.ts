import type { Board, Visit } from '#api';
import { MINUTE_MS } from '#time';
import type { TimeFormatter } from '../text/time-format';
import { findAssignment, type Shift } from './board-selectors';

export interface ArrivalEstimate {
  /** The place that the interpreter travels from, or null if it is unknown. */
  placeName: string | null;
  arrivalMs: number;
  /** `call-in` if the start is outside their hours, and `call-out` if it is within their on-call hours. */
  extraDuty: 'call-in' | 'call-out' | null;
}

/** Estimates when `shift` would reach `visit`: after the assignment that they were sent to, plus the travel from it. */
export function estimateArrival(board: Board, visit: Visit, shift: Shift, start: string | null): ArrivalEstimate {
  const nowMs = Date.parse(board.now);
  const startMs = Math.max(nowMs, Date.parse(start ?? visit.dueAt));
  const earlierVisits = board.visits
    .flatMap((other) => {
      const assignment = other.id === visit.id ? undefined : findAssignment(board, other);
      return assignment?.interpreterId === shift.interpreterId ? { placeId: other.placeId, assignment } : [];
    })
    .filter(({ assignment }) => Date.parse(assignment.setOffAt ?? assignment.startsAt) <= startMs)
    .sort((left, right) => left.assignment.startsAt.localeCompare(right.assignment.startsAt));
  const previous = earlierVisits.at(-1);
  const freeMs = Math.max(nowMs, previous ? Date.parse(previous.assignment.endsAt) : 0);
  const containsStart = ({ from, to }: Shift['hours'][number]) =>
    Date.parse(from) <= startMs && startMs < Date.parse(to);
  const home = shift.homes.find(containsStart);
  const startsAtHome = home && (!previous || previous.assignment.endsAt < home.from);
  const originId = startsAtHome ? home.placeId : previous?.placeId;
  const departureMs = startsAtHome && originId !== visit.placeId ? Math.max(freeMs, Date.parse(home.from)) : freeMs;
  const travelMinutes =
    visit.placeId === null ? 0 : (board.travelMinutes[originId ?? visit.placeId]?.[visit.placeId] ?? 0);
  const isWithinHours = shift.status === 'on-duty' && shift.hours.some(containsStart);
  return {
    placeName: board.places.find(({ id }) => id === originId)?.name ?? null,
    arrivalMs: Math.max(startMs, departureMs + travelMinutes * MINUTE_MS),
    extraDuty: isWithinHours ? null : shift.onCall.some(containsStart) ? 'call-out' : 'call-in',
  };
}

/** Explains why an interpreter is not a match for `visit`. `spoken` lists their languages. */
export function describeMismatch(board: Board, visit: Visit, interpreterId: string, spoken: string): string {
  if (Object.hasOwn(visit.missingCredentials, interpreterId))
    return `Not a match: no valid ${visit.missingCredentials[interpreterId].join(' and ')}`;
  const at = visit.dueAt > board.now ? visit.dueAt : board.now;
  const home = board.interpreters
    .find((shift) => shift.interpreterId === interpreterId)
    ?.homes.find(
      ({ from, to, staysThere, placeId }) => staysThere && placeId !== visit.placeId && from <= at && at < to,
    );
  const placeName = board.places.find(({ id }) => id === home?.placeId)?.name;
  return `Not a match: ${placeName ? `stays at ${placeName}` : `speaks ${spoken}`}`;
}

export function describeArrival({ placeName, arrivalMs, extraDuty }: ArrivalEstimate, clock: TimeFormatter): string {
  if (extraDuty === 'call-in') return 'Off duty at that time, so they would be called in';
  if (extraDuty === 'call-out') return 'On call at that time, so this is a paid call-out';
  return `${placeName ? `Coming from ${placeName}, would` : 'Would'} arrive at ${clock.formatTime(arrivalMs)}`;
}
