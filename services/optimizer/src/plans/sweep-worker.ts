import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { withAdvisoryLock } from '#database';
import { getErrorMessage } from '#input';
import { HostingContext, type JobHandle, JobScheduler } from '#platform';
import { SolverPool } from '#solver-pool';
import { Plan, PlanSweep } from '#tables/optimizer';
import { withPolledAbort } from '../polled-abort.js';

const POLL_INTERVAL_MS = 2000;
const CANCELLATION_POLL_INTERVAL_MS = 500;
const TIME_LIMIT_SECONDS = 180;

/** Runs queued sensitivity sweeps. A queued plan aborts the sweep, which restarts afterwards. */
@Injectable()
export class SweepWorker implements OnModuleInit {
  private job?: JobHandle;

  constructor(
    private readonly dataSource: DataSource,
    private readonly jobs: JobScheduler,
    private readonly hosting: HostingContext,
    private readonly pool: SolverPool,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    this.job = this.jobs.watch(
      'run sweeps',
      { tables: ['plan_sweep'], intervalMs: POLL_INTERVAL_MS },
      async (signal) => {
        if (!(await this.dataSource.manager.existsBy(PlanSweep, { status: 'queued' }))) return 'idle';
        return (await withAdvisoryLock(this.dataSource, 'sweeps', () => this.runNext(signal))) ?? 'poll';
      },
    );
  }

  wake(): void {
    this.job?.wake();
  }

  private async runNext(shutdown: AbortSignal): Promise<'again' | undefined> {
    const { manager } = this.dataSource;
    const isPlanWaiting = () => manager.existsBy(Plan, { status: 'queued' });
    const sweep = await manager.findOne(PlanSweep, { where: { status: 'queued' }, order: { requestedAt: 'ASC' } });
    if (!sweep || (await isPlanWaiting())) return;
    const { dayFile, options } = await manager.findOneByOrFail(Plan, { id: sweep.planId });
    if (!dayFile) throw new Error(`Cannot run the sweep of plan ${sweep.planId}: dayFile is null`);
    // The sweeps show how the best team would change, so nobody is pinned.
    const interpreters = dayFile.interpreters.map((interpreter) =>
      interpreter.employment === 'part-time'
        ? { ...interpreter, pin: undefined, ...('block' in interpreter && { block: undefined }) }
        : interpreter,
    );

    const watch = { signal: shutdown, everyMs: CANCELLATION_POLL_INTERVAL_MS, stopIf: isPlanWaiting };
    const outcome = await withPolledAbort(watch, async (signal): Promise<Partial<PlanSweep> | null> => {
      try {
        const limits = { seed: options?.seed, timeLimitSeconds: TIME_LIMIT_SECONDS };
        return {
          status: 'done',
          result: await this.pool.runSensitivity({ ...dayFile, interpreters }, limits, { signal }),
        };
      } catch (error) {
        return signal.aborted ? null : { status: 'failed', failure: getErrorMessage(error) };
      }
    });
    if (outcome) await manager.update(PlanSweep, { planId: sweep.planId }, outcome);
    return 'again';
  }
}
