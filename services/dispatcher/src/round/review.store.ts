import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Clock } from '#platform';
import { DispatchReview } from '#tables/dispatcher';

/** SQL digest of a `site` row's settings and roster, which change without an event. */
export const REFERENCE_DIGEST_SQL = `md5(concat(time_zone, settings, (
  SELECT string_agg(document::text, '' ORDER BY id) FROM interpreter WHERE site_id = site.id
)))`;

/** Tracks which sites need a round, so that idle sites are not loaded. */
@Injectable()
export class ReviewStore {
  constructor(private readonly clock: Clock) {}

  async trigger(manager: EntityManager, siteId: string, correlationId: string): Promise<void> {
    await manager.query('INSERT INTO dispatch_trigger (site_id, correlation_id) VALUES ($1, $2)', [
      siteId,
      correlationId,
    ]);
  }

  async triggerAllSites(manager: EntityManager): Promise<void> {
    await manager.query(
      'INSERT INTO dispatch_trigger (site_id, correlation_id) SELECT id, gen_random_uuid() FROM site',
    );
  }

  async findDueSiteIds(manager: EntityManager, includeScheduled: boolean): Promise<string[]> {
    const rows = await manager.query<{ id: string }[]>(
      `SELECT id FROM site LEFT JOIN dispatch_review ON site_id = id
       WHERE ($2 AND due_at <= $1) OR EXISTS (SELECT FROM dispatch_trigger WHERE dispatch_trigger.site_id = site.id)
       ORDER BY id`,
      [this.clock.now(), includeScheduled],
    );
    return rows.map(({ id }) => id);
  }

  /** Clears a site's triggers. `cause` is the correlation id of the newest, and null if there was none. */
  async consumeTriggers(
    manager: EntityManager,
    siteId: string,
  ): Promise<{ cause: string | null; requestIds: string[] }> {
    const [row] = await manager.query<{ cause: string | null; requestIds: string[] }[]>(
      `WITH taken AS (DELETE FROM dispatch_trigger WHERE site_id = $1 RETURNING id, correlation_id, request_id)
       SELECT (SELECT correlation_id FROM taken ORDER BY id DESC LIMIT 1) AS cause,
              ARRAY(SELECT DISTINCT request_id FROM taken WHERE request_id IS NOT NULL) AS "requestIds"`,
      [siteId],
    );
    return row;
  }

  find(manager: EntityManager, siteId: string): Promise<DispatchReview | null> {
    return manager.findOneBy(DispatchReview, { siteId });
  }

  async scheduleNextRound(manager: EntityManager, siteId: string, dueAt: Date, failing: boolean): Promise<void> {
    await manager.query(
      `INSERT INTO dispatch_review (site_id, due_at, failing) VALUES ($1, $2, $3)
       ON CONFLICT (site_id) DO UPDATE SET due_at = $2, failing = $3`,
      [siteId, dueAt, failing],
    );
  }

  /** Triggers each site that is new, or whose settings or roster changed. Returns true if any was triggered. */
  async detectReferenceChanges(manager: EntityManager): Promise<boolean> {
    const triggered = await manager.query<unknown[]>(
      `WITH now AS (
         SELECT id, ${REFERENCE_DIGEST_SQL} AS digest FROM site
       ), changed AS (
         INSERT INTO dispatch_review (site_id, due_at, reference_digest)
         SELECT id, $1, digest FROM now LEFT JOIN dispatch_review ON site_id = id
         WHERE reference_digest IS DISTINCT FROM digest ORDER BY id
         ON CONFLICT (site_id) DO UPDATE SET reference_digest = excluded.reference_digest
         RETURNING site_id
       )
       INSERT INTO dispatch_trigger (site_id, correlation_id) SELECT site_id, gen_random_uuid() FROM changed RETURNING id`,
      [this.clock.now()],
    );
    return triggered.length > 0;
  }
}
