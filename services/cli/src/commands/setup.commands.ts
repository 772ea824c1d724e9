import { type Command, Option } from 'commander';
import type { DateRange } from '#time';
import { createColumnOption } from '../forecast/column-flag.js';
import { parseIsoDate } from '../option-parsers.js';
import type { RosterImportOptions } from '../setup/roster-actions.js';

type SiteFlags = { site: string };

const createSiteOption = () => new Option('--site <id>', 'the site').default('main');
const importRosterActions = () => import('../setup/roster-actions.js');
const importSettingsActions = () => import('../setup/settings-actions.js');

export function registerSetupCommands(program: Command): void {
  const roster = program.command('roster').description('load, list or export the interpreters');
  roster
    .command('import')
    .description(
      'load interpreters, or a schedule of dated shifts, from CSV or xlsx; a file with any wrong row changes nothing',
    )
    .argument('<file>')
    .addOption(createSiteOption())
    .option('--dry-run', 'show how the file is read and save nothing')
    .addOption(createColumnOption())
    .option('--sheet <name>', 'the sheet of a workbook to read')
    .option('--replace', 'make inactive everyone whom the file does not list')
    .addOption(new Option('--date-order <order>', 'how to read a date like 03/04/2026').choices(['mdy', 'dmy']))
    .action(async (file: string, options: RosterImportOptions, command: Command) =>
      (await importRosterActions()).importRoster(file, options, command),
    );
  roster
    .command('list')
    .description('list the interpreters')
    .addOption(createSiteOption())
    .action(async (options: SiteFlags, command: Command) =>
      (await import('../setup/roster-list-action.js')).listRoster(options, command),
    );
  roster
    .command('shifts')
    .description("list the staff's working hours on each date, after dated shifts and time off")
    .requiredOption('--from <date>', 'the first date', parseIsoDate)
    .requiredOption('--to <date>', 'the last date', parseIsoDate)
    .addOption(createSiteOption())
    .action(async (options: SiteFlags & DateRange, command: Command) =>
      (await import('../setup/shift-actions.js')).listShifts(options, command),
    );
  roster
    .command('export')
    .description('write the roster as CSV, or as xlsx if the name ends so')
    .argument('<file>')
    .addOption(createSiteOption())
    .action(async (file: string, options: SiteFlags, command: Command) =>
      (await importRosterActions()).exportRoster(file, options, command),
    );

  const settings = program.command('settings').description("show or change a site's settings, agencies and feeds");
  settings
    .command('show')
    .description('print them as JSON')
    .addOption(createSiteOption())
    .action(async (options: SiteFlags) => (await importSettingsActions()).showSettings(options));
  settings
    .command('import')
    .description('apply a JSON file of changes; a new id makes a new site')
    .argument('<file>')
    .option('--site <id>', "the site (default: the file's id, else main)")
    .action(async (file: string, options: Partial<SiteFlags>, command: Command) =>
      (await importSettingsActions()).importSettings(file, options, command),
    );
}
