import { Module } from '@nestjs/common';
import type { ServiceDefinition } from '#platform';
import { FactHandlers } from './counting/fact.handlers.js';
import { FactRetention } from './counting/fact-retention.js';
import { ForecastUpdater } from './forecast-updater.js';
import { ForecastPublisher } from './publishing/forecast-publisher.js';
import { ForecastScorer } from './publishing/forecast-scorer.js';
import { ForecastService } from './publishing/forecast-service.js';
import { RefreshHandler } from './publishing/refresh-handler.js';

export { type HistoryImport, importHistory } from '#forecasting-store';

@Module({
  controllers: [FactHandlers, RefreshHandler],
  providers: [FactRetention, ForecastPublisher, ForecastScorer, ForecastService, ForecastUpdater],
})
class ForecastingModule {}

export const service: ServiceDefinition = { module: ForecastingModule };
