import { type EntityManager, LessThan } from 'typeorm';
import { ChartEntryRow, type ChartEntryStatus } from '../chart-entry.entity.js';

/** The pending or the failed entries of one feed. */
export interface ChartBacklog {
  siteId: string;
  feedId: string;
  status: 'pending' | 'failed';
  count: number;
  oldestAt: Date;
  /** The error of the most recent attempt. */
  detail: string | null;
}

/** Returns up to `limit` entries, newest first, whose `sequence` is below `cursor`. */
export function listChartEntries(
  manager: EntityManager,
  siteId: string,
  { status, cursor, limit }: { status?: ChartEntryStatus; cursor?: string; limit: number },
): Promise<ChartEntryRow[]> {
  return manager.find(ChartEntryRow, {
    where: { siteId, ...(status && { status }), ...(cursor && { sequence: LessThan(cursor) }) },
    order: { sequence: 'DESC' },
    take: limit,
  });
}

export function findChartEntry(manager: EntityManager, siteId: string, id: string): Promise<ChartEntryRow | null> {
  return manager.findOneBy(ChartEntryRow, { siteId, id });
}

export function listChartBacklogs(manager: EntityManager): Promise<ChartBacklog[]> {
  return manager.query(
    `SELECT site_id AS "siteId", feed_id AS "feedId", status, count(*)::int, min(queued_at) AS "oldestAt",
            (array_agg(detail ORDER BY detail IS NULL, next_attempt_at DESC))[1] AS detail
     FROM ingest_chart_entry WHERE status IN ('pending', 'failed') GROUP BY 1, 2, 3`,
  );
}
