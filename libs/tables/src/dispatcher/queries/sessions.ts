import { Any, type EntityManager, Not } from 'typeorm';
import { DispatchVisit } from '../dispatch-visit.entity.js';
import { getShiftCredentials } from '../evidence.js';
import { Shift } from '../shift.entity.js';
import { OPEN_VISIT_STATUSES, type VisitStatus } from '../visit-states.js';

interface SessionFilter {
  date?: string;
  status?: VisitStatus;
  cursor?: string;
  limit: number;
}

/** Returns up to `limit` ended visits of every seat, newest first, that follow the visit whose id is `cursor`. */
export function listSessions(
  manager: EntityManager,
  siteId: string,
  { date, status, cursor, limit }: SessionFilter,
): Promise<DispatchVisit[]> {
  const query = manager
    .createQueryBuilder(DispatchVisit, 'visit')
    .where({ siteId, ...(date && { date }), status: status ?? Not(Any([...OPEN_VISIT_STATUSES, 'withdrawn'])) })
    .orderBy({ 'visit.date': 'DESC', 'visit.dueAt': 'DESC', 'visit.id': 'DESC' })
    .limit(limit);
  if (cursor) {
    const cursorRow = 'SELECT date, due_at, id FROM dispatch_visit WHERE id = :cursor';
    query.andWhere(`(visit.date, visit.due_at, visit.id) < (${cursorRow})`, { cursor });
  }
  return query.getMany();
}

/** Returns the visits of `requestIds` and those stored under `patientId`, except withdrawn ones. */
export function listPatientVisits(
  manager: EntityManager,
  siteId: string,
  { patientId, requestIds }: { patientId: string; requestIds: string[] },
): Promise<DispatchVisit[]> {
  const where = { siteId, status: Not<VisitStatus>('withdrawn') };
  return manager.findBy(DispatchVisit, [
    { ...where, requestId: Any(requestIds) },
    { ...where, patientId },
  ]);
}

/** For a session stored by 1.1.0 or earlier, whose evidence has no credentials. Null if no shift names its interpreter. */
export async function findShiftCredentials(
  manager: EntityManager,
  { siteId, date, interpreterId, interpreterName }: DispatchVisit,
): Promise<string[] | null> {
  if (interpreterId === null) return null;
  const shift = await manager.findOneBy(Shift, { siteId, date, interpreterId });
  return shift && shift.name === interpreterName ? getShiftCredentials(shift) : null;
}
