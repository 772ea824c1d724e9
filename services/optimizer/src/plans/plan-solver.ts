import { createHash } from 'node:crypto';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { getErrorMessage } from '#input';
import { fallbackPlan, type PlanOptions, type PlanResult } from '#planning';
import { Log, Settings } from '#platform';
import { SolverPool } from '#solver-pool';
import type { Plan } from '#tables/optimizer';
import type { PlanDay } from '../inputs/plan-inputs.js';

/** After this many attempts that ended with the process, the fallback plan is used. */
const MAX_ATTEMPTS = 3;
/** How far past its time limit a solve may run before it counts as hung. */
const GRACE_SECONDS = 60;

export interface Solution {
  options: PlanOptions;
  result: PlanResult;
  /** For a review: the expected saving in dollars over the ordered team. */
  saving?: number;
}

const getExpectedCost = ({ live, objective }: PlanResult) => live?.cost ?? objective;

/** The same for all plans of a date, so that they are compared on the same scenarios. */
function getSeed({ siteId, date }: Plan): number {
  return createHash('sha256').update(`${siteId}/${date}`).digest().readUInt32BE() % 1_000_000;
}

/** Solves a day in worker threads. Returns the fallback plan on failure, and throws only when `signal` aborts. */
@Injectable()
export class PlanSolver implements OnModuleDestroy {
  constructor(
    private readonly pool: SolverPool,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  onModuleDestroy(): Promise<void> {
    return this.pool.close();
  }

  async solve(
    plan: Plan,
    { dayFile, asOrdered }: PlanDay,
    timeLimitSeconds: number,
    signal: AbortSignal,
  ): Promise<Solution> {
    const effort = this.settings.env.DRAGOMAN_SOLVER_EFFORT_PERCENT / 100;
    const options: PlanOptions = { method: 'auto', seed: getSeed(plan), timeLimitSeconds, effort };
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), (timeLimitSeconds + GRACE_SECONDS) * 1000);
    try {
      if (plan.attempts >= MAX_ATTEMPTS) throw new Error(`${plan.attempts} attempts were cut short`);
      const control = { signal: AbortSignal.any([signal, timeout.signal]) };
      const result = await this.pool.plan(dayFile, options, control);
      if (!asOrdered) return { options, result };
      const orderedTeamResult = await this.pool.plan(asOrdered, { ...options, explain: false }, control);
      return { options, result, saving: getExpectedCost(orderedTeamResult) - getExpectedCost(result) };
    } catch (error) {
      signal.throwIfAborted();
      const cause = timeout.signal.aborted ? 'it ran far past its time limit' : getErrorMessage(error);
      this.log.error('solving failed, so a fallback plan is used', { site: plan.siteId, date: plan.date, cause });
      // The fallback runs on this thread only if no worker thread is available.
      const fallbackOptions = { seed: options.seed };
      const result = await this.pool
        .planFallback(dayFile, fallbackOptions, { signal })
        .catch(() => fallbackPlan(dayFile, fallbackOptions));
      const message = `Solving failed (${cause}), so a simple rule chose these shifts.`;
      const otherWarnings = result.warnings.filter(({ code }) => code !== 'fallback');
      return {
        options,
        result: { ...result, warnings: [{ severity: 'warning', code: 'fallback', message }, ...otherWarnings] },
      };
    } finally {
      clearTimeout(timer);
    }
  }
}
