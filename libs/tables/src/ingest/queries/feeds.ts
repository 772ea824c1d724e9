import { type EntityManager, MoreThan } from 'typeorm';
import { FeedListenerRow, FeedStatusRow } from '../feed-status.entity.js';
import { FhirCursorRow } from '../fhir-cursor.entity.js';

/** The journal's reason for a message whose site is not known. */
export const UNROUTED_REASON = 'No feed takes messages from this sender';

interface FeedKey {
  siteId: string;
  id: string;
}

export interface FeedTraffic {
  messages: number;
  errors: number;
  meanLatencyMs: number | null;
  longestLatencyMs: number | null;
}

const MESSAGE_COUNT_SQL = 'applied + ignored + rejected + repeated + failed';
const TRAFFIC_COLUMNS_SQL = `coalesce(sum(${MESSAGE_COUNT_SQL}), 0)::int AS messages,
  coalesce(sum(rejected + failed), 0)::int AS errors`;

/** A listener that was last renewed before `renewedAfter` belongs to a dead process, and is omitted. */
export async function readFeedStates(manager: EntityManager, siteId: string, renewedAfter: Date) {
  const statuses = await manager.findBy(FeedStatusRow, { siteId });
  const listeners = await manager.findBy(FeedListenerRow, { siteId, renewedAt: MoreThan(renewedAfter) });
  const cursors = await manager.findBy(FhirCursorRow, { siteId });
  return { statuses, listeners, cursors };
}

/** Lists the senders of the messages received after `since` that are still rejected for want of a feed. */
export async function listUnroutedSenders(manager: EntityManager, siteId: string, since: Date): Promise<string[]> {
  const rows = await manager.query<{ sender: string }[]>(
    `SELECT DISTINCT sender FROM ingest_journal
     WHERE site_id = $1 AND status = 'rejected' AND reason = $2 AND received_at > $3 ORDER BY sender`,
    [siteId, UNROUTED_REASON, since],
  );
  return rows.map(({ sender }) => sender);
}

/** Sums the minutes that start in the interval (`from`, `to`]. */
export async function sumFeedTraffic(
  manager: EntityManager,
  feed: FeedKey,
  from: Date,
  to: Date,
): Promise<FeedTraffic> {
  const [traffic] = await manager.query<FeedTraffic[]>(
    `SELECT ${TRAFFIC_COLUMNS_SQL}, sum(latency_ms) / nullif(sum(${MESSAGE_COUNT_SQL}), 0) AS "meanLatencyMs",
            max(longest_latency_ms) AS "longestLatencyMs"
     FROM ingest_feed_minute WHERE site_id = $1 AND feed_id = $2 AND minute > $3 AND minute <= $4`,
    [feed.siteId, feed.id, from, to],
  );
  return traffic;
}

/** Returns one row for each of the 24 hours up to `now`, oldest first. */
export function listHourlyFeedTraffic(
  manager: EntityManager,
  feed: FeedKey,
  now: Date,
): Promise<{ from: Date; messages: number; errors: number }[]> {
  return manager.query(
    `SELECT start AS "from", counts.*
     FROM generate_series(date_trunc('hour', $3::timestamptz) - interval '23 hours', $3, '1 hour') AS start,
       LATERAL (SELECT ${TRAFFIC_COLUMNS_SQL} FROM ingest_feed_minute
                WHERE site_id = $1 AND feed_id = $2 AND minute >= start AND minute < start + interval '1 hour') counts
     ORDER BY start`,
    [feed.siteId, feed.id, now],
  );
}

/**
 * Counts the minutes with a message in each of `intervals`, up to `maxCount`. An interval that starts before the feed's
 * first message is omitted.
 */
export async function countActiveFeedMinutes(
  manager: EntityManager,
  feed: FeedKey,
  intervals: { from: Date; to: Date }[],
  maxCount: number,
): Promise<number[]> {
  const rows = await manager.query<{ count: number }[]>(
    `SELECT (SELECT count(*)::int FROM (
               SELECT FROM ingest_feed_minute
               WHERE site_id = $1 AND feed_id = $2 AND minute > start AND minute <= finish LIMIT $5) active)
     FROM unnest($3::timestamptz[], $4::timestamptz[]) AS intervals (start, finish)
     WHERE start >= (SELECT min(minute) FROM ingest_feed_minute WHERE site_id = $1 AND feed_id = $2)`,
    [feed.siteId, feed.id, intervals.map(({ from }) => from), intervals.map(({ to }) => to), maxCount],
  );
  return rows.map(({ count }) => count);
}
