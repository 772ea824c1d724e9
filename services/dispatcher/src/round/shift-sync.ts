import { findMissingCredentials } from '#planning';
import { mayWorkAt, type Duty, toDayInterpreter, type OffReason, createInterval, computeStaffing } from '#staffing';
import { isOpenVisit, type Shift, type ShiftCallIn } from '#tables/dispatcher';
import { addMinutes } from '#time';
import { clearOverride, completeAssignment, unassignVisit } from '../board/assignment-lifecycle.js';
import { type Board, isAssignmentPending } from '../board/board.js';
import type { SiteDay } from '../board/site-day.js';
import { getShiftEnd } from '../board/available-shifts.js';

/** Updates each shift from the duty that `#staffing` calculates. Finished shifts of earlier dates are unchanged. */
export function syncShifts(board: Board): void {
  for (const shift of board.shifts) if (shift.callIns.length > 0) syncVisitCallIns(board, shift);
  if (!board.shiftsAreStale) return;
  board.shiftsAreStale = false;
  // Resume deferred requests, since a first schedule does not wait for an import.
  board.requests.resumeDeferred();
  const activeDays = [board.yesterday, ...board.getActiveDays()];
  const futureDays = board.shifts.filter(({ date }) => date > board.today.date).map(({ date }) => board.getDay(date));
  for (const day of new Set([...activeDays, ...futureDays])) syncDay(board, day, activeDays.includes(day));
}

/**
 * Returns the interpreter's shift on `day`, creating it if needed. Undefined if they are neither on the roster nor
 * hired.
 */
export function getOrCreateShift(board: Board, day: SiteDay, interpreterId: string): Shift | undefined {
  const existing = board.findShift(day.date, interpreterId);
  if (existing) return existing;
  const { site } = board;
  const roster = board.roster.filter(({ id }) => id === interpreterId).map((person) => ({ ...person, active: true }));
  const hires = day.hires.filter((hire) => hire.interpreterId === interpreterId);
  // Simulate a call-in to obtain the pay terms.
  const callIns = [{ interpreterId, ...createInterval(day.opensAt, day.closesAt) }];
  const duty = computeStaffing({ site, date: day.date, roster, hires, callIns }).duties.at(0);
  if (!duty) return undefined;
  const shift = { ...createShift(board, duty), status: 'released' as const, duty: null, hours: [] };
  board.addShift(shift);
  board.shiftsAreStale = true;
  return shift;
}

/** Requeues every assignment of `shift` that has not started, including overrides. */
export function takeOffDuty(board: Board, shift: Shift, reason: Shift['reason']): void {
  Object.assign(shift, { status: reason === 'sick' ? 'absent' : 'released', reason });
  for (const assignment of board.getShiftAssignments(shift).filter(isAssignmentPending)) {
    if (assignment.status !== 'started') {
      clearOverride(board.getVisit(assignment));
      unassignVisit(board, board.getVisit(assignment));
    } else if (assignment.wholeDay) completeAssignment(board, assignment, board.now);
  }
}

function syncDay(board: Board, day: SiteDay, isActive: boolean): void {
  const shifts = board.shifts.filter(({ date }) => date === day.date);
  const { duties, off } = computeStaffing({
    site: board.site,
    date: day.date,
    roster: board.roster,
    hires: day.hires,
    absences: shifts
      .filter(({ status }) => status === 'absent')
      .map(({ interpreterId, substitute }) => ({ interpreterId, substituteName: substitute?.name })),
    callIns: shifts.flatMap(({ interpreterId, callIns }) =>
      callIns.map(({ from, to }) => ({ interpreterId, from, to })),
    ),
  });
  const isOver = (hours: Pick<Shift, 'hours' | 'duty'>) => day === board.yesterday && getShiftEnd(hours) <= board.now;
  for (const duty of duties) {
    const existing = board.findShift(day.date, duty.interpreterId);
    if (isOver(existing ?? { hours: duty.windows, duty })) continue;
    if (existing) applyDuty(board, existing, duty);
    else if (isActive) board.addShift(createShift(board, duty));
  }
  const workingIds = new Set(duties.map(({ interpreterId }) => interpreterId));
  for (const shift of shifts.filter((shift) => !workingIds.has(shift.interpreterId) && !isOver(shift))) {
    const reason = getOffDutyReason(day, shift, off.get(shift.interpreterId));
    // An interpreter who was already off duty keeps the visits that a coordinator assigned.
    if (shift.status === 'on-duty') takeOffDuty(board, shift, reason);
    else if (shift.status === 'released') shift.reason = reason;
  }
}

