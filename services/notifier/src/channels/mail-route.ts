import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { HEARTBEAT_INTERVAL_MS } from '#database';
import { HostingContext, JobScheduler, Settings } from '#platform';
import { readMailRoute } from '#tables/notifier';

export const MISSING_SMTP_URL_MESSAGE =
  'this installation sends mail by SMTP, but SMTP_URL is not set for this process. ' +
  'Set it or, to write mail to files from now on, run: dragoman mail use-files';

export async function routeMailToFiles(manager: EntityManager): Promise<void> {
  await manager.query('UPDATE mail_route SET by_smtp = false');
}

/**
 * Records that the installation uses SMTP. An email written to a file counts as sent, so a process without `SMTP_URL`
 * must then not write one.
 */
@Injectable()
export class MailRoute implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly hosting: HostingContext,
    private readonly settings: Settings,
    private readonly jobs: JobScheduler,
  ) {}

  async onModuleInit(): Promise<void> {
    if (!this.hosting.serving || !this.settings.env.SMTP_URL) return;
    await this.refreshRoute();
    this.jobs.scheduleUnguarded('renew the mail route', HEARTBEAT_INTERVAL_MS, () => this.refreshRoute());
  }

  async canWriteFiles(): Promise<boolean> {
    return !(await readMailRoute(this.dataSource.manager)).bySmtp;
  }

  /** Returns true if this process has no `SMTP_URL` and a running server has one. */
  async isServedByAnotherProcess(): Promise<boolean> {
    return !this.settings.env.SMTP_URL && (await readMailRoute(this.dataSource.manager)).isServed;
  }

  private async refreshRoute(): Promise<void> {
    await this.dataSource.query(
      `INSERT INTO mail_route (by_smtp, served_at) VALUES (true, now())
       ON CONFLICT (only_row) DO UPDATE SET by_smtp = true, served_at = now()`,
    );
  }
}
