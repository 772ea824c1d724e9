import { type EventData, CommandRejectedError } from '#events';
import { isSignLanguage, getLanguageName } from '#languages';
import { hasCredential } from '#planning';
import { containsInstant, createInterval, describeMissingCredential, getValidCredentials } from '#staffing';
import { type DispatchVisit, isOpenVisit, type Shift } from '#tables/dispatcher';
import { addDays, getLatest, toLocalDate, getMinutesBetween, addMinutes } from '#time';
import { clearOverride, revertDispatch, unassignVisit } from '../board/assignment-lifecycle.js';
import type { Board } from '../board/board.js';
import { getShiftEnd, getAvailableIntervals, findShiftAt } from '../board/available-shifts.js';
import { assignOverriddenVisit } from '../round/fixed-assignments.js';
import { reopenVisit, requeueVisit } from '../round/deadlines.js';
import { getOrCreateShift, syncShifts, takeOffDuty } from '../round/shift-sync.js';
import { createFutureVisits } from '../round/visit-sync.js';

type AssignCommand = EventData<'request.assign'>;
type AssignTarget<Kind> = Extract<AssignCommand['to'], { kind: Kind }>;

const MAX_CALL_IN_MINUTES = 24 * 60;

/**
 * Applies a coordinator's override. Any roster member who satisfies `credentialRules` may be chosen, regardless of
 * duty status and languages.
 */
export function applyOverride(board: Board, { to, by, ...visitKey }: AssignCommand): void {
  const visit = findVisit(board, visitKey);
  if (visit.state === 'presumed') unassignVisit(board, visit);
  if (visit.state === 'unserved') reopenVisit(board, visit);
  if (visit.state === 'not-found') requeueVisit(board, visit);
  if (to.kind === 'dispatcher') return clearOverride(visit);
  const current = board.findAssignment(visit);
  if (current?.status === 'started')
    throw new CommandRejectedError('This session has started, so it cannot be moved. Check it out first.');
  if (to.kind === 'remote') validateRemoteOverride(board, visit, to);

  Object.assign(visit, { override: to, overriddenBy: by });
  if (to.kind === 'interpreter') prepareInterpreterOverride(board, visit, to);
  const keepsInterpreter = to.kind === 'interpreter' && current?.interpreterId === to.interpreterId;
  if (!current || !keepsInterpreter) unassignVisit(board, visit);
  else if (current.sentAt && new Date(to.start ?? board.now) <= board.now) return;
  else revertDispatch(board, current);
  syncShifts(board);
  assignOverriddenVisit(board, visit);
}

/** After midnight, an absence for today also ends the night shift that began yesterday. */
export function reportAbsence(board: Board, { interpreterId, date, absent }: EventData<'absence.report'>): void {
  const previousNightShift = board.findShift(board.yesterday.date, interpreterId);
  const shifts =
    previousNightShift &&
    getShiftEnd(previousNightShift) > board.now &&
    date >= previousNightShift.date &&
    date <= board.today.date
      ? [previousNightShift]
      : [];
  if (date >= board.today.date) shifts.push(requireShift(board, date, interpreterId));
  if (shifts.length === 0) throw new CommandRejectedError(`${date} has passed.`);
  for (const shift of shifts) {
    if (absent) takeOffDuty(board, shift, 'sick');
    else if (shift.status === 'absent') shift.status = 'released';
  }
  board.shiftsAreStale = true;
  syncShifts(board);
}

export function applyCallIn(board: Board, { interpreterId, date, hours }: EventData<'shift.call-in'>): void {
  if (date < board.today.date) throw new CommandRejectedError(`${date} has passed.`);
  const shift = requireShift(board, date, interpreterId);
  if (hours) {
    const [from, to] = [new Date(hours.from), new Date(hours.to)];
    assertAvailable(board, shift);
    if (toLocalDate(from, board.site.timeZone) !== date)
      throw new CommandRejectedError(`The hours must begin on ${date}.`);
    if (to <= getLatest(from, board.now))
      throw new CommandRejectedError('The hours must end after they begin, and not be over.');
    if (getMinutesBetween(from, to) > MAX_CALL_IN_MINUTES)
      throw new CommandRejectedError('A call-in lasts 24 hours at most.');
  }
  // Keep the elapsed part of each call-in.
  const now = board.now.toISOString();
  const kept = shift.callIns.flatMap((existing) => {
    if (hours || existing.visitId !== undefined) return [existing];
    return existing.from < now ? [{ from: existing.from, to: existing.to < now ? existing.to : now }] : [];
  });
  shift.callIns = hours ? [...kept, createInterval(hours.from, hours.to)] : kept;
  board.shiftsAreStale = true;
  syncShifts(board);
}

