import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { lockForecastState } from '#forecasting-store';
import { getErrorMessage } from '#input';
import { JobScheduler, type NextRun, Clock } from '#platform';
import { type Site, SiteRepository } from '#reference';
import { ForecastStateRow } from '#tables/forecasting';
import { getNextWholeMinute } from '#time';
import { countPendingFacts, FACT_BATCH_SIZE } from './counting/fact-counter.js';
import { ForecastService } from './publishing/forecast-service.js';

const POLL_INTERVAL_MS = 1000;
/** A site whose events never pause is still updated this often. */
const MAX_UPDATE_DELAY_MS = 60_000;
/** The cooldown after an update, as a multiple of its duration, so that steady events cannot monopolize the process. */
const COOLDOWN_FACTOR = 4;

/** Counts pending facts, and updates a site's forecasts when its events pause. */
@Injectable()
export class ForecastUpdater implements OnModuleInit {
  /** The next update's time bounds by site id, in `performance.now()` milliseconds. Used only for throttling. */
  private readonly updateWindows = new Map<string, { earliest: number; latest: number }>();

  constructor(
    private readonly dataSource: DataSource,
    private readonly sites: SiteRepository,
    private readonly forecasts: ForecastService,
    private readonly jobs: JobScheduler,
    private readonly clock: Clock,
  ) {}

  onModuleInit(): void {
    const tables = ['forecast_fact', 'forecast_state', 'site'] as const;
    this.jobs.watch('update forecasts', { tables, intervalMs: POLL_INTERVAL_MS, isThrottled: true }, (signal) =>
      this.updateSites(signal),
    );
  }

  private async updateSites(signal: AbortSignal): Promise<NextRun> {
    // Forecasts go stale at each site's midnight.
    let nextRun: NextRun = getNextWholeMinute(this.clock.now());
    const states = new Map(
      (await this.dataSource.manager.find(ForecastStateRow)).map((state) => [state.siteId, state]),
    );
    const sitesWithPendingFacts = await this.dataSource.query<{ id: string }[]>(
      'SELECT id FROM site WHERE EXISTS (SELECT FROM forecast_fact WHERE site_id = site.id AND pending IS NOT NULL)',
    );
    const failures: string[] = [];
    let hasBacklog = false;
    for (const site of await this.sites.list()) {
      if (signal.aborted) return 'idle';
      try {
        const counted = sitesWithPendingFacts.some(({ id }) => id === site.id) ? await this.countFacts(site) : 0;
        hasBacklog ||= counted === FACT_BATCH_SIZE;
        if (!this.forecasts.isStale(site, states.get(site.id))) continue;
        nextRun = 'poll';
        await this.updateThrottled(site, counted === 0);
      } catch (error) {
        // One site's fault must not hold up the others.
        failures.push(`site ${site.id}: ${getErrorMessage(error)}`);
      }
    }
    if (failures.length > 0) throw new Error(failures.join('; '));
    return hasBacklog ? 'again' : nextRun;
  }

  private countFacts(site: Site): Promise<number> {
    return this.dataSource.transaction(async (manager) => {
      await lockForecastState(manager, site.id);
      return countPendingFacts(manager, site);
    });
  }

  private async updateThrottled(site: Site, isQuiet: boolean): Promise<void> {
    const start = performance.now();
    const updateWindow = this.updateWindows.get(site.id) ?? { earliest: start, latest: Infinity };
    updateWindow.latest = Math.min(updateWindow.latest, start + MAX_UPDATE_DELAY_MS);
    this.updateWindows.set(site.id, updateWindow);
    if (start < (isQuiet ? updateWindow.earliest : updateWindow.latest)) return;
    await this.dataSource.transaction((manager) => this.forecasts.update(manager, site));
    const end = performance.now();
    this.updateWindows.set(site.id, {
      earliest: end + Math.min(MAX_UPDATE_DELAY_MS, COOLDOWN_FACTOR * (end - start)),
      latest: Infinity,
    });
  }
}
