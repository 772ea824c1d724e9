import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Metrics } from '#platform';

@Injectable()
export class NotifierMetrics implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly metrics: Metrics,
  ) {}

  onModuleInit(): void {
    this.registerSiteGauge('deliveries_pending', 'Messages that wait to be sent', `delivery WHERE status = 'pending'`);
    this.registerSiteGauge('alerts_firing', 'Alerts that have not recovered', `alert WHERE state = 'firing'`);
  }

  private registerSiteGauge(name: string, help: string, fromClause: string): void {
    this.metrics.getGauge(name, help, ['site'], async (gauge) => {
      const counts = await this.dataSource.query<{ site: string; count: number }[]>(
        `SELECT id AS site, (SELECT count(*)::int FROM ${fromClause} AND site_id = site.id) FROM site`,
      );
      for (const { site, count } of counts) gauge.set({ site }, count);
    });
  }
}
