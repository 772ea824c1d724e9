import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock, HostingContext, JobScheduler, Settings } from '#platform';
import { DAY_MS, HOUR_MS } from '#time';

const PURGE_INTERVAL_MS = HOUR_MS;
const PURGE_BATCH_SIZE = 5000;

/** Purges the delivery log, its mail files and past alerts. */
@Injectable()
export class NotifierRetention implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly settings: Settings,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    this.jobs.schedule('purge old messages', PURGE_INTERVAL_MS, () => this.purge());
    this.jobs.schedule('close alerts of past orders', PURGE_INTERVAL_MS, () => this.resolveExpiredOrderAlerts());
  }

  private async purge(): Promise<'again' | undefined> {
    const cutoff = new Date(this.clock.now().getTime() - this.settings.env.DRAGOMAN_RETAIN_JOURNAL_DAYS * DAY_MS);
    const [purged] = await this.dataSource.query<[{ file: string | null }[], number]>(
      'DELETE FROM delivery WHERE id IN (SELECT id FROM delivery WHERE expires_at < $1 LIMIT $2) RETURNING file',
      [cutoff, PURGE_BATCH_SIZE],
    );
    // A restored row may name a file of another data directory.
    const mailDirectory = join(this.settings.dataDir, 'mail');
    for (const { file } of purged) if (file && dirname(file) === mailDirectory) await rm(file, { force: true });
    if (purged.length === PURGE_BATCH_SIZE) return 'again';
    for (const table of ['briefing', 'heartbeat_call'])
      await this.dataSource.query(`DELETE FROM ${table} WHERE date < $1::timestamptz - interval '2 days'`, [cutoff]);
    await this.dataSource.query(
      `DELETE FROM alert WHERE state <> 'firing' AND coalesce(resolved_at, started_at) < $1`,
      [cutoff],
    );
  }

  /** Resolves the alerts of expired undelivered orders without a notification, since no delivery can resolve them. */
  private async resolveExpiredOrderAlerts(): Promise<void> {
    await this.dataSource.query(
      `UPDATE alert SET state = 'resolved', expired = true, resolved_at = $1
       WHERE state = 'firing' AND $1 > (
         SELECT max(expires_at) FROM delivery
         WHERE site_id = alert.site_id AND status = 'failed' AND recipient_kind = 'agency'
           AND alert.key = 'undelivered:' || reference)`,
      [this.clock.now()],
    );
  }
}
