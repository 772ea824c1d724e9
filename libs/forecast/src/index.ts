export { type DayRecord, type SessionClass, UNKNOWN_LANGUAGE, wholeMinutes } from './day-record.js';
export { type DemandModel, fitHistory, learnDay, MODEL_FORMAT, newDemandModel } from './demand-model.js';
export type { ExpectedCount, Forecast } from './forecast-report.js';
export { forecastDay, type ForecastSetting, isPlannable, minutesByBookedLength } from './forecaster.js';
export { findGaps } from './history/gap-finder.js';
export { type History, historyOf, type PastSession } from './history/history-days.js';
export { HISTORY_COLUMNS } from './history/history-columns.js';
export { classOfUnit, type SessionMode } from './history/log-words.js';
export {
  type HistoryFileOptions,
  MOST_HISTORY_MEGABYTES,
  readSessions,
  type SessionLog,
} from './history/history.reader.js';
export { fitGroups, type GroupFit } from './lengths/length-model.js';
export { hourLengths, localHourOf } from './local-hours.js';
export { DEFAULT_PRIORS, type Priors } from './priors.js';
export { type Backtest, backtest, type MethodScore } from './scoring/backtest.js';
export { type DayScore, scoreDay } from './scoring/day-score.js';
export { type Drift, DRIFT_WINDOW_DAYS, findDrift } from './scoring/drift.js';
export { type SyntheticDemand, syntheticSessions } from './history/synthetic-history.js';
