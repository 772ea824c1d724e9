import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { lockForecastState } from '#forecasting-store';
import { Clock } from '#platform';
import type { Site } from '#reference';
import { ForecastStateRow } from '#tables/forecasting';
import { addDays, toLocalDate } from '#time';
import { countPendingFacts, FACT_BATCH_SIZE } from '../counting/fact-counter.js';
import { hasChanged, hasChangedSignificantly } from './forecast-changes.js';
import { ForecastPublisher, type ForecastUpdate } from './forecast-publisher.js';
import { ForecastScorer } from './forecast-scorer.js';
import { getForecastSettings, SiteForecaster } from './site-forecaster.js';

const DAYS_AHEAD = 7;
/** These days are read again at each update, so that a late correction to them needs no rebuild. */
const UNSETTLED_DAYS = 35;

@Injectable()
export class ForecastService {
  constructor(
    private readonly publisher: ForecastPublisher,
    private readonly scorer: ForecastScorer,
    private readonly clock: Clock,
  ) {}

  /** True when the counts, the date or the site's settings have changed since the last update. */
  isStale(site: Site, state: ForecastStateRow | undefined): boolean {
    if (!state) return true;
    const today = this.getLocalToday(site);
    const hasNewCounts = state.changedFrom !== null && state.changedFrom < addDays(today, DAYS_AHEAD);
    return hasNewCounts || state.updatedOn !== today || state.setting !== JSON.stringify(getForecastSettings(site));
  }

  /** Scores the days that have ended or changed, and publishes today and the coming week. */
  async update(manager: EntityManager, site: Site): Promise<void> {
    await lockForecastState(manager, site.id);
    const state = await manager.findOneByOrFail(ForecastStateRow, { siteId: site.id });
    if (!this.isStale(site, state)) return;
    const today = this.getLocalToday(site);
    const settledBefore = addDays(today, -UNSETTLED_DAYS);
    const forecaster = await SiteForecaster.open(manager, site, today, settledBefore);
    await forecaster.saveCheckpoint(settledBefore);

    const [scoreFrom] = [state.updatedOn ?? settledBefore, state.changedFrom ?? today].sort();
    await forecaster.learnBefore(today, async (day) => {
      if (day.date >= scoreFrom) await this.scorer.score(manager, site, day, forecaster);
    });
    if (scoreFrom < today) await this.scorer.checkDrift(manager, state, today);

    const setting = JSON.stringify(getForecastSettings(site));
    const isChanged = setting === state.setting ? hasChangedSignificantly : hasChanged;
    for (let ahead = 0; ahead <= DAYS_AHEAD; ahead++) {
      const date = addDays(today, ahead);
      await forecaster.learnBefore(date);
      await this.publisher.publishIfChanged(isChanged, manager, site.id, forecaster.forecast(date));
    }
    await manager.update(ForecastStateRow, { siteId: site.id }, { changedFrom: null, updatedOn: today, setting });
  }

  /** Publishes the forecast of any date from everything known of the days before it. */
  async refresh(manager: EntityManager, site: Site, date: string): Promise<ForecastUpdate> {
    await lockForecastState(manager, site.id);
    let counted = FACT_BATCH_SIZE;
    while (counted === FACT_BATCH_SIZE) counted = await countPendingFacts(manager, site);
    const forecaster = await SiteForecaster.open(manager, site, this.getLocalToday(site), date);
    await forecaster.learnBefore(date);
    return this.publisher.publish(manager, site.id, forecaster.forecast(date));
  }

  private getLocalToday(site: Site): string {
    return toLocalDate(this.clock.now(), site.timeZone);
  }
}
