import { type EntityManager, LessThanOrEqual, MoreThanOrEqual } from 'typeorm';
import type { BilledAmount, MatchableSession } from '#billing';
import { roundToCents } from '#format';
import type { Site } from '#reference';
import { sum } from '#statistics';
import { type DateRange, isInDateRange } from '#time';
import { type BillFinding, BillRow } from '../bill.entity.js';

export type BillSummary = ReturnType<typeof toBillSummary>;

/** Returns true if `finding` is sent back: it is disputed, or it is an overcharge that nobody has accepted. */
export function isDispute({ settlement, amount }: BillFinding): boolean {
  return settlement ? settlement.decision === 'disputed' : amount > 0;
}

export function toBillSummary(bill: BillRow) {
  const { id, payeeKind, payeeId, payeeName, fileName, uploadedAt, uploadedBy, checkedAt, findings } = bill;
  const { firstDate: from, lastDate: to, lineCount, matchedCount, billed, expected } = bill;
  return {
    ...{ id, payeeKind, payeeId, payeeName, fileName, uploadedAt, uploadedBy, checkedAt },
    ...{ from, to, lineCount, matchedCount, billed, expected },
    disputed: roundToCents(sum(findings.filter(isDispute).map(({ amount }) => amount))),
    findingCount: findings.length,
    openCount: findings.filter(({ settlement }) => settlement === null).length,
  };
}

export function createBillRangeFilter(siteId: string, { from, to }: DateRange) {
  return { siteId, firstDate: LessThanOrEqual(to), lastDate: MoreThanOrEqual(from) };
}

/** Returns the bills that overlap `range`, newest first. */
export async function listBills(manager: EntityManager, siteId: string, range: DateRange): Promise<BillSummary[]> {
  const where = createBillRangeFilter(siteId, range);
  return (await manager.find(BillRow, { where, order: { sequence: 'DESC' } })).map(toBillSummary);
}

export async function listBilledAmounts(
  manager: EntityManager,
  siteId: string,
  range: DateRange,
): Promise<BilledAmount[]> {
  const where = createBillRangeFilter(siteId, range);
  const bills = await manager.find(BillRow, { where, select: { id: true, amounts: true }, order: { sequence: 'ASC' } });
  return bills.flatMap(({ amounts }) => amounts).filter(({ date }) => isInDateRange(range, date));
}

/** Returns the sessions of the department's own logs, without any value that a vendor's file supplied. */
export function listDepartmentSessions(
  manager: EntityManager,
  site: Site,
  { from, to }: DateRange,
): Promise<(MatchableSession & { visitId: string | null })[]> {
  return manager.query(
    `SELECT date::text, language, mode, minutes, visit_id AS "visitId",
       (date + make_interval(hours => hour, mins => minute)) AT TIME ZONE $4 AS "startedAt"
     FROM logged_session
     WHERE site_id = $1 AND date BETWEEN $2 AND $3 AND vendor IS NULL AND duplicate_of IS NULL
       AND NOT superseded AND NOT cancelled AND no_show IS NOT TRUE AND unfilled IS NOT TRUE
     ORDER BY date, hour, minute, id`,
    [site.id, from, to, site.timeZone],
  );
}

export function hasBills(manager: EntityManager, siteId: string): Promise<boolean> {
  return manager.existsBy(BillRow, { siteId });
}
