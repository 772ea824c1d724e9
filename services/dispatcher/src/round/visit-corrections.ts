import { isDeepStrictEqual } from 'node:util';
import { isSignLanguage } from '#languages';
import { isEligible } from '#planning';
import { mayWorkAt } from '#staffing';
import { type Assignment, type DispatchRequest, type DispatchVisit, isOpenVisit } from '#tables/dispatcher';
import { getEarliest } from '#time';
import {
  assignToInterpreter,
  clearOverride,
  closeVisit,
  completeAssignment,
  revertDispatch,
  unassignVisit,
} from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import { needsInterpreter } from '../inputs/request-state.js';
import { applyUnitConfirmation } from '../evidence/unit-confirmation.js';
import { requeueVisit } from './deadlines.js';
import type { RequiredVisit } from './required-visits.js';

/** Updates an open visit to match its request. */
export function correctVisit(
  board: Board,
  visit: DispatchVisit,
  required: RequiredVisit,
  request: DispatchRequest,
): void {
  const keepsTime = (required.isDueWhenKnown || visit.misses.length > 0) && required.details.dueAt <= board.now;
  const details = { ...required.details, ...(keepsTime && { dueAt: visit.dueAt }) };
  const assignment = board.findAssignment(visit);
  const isIneligible = assignment !== undefined && !isStillEligible(board, visit, assignment, details, request);
  if (!isIneligible && isDeepStrictEqual({ ...visit }, { ...visit, ...details })) return;
  // A session in progress keeps its record. If the language was wrong, another visit follows it.
  if (assignment?.status === 'started' && isIneligible) return;

  const isMoved = +details.dueAt !== +visit.dueAt && details.dueAt > board.now;
  const hasLocationChanged = details.location !== visit.location || details.placeId !== visit.placeId;
  const needsAnnouncement = isMoved || hasLocationChanged || details.language !== visit.language;
  Object.assign(visit, details, { correlationId: request.correlationId });
  if (isMoved && visit.override?.kind === 'interpreter') visit.override = { ...visit.override, start: null };
  if (visit.state === 'not-found' && hasLocationChanged) requeueVisit(board, visit);
  if (!assignment) return;
  if (isIneligible) {
    clearOverride(visit);
    return unassignVisit(board, visit);
  }
  Object.assign(assignment, { location: visit.location, language: visit.language, directions: visit.directions });
  if (assignment.status === 'started') return;
  assignment.announcementDue ||= needsAnnouncement && assignment.announcedStart !== null;
  if (isMoved) assignment.lateMinutes = 0;
  if (isMoved && assignment.sentAt) revertDispatch(board, assignment);
}

/** Moves an announced assignment to the visit that replaces its own, so that the interpreter gets no cancellation. */
export function transferAssignment(board: Board, source: DispatchVisit, target: DispatchVisit): void {
  const assignment = board.findAssignment(source);
  const shift = assignment && board.findShift(assignment.date, assignment.interpreterId);
  const { language, location, directions, needs, date, seat, state, dueAt } = target;
  if (!shift || !assignment.announcedStart || state !== 'queued' || date !== source.date || seat !== source.seat)
    return;
  if (!isEligible(shift.terms, { language, ...needs }) || !mayWorkAt(shift.duty?.homes, target.placeId, dueAt)) return;
  board.moveAssignment(assignment, target);
  Object.assign(assignment, {
    class: target.class,
    language,
    location,
    directions,
    lateMinutes: 0,
    announcementDue: true,
  });
  revertDispatch(board, assignment);
  assignToInterpreter(board, target, shift, { start: dueAt });
}

/** Eligibility is rechecked only if the language, place or requirements change, so an override stays valid until then. */
function isStillEligible(
  board: Board,
  visit: DispatchVisit,
  { date, interpreterId, mode, vendor, status, startsAt }: Assignment,
  { language, needs, placeId }: RequiredVisit['details'],
  request: DispatchRequest,
): boolean {
  if (interpreterId !== null && request.state.barredInterpreterIds?.includes(interpreterId)) return false;
  const shift = board.findShift(date, interpreterId);
  if (placeId !== visit.placeId && status !== 'started' && !mayWorkAt(shift?.duty?.homes, placeId, startsAt))
    return false;
  if (language === visit.language && isDeepStrictEqual(needs, visit.needs)) return true;
  if (shift) return isEligible(shift.terms, { language, ...needs });
  if (vendor) return board.requests.getRules(request).vendors.some(({ id }) => id === vendor.id);
  return !needs.inPersonOnly && !(mode === 'phone' && isSignLanguage(language));
}

/** Closes a visit whose request is finished, cancelled, or moved to another date or class. */
export function withdrawVisit(board: Board, visit: DispatchVisit, request: DispatchRequest): void {
  const { state } = request;
  if (state.status === 'finished' && needsInterpreter(state)) return finishVisit(board, visit, request);
  // Confirmed visits are kept. Presumed ones are withdrawn only if the request was cancelled or rescheduled.
  if (visit.confirmed || visit.status === 'withdrawn' || visit.status === 'no-show') return;
  const neverTookPlace = ['cancelled', 'noshow', 'deleted'].includes(state.status);
  const wasRescheduled = visit.state === 'presumed' && state.status === 'booked' && needsInterpreter(state);
  if (
    isOpenVisit(visit) ||
    neverTookPlace ||
    wasRescheduled ||
    (visit.state === 'unserved' && !needsInterpreter(state))
  ) {
    closeVisit(board, visit, state.status === 'noshow' ? 'no-show' : 'withdrawn');
  }
}

/** Only the unit's own statement is evidence. A discharge or a timeout also finishes a request. */
function finishVisit(board: Board, visit: DispatchVisit, { state }: DispatchRequest): void {
  if (state.confirmation) applyUnitConfirmation(board, visit, state.confirmation);
  if (!isOpenVisit(visit)) return;
  const assignment = board.findAssignment(visit);
  if (assignment?.sentAt && assignment.startsAt <= board.now) return completeAssignment(board, assignment, board.now);
  const leftAt = getEarliest(new Date(state.end ?? board.now), board.now);
  closeVisit(board, visit, visit.dueAt < leftAt && visit.seat === 1 ? 'unserved' : 'withdrawn', leftAt);
}
