import { type Command, Option } from 'commander';
import type { ReconcileFlags } from '../bills/reconcile-action.js';
import { createColumnOption } from '../forecast/column-flag.js';

export function registerBillCommands(program: Command): void {
  program
    .command('reconcile')
    .description("check a vendor's or agency's bill against the contract and the records")
    .argument('<bill>', 'CSV or Excel, with a row for each call or booking')
    .addOption(new Option('--vendor <id>', 'the phone or video vendor that sent it').conflicts('agency'))
    .option('--agency <id>', 'the agency that sent it')
    .option('--site <id>', 'the site (default: main)')
    .option('--disputes <file>', 'write the disputes to this CSV file, to send back')
    .option('--dry-run', 'check the bill and save nothing')
    .addOption(new Option('--date-order <order>', 'how to read a date like 03/04/2026').choices(['mdy', 'dmy']))
    .addOption(createColumnOption())
    .option('--sheet <name>', 'the one sheet of a workbook to read')
    .action(async (path: string, flags: ReconcileFlags, command: Command) => {
      const { runReconcile } = await import('../bills/reconcile-action.js');
      await runReconcile(path, flags, command);
    });
}
