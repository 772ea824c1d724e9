import type { EntityManager } from 'typeorm';
import type { PatientClass } from '#planning';
import { DispatchRequest } from '../dispatch-request.entity.js';
import { DispatchVisit } from '../dispatch-visit.entity.js';
import { isOpenVisit } from '../visit-states.js';

type RequestState = DispatchRequest['state'];

const MAX_UNITS = 2000;

/** Feeds lose discharge messages, so a patient with no message for this long is assumed to have left. */
const PRESENCE_TIMEOUT_HOURS = { inpatient: 30 * 24, emergency: 48, outpatient: 8 };

interface RequestUnit {
  unit: string;
  facility: string | null;
  building: string | null;
}

export async function findRequestState(
  manager: EntityManager,
  siteId: string,
  id: string,
): Promise<RequestState | null> {
  return (await manager.findOneBy(DispatchRequest, { siteId, id }))?.state ?? null;
}

export function listRequestVisits(manager: EntityManager, siteId: string, requestId: string): Promise<DispatchVisit[]> {
  return manager.findBy(DispatchVisit, { siteId, requestId });
}

/** Returns true until the request ends or its session is confirmed, including before the dispatcher has received it. */
export async function isRequestAwaitingSession(manager: EntityManager, siteId: string, id: string): Promise<boolean> {
  const state = await findRequestState(manager, siteId, id);
  if (state && state.status !== 'booked' && state.status !== 'active') return false;
  const visits = await listRequestVisits(manager, siteId, id);
  return visits.length === 0 || visits.some((visit) => isOpenVisit(visit) && !visit.confirmed);
}

/** Returns the latest active encounter of each patient who needs or may need an interpreter, without units' requests. */
export async function listPresentPatients(manager: EntityManager, siteId: string, now: Date): Promise<RequestState[]> {
  const rows = await manager.query<{ state: RequestState }[]>(
    `SELECT DISTINCT ON (coalesce(state ->> 'patientId', id::text)) state FROM dispatch_request
     WHERE site_id = $1 AND state ->> 'status' = 'active' AND state ->> 'interpreter' <> 'not-needed'
       AND (state ->> 'kind' = 'visit' OR coalesce(state ->> 'origin', 'feed') = 'feed' AND state ->> 'enteredBy' IS NULL)
       AND state ->> 'origin' IS DISTINCT FROM 'unit' AND state ->> 'virtual' IS DISTINCT FROM 'true'
       AND CASE WHEN backfilled AND version = 1 THEN coalesce((state ->> 'start')::timestamptz, received_at) ELSE received_at END
         > $2::timestamptz - interval '1 hour' * ($3::jsonb ->> (state ->> 'class'))::integer
     ORDER BY coalesce(state ->> 'patientId', id::text), state ->> 'kind' DESC, state ->> 'start' DESC NULLS LAST`,
    [siteId, now, JSON.stringify(PRESENCE_TIMEOUT_HOURS)],
  );
  return rows.map(({ state }) => state);
}

/** Counts the retained requests, about a month of them, by unit or else by location. The busiest unit is first. */
export function countRequestsByUnit(
  manager: EntityManager,
  siteId: string,
): Promise<(RequestUnit & { requests: number; lastSeenAt: Date })[]> {
  return manager.query(
    `SELECT unit, facility, building, count(*)::int AS requests, max(received_at) AS "lastSeenAt" FROM (
       SELECT coalesce(state ->> 'unit', state ->> 'location') AS unit, state ->> 'facility' AS facility,
              state ->> 'building' AS building, received_at
       FROM dispatch_request WHERE site_id = $1
     ) named WHERE unit IS NOT NULL
     GROUP BY unit, facility, building ORDER BY requests DESC, unit, facility, building LIMIT $2`,
    [siteId, MAX_UNITS],
  );
}

/** Lists the distinct units of the retained requests. A request with only a `location` is omitted. */
export function listRequestUnits(manager: EntityManager, siteId: string): Promise<RequestUnit[]> {
  return manager.query(
    `SELECT DISTINCT state ->> 'unit' AS unit, state ->> 'facility' AS facility, state ->> 'building' AS building
     FROM dispatch_request WHERE site_id = $1 AND state ->> 'unit' IS NOT NULL`,
    [siteId],
  );
}

/** Ignores the requests that `unit` entered itself, because their class comes from this function. */
export async function findMostCommonClass(
  manager: EntityManager,
  siteId: string,
  unit: string,
): Promise<PatientClass | null> {
  const [row] = await manager.query<{ class: PatientClass | null }[]>(
    `SELECT mode() WITHIN GROUP (ORDER BY state ->> 'class') AS class FROM dispatch_request
     WHERE site_id = $1 AND lower(coalesce(state ->> 'unit', state ->> 'location')) = lower($2)
       AND state ->> 'origin' IS DISTINCT FROM 'unit'`,
    [siteId, unit],
  );
  return row.class;
}
