import { And, Between, type EntityManager, In, LessThan, MoreThan, MoreThanOrEqual, Not } from 'typeorm';
import { isInpatientAdmission } from '#clinical';
import type { PlannedDay } from '#billing';
import type { Site } from '#reference';
import { getRequestRules } from '#staffing';
import type { DateRange } from '#time';
import { Evening } from '../evening.entity.js';
import { PlanSweep } from '../plan-sweep.entity.js';
import { Plan } from '../plan.entity.js';
import { PlanningRequest } from '../planning-input-entities.js';

export function findEvening(manager: EntityManager, siteId: string, date: string): Promise<Evening | null> {
  return manager.findOneBy(Evening, { siteId, date });
}

export function listEvenings(manager: EntityManager, siteId: string, { from, to }: DateRange): Promise<Evening[]> {
  return manager.findBy(Evening, { siteId, date: Between(from, to) });
}

/** Returns the evening of `date` and its newest solved plan. */
export async function findEveningWithPlan(manager: EntityManager, siteId: string, date: string) {
  const evening = await findEvening(manager, siteId, date);
  return { evening, plan: evening?.planId ? await manager.findOneBy(Plan, { id: evening.planId }) : null };
}

/**
 * Adds three plans to `findEveningWithPlan`: the solved plan before it (`previous`), the last one requested, whatever
 * its status (`newest`), and the last review since it was made (`review`).
 */
export async function readEveningPlans(manager: EntityManager, siteId: string, date: string) {
  const order = { revision: 'DESC' } as const;
  const { evening, plan } = await findEveningWithPlan(manager, siteId, date);
  const previous =
    plan &&
    (await manager.findOne(Plan, {
      where: {
        siteId,
        date,
        status: 'solved',
        purpose: Not(In(['review', 'early'] as const)),
        revision: LessThan(plan.revision),
      },
      order,
    }));
  const newest = await manager.findOne(Plan, {
    select: { id: true, revision: true, status: true, failure: true },
    where: { siteId, date, purpose: Not('early' as const) },
    order,
  });
  const reviewRevision = plan && MoreThan(plan.id === evening?.approvedPlanId ? plan.revision : plan.revision - 1);
  const review =
    reviewRevision &&
    (await manager.findOne(Plan, {
      select: { id: true, revision: true, solvedAt: true },
      where: { siteId, date, purpose: 'review', status: 'solved', revision: reviewRevision },
      order,
    }));
  return { evening, plan, previous, newest, review };
}

export function findPlanHeader(
  manager: EntityManager,
  siteId: string,
  id: string,
): Promise<Pick<Plan, 'id' | 'siteId' | 'date'> | null> {
  return manager.findOne(Plan, { select: { id: true, siteId: true, date: true }, where: { siteId, id } });
}

export function findPlanSweep(manager: EntityManager, planId: string): Promise<PlanSweep | null> {
  return manager.findOneBy(PlanSweep, { planId });
}

/** Takes each date's last ordered plan of the whole day. A plan made during the day covers only the remaining hours. */
export function listPlannedDays(
  manager: EntityManager,
  siteId: string,
  { from, to }: DateRange,
): Promise<PlannedDay[]> {
  return manager.query(
    `SELECT DISTINCT ON (evening.date) evening.date::text, json_array_length(result -> 'hires') AS hires,
            result #> '{live,parts}' AS parts, result #> '{live,money}' AS money, result #> '{live,overall}' AS overall
     FROM evening JOIN plan USING (site_id, date)
     WHERE site_id = $1 AND date BETWEEN $2 AND $3 AND approved_plan_id IS NOT NULL AND purpose <> 'early'
       AND (plan.id = approved_plan_id OR approved_at IS NOT NULL)
     ORDER BY evening.date, day_file #>> '{horizon,start}', revision DESC`,
    [siteId, from, to],
  );
}

/** Lists the non-emergency requests that start in [`from`, `to`) or are among `ids`, by start. It omits admissions. */
export async function listScheduledRequests(manager: EntityManager, siteId: string, filter: RequestFilter) {
  const requests = await manager.find(PlanningRequest, {
    where: {
      siteId,
      ...('ids' in filter
        ? { id: In(filter.ids) }
        : { startsAt: And(MoreThanOrEqual(filter.from), LessThan(filter.to)) }),
      interpreter: Not('not-needed' as const),
      class: Not('emergency'),
      status: In(['booked', 'active', 'finished']),
    },
    order: { startsAt: 'ASC', id: 'ASC' },
  });
  return requests.flatMap(({ startsAt, ...request }) =>
    startsAt && !isInpatientAdmission(request) ? [{ ...request, startsAt }] : [],
  );
}

/** Lists the scheduled requests that need an interpreter of a known language, with the site's rules for each. */
export async function listAppointments(manager: EntityManager, { id, settings }: Site, filter: RequestFilter) {
  return (await listScheduledRequests(manager, id, filter)).flatMap(({ language, ...request }) =>
    language && request.interpreter === 'needed'
      ? [{ ...request, language, rules: getRequestRules(settings, { ...request, language, ...request.details }) }]
      : [],
  );
}

type RequestFilter = { from: Date; to: Date } | { ids: string[] };
