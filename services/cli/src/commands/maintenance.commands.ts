import type { Command } from 'commander';
import type { RestoreOptions } from '../maintenance/backup-actions.js';

const importBackupActions = () => import('../maintenance/backup-actions.js');

export function registerMaintenanceCommands(program: Command): void {
  program
    .command('doctor')
    .description('check the database, keys, Kafka, mail, FHIR and the roster, and say what to fix')
    .action(async (_options: object, command: Command) => (await import('../doctor/doctor.js')).runDoctor(command));
  program
    .command('keys')
    .description('manage the keys that encrypt stored messages')
    .command('rotate')
    .description('encrypt the journal again under new keys; the services may keep running')
    .action(async (_options: object, command: Command) =>
      (await import('../maintenance/key-actions.js')).rotateKeys(command),
    );
  program
    .command('clock')
    .description('resolve a clock jump, which suspends purges and ordering')
    .command('confirm')
    .description("say that this machine's date and time are right, as after a long stop")
    .action(async (_options: object, command: Command) =>
      (await import('../maintenance/clock-confirmation.js')).confirmClock(command),
    );
  program
    .command('mail')
    .description('choose how mail leaves')
    .command('use-files')
    .description('let an installation that has sent by SMTP write mail to files again')
    .action(async (_options: object, command: Command) =>
      (await import('../maintenance/mail-route-change.js')).switchMailToFiles(command),
    );
  program
    .command('backup')
    .description('write the whole database to a file and verify it; the services may keep running')
    .argument('<file>')
    .action(async (file: string, _options: object, command: Command) =>
      (await importBackupActions()).createBackup(file, command),
    );
  program
    .command('verify')
    .description('check that a backup is whole and that its key opens it; needs no database')
    .argument('<file>')
    .option('--key <file>', "the backup's key file (default: FILE.key)")
    .action(async (file: string, options: RestoreOptions, command: Command) =>
      (await importBackupActions()).verifyBackupFile(file, options, command),
    );
  program
    .command('restore')
    .description('load a backup into the embedded database or the one in DATABASE_URL')
    .argument('<file>')
    .option('--key <file>', "the backup's key file (default: FILE.key)")
    .option('--replace', 'overwrite a database that is already set up')
    .action(async (file: string, options: RestoreOptions, command: Command) =>
      (await importBackupActions()).restoreBackupFile(file, options, command),
    );
}
