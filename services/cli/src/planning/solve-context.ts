import { DAY_LIMITS, parseDayFile, type DayFile, type SolveContext } from '#planning';
import { ThreadRunner } from '#solver-pool';
import { readJsonFile } from '../user-file.js';
import type { DayFlags } from './planning-flags.js';
import { ProgressLine } from './progress-line.js';

export async function readDayFile(path: string): Promise<DayFile> {
  return parseDayFile(await readJsonFile(path, DAY_LIMITS.megabytes), path);
}

/** Gives a solve its threads, its deadline and a progress line. The time limit counts from the start of the process. */
export async function withSolveContext<Result>(
  { threads, timeLimit }: DayFlags,
  solve: (context: SolveContext) => Promise<Result>,
): Promise<Result> {
  const runner = new ThreadRunner(threads);
  const line = process.stderr.isTTY ? new ProgressLine(process.stderr) : undefined;
  const deadline = timeLimit === undefined ? undefined : Date.now() + 1000 * (timeLimit - process.uptime());
  try {
    return await solve({ runner, deadline, onProgress: line && ((progress) => line.show(progress)) });
  } finally {
    line?.clear();
    await runner.close();
  }
}
