import type { MessagePort } from 'node:worker_threads';
import type { DispatchDay, DispatchState } from '#planning';

/** One step of a plan, from `PLANNING_TASKS`. */
export interface TaskRequest {
  task: string;
  input: unknown;
}

/** A whole plan, evaluation or sweep, which may start threads of its own for its tasks. */
export interface JobRequest {
  job: 'plan' | 'fallback' | 'evaluate' | 'sensitivity';
  dayFile: unknown;
  hires?: readonly string[];
  options: object;
  threads: number;
  progressPort?: MessagePort;
}

/** One decision of the live policy. */
export interface DispatchRequest {
  day: DispatchDay;
  state: DispatchState;
}

export type WorkRequest = TaskRequest | JobRequest | DispatchRequest;

/** An error travels as a value, because a clone of an `InputError` would lose its name. */
export type WorkerReply = ({ value: unknown } | { inputError: string }) & { highsBytes: number };
