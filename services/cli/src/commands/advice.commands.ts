import { type Command, InvalidArgumentError } from 'commander';
import type { AdviseFlags } from '../advice/advise-action.js';
import { createColumnOption } from '../forecast/column-flag.js';
import { parsePositiveNumber, createIntegerParser } from '../option-parsers.js';
import { createHistoryCommand } from './forecast.commands.js';

function parseHourlyDollars(text: string): number {
  const amount = parsePositiveNumber(text.replace(/^\$/, ''));
  if (amount <= 1000) return amount;
  throw new InvalidArgumentError('Expected the dollars for one hour, such as 38.');
}

export function registerAdviceCommands(program: Command): void {
  createHistoryCommand(
    program,
    'advise',
    'replay a log of past sessions, and say what would be saved and whom to employ',
  )
    .requiredOption('--roster <file>', 'the present interpreters, as CSV or xlsx')
    .addOption(createColumnOption('--roster-column', 'roster: '))
    .option('--staff-per-hour <dollars>', 'what an hour of a new employee costs, benefits included', parseHourlyDollars)
    .option('--settings <file>', 'prices, hours, places and agencies, as "settings import" takes them')
    .option('--html <file>', 'also write the report as one page')
    .option('--effort <factor>', 'scales how many days are replayed and positions tried', parsePositiveNumber, 1)
    .option('--seed <number>', 'the same seed gives the same advice', createIntegerParser(0), 1)
    .action(async (path: string, flags: AdviseFlags, command: Command) =>
      (await import('../advice/advise-action.js')).runAdvise(path, flags, command),
    );
}
