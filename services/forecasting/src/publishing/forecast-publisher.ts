import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { type EventEnvelope, Outbox } from '#events';
import { type Forecast, getMinutesByBookedLength } from '#forecast';
import { Clock, Metrics } from '#platform';
import { PublishedForecastRow } from '#tables/forecasting';
import { hasChanged } from './forecast-changes.js';

export type ForecastUpdate = EventEnvelope<'forecast.updated'>['data'];

/** Stores the versions of a locked site's forecasts and announces them. */
@Injectable()
export class ForecastPublisher {
  constructor(
    private readonly outbox: Outbox,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
  ) {}

  async publishIfChanged(
    isChanged: typeof hasChanged,
    manager: EntityManager,
    siteId: string,
    report: Forecast,
  ): Promise<void> {
    const current = await this.findLatestVersion(manager, siteId, report.date);
    if (current && !isChanged(current.report, report)) return;
    await this.emitUpdate(manager, siteId, await this.store(manager, siteId, report, current), report);
  }

  /** Announces the forecast even if it has not changed, and then under the version that it already has. */
  async publish(manager: EntityManager, siteId: string, report: Forecast): Promise<ForecastUpdate> {
    const current = await this.findLatestVersion(manager, siteId, report.date);
    const isSame = current !== null && !hasChanged(current.report, report);
    const version = isSame ? current.version : await this.store(manager, siteId, report, current);
    return this.emitUpdate(manager, siteId, version, report);
  }

  private findLatestVersion(
    manager: EntityManager,
    siteId: string,
    date: string,
  ): Promise<PublishedForecastRow | null> {
    return manager.findOne(PublishedForecastRow, { where: { siteId, date }, order: { version: 'DESC' } });
  }

  private async store(
    manager: EntityManager,
    siteId: string,
    report: Forecast,
    current: PublishedForecastRow | null,
  ): Promise<number> {
    const version = (current?.version ?? 0) + 1;
    const { date, fromPriors } = report;
    await manager.insert(PublishedForecastRow, {
      siteId,
      date,
      version,
      fromPriors,
      publishedAt: this.clock.now(),
      report,
    });
    this.metrics.getCounter('forecasts_published_total', 'New versions of a forecast', ['site']).inc({ site: siteId });
    return version;
  }

  private async emitUpdate(
    manager: EntityManager,
    siteId: string,
    version: number,
    report: Forecast,
  ): Promise<ForecastUpdate> {
    const { date, forecast, fromPriors, warnings } = report;
    const outpatientMinutesByBookedLength = getMinutesByBookedLength(report);
    const update = { date, version, forecast, outpatientMinutesByBookedLength, fromPriors, warnings };
    await this.outbox.publish(manager, 'forecast.updated', siteId, update);
    return update;
  }
}
