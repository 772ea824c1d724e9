import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { isInputError, getErrorMessage } from '#input';
import { registerAccessCommands } from './commands/access.commands.js';
import { registerAdviceCommands } from './commands/advice.commands.js';
import { registerBillCommands } from './commands/bill.commands.js';
import { registerEhrCommands } from './commands/ehr.commands.js';
import { registerEveningCommands } from './commands/evening.commands.js';
import { registerFeedCommands } from './commands/feed.commands.js';
import { registerForecastCommands } from './commands/forecast.commands.js';
import { registerMaintenanceCommands } from './commands/maintenance.commands.js';
import { registerMonthEndCommands } from './commands/month-end.commands.js';
import { registerPlanningCommands } from './commands/planning.commands.js';
import { registerServiceCommands } from './commands/service.commands.js';
import { registerSetupCommands } from './commands/setup.commands.js';
import { configureProxy } from './proxy.js';
import { clearStage } from './command-progress.js';

const EXIT_FAILURE = 1;
const EXIT_BAD_INPUT = 2;

function readPackageVersion(): string {
  const manifestUrl = new URL(import.meta.resolve('dragoman/package.json'));
  return (JSON.parse(readFileSync(manifestUrl, 'utf8')) as { version: string }).version;
}

/** Each command imports its work only when it runs, so that `plan` never pays for loading Nest. */
export function createProgram(): Command {
  const program = new Command('dragoman')
    .description('Staffs hospital interpreters')
    .version(readPackageVersion())
    .option('--json', 'print one JSON value on standard output')
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();

  registerServiceCommands(program);
  registerPlanningCommands(program);
  registerForecastCommands(program);
  registerAdviceCommands(program);
  registerFeedCommands(program);
  registerBillCommands(program);
  registerEhrCommands(program);
  registerSetupCommands(program);
  registerEveningCommands(program);
  registerMonthEndCommands(program);
  registerAccessCommands(program);
  registerMaintenanceCommands(program);
  return program;
}

/** Runs one command line, and sets the process's exit code if it fails. */
export async function runProgram(args: string[]): Promise<void> {
  try {
    configureProxy(process.env);
    await createProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    clearStage();
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? 0 : EXIT_BAD_INPUT;
      return;
    }
    console.error(process.env.DRAGOMAN_LOG_LEVEL === 'debug' ? error : `dragoman: ${getErrorMessage(error)}`);
    process.exitCode = isInputError(error) ? EXIT_BAD_INPUT : EXIT_FAILURE;
  }
}
