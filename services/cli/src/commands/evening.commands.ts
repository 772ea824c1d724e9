import { type Command, InvalidArgumentError } from 'commander';
import type { EveningFlags } from '../evening/evening-action.js';
import type { ExportFlags } from '../evening/export-day-action.js';
import { parseIsoDate, createIntegerParser } from '../option-parsers.js';

function parsePlanDate(text: string): string {
  if (/^(19|2\d)/.test(parseIsoDate(text))) return text;
  throw new InvalidArgumentError('Expected a year from 1900 to 2999.');
}

export function registerEveningCommands(program: Command): void {
  program
    .command('evening')
    .description("plan a date's shifts now and send the order; a date is never ordered twice")
    .option('--date <date>', 'the day to staff (default: the next open day)', parsePlanDate)
    .option('--site <id>', 'the site', 'main')
    .option('--amend', 'plan a date that is already ordered again, and send the difference')
    .action(async (flags: EveningFlags, command: Command) => {
      const { runEveningCommand } = await import('../evening/evening-action.js');
      await runEveningCommand(flags, command);
    });

  program
    .command('export-day')
    .description('write the inputs of a stored plan as a day file, which `plan` reproduces')
    .requiredOption('--date <date>', 'the day that was planned', parsePlanDate)
    .option('--site <id>', 'the site', 'main')
    .option(
      '--revision <number>',
      'which plan of the date (default: the ordered one, else the newest)',
      createIntegerParser(1, 1e6),
    )
    .option('--out <file>', 'where to write it (default: standard output)')
    .action(async (flags: ExportFlags, command: Command) => {
      const { runExportDay } = await import('../evening/export-day-action.js');
      await runExportDay(flags, command);
    });
}
