import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { lockForecastState } from '#forecasting-store';
import { Clock, JobScheduler, Settings } from '#platform';
import { type Site, SiteRepository } from '#reference';
import { DAY_MS, HOUR_MS, toLocalDate } from '#time';

const PURGE_INTERVAL_MS = HOUR_MS;
const PURGE_BATCH_SIZE = 5000;

/** Deletes request and session facts after `DRAGOMAN_RETAIN_IDENTITY_DAYS`. Aggregate counts are kept. */
@Injectable()
export class FactRetention implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly sites: SiteRepository,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly jobs: JobScheduler,
  ) {}

  onModuleInit(): void {
    this.jobs.schedule('purge forecast facts', PURGE_INTERVAL_MS, async () => {
      const cutOff = new Date(this.clock.now().getTime() - this.settings.env.DRAGOMAN_RETAIN_IDENTITY_DAYS * DAY_MS);
      let hasMore = false;
      for (const site of await this.sites.list()) {
        const purged = await this.dataSource.transaction((manager) => this.purge(manager, site, cutOff));
        hasMore ||= purged === PURGE_BATCH_SIZE;
      }
      return hasMore && 'again';
    });
  }

  private async purge(manager: EntityManager, site: Site, cutOff: Date): Promise<number> {
    await lockForecastState(manager, site.id);
    const cutOffDate = toLocalDate(cutOff, site.timeZone);
    const [{ purged }] = await manager.query<{ purged: number }[]>(
      `WITH old AS (
         SELECT kind, id FROM forecast_fact
         WHERE site_id = $1 AND pending IS NULL AND received_at < $2
           AND NOT EXISTS (SELECT FROM jsonb_array_elements(counted) AS key WHERE (key->>'date')::date >= $3)
         LIMIT $4 FOR UPDATE SKIP LOCKED
       ), gone AS (
         DELETE FROM forecast_fact WHERE site_id = $1 AND (kind, id) IN (SELECT * FROM old) RETURNING counted
       ), sealing AS (
         UPDATE forecast_day SET sealed = true
         WHERE site_id = $1 AND date IN (SELECT (key->>'date')::date FROM gone, jsonb_array_elements(counted) AS key)
       )
       SELECT count(*)::integer AS purged FROM gone`,
      [site.id, cutOff, cutOffDate, PURGE_BATCH_SIZE],
    );
    await manager.query(
      `DELETE FROM forecast_published AS old WHERE site_id = $1 AND date < $2
         AND version < (SELECT max(version) FROM forecast_published WHERE site_id = $1 AND date = old.date)`,
      [site.id, cutOffDate],
    );
    return purged;
  }
}
