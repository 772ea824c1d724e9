import { Injectable } from '@nestjs/common';
import { Between, type EntityManager, LessThan } from 'typeorm';
import { Outbox } from '#events';
import { type DayRecord, type Drift, DRIFT_WINDOW_DAYS, findDrift, scoreDay } from '#forecast';
import { getLanguageName } from '#languages';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { ForecastScoreRow, ForecastStateRow, PublishedForecastRow } from '#tables/forecasting';
import { addDays, toInstant } from '#time';
import type { SiteForecaster } from './site-forecaster.js';

const DRIFT_ADVICE =
  'If the change lasts, the forecast adapts within a few weeks. Until then, review the booked shifts on the Tomorrow page. If you did not expect the change, ask IT to check the feed and its language codes.';

function describeDrift({ language, days, expectedArrivals, actualArrivals }: Drift): string {
  const name = language === null ? 'All languages' : getLanguageName(language);
  return `${name}: ${actualArrivals} arrivals in ${days} days, where ${Math.round(expectedArrivals)} were forecast.`;
}

/** Scores past forecasts against actual arrivals, and raises an alert on drift. */
@Injectable()
export class ForecastScorer {
  constructor(
    private readonly outbox: Outbox,
    private readonly clock: Clock,
  ) {}

  /** `forecaster` must be trained only on days before `day`. It is used if no forecast was published in time. */
  async score(manager: EntityManager, site: Site, day: DayRecord, forecaster: SiteForecaster): Promise<void> {
    const { date } = day;
    const published = await manager.findOne(PublishedForecastRow, {
      where: { siteId: site.id, date, publishedAt: LessThan(toInstant(date, '00:00', site.timeZone)) },
      order: { version: 'DESC' },
    });
    const forecast = published?.report ?? forecaster.forecastArrivals(date);
    const score = scoreDay(forecast, day.arrivals);
    if (!score) return;
    const row = {
      siteId: site.id,
      date,
      forecastVersion: published?.version ?? null,
      fromPriors: forecast.fromPriors,
      score,
    };
    await manager.upsert(ForecastScoreRow, row, ['siteId', 'date']);
  }

  async checkDrift(manager: EntityManager, { siteId, drifting }: ForecastStateRow, today: string): Promise<void> {
    const recent = await manager.find(ForecastScoreRow, {
      where: { siteId, date: Between(addDays(today, -DRIFT_WINDOW_DAYS), today), fromPriors: false },
      order: { date: 'ASC' },
    });
    const drifts = findDrift(
      recent.map(({ score }) => score),
      drifting,
    );
    const isDrifting = drifts.length > 0;
    if (isDrifting === drifting) return;
    await manager.update(ForecastStateRow, { siteId }, { drifting: isDrifting });
    await this.outbox.publish(manager, 'alert.changed', siteId, {
      key: 'forecast-drift:arrivals',
      state: isDrifting ? 'firing' : 'resolved',
      audience: 'coordinator',
      summary: isDrifting ? 'ED arrivals keep missing the forecast' : 'ED arrivals match the forecast again',
      detail: isDrifting ? [...drifts.map(describeDrift), DRIFT_ADVICE].join('\n') : '',
      at: this.clock.now().toISOString(),
    });
  }
}
