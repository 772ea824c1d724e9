import { Option, type Command } from 'commander';
import type { DispatchMode, MipForm, PlanMethod } from '#planning';
import { parseCommaList, parsePositiveNumber, createIntegerParser } from '../option-parsers.js';
import type { EvaluateFlags, PlanFlags } from '../planning/planning-flags.js';

// Spelled out, because importing them would load the solver for every command.
const METHODS: PlanMethod[] = ['auto', 'saa', 'tabu', 'evp', 'mip'];
const DISPATCH_MODES: DispatchMode[] = ['hindsight', 'live', 'fast', 'plain'];
const MIP_FORMS: MipForm[] = ['clique', 'pairwise'];
const EFFORT_HELP = 'scale the work after which a large day settles for a bound (default: 1)';
const MAX_THREADS = 64;

function createDayCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument('<day.json>', 'a day file')
    .option('--seed <number>', 'seed of the sampled scenarios (default: 1)', createIntegerParser(0))
    .option('--validation <count>', "S': fresh scenarios that a team is costed on", createIntegerParser(1))
    .option('--time-limit <seconds>', 'answer with the best found by then', parsePositiveNumber)
    .option(
      '--threads <count>',
      'threads to solve in (default: the cores, 5 at most)',
      createIntegerParser(1, MAX_THREADS),
    );
}

function withSamplesAndPins(command: Command): Command {
  return command
    .option('--samples <count>', 'S: scenarios in each solve', createIntegerParser(1))
    .option(
      '--pin-in <ids>',
      'part-timers who must be hired, separated by commas; ID@08:30-12:00 pins a block',
      parseCommaList,
    )
    .option('--pin-out <ids>', 'part-timers who must not be hired', parseCommaList);
}

export function registerPlanningCommands(program: Command): void {
  withSamplesAndPins(createDayCommand(program, 'plan', 'decide whom to hire for a day; needs no database'))
    .addOption(new Option('--method <name>', 'how to decide').choices(METHODS).default('auto'))
    .option('--replications <count>', 'M: solves on independent samples', createIntegerParser(1))
    .option('--effort <factor>', EFFORT_HELP, parsePositiveNumber)
    .option('--schedules', "add each scenario's schedule")
    .option('--explain', 'give a reason for each hire (default: unless the day lists its scenarios)')
    .option('--no-explain', 'give no reasons')
    .addOption(
      new Option('--tabu-moves <name>', 'moves of --method tabu (default: improved)').choices(['improved', 'paper']),
    )
    .option('--tabu-iterations <count>', 'iterations of the tabu search', createIntegerParser(1))
    .option('--tabu-neighbours <count>', 'neighbours tried in each iteration', createIntegerParser(1))
    .option('--tabu-scenarios <count>', 'scenarios that a neighbour is scored on', createIntegerParser(1))
    .option('--tabu-start <count>', 'scenarios in the solve that starts or restarts the search', createIntegerParser(1))
    .addOption(
      new Option('--mip-form <name>', 'overlap rows of the time-indexed model (default: clique)').choices(MIP_FORMS),
    )
    .option('--export-lp <file>', 'write the time-indexed model as an LP file, and solve nothing')
    .action(async (path: string, flags: PlanFlags, command: Command) => {
      const { runPlanCommand } = await import('../planning/plan-command.js');
      await runPlanCommand(path, flags, command);
    });

  createDayCommand(program, 'evaluate', 'cost a given team for a day; needs no database')
    .option(
      '--hire <ids>',
      'the part-timers hired, separated by commas; ID@08:30-12:00 for a block (default: nobody)',
      parseCommaList,
    )
    .addOption(
      new Option('--dispatch <name>', 'how sessions are assigned').choices(DISPATCH_MODES).default('hindsight'),
    )
    .option('--effort <factor>', EFFORT_HELP, parsePositiveNumber)
    .option('--schedules', "add each scenario's schedule")
    .action(async (path: string, flags: EvaluateFlags, command: Command) => {
      const { runEvaluateCommand } = await import('../planning/evaluate-command.js');
      await runEvaluateCommand(path, flags, command);
    });

  withSamplesAndPins(
    createDayCommand(program, 'sensitivity', 'show how hires and costs move with five rates; needs no database'),
  )
    .addOption(
      new Option('--dispatch <name>', 'how sessions are assigned').choices(['hindsight', 'live']).default('hindsight'),
    )
    .option('--html <file>', 'also write a report with charts')
    .action(async (path: string, _flags: unknown, command: Command) => {
      const { runSensitivityCommand } = await import('../sensitivity/sensitivity-command.js');
      await runSensitivityCommand(path, command.opts(), command);
    });
}
