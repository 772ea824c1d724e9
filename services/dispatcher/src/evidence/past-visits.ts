import { Any, Between, type EntityManager } from 'typeorm';
import { Assignment, DispatchVisit, Shift } from '#tables/dispatcher';
import { addDays } from '#time';
import type { Board } from '../board/board.js';

/** A corrected time may be a day from the due time, in a shift that began the day before. */
const SURROUNDING_DAY_COUNT = 2;

/** Adds to the board those of the site's visits that it lacks, with their assignments. */
export async function loadVisits(manager: EntityManager, board: Board, visitIds: string[]): Promise<void> {
  const siteId = board.site.id;
  const visits = await manager.findBy(DispatchVisit, { siteId, id: Any(visitIds) });
  const missingVisits = visits.filter(({ id }) => !board.findVisit(id));
  for (const visit of missingVisits) board.addVisit(visit);
  const loadedIds = new Set(board.assignments.map(({ id }) => id));
  const assignments = await manager.findBy(Assignment, { siteId, visitId: Any(visitIds) });
  const missingAssignments = assignments.filter(({ id }) => !loadedIds.has(id));
  for (const assignment of missingAssignments) board.addAssignment(assignment);
  board.persisted.capture([...missingVisits, ...missingAssignments]);
}

/** Loads a visit with the shifts and assignments that a change to its interpreter or times can affect. */
export async function loadSurroundingDays(manager: EntityManager, board: Board, visitId: string): Promise<void> {
  const siteId = board.site.id;
  const visit = await manager.findOneBy(DispatchVisit, { siteId, id: visitId });
  if (!visit) return;
  const date = Between(addDays(visit.date, -SURROUNDING_DAY_COUNT), addDays(visit.date, SURROUNDING_DAY_COUNT));
  const assignments = await manager.find(Assignment, { select: { id: true, visitId: true }, where: { siteId, date } });
  await loadVisits(manager, board, [visit.id, ...assignments.map(({ visitId }) => visitId)]);
  const shifts = await manager.findBy(Shift, { siteId, date });
  const missingShifts = shifts.filter((shift) => !board.findShift(shift.date, shift.interpreterId));
  for (const shift of missingShifts) board.addShift(shift);
  board.persisted.capture(missingShifts);
}

export async function findVisitIdsByImport(
  manager: EntityManager,
  siteId: string,
  importId: string,
): Promise<string[]> {
  const rows = await manager.query<{ id: string }[]>(
    'SELECT id FROM dispatch_visit WHERE site_id = $1 AND evidence @> $2',
    [siteId, JSON.stringify([{ importId }])],
  );
  return rows.map(({ id }) => id);
}
