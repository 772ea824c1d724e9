import { isInputError } from '#input';
import {
  dispatch,
  evaluateDay,
  fallbackPlan,
  getHighsMemoryBytes,
  planDay,
  PLANNING_TASKS,
  runSensitivity,
} from '#planning';
import type { DayFile, SolveContext } from '#planning';
import { ThreadRunner } from './thread-runner.js';
import type { JobRequest, WorkerReply, TaskRequest, WorkRequest } from './worker-protocol.js';

let runner: ThreadRunner | undefined;

export async function handle(request: WorkRequest): Promise<WorkerReply> {
  try {
    if ('state' in request) return { value: dispatch(request.day, request.state), highsBytes: 0 };
    const value = await ('task' in request ? runTask(request) : runJob(request));
    return { value, highsBytes: getHighsMemoryBytes() };
  } catch (error) {
    if (!isInputError(error)) throw error;
    return { inputError: error.message, highsBytes: getHighsMemoryBytes() };
  }
}

function runTask({ task: name, input }: TaskRequest): unknown {
  const task = PLANNING_TASKS.find((candidate) => candidate.name === name);
  if (!task) throw new Error(`The task ${name} is not among PLANNING_TASKS`);
  return task.run(input as never);
}

async function runJob({ job, dayFile, hires = [], options, threads, progressPort }: JobRequest): Promise<unknown> {
  runner ??= new ThreadRunner(threads);
  const context: SolveContext = {
    runner,
    onProgress: progressPort && ((progress) => progressPort.postMessage(progress)),
  };
  const file = dayFile as DayFile;
  try {
    if (job === 'plan') return await planDay(file, options, context);
    if (job === 'fallback') return fallbackPlan(file, options);
    if (job === 'evaluate') return await evaluateDay(file, hires, options, context);
    return await runSensitivity(file, options, context);
  } catch (error) {
    // Tasks that the failed job left queued must not hold up the next one.
    await runner.close();
    runner = undefined;
    throw error;
  }
}
