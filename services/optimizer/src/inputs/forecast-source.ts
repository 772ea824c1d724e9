import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { HeartbeatRepository } from '#database';
import { CommandBus, type EventData, EventProgress, EVENTS } from '#events';
import { HostingContext } from '#platform';
import type { Site } from '#reference';
import { canInterpret } from '#staffing';
import { createEveningWarning, type EveningWarning, PlanningForecast } from '#tables/optimizer';
import { withPolledAbort } from '../polled-abort.js';

type PublishedForecast = EventData<'forecast.updated'>;

export interface ChosenForecast extends Pick<PublishedForecast, 'forecast' | 'outpatientMinutesByBookedLength'> {
  version: number | null;
  warnings: EveningWarning[];
}

/** A forecaster that is starting up has this long to show a heartbeat. */
const HEARTBEAT_POLL_INTERVAL_MS = 1500;

export function getPriorForecast(site: Site, cause: string): ChosenForecast {
  return {
    version: null,
    forecast: site.settings.priors,
    outpatientMinutesByBookedLength: {},
    warnings: [createEveningWarning('no-forecast', `${cause}, so the plan uses the starting assumptions in Settings.`)],
  };
}

/** Returns the forecast with the arrival rates of `languages` only. */
export function filterForecastByLanguages(languages: string[], chosen: ChosenForecast): ChosenForecast {
  const filterRates = <Rate>(rates: Record<string, Rate> = {}) =>
    Object.fromEntries(Object.entries(rates).filter(([language]) => canInterpret({ languages }, language)));
  const { emergencyArrivalsPerHour, emergencyRateCv, sameDayBookingsPerHour } = chosen.forecast;
  const arrivals = {
    emergencyArrivalsPerHour: filterRates(emergencyArrivalsPerHour),
    emergencyRateCv: filterRates(emergencyRateCv),
    sameDayBookingsPerHour: filterRates(sameDayBookingsPerHour),
  };
  return { ...chosen, forecast: { ...chosen.forecast, ...arrivals } };
}

/** Provides a fresh forecast if one arrives in time, else the last one published, else the site's priors. */
@Injectable()
export class ForecastSource {
  constructor(
    private readonly dataSource: DataSource,
    private readonly hosting: HostingContext,
    private readonly heartbeats: HeartbeatRepository,
    private readonly commands: CommandBus,
    private readonly progress: EventProgress,
  ) {}

  async getForecast(site: Site, date: string, timeoutMs: number, signal: AbortSignal): Promise<ChosenForecast> {
    const watch = { signal, everyMs: HEARTBEAT_POLL_INTERVAL_MS, stopIf: () => this.isForecasterDead() };
    const fresh = await withPolledAbort(watch, (pollSignal) => this.refresh(site, date, timeoutMs, pollSignal));
    if (fresh) return toChosenForecast(fresh);

    const last = await this.dataSource.manager
      .createQueryBuilder(PlanningForecast, 'known')
      .where({ siteId: site.id })
      .orderBy('abs(known.date - CAST(:date AS date))')
      .setParameters({ date })
      .limit(1)
      .getOne();
    const cause = 'The forecasting service did not answer';
    if (!last) return getPriorForecast(site, cause);
    return toChosenForecast(
      last.forecast,
      createEveningWarning('no-forecast', `${cause}, so its last forecast for ${last.date} is used.`),
    );
  }

  private async refresh(
    site: Site,
    date: string,
    timeoutMs: number,
    signal: AbortSignal,
  ): Promise<PublishedForecast | null> {
    // On Kafka a command can overtake the requests that were published before it.
    await this.progress.waitUntilCaughtUp(['forecasting'], timeoutMs / 2, signal);
    const outcome = await this.commands.send(
      'forecast.refresh',
      site.id,
      { date },
      { timeoutMs: timeoutMs / 2, signal },
    );
    if (outcome.status !== 'done') return null;
    return EVENTS['forecast.updated'].data.safeParse(outcome.value).data ?? null;
  }

  /** A CLI command hosts its own forecaster, which has no heartbeat. */
  private async isForecasterDead(): Promise<boolean> {
    if (!this.hosting.serving) return false;
    return !(await this.heartbeats.list()).some(({ service, alive }) => service === 'forecasting' && alive);
  }
}

function toChosenForecast(published: PublishedForecast, ...warnings: EveningWarning[]): ChosenForecast {
  return {
    ...published,
    warnings: [...warnings, ...published.warnings.map((text) => createEveningWarning('forecast', text))],
  };
}
