import { assignWholeDay, isEligible } from '#planning';
import { containsInstant, type TimeInterval, findVendors, mayWorkAt } from '#staffing';
import type { DispatchVisit, Shift } from '#tables/dispatcher';
import { getEarliest, getLatest } from '#time';
import {
  clearOverride,
  assignToVendor,
  assignToInterpreter,
  dispatchIfDue,
  unassignVisit,
} from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import type { SiteDay } from '../board/site-day.js';
import { toDayPatient, findShiftAt, getOnDutyShifts } from '../board/available-shifts.js';
import { getWaitDeadline } from './deadlines.js';

/** Returns true if the interpreter reported a delay that is within the maximum wait. */
export function hasToleratedDelay(board: Board, visit: DispatchVisit): boolean {
  const assignment = board.findAssignment(visit);
  return assignment !== undefined && assignment.lateMinutes > 0 && assignment.startsAt <= getWaitDeadline(board, visit);
}

/** Whether something other than the policy decides who takes a visit. */
export function isAssignmentFixed(board: Board, visit: DispatchVisit): boolean {
  if (visit.override !== null || hasToleratedDelay(board, visit)) return true;
  return visit.seat === 1 && board.requests.getVisitRules(visit).videoVisit;
}

/** Assigns the visits that bypass the policy: overrides, tolerated delays and video visits. */
export function assignFixedVisits(board: Board, day: SiteDay): void {
  for (const visit of board.getUndispatchedVisits(day, (visit) => isAssignmentFixed(board, visit))) {
    const [vendor, current] = [board.findVendor(visit), board.findAssignment(visit)];
    if (visit.override) assignOverriddenVisit(board, visit);
    else if (current && hasToleratedDelay(board, visit)) dispatchIfDue(board, current);
    else if (vendor) dispatchIfDue(board, assignToVendor(board, visit, vendor));
  }
}

export function assignOverriddenVisit(board: Board, visit: DispatchVisit): void {
  const { override } = visit;
  if (!override) return;
  if (override.kind === 'nobody') return unassignVisit(board, visit);
  if (override.kind === 'remote') {
    const { mode, vendorId } = override;
    const { settings } = board.site;
    const vendor = vendorId
      ? settings.vendors.find(({ id }) => id === vendorId)
      : findVendors(settings, visit.language).find((candidate) => candidate.mode === mode);
    return dispatchIfDue(board, assignToVendor(board, visit, vendor ?? { mode }));
  }
  const day = board.getSchedulingDay(visit);
  const current = board.findAssignment(visit);
  const start = getLatest(new Date(override.start ?? visit.dueAt), ...(current?.lateMinutes ? [current.startsAt] : []));
  const at = getLatest(start, board.now);
  const shift =
    board.findShift(current?.date ?? '', override.interpreterId) ?? findShiftAt(board, day, override.interpreterId, at);
  if (!shift) return clearOverride(visit);
  const until = visit.wholeDay
    ? getWholeDayEnd(
        day,
        shift.hours.find((interval) => containsInstant([interval], at)),
      )
    : undefined;
  dispatchIfDue(board, assignToInterpreter(board, visit, shift, { start, until }));
}

