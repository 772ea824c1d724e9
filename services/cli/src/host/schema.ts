import type { Schema } from '#database';
import { migrations } from '#migrations';
import { referenceEntities } from '#reference';
import { consoleEntities } from '#tables/console';
import { dispatcherEntities } from '#tables/dispatcher';
import { forecastingEntities } from '#tables/forecasting';
import { ingestEntities } from '#tables/ingest';
import { notifierEntities } from '#tables/notifier';
import { optimizerEntities } from '#tables/optimizer';

export const schema: Schema = {
  migrations,
  entities: [
    ...referenceEntities,
    ...ingestEntities,
    ...forecastingEntities,
    ...optimizerEntities,
    ...dispatcherEntities,
    ...notifierEntities,
    ...consoleEntities,
  ],
};
