import { type Command, InvalidArgumentError, Option } from 'commander';
import type { ImportFlags } from '../feeds/import-action.js';
import type { InspectFlags } from '../feeds/inspect-action.js';
import type { JournalFilter } from '../feeds/journal-query.js';
import { createColumnOption } from '../forecast/column-flag.js';
import { registerPatientCommands } from './patient.commands.js';
import { parseIsoDate, parseTimeZone, createIntegerParser } from '../option-parsers.js';

const importJournalActions = () => import('../feeds/journal-actions.js');
const parseJournalId = createIntegerParser(1);

function parseInstant(text: string): Date {
  const [, day] = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:?\d\d)$/.exec(text) ?? [];
  if (day && !Number.isNaN(Date.parse(text)) && parseIsoDate(day)) return new Date(text);
  throw new InvalidArgumentError('It must be a date and time with an offset, as 2027-01-11T09:40:00-06:00.');
}

function withJournalFilter(command: Command): Command {
  return command
    .option('--site <id>', 'one site (default: all)')
    .option('--feed <id>', 'one feed')
    .addOption(new Option('--status <status>', 'one outcome').choices(['applied', 'ignored', 'rejected']))
    .option('--warned', 'only messages with a warning, such as ignored ones that could have changed a need')
    .option('--type <type>', 'a message type, as ADT, ADT^A04 or Appointment')
    .option('--control-id <id>', 'the value of MSH-10')
    .option('--from <date>', "received on or after this day, in the site's zone", parseIsoDate)
    .option('--to <date>', 'received on or before this day', parseIsoDate);
}

export function registerFeedCommands(program: Command): void {
  program
    .command('inspect')
    .description('show how an HL7 or FHIR file is read; nothing is stored')
    .argument('<file>')
    .option(
      '--timezone <zone>',
      "for times with no offset (default: DRAGOMAN_TIMEZONE, else this machine's)",
      parseTimeZone,
    )
    .option('--settings <file>', "a JSON file with a feed's reading settings")
    .option('--requests', 'show the requests that the whole file leaves, in place of each message')
    .option('--now <instant>', 'with --requests: the present, as 2027-01-11T09:40:00-06:00', parseInstant)
    .action(async (file: string, flags: InspectFlags, command: Command) =>
      (await import('../feeds/inspect-action.js')).inspectFile(file, flags, command),
    );

  program
    .command('import')
    .description('load HL7 files, FHIR files or session history; a file can be loaded twice without harm')
    .argument('<files...>')
    .option('--site <id>', "the site (default: the one whose feed takes a message's sender, else main)")
    .option('--feed <id>', 'read by the settings of this feed')
    .addOption(
      new Option('--date-order <order>', 'history: how to read a date like 03/04/2026').choices(['mdy', 'dmy']),
    )
    .addOption(createColumnOption('--column', 'history: '))
    .option('--vendor <name>', "history: the file is this phone or video vendor's call log")
    .option('--dry-run', 'history: show how the file is read and save nothing')
    .option('--sheet <name>', 'history: the sheet of a workbook to read')
    .option('--skip-bad-rows', 'history: leave out rows that cannot be read, instead of stopping')
    .action(async (files: string[], flags: ImportFlags, command: Command) =>
      (await import('../feeds/import-action.js')).importFiles(files, flags, command),
    );

  registerPatientCommands(program);

  const journal = program.command('journal').description('list, show or reprocess received messages');
  withJournalFilter(journal.command('list').description('list messages in the order received'))
    .option('--limit <count>', 'only this many of the latest', createIntegerParser(1))
    .action(async (flags: JournalFilter & { limit?: number }, command: Command) =>
      (await importJournalActions()).listJournal(flags, command),
    );
  journal
    .command('show')
    .description('show one message, with its reason and warnings')
    .argument('<id>', 'from `journal list`', parseJournalId)
    .option('--raw', 'also print the message itself, which holds patient data; this is audited')
    .action(async (id: number, flags: { raw?: boolean }, command: Command) =>
      (await importJournalActions()).showEntry(id, flags, command),
    );
  withJournalFilter(journal.command('reprocess').description("read messages again by today's feed settings"))
    .argument('[ids...]', 'default: all that were rejected or ignored', (text, ids: number[] = []) => [
      ...ids,
      parseJournalId(text),
    ])
    .action(async (ids: number[], filter: JournalFilter, command: Command) =>
      (await importJournalActions()).reprocessJournal(ids, filter, command),
    );
}