function findVisit(board: Board, { requestId, date, seat }: Omit<AssignCommand, 'to' | 'by'>): DispatchVisit {
  const id = requestId.toLowerCase();
  const request = board.requests.get(id);
  if (request) createFutureVisits(board, request);
  // A closed visit can be reopened while it has an `unanswered` or `uncovered` alert.
  const hasCoverageAlert = ({ alerts }: DispatchVisit) => alerts.includes('unanswered') || alerts.includes('uncovered');
  const [visit] = board
    .getRequestVisits({ id })
    .filter(
      (candidate) =>
        (isOpenVisit(candidate) || hasCoverageAlert(candidate)) &&
        candidate.seat === seat &&
        (date === null || candidate.date === date),
    )
    .sort((left, right) => +left.dueAt - +right.dueAt);
  if (!visit)
    throw new CommandRejectedError('This request is not in the queue: it is over, cancelled, or for another date.');
  return visit;
}

function validateRemoteOverride(board: Board, visit: DispatchVisit, { mode, vendorId }: AssignTarget<'remote'>): void {
  if (mode === 'phone' && isSignLanguage(visit.language)) {
    throw new CommandRejectedError(
      `${getLanguageName(visit.language)} cannot be interpreted by phone. Choose video or a person.`,
    );
  }
  if (
    vendorId !== undefined &&
    !board.site.settings.vendors.some((vendor) => vendor.id === vendorId && vendor.mode === mode)
  ) {
    throw new CommandRejectedError(`There is no such ${mode} vendor.`);
  }
}

/** Checks that the person can be chosen, and calls them in for the visit if they are not at work then. */
function prepareInterpreterOverride(
  board: Board,
  visit: DispatchVisit,
  { interpreterId, start }: AssignTarget<'interpreter'>,
): void {
  const day = board.getDay(visit.date < board.today.date ? board.today.date : visit.date);
  const from = getLatest(new Date(start ?? visit.dueAt), board.now);
  if (start !== null && toLocalDate(new Date(start), board.site.timeZone) !== day.date) {
    throw new CommandRejectedError(
      `The start must be on ${day.date}. To move the visit to another day, change its booking.`,
    );
  }
  // Shifts of an inactive day do not exist yet.
  if (day.date > board.today.date) getOrCreateShift(board, board.getDay(addDays(day.date, -1)), interpreterId);
  const dayShift = requireShift(board, day.date, interpreterId);
  syncShifts(board);
  const shift = findShiftAt(board, day, interpreterId, from) ?? dayShift;
  assertAvailable(board, shift);
  if (board.requests.get(visit.requestId)?.state.barredInterpreterIds?.includes(interpreterId)) {
    throw new CommandRejectedError(`${shift.name} is barred for this patient.`);
  }
  assertCredentials(board, visit, shift);
  if (board.getPartnerIds(visit).includes(interpreterId)) {
    throw new CommandRejectedError(`${shift.name} is already the other interpreter of this session.`);
  }
  if (board.hasWholeDayAssignment(shift) && board.findAssignment(visit)?.interpreterId !== interpreterId) {
    throw new CommandRejectedError(`${shift.name} stays with an inpatient all day. Reassign that patient first.`);
  }
  if (shift.status === 'on-duty' && containsInstant(getAvailableIntervals(shift), from)) return;
  const until = visit.wholeDay && day.closesAt > from ? day.closesAt : addMinutes(from, day.getExpectedMinutes(visit));
  const otherCallIns = shift.callIns.filter(({ visitId }) => visitId !== visit.id);
  shift.callIns = [...otherCallIns, { ...createInterval(from, until), visitId: visit.id }];
  board.shiftsAreStale = true;
}

function assertCredentials(board: Board, visit: DispatchVisit, shift: Shift): void {
  const person = shift.substitute ? undefined : board.roster.find(({ id }) => id === shift.interpreterId);
  // The terms of an off-duty shift may predate a change to the roster.
  const credentials =
    person && shift.status !== 'on-duty' ? getValidCredentials(person, shift.date) : (shift.terms.credentials ?? []);
  const missing = board.requests.getVisitRules(visit).credentials.find((name) => !hasCredential(credentials, name));
  if (!missing) return;
  throw new CommandRejectedError(
    `${shift.name} ${describeMissingCredential(person, missing)}, and this visit requires it. Choose someone else, or update the roster.`,
  );
}

function assertAvailable(board: Board, { interpreterId, name, status, date }: Shift): void {
  const hasLeft = status !== 'on-duty' && !board.roster.find(({ id }) => id === interpreterId)?.active;
  if (status === 'absent') throw new CommandRejectedError(`${name} is marked absent on ${date}.`);
  if (hasLeft) throw new CommandRejectedError(`${name} is no longer active.`);
}

function requireShift(board: Board, date: string, interpreterId: string): Shift {
  const shift = getOrCreateShift(board, board.getDay(date), interpreterId);
  if (!shift) throw new CommandRejectedError('There is no such interpreter on the roster.');
  return shift;
}
