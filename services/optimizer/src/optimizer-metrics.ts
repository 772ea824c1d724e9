import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Metrics } from '#platform';

@Injectable()
export class OptimizerMetrics implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly metrics: Metrics,
  ) {}

  onModuleInit(): void {
    const help = 'When each site last placed an evening order';
    this.metrics.getGauge('last_order_timestamp_seconds', help, ['site'], async (gauge) => {
      const rows = await this.dataSource.query<{ site: string; at: Date }[]>(
        'SELECT site_id AS site, max(ordered_at) AS at FROM evening WHERE ordered_at IS NOT NULL GROUP BY site_id',
      );
      for (const { site, at } of rows) gauge.set({ site }, at.getTime() / 1000);
    });
  }
}
