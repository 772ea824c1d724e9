import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, In } from 'typeorm';
import { isTransientDatabaseError, withAdvisoryLock } from '#database';
import { getErrorMessage } from '#input';
import { HostingContext, type JobHandle, JobScheduler, Log, Metrics, withCorrelation } from '#platform';
import { SiteRepository } from '#reference';
import { Plan, type PlanPurpose } from '#tables/optimizer';
import { HOUR_MS } from '#time';
import { PlanInputReader } from '../inputs/plan-inputs.js';
import { withPolledAbort } from '../polled-abort.js';
import { BACKGROUND_PURPOSES, ORDERING_PURPOSES } from './plan-queue.js';
import { PlanResultRouter } from './plan-result-router.js';
import { PlanSolver } from './plan-solver.js';
import { TimeBudget } from './time-budget.js';

const POLL_INTERVAL_MS = 1000;
const CANCELLATION_POLL_INTERVAL_MS = 300;
/** The solve limit for adjustments, which a user waits for, and early plans, which are numerous. */
const SHORT_TIME_LIMIT_SECONDS = 15;

/** Solves queued plans. Orders, drafts, adjustments and background plans each have a job, so none blocks another. */
@Injectable()
export class PlanWorker implements OnModuleInit {
  private pollJob?: JobHandle;

  constructor(
    private readonly dataSource: DataSource,
    private readonly jobs: JobScheduler,
    private readonly hosting: HostingContext,
    private readonly log: Log,
    private readonly metrics: Metrics,
    private readonly sites: SiteRepository,
    private readonly inputs: PlanInputReader,
    private readonly solver: PlanSolver,
    private readonly resultRouter: PlanResultRouter,
  ) {}

  onModuleInit(): void {
    const purposeGroups: PlanPurpose[][] = this.hosting.serving
      ? [ORDERING_PURPOSES, ['draft'], ['adjustment'], BACKGROUND_PURPOSES]
      : [ORDERING_PURPOSES];
    const solveJobs = purposeGroups.map((purposes) => this.startSolveJob(purposes));
    this.pollJob = this.jobs.watch(
      'look for queued plans',
      { tables: ['plan'], intervalMs: POLL_INTERVAL_MS },
      async () => {
        const queued = await this.dataSource.query<Pick<Plan, 'purpose'>[]>(
          `SELECT DISTINCT purpose FROM plan WHERE status = 'queued'`,
        );
        for (const { purpose } of queued)
          solveJobs[purposeGroups.findIndex((purposes) => purposes.includes(purpose))]?.wake();
        // Another process that holds a plan's lock may die without a change to the row.
        return queued.length > 0 ? 'poll' : 'idle';
      },
    );
  }

  wake(): void {
    this.pollJob?.wake();
  }

  /** Starts the job for `purposes`. It runs no query until `wake` is called. */
  private startSolveJob(purposes: PlanPurpose[]): JobHandle {
    const budget = new TimeBudget();
    let isWoken = false;
    const job = this.jobs.schedule(`solve ${purposes[0]} plans`, HOUR_MS, async (signal) => {
      if (!isWoken) return;
      isWoken = false;
      while (!signal.aborted && (await this.solveNext(purposes, budget, signal)));
    });
    return { wake: () => ((isWoken = true), job.wake()) };
  }

  /** Returns true if a queued plan was processed. */
  private async solveNext(purposes: PlanPurpose[], budget: TimeBudget, signal: AbortSignal): Promise<boolean> {
    const queuedPlans = await this.dataSource.manager.find(Plan, {
      select: { id: true, correlationId: true },
      where: { status: 'queued', purpose: In(purposes) },
      order: { requestedAt: 'ASC', siteId: 'ASC' },
    });
    for (const { id, correlationId } of queuedPlans) {
      const wasLockAcquired = await withAdvisoryLock(this.dataSource, `plan:${id}`, async () => {
        await withCorrelation(correlationId, () => this.trySolve(id, budget, queuedPlans.length, signal));
        return true;
      });
      if (wasLockAcquired) return true;
    }
    budget.reset();
    return false;
  }

  private async trySolve(id: string, budget: TimeBudget, queuedCount: number, shutdown: AbortSignal): Promise<void> {
    const { manager } = this.dataSource;
    const plan = await manager.findOneBy(Plan, { id, status: 'queued' });
    if (!plan) return;
    const stopIf = async () => !(await manager.existsBy(Plan, { id, status: 'queued' }));
    await manager.increment(Plan, { id }, 'attempts', 1);
    await withPolledAbort({ signal: shutdown, everyMs: CANCELLATION_POLL_INTERVAL_MS, stopIf }, async (signal) => {
      try {
        await this.solve(plan, budget, queuedCount, signal);
      } catch (error) {
        // `attempts` counts process crashes only, so an abort or a transient error undoes the increment.
        if (signal.aborted || isTransientDatabaseError(error)) await manager.decrement(Plan, { id }, 'attempts', 1);
        if (signal.aborted) return;
        if (isTransientDatabaseError(error)) throw error;
        this.log.error('no plan could be made', { site: plan.siteId, date: plan.date, error });
        await this.resultRouter.handleFailed(plan, getErrorMessage(error));
      }
    });
  }

  private async solve(plan: Plan, budget: TimeBudget, queuedCount: number, signal: AbortSignal): Promise<void> {
    const timer = this.metrics.getHistogram('plan_seconds', 'Time to make a plan', ['purpose', 'method']).startTimer();
    const site = await this.sites.get(plan.siteId);
    const day = await this.inputs.readPlanDay(site, plan, budget.getInputTimeoutMs(), signal);
    signal.throwIfAborted();
    const limit = Math.min(
      site.settings.solveSeconds,
      ['adjustment', 'early'].includes(plan.purpose) ? SHORT_TIME_LIMIT_SECONDS : Infinity,
    );
    const seconds = budget.getSolveSeconds(limit, queuedCount);
    const solution = await this.solver.solve(plan, day, seconds, signal);
    await this.resultRouter.handleSolved(site, plan, day, solution);
    const { method, hires } = solution.result;
    const elapsedSeconds = timer({ purpose: plan.purpose, method });
    this.log.info('plan solved', {
      site: site.id,
      date: plan.date,
      purpose: plan.purpose,
      hires: hires.length,
      seconds: elapsedSeconds,
    });
  }
}
