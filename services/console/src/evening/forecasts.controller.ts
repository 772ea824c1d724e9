import { Controller } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { findLatestForecast, listForecastScores } from '#tables/forecasting';
import { AuditedCommands } from '../access/audited.commands.js';
import { type RouteCall, Route } from '../http/route-decorator.js';

@Controller()
export class ForecastsController {
  constructor(
    private readonly dataSource: DataSource,
    private readonly commands: AuditedCommands,
  ) {}

  @Route('GET /sites/:siteId/forecasts/:date')
  async read({ params: { siteId, date } }: RouteCall<'GET /sites/:siteId/forecasts/:date'>) {
    const row = await findLatestForecast(this.dataSource.manager, siteId, date);
    return { forecast: row && { ...row.report, version: row.version, publishedAt: row.publishedAt } };
  }

  @Route('POST /sites/:siteId/forecasts/:date/refresh')
  refresh({ caller, params: { siteId, date } }: RouteCall<'POST /sites/:siteId/forecasts/:date/refresh'>) {
    return this.commands.send(caller, { siteId, subject: date }, 'forecast.refresh', { date });
  }

  @Route('GET /sites/:siteId/forecast-scores')
  async scores({ site, query }: RouteCall<'GET /sites/:siteId/forecast-scores'>) {
    const rows = await listForecastScores(this.dataSource.manager, site.id, query);
    return { items: rows.map(({ date, forecastVersion, score }) => ({ date, forecastVersion, ...score })) };
  }
}
