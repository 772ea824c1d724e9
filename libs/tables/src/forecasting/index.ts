import { BillRow } from './bill.entity.js';
import { ColumnChoiceRow } from './column-choice.entity.js';
import { ForecastCountRow } from './forecast-count.entity.js';
import { ForecastDayRow } from './forecast-day.entity.js';
import { ForecastFactRow } from './forecast-fact.entity.js';
import { ForecastScoreRow } from './forecast-score.entity.js';
import { ForecastStateRow } from './forecast-state.entity.js';
import { HistoryImportRow } from './history-import.entity.js';
import { LoggedSessionRow } from './logged-session.entity.js';
import { PublishedForecastRow } from './published-forecast.entity.js';

export type { BillFinding, FindingSettlement } from './bill.entity.js';
export type { CountKey, CountMeasure } from './forecast-count.entity.js';
export type { EpochInterval } from './forecast-day.entity.js';
export type { ImportCoverage } from './history-import.entity.js';
export {
  BillRow,
  ColumnChoiceRow,
  HistoryImportRow,
  LoggedSessionRow,
  ForecastCountRow,
  ForecastDayRow,
  ForecastFactRow,
  ForecastScoreRow,
  ForecastStateRow,
  PublishedForecastRow,
};
export * from './queries/index.js';

export const forecastingEntities = [
  BillRow,
  ColumnChoiceRow,
  HistoryImportRow,
  LoggedSessionRow,
  ForecastCountRow,
  ForecastDayRow,
  ForecastFactRow,
  ForecastScoreRow,
  ForecastStateRow,
  PublishedForecastRow,
];
