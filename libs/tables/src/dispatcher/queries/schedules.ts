import {
  Any,
  type EntityManager,
  type FindOptionsWhere,
  IsNull,
  LessThan,
  MoreThan,
  MoreThanOrEqual,
  Not,
  Raw,
} from 'typeorm';
import type { Site } from '#reference';
import { addDays, toInstant } from '#time';
import { Assignment, type AssignmentStatus } from '../assignment.entity.js';
import { DispatchDayRow } from '../dispatch-day.entity.js';
import { DispatchRequest } from '../dispatch-request.entity.js';
import { DispatchVisit, FIRING_ALERTS } from '../dispatch-visit.entity.js';
import { Shift } from '../shift.entity.js';
import { OPEN_VISIT_STATUSES } from '../visit-states.js';

const BY_START = { startsAt: 'ASC', id: 'ASC' } as const;

export type BoardRows = Awaited<ReturnType<typeof readBoardRows>>;

export function findAssignment(manager: EntityManager, siteId: string, id: string): Promise<Assignment | null> {
  return manager.findOneBy(Assignment, { siteId, id });
}

export function listAssignmentsFrom(
  manager: EntityManager,
  siteId: string,
  fromDate: string,
  statuses: AssignmentStatus[],
) {
  return manager.find(Assignment, {
    where: { siteId, date: MoreThanOrEqual(fromDate), status: Any(statuses) },
    order: BY_START,
  });
}

export function findShift(manager: EntityManager, key: Pick<Shift, 'siteId' | 'interpreterId' | 'date'>) {
  return manager.findOneBy(Shift, key);
}

/** Sorted by date, then by name. */
export function listShifts(manager: EntityManager, siteId: string, dates: string[]): Promise<Shift[]> {
  return manager.find(Shift, { where: { siteId, date: Any(dates) }, order: { date: 'ASC', name: 'ASC' } });
}

export function listVisitsOnDates(manager: EntityManager, siteId: string, dates: string[]): Promise<DispatchVisit[]> {
  return manager.findBy(DispatchVisit, { siteId, date: Any(dates) });
}

export function listVisitsById(manager: EntityManager, ids: string[]): Promise<DispatchVisit[]> {
  return manager.findBy(DispatchVisit, { id: Any(ids) });
}

/** Omits assignments that were neither announced nor started, because those move without notice. */
export async function readInterpreterSchedule(
  manager: EntityManager,
  siteId: string,
  interpreterId: string,
  dates: { on: string } | { from: string },
) {
  const where = { siteId, interpreterId, date: 'on' in dates ? dates.on : MoreThanOrEqual(dates.from) };
  const shifts = await manager.find(Shift, { where, order: { date: 'ASC' } });
  const assignments = await manager.find(Assignment, {
    where: [
      { ...where, announcedStart: Not(IsNull()) },
      { ...where, sentAt: Not(IsNull()) },
    ],
    order: BY_START,
  });
  return { shifts, assignments };
}

/** Reads the rows of the board for `date`. Call it in one snapshot, or a visit may show between two assignments. */
export async function readBoardRows(manager: EntityManager, site: Site, date: string, today: string) {
  const siteId = site.id;
  const where: FindOptionsWhere<DispatchVisit>[] = [{ siteId, date, status: Not('withdrawn') }];
  if (date === today) {
    // An open visit or a firing alert of an earlier date still belongs on today's board.
    const alerts = Raw((column) => `${column} ?| '{${FIRING_ALERTS.join()}}'`);
    where.push(
      { siteId, date: LessThan(date), status: Any(OPEN_VISIT_STATUSES) },
      { siteId, date: LessThan(date), alerts },
    );
  }
  const visits = await manager.find(DispatchVisit, { where, order: { dueAt: 'ASC', id: 'ASC' } });
  const assignments = await listCurrentAssignments(manager, visits);
  const day = await manager.findOneBy(DispatchDayRow, { siteId, date });
  const planned = !day?.planVersion ? 'no' : day.early ? 'early' : 'yes';
  // An unplanned future date has only the shifts and visits that a coordinator created.
  const isAhead = date > today && planned !== 'yes';

  const [from, to] = ['00:00', '24:00'].map((time) => toInstant(date, time, site.timeZone));
  const onDate = Raw((column) => `${column} >= :from AND ${column} < :to`, { from, to });
  const requests = await manager.findBy(DispatchRequest, [
    { siteId, id: Any(visits.map(({ requestId }) => requestId)) },
    ...(isAhead ? [{ siteId, wantedFrom: onDate, wantedUntil: MoreThan(from) }] : []),
  ]);
  const shifts = await listShifts(manager, siteId, [addDays(date, -1), date]);
  return { date, from, planned, isAhead, hires: day?.hires ?? [], visits, assignments, requests, shifts } as const;
}

/**
 * Reads the requests with a visit yesterday or today, and those that a unit entered for later, with their visits,
 * assignments and shifts. A null `unit` means every unit. Call it in one snapshot.
 */
export async function readRecentRequestRows(
  manager: EntityManager,
  siteId: string,
  { now, today, unit }: { now: Date; today: string; unit: string | null },
) {
  const yesterday = addDays(today, -1);
  const query = manager
    .createQueryBuilder(DispatchRequest, 'request')
    .where({ siteId })
    .andWhere(
      `request.id IN (
         SELECT request_id FROM dispatch_visit WHERE site_id = :siteId AND date BETWEEN :yesterday AND :today
         UNION SELECT id FROM dispatch_request
         WHERE site_id = :siteId AND wanted_until > :now AND state ->> 'origin' = 'unit')`,
      { siteId, now, today, yesterday },
    );
  if (unit !== null) {
    query.andWhere(`lower(coalesce(request.state ->> 'unit', request.state ->> 'location')) = lower(:unit)`, { unit });
  }
  const requests = await query.getMany();
  const requestId = Any(requests.map(({ id }) => id));
  const visits = await manager.findBy(DispatchVisit, [
    { siteId, requestId, date: MoreThanOrEqual(yesterday) },
    { siteId, requestId, status: Any(OPEN_VISIT_STATUSES) },
  ]);
  const assignments = await listCurrentAssignments(manager, visits);
  const shifts = await listShifts(manager, siteId, [...new Set(assignments.map(({ date }) => date))]);
  return { requests, visits, assignments, shifts };
}

function listCurrentAssignments(manager: EntityManager, visits: DispatchVisit[]): Promise<Assignment[]> {
  return manager.find(Assignment, {
    where: { visitId: Any(visits.map(({ id }) => id)), status: Not(Any(['declined', 'cancelled'])) },
    order: BY_START,
  });
}
