import { isDeepStrictEqual } from 'node:util';
import type { EventData, NewEvent } from '#events';
import { type Assignment, type DispatchVisit, type VendorSnapshot, isOpenVisit, type Shift } from '#tables/dispatcher';
import { getMinutesBetween } from '#time';
import { type Board, getDepartureTime } from '../board/board.js';
import type { ChangedRows } from '../board/changed-rows.js';
import type { Announcements } from './announcements.js';

const PUBLISHED_FIELDS: (keyof Assignment)[] = [
  ...(['status', 'language', 'location', 'directions', 'vendor'] as const),
  ...(['startsAt', 'endsAt', 'travelMinutes', 'checkedOutAt'] as const),
];
const OUTCOME_FIELDS: (keyof DispatchVisit)[] = ['state', 'language', 'startedAt', 'endedAt', 'evidence'];

/** Builds the events for changed assignments, visits and shifts, and increments their versions. */
export function buildChangeEvents(board: Board, rows: ChangedRows, announcements: Announcements): NewEvent[] {
  const { persisted: stored } = board;
  const events: NewEvent[] = [];
  for (const assignment of rows.assignments) {
    const announce = announcements.assignments.has(assignment);
    if (!announce && !stored.hasChangedIn(assignment, PUBLISHED_FIELDS)) continue;
    assignment.version++;
    events.push(buildAssignmentChangedEvent(board, assignment, announce));
    if (assignment.status === 'completed') events.push(buildSessionCompletedEvent(board, assignment));
  }
  const hasOutcome = (visit?: DispatchVisit) => visit !== undefined && getVisitOutcome(visit) !== 'withdrawn';
  for (const visit of rows.visits) {
    const hasOutcomeChanged =
      (hasOutcome(visit) || hasOutcome(stored.getPrevious(visit))) && stored.hasChangedIn(visit, OUTCOME_FIELDS);
    if (hasOutcomeChanged) events.push(buildVisitEndedEvent(board, visit));
  }
  for (const shift of rows.shifts) {
    const before = stored.getPrevious(shift);
    const isAbsenceNew = (before?.status === 'absent') !== (shift.status === 'absent');
    if (isAbsenceNew || !isDeepStrictEqual(getStandaloneCallIns(before), getStandaloneCallIns(shift)))
      events.push(buildAbsenceChangedEvent(shift, before ?? shift));
  }
  return [...events, ...announcements.schedules.map((shift) => buildSchedulePublishedEvent(board, shift))];
}

function buildAssignmentChangedEvent(board: Board, assignment: Assignment, announce: boolean): NewEvent {
  const substitute = board.findShift(assignment.date, assignment.interpreterId)?.substitute ?? null;
  return {
    type: 'assignment.changed',
    siteId: assignment.siteId,
    correlationId: board.getVisit(assignment).correlationId,
    data: { ...toPublishedAssignment(assignment), announce, substitute },
  };
}

function buildSessionCompletedEvent(board: Board, assignment: Assignment): NewEvent {
  const { siteId, startsAt, endsAt, wholeDay } = assignment;
  const { correlationId, bookedMinutes, dueAt, startedAt, endedAt, state, seat } = board.getVisit(assignment);
  const isTimed = startedAt?.getTime() === startsAt.getTime() && endedAt?.getTime() === endsAt.getTime();
  const measured = isTimed && !wholeDay && state === 'served' && seat === 1;
  const minutes = getMinutesBetween(startsAt, endsAt);
  const data = {
    ...toPublishedAssignment(assignment),
    minutes,
    bookedMinutes,
    waitMinutes: Math.max(0, getMinutesBetween(dueAt, startsAt)),
    measured,
  };
  return { type: 'session.completed', siteId, correlationId, data };
}

function getVisitOutcome(visit: DispatchVisit): EventData<'visit.ended'>['outcome'] {
  const { state, status } = visit;
  if (state === 'patient-declined' || state === 'bilingual-clinician' || state === 'no-show') return state;
  if (isOpenVisit(visit) || state === 'withdrawn') return 'withdrawn';
  return status === 'unserved' ? 'unserved' : 'interpreted';
}

function buildVisitEndedEvent(board: Board, visit: DispatchVisit): NewEvent {
  const { id: visitId, siteId, correlationId, startedAt, endedAt } = visit;
  const { requestId, parentRequestId, seat, date, language, location, mode, interpreterId, interpreterName } = visit;
  const data = {
    visitId,
    version: ++visit.outcomeVersion,
    requestId,
    parentRequestId,
    seat,
    date,
    class: visit.class,
    language,
    location,
    mode,
    interpreterId,
    interpreterName,
    vendor: toVendorSummary(visit.vendor),
    assignmentId: board.findAssignment(visit)?.id ?? null,
    outcome: getVisitOutcome(visit),
    presumed: visit.state === 'presumed',
    evidence: visit.evidence.map(({ kind, at }) => ({ kind, at })),
    dueAt: visit.dueAt.toISOString(),
    start: startedAt?.toISOString() ?? null,
    minutes: startedAt && endedAt && getMinutesBetween(startedAt, endedAt),
    waitMinutes: visit.waitMinutes,
  };
  return { type: 'visit.ended', siteId, correlationId, data };
}

function getStandaloneCallIns(shift: Shift | undefined) {
  return (shift?.callIns ?? []).flatMap(({ from, to, visitId }) => (visitId ? [] : [{ from, to }]));
}

function buildAbsenceChangedEvent(shift: Shift, before: Shift): NewEvent {
  const { siteId, interpreterId, date } = shift;
  const absent = shift.status === 'absent';
  const substituteName = (absent ? shift : before).substitute?.name ?? null;
  const data = {
    interpreterId,
    date,
    version: ++shift.absenceVersion,
    absent,
    substituteName,
    callIns: getStandaloneCallIns(shift),
  };
  return { type: 'absence.changed', siteId, data };
}

function buildSchedulePublishedEvent(board: Board, shift: Shift): NewEvent {
  const { siteId, interpreterId, date, scheduleVersion: version, substitute, hours, lunch, duty, reason } = shift;
  const assignments = board
    .getShiftAssignments(shift)
    .filter(({ announcedStart }) => announcedStart !== null)
    .sort((left, right) => +left.startsAt - +right.startsAt)
    .map(toPublishedAssignment);
  const day =
    shift.status === 'on-duty'
      ? { shifts: hours, lunch, onCall: duty?.onCall?.windows, calledIn: shift.callIns.length > 0 }
      : { shifts: [], reason };
  return {
    type: 'schedule.published',
    siteId,
    data: { interpreterId, date, version, substitute, assignments, ...day },
  };
}

function toPublishedAssignment(assignment: Assignment) {
  const { id, version, requestId, date, interpreterId, mode, status, language, location } = assignment;
  return {
    assignmentId: id,
    version,
    requestId,
    date,
    interpreterId,
    mode,
    status,
    class: assignment.class,
    language,
    location,
    ...assignment.directions,
    vendor: toVendorSummary(assignment.vendor),
    start: assignment.startsAt.toISOString(),
    end: assignment.endsAt.toISOString(),
    setOffAt: assignment.travelMinutes > 0 ? getDepartureTime(assignment).toISOString() : null,
  };
}

function toVendorSummary(vendor: VendorSnapshot | null) {
  return vendor && { id: vendor.id, name: vendor.name, dial: vendor.dial };
}
