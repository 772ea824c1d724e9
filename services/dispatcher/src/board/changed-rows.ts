import type { Assignment, DispatchVisit, Shift } from '#tables/dispatcher';
import type { Board } from './board.js';

export interface ChangedRows {
  shifts: Shift[];
  visits: DispatchVisit[];
  assignments: Assignment[];
}

/** Returns the rows that differ from their persisted state, plus those that the second argument forces. */
export function getChangedRows(
  { persisted: stored, shifts, visits, assignments }: Board,
  forcedRows?: ReadonlySet<object>,
): ChangedRows {
  const isChanged = (row: object) => stored.hasChanged(row) || forcedRows?.has(row);
  return {
    shifts: shifts.filter(isChanged),
    visits: visits.filter(isChanged),
    assignments: assignments.filter(isChanged),
  };
}

/** Returns all shifts of interpreters who have a modified row or a pending announcement. */
export function getAffectedShifts(board: Board): Shift[] {
  if (board.isNewlyLoaded) return board.shifts;
  const { shifts, visits, assignments } = getChangedRows(board);
  const unannounced = [
    ...board.assignments.filter(({ announcementDue }) => announcementDue),
    ...board.shifts.filter(({ scheduleVersion, date }) => scheduleVersion === 0 && board.getDay(date).isPlanned),
  ];
  const rows = [
    ...shifts,
    ...assignments,
    ...unannounced,
    ...visits.flatMap((visit) => board.findAssignment(visit) ?? []),
  ];
  const interpreterIds = new Set(rows.map(({ interpreterId }) => interpreterId));
  return board.shifts.filter(({ interpreterId }) => interpreterIds.has(interpreterId));
}
