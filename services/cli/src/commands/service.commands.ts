import type { Command } from 'commander';
import type { DemoFlags } from '../demo/demo.js';
import { createIntegerParser } from '../option-parsers.js';

export function registerServiceCommands(program: Command): void {
  program
    .command('serve')
    .description('run all services, or the named ones')
    .argument('[service...]', 'ingest, forecasting, optimizer, dispatcher, notifier, console')
    .action(async (names: string[]) => (await import('../service/serve.js')).serve(names));
  program
    .command('demo')
    .description('run all services on a synthetic hospital')
    .option('--once', 'exit when the evening decision has been sent')
    .option('--paper', "the paper's small daytime hospital in place of the campus")
    .option(
      '--days <count>',
      'how many days before today to play through the real services',
      createIntegerParser(0, 60),
    )
    .option('--time-limit <seconds>', 'for each plan', createIntegerParser(1, 900))
    .action(async (options: DemoFlags, command: Command) =>
      (await import('../demo/demo.js')).runDemo(options, command),
    );
}
