import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock, HostingContext, JobScheduler, Settings } from '#platform';
import { DAY_MS, HOUR_MS } from '#time';

const PURGE_EVERY_MS = 6 * HOUR_MS;
const PURGE_BATCH = 10_000;

/** Purges old inputs and drafts. Orders and their plans stay. */
@Injectable()
export class OptimizerRetention implements OnModuleInit {
  constructor(
    private readonly jobs: JobScheduler,
    private readonly hosting: HostingContext,
    private readonly settings: Settings,
    private readonly clock: Clock,
    private readonly dataSource: DataSource,
  ) {}

  onModuleInit(): void {
    if (this.hosting.serving) this.jobs.schedule('purge old planning inputs', PURGE_EVERY_MS, () => this.purge());
  }

  private async purge(): Promise<'again' | undefined> {
    const before = new Date(this.clock.now().getTime() - this.settings.env.DRAGOMAN_RETAIN_JOURNAL_DAYS * DAY_MS);
    const [, purged] = await this.dataSource.query<[unknown, number]>(
      `DELETE FROM planning_request WHERE id IN (
         SELECT id FROM planning_request
         WHERE changed_at < $1 AND coalesce(starts_at, changed_at) < $1 AND NOT (class = 'inpatient' AND status = 'active')
         LIMIT $2)`,
      [before, PURGE_BATCH],
    );
    if (purged === PURGE_BATCH) return 'again';
    await this.dataSource.query('DELETE FROM planning_forecast WHERE date < $1', [before]);
    await this.dataSource.query('DELETE FROM planning_absence WHERE date < $1', [before]);
    await this.dataSource.query(
      `DELETE FROM plan WHERE date < $1::timestamptz AND requested_at < $1 AND approved_at IS NULL AND NOT EXISTS (
         SELECT FROM evening WHERE (site_id, date, plan_id) = (plan.site_id, plan.date, plan.id))`,
      [before],
    );
  }
}
