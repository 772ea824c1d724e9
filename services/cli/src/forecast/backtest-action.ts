import type { Command } from 'commander';
import { backtestForecaster, buildHistory } from '#forecast';
import { InputError } from '#input';
import { printResult } from '../output.js';
import { describeBacktest, printWarnings } from './forecast-printer.js';
import { type HistoryFlags, readHistoryFile } from './history-file.js';
import { showStage } from '../command-progress.js';

export interface BacktestFlags extends HistoryFlags {
  warmUp: number;
  horizon: number;
  from?: string;
  to?: string;
}

export async function runBacktest(path: string, flags: BacktestFlags, command: Command): Promise<void> {
  const { warmUp, horizon, from, to } = flags;
  const file = await readHistoryFile(path, flags);
  showStage('Scoring the forecasts');
  const history = buildHistory(file.sessions, file.timeZone);
  const scores = backtestForecaster(history.days, { warmUpDays: warmUp, horizonDays: horizon, from, to });
  if (!scores) {
    const observedDays = history.days.filter(({ arrivals }) => arrivals.observedHours.some((hours) => hours > 0));
    const dateRange =
      observedDays.length > 0 ? ` (${observedDays[0].date} to ${observedDays[observedDays.length - 1].date})` : '';
    const range = from || to ? ' within --from and --to' : '';
    throw new InputError(
      `${path}: no day to score${range}. Days with ED history: ${observedDays.length}${dateRange}; --warm-up takes the first ${warmUp}`,
    );
  }
  const warnings = [...file.warnings, ...history.warnings];
  printResult(command, { ...scores, warnings }, (result) => describeBacktest(result, flags.all === true));
  printWarnings(warnings);
}
