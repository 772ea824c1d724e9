import type { Command } from 'commander';
import { DEFAULT_PRIORS, fitHistory, forecastDay, buildHistory } from '#forecast';
import { InputError } from '#input';
import { addDays } from '#time';
import { printResult } from '../output.js';
import { describeColumns } from './column-flag.js';
import { describeForecast, printWarnings } from './forecast-printer.js';
import { type HistoryFlags, readHistoryFile } from './history-file.js';

export interface ForecastFlags extends HistoryFlags {
  date?: string;
}

export async function runForecast(path: string, flags: ForecastFlags, command: Command): Promise<void> {
  const { sessions, columns, warnings: fileWarnings, timeZone } = await readHistoryFile(path, flags);
  const dates = [...new Set(sessions.map((session) => session.date))].sort();
  const date = flags.date ?? addDays(dates[dates.length - 1], 1);
  const earlier = sessions.filter((session) => session.date < date);
  if (earlier.length === 0) {
    throw new InputError(`${path}: no session is before ${date}; the first is on ${dates[0]}. Pass a later --date`);
  }
  const history = buildHistory(earlier, timeZone);
  const forecast = forecastDay(fitHistory(history.days), date, { timeZone, priors: DEFAULT_PRIORS });
  const warnings = [...fileWarnings, ...history.warnings, ...forecast.warnings];
  printResult(
    command,
    { ...forecast, columns, warnings },
    (result) => `${describeColumns(columns)}\n\n${describeForecast(result, flags.all === true)}`,
  );
  printWarnings(warnings);
}
