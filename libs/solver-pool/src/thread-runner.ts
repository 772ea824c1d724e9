import { availableParallelism } from 'node:os';
import { inlineRunner, type Task, type TaskRunner } from '#planning';
import { WorkerSet } from './worker-set.js';

/** A plan has about this many tasks at once, and each thread costs memory. */
const MAX_DEFAULT_THREADS = 5;

export function getDefaultThreadCount(): number {
  return Math.min(MAX_DEFAULT_THREADS, availableParallelism());
}

/** Runs a plan's tasks in worker threads, or in the caller's own when `threads` is 1. */
export class ThreadRunner implements TaskRunner {
  private readonly workers: WorkerSet;

  constructor(readonly threads = getDefaultThreadCount()) {
    this.workers = new WorkerSet(threads);
  }

  run<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
    if (this.threads === 1) return inlineRunner.run(task, input);
    return this.workers.run({ task: task.name, input }) as Promise<Output>;
  }

  close(): Promise<void> {
    return this.workers.close();
  }
}
