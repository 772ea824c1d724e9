import type { Interpreter, Site } from '#reference';
import {
  containsInstant,
  findHome,
  toDayInterpreter,
  hasTimeOff,
  mergeIntervals,
  type TimeInterval,
  computeStaffing,
} from '#staffing';
import type { BoardRows, Shift } from '#tables/dispatcher';

type BoardShift = Pick<
  Shift,
  | 'interpreterId'
  | 'date'
  | 'name'
  | 'status'
  | 'reason'
  | 'agencyId'
  | 'hours'
  | 'callIns'
  | 'lunch'
  | 'duty'
  | 'terms'
> & { workedMinutes: number };

const nameCollator = new Intl.Collator('en', { numeric: true });

/** One row for each person, with the end of last night's shift and the whole of tonight's. */
export function buildBoardInterpreters(site: Site, roster: Interpreter[], rows: BoardRows, now: Date) {
  const { date, assignments, visits } = rows;
  const assignedShiftKeys = new Set(assignments.map((assignment) => `${assignment.date}/${assignment.interpreterId}`));
  const isAfterDayStart = ({ to }: TimeInterval) => new Date(to) > rows.from;
  const visibleShifts = [...rows.shifts, ...(rows.isAhead ? predictShifts(site, roster, rows) : [])].filter(
    (shift) =>
      assignedShiftKeys.has(`${shift.date}/${shift.interpreterId}`) ||
      (shift.status !== 'released' &&
        (shift.date === date || [...shift.hours, ...getOnCallWindows(shift)].some(isAfterDayStart))),
  );
  const places = new Map(visits.map(({ id, placeId }) => [id, placeId]));

  return [...new Set(visibleShifts.map(({ interpreterId }) => interpreterId))]
    .map((interpreterId) => {
      const interpreterShifts = visibleShifts.filter((shift) => shift.interpreterId === interpreterId);
      const onDuty = interpreterShifts.filter(({ status }) => status === 'on-duty');
      const latestShift = interpreterShifts[interpreterShifts.length - 1];
      const lastSent = assignments.findLast(
        (assignment) => assignment.interpreterId === interpreterId && assignment.sentAt,
      );
      const homes = onDuty.flatMap(({ duty }) => duty?.homes ?? []);
      return {
        ...latestShift,
        ...latestShift.terms,
        hours: mergeIntervals(interpreterShifts.flatMap(({ hours }) => hours)).filter(isAfterDayStart),
        atWork: onDuty.some(({ hours }) => containsInstant(hours, now)),
        hired: latestShift.duty?.basis === 'hire',
        unnamed: latestShift.duty?.unnamed ?? false,
        breaks: onDuty.flatMap(({ lunch }) => lunch ?? []).filter(isAfterDayStart),
        onCall: mergeIntervals(onDuty.flatMap(getOnCallWindows)).filter(isAfterDayStart),
        calledIn: mergeIntervals(onDuty.flatMap(({ callIns }) => callIns)).filter(isAfterDayStart),
        homes,
        placeId: places.get(lastSent?.visitId ?? '') ?? findHome(homes, now)?.placeId ?? null,
      };
    })
    .sort((left, right) => nameCollator.compare(left.name, right.name));
}

export function listOffDutyInterpreters(
  roster: Interpreter[],
  boardInterpreters: { interpreterId: string }[],
  date: string,
) {
  const ids = new Set(boardInterpreters.map(({ interpreterId }) => interpreterId));
  return roster
    .filter(({ id, active }) => active && !ids.has(id))
    .map((person) => ({ ...person, interpreterId: person.id, hasTimeOff: hasTimeOff(person, date) }))
    .sort((left, right) => nameCollator.compare(left.name, right.name));
}

function getOnCallWindows({ duty }: BoardShift): TimeInterval[] {
  return duty?.onCall?.windows ?? [];
}

/** Predicts the shifts of a date for which the dispatcher has not stored them yet. */
function predictShifts(site: Site, roster: Interpreter[], { date, hires, shifts }: BoardRows): BoardShift[] {
  const storedIds = new Set(shifts.filter((shift) => shift.date === date).map(({ interpreterId }) => interpreterId));
  return computeStaffing({ site, date, roster, hires })
    .duties.filter(({ interpreterId }) => !storedIds.has(interpreterId))
    .map((duty) => ({
      ...duty,
      status: 'on-duty',
      reason: null,
      hours: duty.windows,
      callIns: [],
      workedMinutes: 0,
      duty,
      terms: toDayInterpreter(duty, site, date),
    }));
}
