import type { Command } from 'commander';
import { evaluateDay } from '#planning';
import { printResult } from '../output.js';
import { describePlan } from './plan-describer.js';
import type { EvaluateFlags } from './planning-flags.js';
import { readDayFile, withSolveContext } from './solve-context.js';

export async function runEvaluateCommand(path: string, flags: EvaluateFlags, command: Command): Promise<void> {
  const dayFile = await readDayFile(path);
  const { hire = [], seed, validation, dispatch, schedules, effort } = flags;
  const options = { seed, validation, dispatch, schedules, effort };
  const result = await withSolveContext(flags, (context) => evaluateDay(dayFile, hire, options, context));
  printResult(command, result, () => describePlan(dayFile, result));
}
