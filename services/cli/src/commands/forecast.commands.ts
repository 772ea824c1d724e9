import { type Command, Option } from 'commander';
import type { BacktestFlags } from '../forecast/backtest-action.js';
import { createColumnOption } from '../forecast/column-flag.js';
import type { ForecastFlags } from '../forecast/forecast-action.js';
import type { ImportRecordFlags } from '../forecast/import-actions.js';
import { parseIsoDate, parseTimeZone, createIntegerParser } from '../option-parsers.js';

export function createHistoryCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<history>', 'CSV or xlsx with a row for each session: start, language, class, minutes')
    .addOption(
      new Option('--timezone <zone>', "the site's IANA time zone (default: this machine's)")
        .env('DRAGOMAN_TIMEZONE')
        .argParser((text) => text && parseTimeZone(text)),
    )
    .addOption(new Option('--date-order <order>', 'how to read a date like 03/04/2026').choices(['mdy', 'dmy']))
    .addOption(createColumnOption())
    .option('--sheet <name>', 'the sheet of a workbook to read')
    .option('--skip-bad-rows', 'leave out rows that cannot be read, instead of stopping');
}

function registerImportRecordCommands(program: Command): void {
  const loadActions = () => import('../forecast/import-actions.js');
  const imports = program.command('imports').description('list or remove imported logs');
  imports
    .command('list')
    .description('list imported logs, with the demand that each covers')
    .option('--site <id>', 'the site (default: main)')
    .action(async (flags: ImportRecordFlags, command: Command) => (await loadActions()).printImports(flags, command));
  imports
    .command('remove')
    .description('remove an imported log from reports, forecasts and evidence')
    .argument('<id>', 'from `imports list`')
    .option('--site <id>', 'the site (default: main)')
    .action(async (id: string, flags: ImportRecordFlags, command: Command) =>
      (await loadActions()).removeImportById(id, flags, command),
    );
}

export function registerForecastCommands(program: Command): void {
  registerImportRecordCommands(program);

  createHistoryCommand(program, 'forecast', 'forecast ED arrivals and session lengths from a history file')
    .option('--date <date>', 'the day to forecast (default: the day after the last row)', parseIsoDate)
    .option('--all', 'list every language, not only the busiest')
    .action(async (path: string, flags: ForecastFlags, command: Command) => {
      const { runForecast } = await import('../forecast/forecast-action.js');
      await runForecast(path, flags, command);
    });

  createHistoryCommand(
    program,
    'backtest',
    'score the forecaster on a history file, beside a flat rate and a 28-day mean',
  )
    .option('--warm-up <days>', 'days to learn from before the first forecast', createIntegerParser(1), 28)
    .option('--horizon <days>', 'how many days ahead each forecast is made', createIntegerParser(1, 366), 1)
    .option('--from <date>', 'the first day to score', parseIsoDate)
    .option('--to <date>', 'the last day to score', parseIsoDate)
    .option('--all', 'list every language, not only the busiest')
    .action(async (path: string, flags: BacktestFlags, command: Command) => {
      const { runBacktest } = await import('../forecast/backtest-action.js');
      await runBacktest(path, flags, command);
    });
}
