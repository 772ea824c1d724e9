import type { EntityManager } from 'typeorm';
import type { ShiftSession } from '#billing';
import { createInterval } from '#staffing';
import type { DateRange } from '#time';
import type { Evidence } from '../evidence.js';

type ShiftSessionRow = Omit<ShiftSession, 'interval' | 'corrections'> & {
  startsAt: Date;
  endsAt: Date;
  statements: Evidence[];
};

/** Returns the completed in-person sessions of the shifts that start in the range, in order of start. */
export async function listShiftSessions(
  manager: EntityManager,
  siteId: string,
  { from, to }: DateRange,
): Promise<ShiftSession[]> {
  const rows = await manager.query<ShiftSessionRow[]>(
    `SELECT assignment.date::text, assignment.interpreter_id AS "interpreterId", visit.status,
       coalesce(visit.directions ->> 'unit', visit.location) AS unit, visit.directions ->> 'facility' AS facility,
       coalesce(visit.started_at, assignment.starts_at) AS "startsAt", coalesce(visit.ended_at, assignment.ends_at) AS "endsAt",
       visit.started_at IS NOT NULL AND visit.ended_at IS NOT NULL AS "isTimed",
       jsonb_path_query_array(visit.evidence, '$[*] ? (@.kind == "coordinator")') AS statements
     FROM assignment JOIN dispatch_visit AS visit ON visit.id = assignment.visit_id
     WHERE assignment.site_id = $1 AND assignment.date BETWEEN $2 AND $3
       AND assignment.status = 'completed' AND assignment.mode = 'in-person'
     ORDER BY assignment.starts_at, assignment.id`,
    [siteId, from, to],
  );
  return rows.map(({ startsAt, endsAt, statements, ...session }) => ({
    ...session,
    interval: createInterval(startsAt, endsAt > startsAt ? endsAt : startsAt),
    corrections: statements.map(({ at, by, note }) => ({ at, by, note: note ?? null })),
  }));
}
