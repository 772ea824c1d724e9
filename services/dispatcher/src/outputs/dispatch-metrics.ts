import { Injectable } from '@nestjs/common';
import type { Histogram } from 'prom-client';
import { DataSource } from 'typeorm';
import { Clock, Metrics } from '#platform';

@Injectable()
export class DispatchMetrics {
  private readonly roundDuration: Histogram;

  constructor(metrics: Metrics, dataSource: DataSource, clock: Clock) {
    this.roundDuration = metrics.getHistogram('dispatch_round_seconds', 'Time taken by one decision for one site');
    metrics.getGauge(
      'patients_waiting',
      'Patients who are due and have no interpreter',
      ['site', 'class'],
      async (gauge) => {
        const rows = await dataSource.query<{ site: string; class: string; count: number }[]>(
          `SELECT site_id AS site, class, count(*)::int FROM dispatch_visit
         WHERE status = 'waiting' AND due_at <= $1 GROUP BY site_id, class`,
          [clock.now()],
        );
        for (const { count, ...labels } of rows) gauge.set(labels, count);
      },
    );
    metrics.getGauge('sessions_unconfirmed', 'Sessions that ended without evidence', ['site'], async (gauge) => {
      const rows = await dataSource.query<{ site: string; count: number }[]>(
        `SELECT id AS site, (SELECT count(*)::int FROM dispatch_visit WHERE site_id = site.id AND status = 'unconfirmed')
         FROM site`,
      );
      for (const { site, count } of rows) gauge.set({ site }, count);
    });
  }

  measureRound<T>(round: () => Promise<T>): Promise<T> {
    const stop = this.roundDuration.startTimer();
    return round().finally(() => stop());
  }
}
