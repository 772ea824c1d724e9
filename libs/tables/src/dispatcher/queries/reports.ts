import { Between, type EntityManager } from 'typeorm';
import type { SessionRecord, WorkedShift } from '#billing';
import type { PastSession } from '#forecast';
import type { Site } from '#reference';
import { createInterval } from '#staffing';
import type { DateRange } from '#time';
import { Assignment } from '../assignment.entity.js';
import { Shift } from '../shift.entity.js';

/** `remoteCost` is the call's list price in dollars. */
export type EndedVisit = Omit<
  SessionRecord,
  'source' | 'hasTime' | 'minutes' | 'importId' | 'logName' | 'charge' | 'chargeBasis'
> & { remoteCost: number };

/** Returns the ended visits of the range, with the prices that each recorded. */
export function listVisitRecords(
  manager: EntityManager,
  siteId: string,
  { from, to, visitIds }: DateRange & { visitIds?: string[] },
): Promise<EndedVisit[]> {
  return manager.query(
    `SELECT id, request_id AS "requestId", seat, date::text, due_at AS "dueAt", class, language, location,
       coalesce(directions ->> 'unit', location) AS unit, directions ->> 'facility' AS facility,
       status, CASE WHEN status = 'waived' THEN state END AS waiver,
       confirmed, evidence, mode, interpreter_id AS "interpreterId", interpreter_name AS "interpreterName",
       vendor ->> 'name' AS "vendorName", started_at AS "startedAt", ended_at AS "endedAt", wait_minutes AS "waitMinutes",
       estimate ->> 'mode' AS "dispatchedMode", estimate ->> 'interpreterId' AS "dispatchedInterpreterId",
       coalesce(remote_cost, 0) AS "remoteCost", coalesce(remote_penalty, 0) AS "remotePenalty",
       CASE WHEN status = 'no-show' THEN 0 ELSE coalesce(wait_cost, 0) END AS "waitPenalty"
     FROM dispatch_visit
     WHERE site_id = $1 AND date BETWEEN $2 AND $3 AND status IN ('served', 'unconfirmed', 'waived', 'unserved', 'no-show')
       AND ($4::uuid[] IS NULL OR id = ANY($4))`,
    [siteId, from, to, visitIds ?? null],
  );
}

/** Returns visits in the form of an imported log. `minutes` is null unless someone checked in or out. */
export function listDispatchedSessions(
  manager: EntityManager,
  site: Site,
  { from, to }: DateRange,
): Promise<(PastSession & { visitId: string })[]> {
  return manager.query(
    `SELECT visit.id AS "visitId", to_char(due, 'YYYY-MM-DD') AS date, extract(hour FROM due)::int AS hour,
       extract(minute FROM due)::int AS minute, visit.language, visit.class,
       coalesce(request.state->>'unit', visit.location) AS unit, visit.booked_minutes AS "bookedMinutes",
       request.state->>'facility' AS facility, visit.status = 'no-show' AS "noShow",
       CASE WHEN visit.confirmed AND visit.status = 'served' THEN visit.mode END AS mode,
       CASE WHEN visit.confirmed THEN extract(epoch FROM visit.ended_at - visit.started_at)::float8 / 60 END AS minutes,
       visit.class <> 'emergency' AND coalesce(
         ((request.state->>'bookedAt')::timestamptz AT TIME ZONE $4)::date < due::date,
         ((request.state->>'start')::timestamptz AT TIME ZONE $4)::date < due::date OR visit.class = 'outpatient',
         visit.class = 'outpatient') AS "bookedAhead"
     FROM dispatch_visit AS visit
       LEFT JOIN dispatch_request AS request ON (request.site_id, request.id) = (visit.site_id, visit.request_id),
       LATERAL (SELECT visit.due_at AT TIME ZONE $4) AS local (due)
     WHERE visit.site_id = $1 AND visit.date BETWEEN $2::date - 1 AND $3 AND due::date BETWEEN $2 AND $3
       AND visit.seat = 1 AND visit.status <> 'withdrawn'
     ORDER BY visit.due_at, visit.id`,
    [site.id, from, to, site.timeZone],
  );
}

/** Returns each shift with its completed in-person sessions. */
export async function listWorkedShifts(
  manager: EntityManager,
  siteId: string,
  { from, to }: DateRange,
): Promise<WorkedShift[]> {
  const shifts = await manager.findBy(Shift, { siteId, date: Between(from, to) });
  const assignments = await manager.query<
    (Pick<Assignment, 'date' | 'interpreterId' | 'startsAt' | 'endsAt'> & { isUnconfirmed: boolean })[]
  >(
    `SELECT date::text, interpreter_id AS "interpreterId", starts_at AS "startsAt", ends_at AS "endsAt",
       coalesce(visit_id IN (
         SELECT id FROM dispatch_visit WHERE site_id = $1 AND date BETWEEN $2 AND $3 AND status = 'unconfirmed'), false) AS "isUnconfirmed"
     FROM assignment WHERE site_id = $1 AND date BETWEEN $2 AND $3 AND status = 'completed' AND mode = 'in-person'`,
    [siteId, from, to],
  );
  const getShiftKey = ({ date, interpreterId }: Pick<Assignment, 'date' | 'interpreterId'>) =>
    `${date}/${interpreterId}`;
  const assignmentsByShift = Map.groupBy(assignments, getShiftKey);
  return shifts.map((shift) => {
    const shiftAssignments = assignmentsByShift.get(getShiftKey(shift)) ?? [];
    const sessions = shiftAssignments.map(({ startsAt, endsAt }) => createInterval(startsAt, endsAt));
    const unconfirmedSessions = sessions.filter((_, index) => shiftAssignments[index].isUnconfirmed);
    return Object.assign(shift, { sessions, unconfirmedSessions });
  });
}