/** Gives inpatients an interpreter for the whole day. One who gets none is left to the policy, for a session. */
export function assignWholeDayVisits(board: Board, day: SiteDay): void {
  const waiting = board.getUndispatchedVisits(day, ({ wholeDay, override }) => wholeDay || override !== null);
  const unassigned: DispatchVisit[] = [];
  for (const visit of waiting.filter((visit) => visit.wholeDay && !isAssignmentFixed(board, visit))) {
    const assignment = board.findAssignment(visit);
    const shift = assignment?.wholeDay ? board.findShift(assignment.date, assignment.interpreterId) : undefined;
    if (shift && findShiftInterval(board, visit, shift)) assignForWholeDay(board, visit, shift);
    else unassigned.push(visit);
  }
  if (unassigned.length === 0) return;

  const unavailableIds = new Set([
    ...unassigned.flatMap((visit) => board.getExcludedInterpreterIds(visit)),
    ...waiting.map(({ override }) => override?.kind === 'interpreter' && override.interpreterId),
  ]);
  const freeShifts = getOnDutyShifts(board, day).filter(
    (shift) =>
      shift.date === day.date &&
      unassigned.some((visit) => findShiftInterval(board, visit, shift)) &&
      !board.hasWholeDayAssignment(shift) &&
      !unavailableIds.has(shift.interpreterId),
  );
  const baseMatching = matchVisitsToShifts(board, unassigned, freeShifts, new Map());
  const continuityMatching = matchVisitsToShifts(
    board,
    unassigned,
    freeShifts,
    matchPreferredInterpreters(board, unassigned, freeShifts),
  );
  // Prefer continuity only if it covers at least as many patients.
  for (const [visit, shift] of continuityMatching.size >= baseMatching.size ? continuityMatching : baseMatching)
    assignForWholeDay(board, visit, shift);
}

/** Returns the id of the patient's preferred interpreter, or else of the previous one. */
export function getPreferredInterpreterId(board: Board, visit: DispatchVisit): string | undefined {
  return board.requests.get(visit.requestId)?.state.preferredInterpreterId ?? visit.previousInterpreterId ?? undefined;
}

type Matching = Map<DispatchVisit, Shift>;

function matchPreferredInterpreters(board: Board, visits: DispatchVisit[], freeShifts: Shift[]): Matching {
  const preferredMatching: Matching = new Map();
  for (const visit of visits) {
    const shift = freeShifts.find(({ interpreterId }) => interpreterId === getPreferredInterpreterId(board, visit));
    if (shift && isEligible(shift.terms, toDayPatient(visit)) && ![...preferredMatching.values()].includes(shift))
      preferredMatching.set(visit, shift);
  }
  return preferredMatching;
}

function matchVisitsToShifts(
  board: Board,
  visits: DispatchVisit[],
  freeShifts: Shift[],
  preferredMatching: Matching,
): Matching {
  const unmatchedVisits = visits.filter((visit) => !preferredMatching.has(visit));
  const remainingShifts = freeShifts.filter((shift) => ![...preferredMatching.values()].includes(shift));
  const terms = remainingShifts.map((shift) => shift.terms);
  const sessions = board.getUndispatchedVisits(board.getSchedulingDay(visits[0]), ({ wholeDay }) => !wholeDay);
  const chosen = assignWholeDay(
    terms,
    board.site.settings.horizon,
    unmatchedVisits.map(toDayPatient),
    sessions.map(toDayPatient),
  );
  const matching = new Map(preferredMatching);
  unmatchedVisits.forEach((visit, index) => {
    const shift = remainingShifts.find(({ interpreterId }) => interpreterId === chosen[index]);
    if (shift) matching.set(visit, shift);
  });
  return matching;
}

/** Returns one interval of the shift: a whole-day assignment never spans the gap of a split shift. */
function findShiftInterval(board: Board, visit: DispatchVisit, { hours, duty }: Shift): TimeInterval | undefined {
  const start = getLatest(board.now, visit.dueAt);
  return hours.find(
    ({ from, to }) => new Date(to) > start && mayWorkAt(duty?.homes, visit.placeId, getLatest(start, new Date(from))),
  );
}

function assignForWholeDay(board: Board, visit: DispatchVisit, shift: Shift): void {
  const interval = findShiftInterval(board, visit, shift);
  if (!interval) return;
  const start = getLatest(visit.dueAt, new Date(interval.from));
  dispatchIfDue(
    board,
    assignToInterpreter(board, visit, shift, { start, until: getWholeDayEnd(board.getDay(visit.date), interval) }),
  );
}

function getWholeDayEnd(day: SiteDay, interval: TimeInterval | undefined): Date {
  return getEarliest(day.closesAt, new Date(interval?.to ?? day.closesAt));
}
