import type { EntityManager } from 'typeorm';

/** The journal's reason for a message that was acknowledged, and then failed when it was applied. */
export const APPLY_FAILURE_REASON = 'It was acknowledged, but could not be applied';

/** IT is alerted to a backlog that is older than this. */
export const MAX_APPLY_LAG_MS = 60_000;

export interface SiteBacklog {
  siteId: string;
  messageCount: number;
  oldestAt: Date;
  lastId: number;
}

/** Lists the sites that have messages which are acknowledged and not yet applied. */
export function listBacklogs(manager: EntityManager): Promise<SiteBacklog[]> {
  return manager.query(
    `SELECT site_id AS "siteId", sum(message_count)::int AS "messageCount", min(received_at) AS "oldestAt",
            max(id)::float8 AS "lastId"
     FROM ingest_backlog GROUP BY site_id ORDER BY site_id`,
  );
}

/** Counts the messages received after `since` that are still rejected with `APPLY_FAILURE_REASON`. */
export async function countApplyFailures(manager: EntityManager, siteId: string, since: Date): Promise<number> {
  const [{ count }] = await manager.query<{ count: number }[]>(
    `SELECT count(*)::int FROM ingest_journal
     WHERE site_id = $1 AND status = 'rejected' AND reason = $2 AND received_at > $3`,
    [siteId, APPLY_FAILURE_REASON, since],
  );
  return count;
}
