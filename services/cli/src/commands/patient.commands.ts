import type { Command } from 'commander';
import type { AccessRecordFlags } from '../feeds/access-record-action.js';
import { createIntegerParser, parseIsoDate } from '../option-parsers.js';

const importPatientActions = () => import('../feeds/patient-actions.js');

export function registerPatientCommands(program: Command): void {
  program
    .command('access-record')
    .description("print one patient's sessions, waivers and gaps; the record number is read from standard input")
    .option('--site <id>', 'the site', 'main')
    .option('--from <date>', 'the first date (default: the first encounter)', parseIsoDate)
    .option('--to <date>', 'the last date (default: today)', parseIsoDate)
    .action(async (flags: AccessRecordFlags, command: Command) =>
      (await import('../feeds/access-record-action.js')).printAccessRecord(flags, command),
    );
  const patients = program.command('patients').description("list or undo merges, and repair patients' records");
  patients
    .command('merges')
    .description('list the merges that feeds have asked for, newest first')
    .option('--site <id>', 'one site (default: all)')
    .option('--limit <count>', 'only this many of the latest', createIntegerParser(1), 50)
    .action(async (flags: { site?: string; limit: number }, command: Command) =>
      (await importPatientActions()).listMerges(flags, command),
    );
  patients
    .command('unmerge')
    .description('undo a merge: each patient gets what was sent under their own numbers')
    .argument('<id>', 'from `patients merges`')
    .action(async (id: string, _: object, command: Command) => (await importPatientActions()).undoMerge(id, command));
  patients
    .command('repair')
    .description('separate patients whom version 1.0.0 joined by a shared number; `serve` does this once by itself')
    .option('--site <id>', 'one site (default: all)')
    .action(async (flags: { site?: string }, command: Command) =>
      (await importPatientActions()).repairPatients(flags, command),
    );
}
