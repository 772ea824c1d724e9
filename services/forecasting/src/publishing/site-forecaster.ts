import type { EntityManager } from 'typeorm';
import {
  type DayRecord,
  type DemandModel,
  fitDurationGroups,
  type Forecast,
  forecastDay,
  type ForecastSettings,
  type GroupFit,
  learnDay,
  MODEL_FORMAT,
  createDemandModel,
} from '#forecast';
import { DayReader } from '#forecasting-store';
import type { Site } from '#reference';
import { ForecastStateRow } from '#tables/forecasting';

const MIN_DATE = '0001-01-01';

export function getForecastSettings({ timeZone, settings }: Site): ForecastSettings {
  return { timeZone, priors: settings.priors };
}

/** A locked site's model, walking forward through its days. */
export class SiteForecaster {
  private model: DemandModel = createDemandModel();
  private learnedBefore = MIN_DATE;
  private lengths: GroupFit[] | null = null;

  private constructor(
    private readonly manager: EntityManager,
    private readonly site: Site,
    private readonly days: DayReader,
  ) {}

  /** Starts from the saved model, unless that has already seen `firstDate`. */
  static async open(manager: EntityManager, site: Site, today: string, firstDate: string): Promise<SiteForecaster> {
    const forecaster = new SiteForecaster(manager, site, new DayReader(manager, site, today));
    const { model, modelBefore } = await manager.findOneOrFail(ForecastStateRow, {
      where: { siteId: site.id },
      select: { siteId: true, model: true, modelBefore: true },
    });
    if (model?.format === MODEL_FORMAT && modelBefore !== null && modelBefore <= firstDate) {
      forecaster.model = model;
      forecaster.learnedBefore = modelBefore;
    }
    return forecaster;
  }

  /** Learns the days before a date. `preview` sees each while the model still knows only those before it. */
  async learnBefore(date: string, preview?: (day: DayRecord) => Promise<void>): Promise<void> {
    for await (const day of this.days.readDays(this.learnedBefore, date)) {
      await preview?.(day);
      learnDay(this.model, day);
      if (day.lengths.length > 0) this.lengths = null;
    }
    if (date > this.learnedBefore) this.learnedBefore = date;
  }

  /** Learns the days before a date, and saves the model so that no later update reads them again. */
  async saveCheckpoint(date: string): Promise<void> {
    if (date <= this.learnedBefore) return;
    await this.learnBefore(date);
    await this.manager.update(ForecastStateRow, { siteId: this.site.id }, { model: this.model, modelBefore: date });
  }

  /** From the days learned so far. */
  forecast(date: string): Forecast {
    this.lengths ??= fitDurationGroups(this.model.lengths);
    return forecastDay(this.model, date, getForecastSettings(this.site), this.lengths);
  }

  /** The same without fitting lengths, which scoring does not need. */
  forecastArrivals(date: string): Forecast {
    return forecastDay(this.model, date, getForecastSettings(this.site), []);
  }
}
