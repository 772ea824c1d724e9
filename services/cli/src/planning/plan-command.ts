import { writeFile } from 'node:fs/promises';
import type { Command } from 'commander';
import { exportDayLp, planDay, type PlanOptions } from '#planning';
import { printResult } from '../output.js';
import { toFileError } from '../user-file.js';
import { describePlan } from './plan-describer.js';
import type { PlanFlags } from './planning-flags.js';
import { readDayFile, withSolveContext } from './solve-context.js';

export async function runPlanCommand(path: string, flags: PlanFlags, command: Command): Promise<void> {
  const dayFile = await readDayFile(path);
  const options = toPlanOptions(flags);
  const file = flags.exportLp;
  if (file === undefined) {
    const plan = await withSolveContext(flags, (context) => planDay(dayFile, options, context));
    return printResult(command, plan, () => describePlan(dayFile, plan));
  }
  const text = await exportDayLp(dayFile, options);
  await writeFile(file, text).catch((error: unknown) => {
    throw toFileError(file, error);
  });
  printResult(command, { file }, () => `Wrote the time-indexed model to ${file}`);
}

function toPlanOptions(flags: PlanFlags): PlanOptions {
  const { method, seed, samples, replications, validation, pinIn, pinOut, schedules, explain, mipForm, effort } = flags;
  const tabu = {
    moves: flags.tabuMoves,
    iterations: flags.tabuIterations,
    neighbours: flags.tabuNeighbours,
    scenarios: flags.tabuScenarios,
    startScenarios: flags.tabuStart,
  };
  return { method, seed, samples, replications, validation, pinIn, pinOut, schedules, explain, mipForm, effort, tabu };
}
