import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Outbox } from '#events';
import { reconcileImports } from '#forecasting-store';
import { Clock, JobScheduler } from '#platform';
import { SiteRepository } from '#reference';
import { listImportsToReconcile } from '#tables/forecasting';
import { MINUTE_MS } from '#time';

/** Reconciles the imports that a migration created, and those whose visits were still open at import. */
@Injectable()
export class ImportReconciliationScheduler implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly sites: SiteRepository,
    private readonly clock: Clock,
    private readonly outbox: Outbox,
    private readonly jobs: JobScheduler,
  ) {}

  onModuleInit(): void {
    this.jobs.schedule('reconcile imports', MINUTE_MS, async () => {
      const context = { now: this.clock.now(), actor: 'Dragoman', outbox: this.outbox };
      const dueImports = await listImportsToReconcile(this.dataSource.manager, context.now);
      for (const [siteId, imports] of Map.groupBy(dueImports, (record) => record.siteId)) {
        const site = await this.sites.get(siteId);
        await this.dataSource.transaction((manager) => reconcileImports(manager, site, imports, context));
      }
    });
  }
}
