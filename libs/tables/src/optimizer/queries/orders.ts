import { Between, type EntityManager, In, IsNull, MoreThanOrEqual, Not } from 'typeorm';
import { WORKING_STATUSES } from '#staffing';
import type { DateRange } from '#time';
import { AgencyOrder } from '../agency-order.entity.js';
import { OrderLine } from '../order-line.entity.js';

export type OrderFilter = { id: string } | { date: string } | { agencyId: string; fromDate: string };

/** Sorted by date, then by agency. */
export function listOrders(manager: EntityManager, siteId: string, filter: OrderFilter, limit?: number) {
  const where = 'fromDate' in filter ? { agencyId: filter.agencyId, date: MoreThanOrEqual(filter.fromDate) } : filter;
  return manager.find(AgencyOrder, {
    where: { ...where, siteId },
    order: { date: 'ASC', agencyId: 'ASC' },
    take: limit,
  });
}

export function hasAgencyOrders(manager: EntityManager, siteId: string, agencyId: string): Promise<boolean> {
  return manager.existsBy(AgencyOrder, { siteId, agencyId });
}

export function countOverdueOrders(manager: EntityManager, siteId: string): Promise<number> {
  return manager.countBy(AgencyOrder, { siteId, overdue: true, awaitedSince: Not(IsNull()) });
}

export function findOrderLine(manager: EntityManager, siteId: string, id: string): Promise<OrderLine | null> {
  return manager.findOneBy(OrderLine, { siteId, id });
}

/** Lists the lines that one of the hospital's own per-diems has been offered or has accepted, from `fromDate` on. */
export function listPerDiemLines(manager: EntityManager, siteId: string, interpreterId: string, fromDate: string) {
  return manager.find(OrderLine, {
    where: { siteId, interpreterId, agencyId: IsNull(), status: In(WORKING_STATUSES), date: MoreThanOrEqual(fromDate) },
    order: { date: 'ASC' },
  });
}

export async function listOrderLinesWithReference(manager: EntityManager, siteId: string, { from, to }: DateRange) {
  const where = { siteId, date: Between(from, to) };
  const lines = await manager.findBy(OrderLine, where);
  const references = new Map((await manager.findBy(AgencyOrder, where)).map(({ id, reference }) => [id, reference]));
  return lines.map((line) => ({ ...line, orderReference: references.get(line.orderId) ?? null }));
}
