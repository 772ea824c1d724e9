import type { EntityManager } from 'typeorm';
import type { MatchableSession } from '#billing';
import type { Site } from '#reference';
import type { DateRange } from '#time';
import type { DispatchVisit } from '../dispatch-visit.entity.js';

export type MatchableVisit = MatchableSession & Pick<DispatchVisit, 'id' | 'class'>;

/** The number of sessions of one class on one unit. */
export type UnitClassCount = Pick<DispatchVisit, 'class'> & { unit: string | null; count: number };

const MATCHABLE_CONDITION = `site_id = $1 AND date BETWEEN $2 AND $3 AND seat = 1 AND status IN ('served', 'unconfirmed')`;

/**
 * Returns the ended sessions that a row of a log or bill can be. The times of a visit whose only evidence is a bill are
 * its estimate, so that a match does not depend on its own result.
 */
export function listMatchableVisits(
  manager: EntityManager,
  site: Site,
  { from, to }: DateRange,
): Promise<MatchableVisit[]> {
  return manager.query(
    `SELECT id, class, language, session.start AS "startedAt",
       (session.start AT TIME ZONE $4)::date::text AS date,
       coalesce(CASE WHEN is_reported THEN mode END, estimate ->> 'mode') AS mode,
       CASE WHEN is_reported THEN extract(epoch FROM ended_at - started_at)::float8 / 60 END AS minutes
     FROM dispatch_visit,
       LATERAL (SELECT evidence @? '$[*] ? (@.kind != "vendor-bill")') AS origin (is_reported),
       LATERAL (SELECT coalesce(CASE WHEN is_reported THEN started_at END, (estimate ->> 'start')::timestamptz, due_at))
         AS session (start)
     WHERE ${MATCHABLE_CONDITION}
     ORDER BY due_at, id`,
    [site.id, from, to, site.timeZone],
  );
}

export function countMatchableVisitsByUnit(
  manager: EntityManager,
  siteId: string,
  { from, to }: DateRange,
): Promise<UnitClassCount[]> {
  return manager.query(
    `SELECT coalesce(directions ->> 'unit', location) AS unit, class, count(*)::int
     FROM dispatch_visit WHERE ${MATCHABLE_CONDITION} GROUP BY 1, 2`,
    [siteId, from, to],
  );
}