function getOffDutyReason({ hires }: SiteDay, { interpreterId }: Shift, off: OffReason | undefined): Shift['reason'] {
  if (off === 'sick' || off === 'time-off' || off === 'closed') return off;
  return hires.findLast((hire) => hire.interpreterId === interpreterId)?.status === 'replaced'
    ? 'replaced'
    : 'released';
}

function applyDuty(board: Board, shift: Shift, duty: Duty): void {
  if (shift.substitute?.name !== duty.substitute?.name) {
    // Announcements and acceptances do not carry over to a substitute, who gets new assignments.
    for (const assignment of board.getShiftAssignments(shift)) {
      if (isAssignmentPending(assignment) && assignment.status !== 'started')
        unassignVisit(board, board.getVisit(assignment));
      Object.assign(assignment, { announcedStart: null, announcementDue: false });
      // An unnamed slot gets the name of the person who has worked it all along.
      if (shift.duty?.unnamed) continue;
      const assignee = assignment.formerAssignee ?? { name: shift.name, isSubstitute: shift.substitute !== null };
      assignment.formerAssignee = assignee.name === duty.name ? null : assignee;
    }
  }
  requeueDisqualifiedVisits(board, shift, duty);
  Object.assign(shift, toShiftFields(board, duty));
}

/** Requeues each unstarted visit, even an override, for which the new `duty` loses a credential or stays elsewhere. */
function requeueDisqualifiedVisits(board: Board, shift: Shift, duty: Duty): void {
  for (const assignment of board.getShiftAssignments(shift)) {
    if (!isAssignmentPending(assignment) || assignment.status === 'started') continue;
    const visit = board.getVisit(assignment);
    const countViolations = ({ credentials, homes }: Partial<Pick<Duty, 'credentials' | 'homes'>>) =>
      findMissingCredentials(credentials, visit.needs.requires).length +
      Number(!mayWorkAt(homes, visit.placeId, assignment.startsAt));
    if (!shift.duty || countViolations(duty) <= countViolations(shift.duty)) continue;
    clearOverride(visit);
    unassignVisit(board, visit);
  }
}

function toShiftFields({ site }: Board, duty: Duty) {
  const { name, substitute, agencyId, windows: hours } = duty;
  const terms = toDayInterpreter(duty, site, duty.date);
  return { name, substitute, agencyId, status: 'on-duty', reason: null, hours, duty, terms } as const;
}

function createShift(board: Board, duty: Duty): Shift {
  return {
    siteId: board.site.id,
    date: duty.date,
    interpreterId: duty.interpreterId,
    ...toShiftFields(board, duty),
    callIns: [],
    lunch: null,
    workedMinutes: 0,
    absenceVersion: 0,
    scheduleVersion: 0,
    scheduleDigest: null,
    scheduleSentAt: null,
  };
}

/** Moves each visit-linked call-in with its visit, and removes it if the visit is withdrawn or reassigned. */
function syncVisitCallIns(board: Board, shift: Shift): void {
  const callIns = shift.callIns.flatMap((callIn): ShiftCallIn[] => {
    const visit = callIn.visitId === undefined ? undefined : board.findVisit(callIn.visitId);
    if (!visit) return [callIn];
    const hasCheckedIn = board
      .getShiftAssignments(shift)
      .some((assignment) => assignment.visitId === visit.id && assignment.checkedInAt);
    const { override } = visit;
    const isAssignedByOverride = override?.kind === 'interpreter' && override.interpreterId === shift.interpreterId;
    if (
      hasCheckedIn ||
      visit.estimate?.interpreterId === shift.interpreterId ||
      (isAssignedByOverride && visit.misses.length > 0)
    )
      return [callIn];
    if (!isAssignedByOverride || visit.state === 'withdrawn') return [];
    const start = new Date(override.start ?? visit.dueAt);
    if (!isOpenVisit(visit) || start <= board.now || start.toISOString() === callIn.from) return [callIn];
    return [
      {
        ...callIn,
        ...createInterval(start, addMinutes(start, board.getSchedulingDay(visit).getExpectedMinutes(visit))),
      },
    ];
  });
  if (callIns.length === shift.callIns.length && callIns.every((callIn, index) => callIn === shift.callIns[index]))
    return;
  shift.callIns = callIns;
  board.shiftsAreStale = true;
}
