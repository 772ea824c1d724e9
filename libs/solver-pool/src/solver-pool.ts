import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import type {
  DayFile,
  DispatchDay,
  DispatchDecision,
  DispatchState,
  EvaluateOptions,
  EvaluateResult,
  PlanOptions,
  PlanResult,
  Progress,
  SensitivityOptions,
  SensitivityResult,
} from '#planning';
import { DAY_MS } from '#time';
import { getDefaultThreadCount } from './thread-runner.js';
import type { JobRequest } from './worker-protocol.js';
import { WorkerSet } from './worker-set.js';

export interface SolverPoolOptions {
  /** How many threads each job may keep busy. */
  threads?: number;
  /** Workers are replaced once HiGHS holds more memory than this in one of them. */
  maxHighsBytes?: number;
}

export interface JobControl {
  onProgress?: (progress: Progress) => void;
  /** Ends the job's threads at once, and rejects it with the signal's reason. */
  signal?: AbortSignal;
}

/** Enough that a long sweep or two never keeps a plan waiting. */
const MAX_CONCURRENT_JOBS = 4;

/** Plans in worker threads. Nothing is solved on the caller's event loop. */
export class SolverPool {
  private readonly threads: number;
  private readonly workers: WorkerSet;
  /** A dedicated worker for dispatch, so that it never waits for a plan. It stays alive between calls. */
  private readonly dispatcher = new WorkerSet(1, undefined, DAY_MS);

  constructor({ threads = getDefaultThreadCount(), maxHighsBytes }: SolverPoolOptions = {}) {
    this.threads = threads;
    this.workers = new WorkerSet(MAX_CONCURRENT_JOBS, maxHighsBytes);
  }

  /** How often workers have been replaced for their memory. */
  get replacementCount(): number {
    return this.workers.replacementCount;
  }

  plan(dayFile: DayFile, options: PlanOptions = {}, control: JobControl = {}): Promise<PlanResult> {
    return this.run({ job: 'plan', dayFile, options }, control);
  }

  planFallback(
    dayFile: DayFile,
    options: Pick<PlanOptions, 'seed'> = {},
    control: JobControl = {},
  ): Promise<PlanResult> {
    return this.run({ job: 'fallback', dayFile, options }, control);
  }

  evaluate(
    dayFile: DayFile,
    hires: readonly string[],
    options: EvaluateOptions = {},
    control: JobControl = {},
  ): Promise<EvaluateResult> {
    return this.run({ job: 'evaluate', dayFile, hires, options }, control);
  }

  runSensitivity(
    dayFile: DayFile,
    options: SensitivityOptions = {},
    control: JobControl = {},
  ): Promise<SensitivityResult> {
    return this.run({ job: 'sensitivity', dayFile, options }, control);
  }

  async dispatch(day: DispatchDay, state: DispatchState): Promise<DispatchDecision> {
    return (await this.dispatcher.run({ day, state })) as DispatchDecision;
  }

  /** Ends every thread. Jobs in progress are rejected, and so are later ones. */
  async close(): Promise<void> {
    await Promise.all([this.workers.close(), this.dispatcher.close()]);
  }

  private async run<Result>(job: Omit<JobRequest, 'threads'>, { onProgress, signal }: JobControl): Promise<Result> {
    const request = { ...job, threads: this.threads };
    if (!onProgress) return (await this.workers.run(request, signal)) as Result;
    const { port1: listener, port2: progressPort } = new MessageChannel();
    listener.on('message', onProgress);
    try {
      const result = (await this.workers.run({ ...request, progressPort }, signal)) as Result;
      // The result arrives on another port, possibly before the last progress messages.
      for (let last = receiveMessageOnPort(listener); last; last = receiveMessageOnPort(listener)) {
        onProgress(last.message as Progress);
      }
      return result;
    } finally {
      listener.close();
    }
  }
}
