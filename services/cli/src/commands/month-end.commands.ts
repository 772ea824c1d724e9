import { type Command, InvalidArgumentError } from 'commander';
import { isMonth } from '#time';
import type { MonthFlags, TimesheetFlags } from '../month-end/month-end-actions.js';
import { parseIsoDate } from '../option-parsers.js';

const loadActions = () => import('../month-end/month-end-actions.js');

function parseMonth(text: string): string {
  if (isMonth(text)) return text;
  throw new InvalidArgumentError('Expected a month as YYYY-MM.');
}

export function registerMonthEndCommands(program: Command): void {
  const month = program.command('month').description('see what is open in a month, and close it');
  month
    .command('status')
    .description('list what is still open in a month')
    .option('--month <month>', 'as YYYY-MM (default: last month)', parseMonth)
    .option('--site <id>', 'the site', 'main')
    .action(async (flags: MonthFlags, command: Command) => (await loadActions()).runMonthStatus(flags, command));
  month
    .command('close')
    .description("fix a month's figures; a later correction becomes an adjustment in the next month")
    .requiredOption('--month <month>', 'as YYYY-MM', parseMonth)
    .option('--accept-open-items', 'close it although items are open')
    .option('--site <id>', 'the site', 'main')
    .action(async (flags: MonthFlags, command: Command) => (await loadActions()).runMonthClose(flags, command));

  program
    .command('chargeback')
    .description("list a month's minutes and dollars by cost center and facility")
    .option('--month <month>', 'as YYYY-MM (default: last month)', parseMonth)
    .option('--out <file>', 'also write it as CSV')
    .option('--site <id>', 'the site', 'main')
    .action(async (flags: MonthFlags, command: Command) => (await loadActions()).runChargeback(flags, command));

  program
    .command('timesheets')
    .description("list each employee's hours in a pay period")
    .requiredOption('--from <date>', 'the first day of the pay period', parseIsoDate)
    .requiredOption('--to <date>', 'its last day', parseIsoDate)
    .option('--out <file>', 'also write every shift as CSV, for payroll')
    .option('--site <id>', 'the site', 'main')
    .action(async (flags: TimesheetFlags, command: Command) => (await loadActions()).runTimesheets(flags, command));
}
