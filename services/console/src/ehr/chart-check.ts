import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock, Metrics } from '#platform';
import { type ChartBacklog, listChartBacklogs } from '#tables/ingest';
import { MINUTE_MS } from '#time';
import type { Condition } from '../watchdog/condition.js';

const MAX_PENDING_AGE_MS = 10 * MINUTE_MS;

/** The alerts and gauges of the write-back. */
@Injectable()
export class ChartCheck implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
  ) {}

  onModuleInit(): void {
    const registerGauge = (name: string, help: string, getValue: (backlog: ChartBacklog) => number) =>
      this.metrics.getGauge(name, help, ['site', 'feed', 'status'], async (values) => {
        for (const backlog of await listChartBacklogs(this.dataSource.manager))
          values.set({ site: backlog.siteId, feed: backlog.feedId, status: backlog.status }, getValue(backlog));
      });
    registerGauge('chart_entries', 'Outcomes that wait for the chart, or have failed', ({ count }) => count);
    registerGauge('chart_oldest_seconds', 'The age of the oldest of them', (backlog) => this.getAgeMs(backlog) / 1000);
  }

  async detectConditions(): Promise<Condition[]> {
    const alertingBacklogs = (await listChartBacklogs(this.dataSource.manager)).filter(
      (backlog) => backlog.status === 'failed' || this.getAgeMs(backlog) >= MAX_PENDING_AGE_MS,
    );
    return alertingBacklogs.map(({ siteId, feedId, status, count, detail }) => ({
      siteId,
      audience: 'it',
      ...(status === 'failed'
        ? {
            key: `chart-failed:${feedId}`,
            summary: `The feed ${feedId} could not write some outcomes to the chart`,
            detail: `Failed: ${count}. The latest cause: ${detail}. Send each again or dismiss it under Deliveries.`,
          }
        : {
            key: `chart-stalled:${feedId}`,
            summary: `Outcomes are not reaching the chart by the feed ${feedId}`,
            detail: `Waiting: ${count}. ${detail ?? 'The feed is off, or ingest is not running'}. They are sent once that is fixed.`,
          }),
    }));
  }

  private getAgeMs({ oldestAt }: ChartBacklog): number {
    return this.clock.now().getTime() - oldestAt.getTime();
  }
}
