import { setMaxListeners } from 'node:events';
import { getErrorMessage } from '#input';
import { type Clock, SystemClock } from './clock.js';
import type { Log } from './log.js';
import type { TableChanges, WatchedTable } from './table-changes.js';

export interface JobHandle {
  /** Runs the job now, or straight after the run in progress. */
  wake(): void;
}

/** Return `'again'` to run again without delay. `signal` aborts at shutdown. */
export type JobFunction = (signal: AbortSignal) => Promise<unknown>;

/**
 * When a watching job runs next, unless a table changes first: `'again'` at once, `'poll'` after `intervalMs`, or at a
 * time of the clock. A time that had passed when the run began means blocked work, and counts as `'poll'`.
 */
export type NextRun = 'again' | 'poll' | 'idle' | Date;
export type WatchFunction = (signal: AbortSignal) => Promise<NextRun>;

export interface WatchOptions {
  tables: readonly WatchedTable[];
  /** The poll interval after `'poll'` or an error, and while change notifications are unavailable. */
  intervalMs: number;
  /** Defers the run after a change to the end of the current interval, so that a burst of changes costs one run. */
  isThrottled?: boolean;
  /** See `scheduleUnguarded`. */
  isUnguarded?: boolean;
}

export interface JobSchedulerOptions {
  /** Caps every job's `intervalMs`, for tests. */
  maxIntervalMs?: number;
  isClockTrusted?: () => boolean;
  clock?: Clock;
  changes?: TableChanges;
}

const MAX_RETRY_DELAY_MS = 30_000;
const MIN_RETRY_DELAY_MS = 250;
const SUSPENDED_POLL_INTERVAL_MS = 1000;
/** An idle job still runs this often, in case a notification was lost. */
const SAFETY_POLL_INTERVAL_MS = 120_000;

/**
 * Runs a service's jobs. A job never overlaps itself, is retried after an error, and finishes before shutdown. Intervals
 * and notifications only decide when a job checks: what is due must follow from the clock and the database.
 */
export class JobScheduler {
  private readonly stopController = new AbortController();
  private readonly pendingLoops: (() => Promise<void>)[] = [];
  private readonly runningLoops: Promise<void>[] = [];
  private readonly clock: Clock;
  private started = false;

  constructor(
    private readonly log: Log,
    private readonly options: JobSchedulerOptions = {},
  ) {
    this.clock = options.clock ?? new SystemClock();
    setMaxListeners(0, this.stopController.signal);
  }

  /**
   * Schedules a periodic job. It is suspended while the clock is untrusted, so that a wrong date purges, expires and
   * orders nothing.
   */
  schedule(name: string, intervalMs: number, work: JobFunction): JobHandle {
    return this.watch(name, { tables: [], intervalMs }, toPollingFunction(work));
  }

  /** Schedules a job that also runs while the clock is untrusted. `work` must be harmless under a wrong date. */
  scheduleUnguarded(name: string, intervalMs: number, work: JobFunction): JobHandle {
    return this.watch(name, { tables: [], intervalMs, isUnguarded: true }, toPollingFunction(work));
  }

  /** Schedules a job that runs at start, after a change to `options.tables`, and at the time that it returns. */
  watch(name: string, options: WatchOptions, work: WatchFunction): JobHandle {
    const { signal } = this.stopController;
    const { maxIntervalMs = Infinity, isClockTrusted = () => true, changes } = this.options;
    const intervalMs = Math.min(options.intervalMs, maxIntervalMs);
    const getNowMs = () => this.clock.now().getTime();
    const timer = new WakeableTimer();
    let [lastRunAt, dueAt, hasChanges] = [0, Infinity, false];

    const wake = () => timer.wake();
    signal.addEventListener('abort', wake);
    changes?.subscribe(options.tables, options.isThrottled ? () => (hasChanges = true) : wake, signal);
    // Moving a simulated clock to the due time, or by `intervalMs` or more, wakes the job.
    this.clock.onMove(
      () => (getNowMs() >= dueAt || Math.abs(getNowMs() - lastRunAt) >= options.intervalMs) && wake(),
      signal,
    );

    /** Reads the clock every interval, without a query, since it may run faster than real time or step either way. */
    const waitUntilDue = async () => {
      const safetyPollAt = performance.now() + SAFETY_POLL_INTERVAL_MS;
      const waitsOnlyForWake = dueAt === Infinity && !options.isThrottled && changes?.isConnected;
      if (waitsOnlyForWake) return timer.sleep(SAFETY_POLL_INTERVAL_MS);
      do await timer.sleep(Math.min(intervalMs, dueAt - getNowMs()));
      while (
        !timer.isWoken &&
        !hasChanges &&
        changes?.isConnected &&
        lastRunAt <= getNowMs() &&
        getNowMs() < dueAt &&
        performance.now() < safetyPollAt
      );
    };
    const runLoop = async () => {
      let lastFailure: string | null = null;
      while (!signal.aborted) {
        timer.isWoken = false;
        [lastRunAt, dueAt, hasChanges] = [getNowMs(), Infinity, false];
        if (!options.isUnguarded && !isClockTrusted()) {
          await timer.sleep(Math.min(intervalMs, SUSPENDED_POLL_INTERVAL_MS));
          continue;
        }
        try {
          const nextRun = await work(signal);
          if (lastFailure !== null) this.log.info('job recovered', { job: name });
          lastFailure = null;
          if (nextRun instanceof Date && nextRun.getTime() > lastRunAt) dueAt = nextRun.getTime();
          if (nextRun === 'idle' || dueAt < Infinity) await waitUntilDue();
          else await timer.sleep(nextRun === 'again' ? 0 : intervalMs);
        } catch (error) {
          // A repeated error is logged only once.
          if (getErrorMessage(error) !== lastFailure && !signal.aborted)
            this.log.error('job failed', { job: name, error });
          lastFailure = getErrorMessage(error);
          await timer.sleep(Math.min(Math.max(intervalMs, MIN_RETRY_DELAY_MS), MAX_RETRY_DELAY_MS));
        }
      }
    };
    if (this.started) this.runningLoops.push(runLoop());
    else this.pendingLoops.push(runLoop);
    return { wake };
  }

  start(): void {
    this.started = true;
    this.runningLoops.push(...this.pendingLoops.splice(0).map((loop) => loop()));
  }

  async stop(): Promise<void> {
    this.stopController.abort();
    await Promise.all(this.runningLoops);
  }
}

function toPollingFunction(work: JobFunction): WatchFunction {
  return async (signal) => ((await work(signal)) === 'again' ? 'again' : 'poll');
}

/** Cheaper than an `AbortController` per sleep, whose abort builds two errors with stack traces. */
class WakeableTimer {
  /** While true, `sleep` resolves at once. */
  isWoken = false;
  private endSleep = () => {};

  wake(): void {
    this.isWoken = true;
    this.endSleep();
  }

  sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      if (this.isWoken) return void setImmediate(resolve);
      const timeout = setTimeout(resolve, Math.max(0, milliseconds));
      this.endSleep = () => (clearTimeout(timeout), resolve());
    });
  }
}
