import { parseProvisionalLanguage } from '#languages';
import { randomUUID } from 'node:crypto';
import { type DispatchRequest, type DispatchVisit, isOpenVisit, isServedOrUnconfirmed } from '#tables/dispatcher';
import { getLatest } from '#time';
import { closeVisit } from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import { EMPTY_SESSION_FIELDS } from '../board/visit-transitions.js';
import { isActiveAdmission, UNKNOWN_LANGUAGE } from '../inputs/request-state.js';
import { PatientCoverage } from './patient-coverage.js';
import { correctVisit, transferAssignment, withdrawVisit } from './visit-corrections.js';
import { type RequiredVisit, getRequiredVisits } from './required-visits.js';

/**
 * Creates, updates and closes the visits of dirty patients to match their requests, and returns those visits. While
 * `isImporting`, backfilled requests are deferred.
 */
export function syncVisits(board: Board, isImporting: boolean): DispatchVisit[] {
  const syncedVisits: DispatchVisit[] = [];
  if (!isImporting) board.requests.resumeDeferred();
  for (const requests of board.requests.drainDirty()) {
    const coverage = new PatientCoverage(board, requests);
    // Process units' requests first, since they can replace an automatic visit.
    const getUnitRequestRank = ({ state }: DispatchRequest) => Number(Boolean(state.parentRequestId));
    for (const request of requests.sort((left, right) => getUnitRequestRank(right) - getUnitRequestRank(left))) {
      if (coverage.wasAdmitted(request)) continue;
      const isDeferred = isImporting && request.backfilled && board.getRequestVisits(request).length === 0;
      syncRequest(board, request, coverage, isDeferred);
      syncedVisits.push(...board.getRequestVisits(request));
      if (isDeferred) board.requests.defer(request.id);
      // Whole-day visits also depend on the time and on shifts, so synchronize them on every pass.
      const isAllDay = board.site.settings.inpatients.cover === 'whole-day';
      if (isAllDay && isActiveAdmission(request.state)) board.requests.markDirty(request.id);
    }
  }
  return syncedVisits;
}

/** Creates an appointment's visits before its date is active, so that a coordinator can assign them. */
export function createFutureVisits(board: Board, request: DispatchRequest): void {
  if (board.getRequestVisits(request).some(isOpenVisit)) return;
  for (const required of getRequiredVisits(board, request)) {
    if (!required.isDaily && required.details.date > board.today.date)
      board.addVisit(createVisit(board, request, required));
  }
}

function syncRequest(board: Board, request: DispatchRequest, coverage: PatientCoverage, isDeferred: boolean): void {
  const requiredVisits = getRequiredVisits(board, request).filter(
    (candidate) => !coverage.isSuperseded(request, candidate),
  );
  for (const visit of board.getRequestVisits(request)) {
    const match = requiredVisits.find((candidate) => isSameVisit(visit, candidate));
    if (!match || wasMissed(visit, request)) withdrawVisit(board, visit, request);
    else if (visit.status === 'waiting' && !visit.override && coverage.isCovered(request, match)) {
      const unitVisit = coverage.findUnitVisit(request, match);
      if (unitVisit) transferAssignment(board, visit, unitVisit);
      closeVisit(board, visit, 'withdrawn');
    } else if (isOpenVisit(visit)) correctVisit(board, visit, match, request);
    else if (visit.language === UNKNOWN_LANGUAGE || parseProvisionalLanguage(visit.language))
      visit.language = match.details.language;
  }
  for (const required of requiredVisits) {
    if (!isOnActiveDay(board, required) || (isDeferred && canDefer(board, required))) continue;
    if (board.getRequestVisits(request).some((visit) => coversRequiredVisit(board, visit, required, request))) continue;
    if (coverage.isCovered(request, required) || coverage.isCoveredByEmergency(required)) continue;
    board.addVisit(createVisit(board, request, required));
  }
}

function isOnActiveDay(board: Board, { details: { date }, openBefore, isDaily }: RequiredVisit): boolean {
  if (board.now >= openBefore || date < board.yesterday.date) return false;
  return isDaily || date <= board.today.date || board.getActiveDays().includes(board.getDay(date));
}

/** Returns false if a first schedule is pending for the date, since it must list the visit. */
function canDefer(board: Board, { details: { date } }: RequiredVisit): boolean {
  const hasUnsentSchedule = board.shifts.some(
    (shift) => shift.date === date && shift.status === 'on-duty' && shift.scheduleVersion === 0,
  );
  return !(hasUnsentSchedule && board.getDay(date).isPlanned);
}

function isSameVisit(visit: DispatchVisit, { details }: RequiredVisit): boolean {
  return visit.date === details.date && visit.class === details.class && visit.seat === details.seat;
}

/** Returns true if a presumed visit's appointment was rescheduled to a later time, so it did not take place. */
function wasMissed(visit: DispatchVisit, { state }: DispatchRequest): boolean {
  const isRescheduled =
    state.status === 'booked' && new Date(state.start ?? 0) > getLatest(visit.dueAt, visit.closedAt ?? visit.dueAt);
  return visit.state === 'presumed' && isRescheduled;
}

/** Returns true if `visit` already satisfies the required visit. */
function coversRequiredVisit(
  board: Board,
  visit: DispatchVisit,
  required: RequiredVisit,
  request: DispatchRequest,
): boolean {
  const { details, isDaily } = required;
  if (isOpenVisit(visit)) {
    return isSameVisit(visit, required) || (isDaily && details.date === board.today.date && visit.date <= details.date);
  }
  if (!isSameVisit(visit, required) || visit.status === 'withdrawn' || visit.language !== details.language)
    return false;
  const endedAt = visit.closedAt ?? visit.dueAt;
  const arrivedAfterNoShow = visit.status === 'no-show' && visit.class === 'outpatient' && request.receivedAt > endedAt;
  const isRebooked = visit.class !== 'emergency' && !isDaily && details.dueAt > getLatest(visit.dueAt, endedAt);
  return !arrivedAfterNoShow && !isRebooked && !hasLostWholeDayInterpreter(board, visit);
}

/** Returns true if the visit's whole-day interpreter went off duty early. */
function hasLostWholeDayInterpreter(board: Board, visit: DispatchVisit): boolean {
  const assignment = isServedOrUnconfirmed(visit) ? board.findAssignment(visit) : undefined;
  if (!assignment?.wholeDay || assignment.checkedOutAt) return false;
  return board.findShift(assignment.date, assignment.interpreterId)?.status !== 'on-duty';
}

function createVisit(
  board: Board,
  request: DispatchRequest,
  { details, isDueWhenKnown }: RequiredVisit,
): DispatchVisit {
  return {
    id: randomUUID(),
    siteId: request.siteId,
    requestId: request.id,
    correlationId: request.correlationId,
    ...details,
    dueAt: isDueWhenKnown ? getLatest(details.dueAt, board.now) : details.dueAt,
    state: 'queued',
    status: 'waiting',
    confirmed: false,
    ...EMPTY_SESSION_FIELDS,
    outcomeVersion: 0,
    override: null,
    overriddenBy: null,
    declinedBy: [],
    misses: [],
    previousInterpreterId: null,
    alerts: [],
  };
}
