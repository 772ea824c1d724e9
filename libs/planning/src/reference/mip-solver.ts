import { offlineSolver, staggerDeadlines, type OfflineSolution, type OfflineSolver } from '../offline/index.js';
import { PeriodModel } from '../offline/period/period-day.js';
import type { PlanningProblem, Visit } from '../problem/index.js';
import { exportBlockLp, solveBlockMip } from './block-mip.js';
import { exportPeriodLp, solvePeriodMip } from './period-mip.js';
import type { MipForm } from './time-indexed-model.js';

/** A solver whose `solve` uses a time-indexed model in HiGHS, as an independent check on small days. */
export function createMipSolver(form?: MipForm): OfflineSolver {
  return {
    ...offlineSolver,
    async solve(problem, samples, { deadline, onProgress } = {}) {
      const deadlines = staggerDeadlines(deadline, samples.length, 1);
      const solutions: OfflineSolution[] = [];
      for (const [index, scenarios] of samples.entries()) {
        const context = { deadline: deadlines[index], onProgress };
        if (problem.isOnPeriodGrid) {
          const model = new PeriodModel(problem, scenarios);
          const periodScenarios = scenarios.map((visits) => model.toScenario(visits));
          const solution = await solvePeriodMip(model.day, periodScenarios, { ...model.pins, form }, context);
          solutions.push(model.toOfflineSolution(scenarios, solution));
        } else solutions.push(await solveBlockMip(problem, scenarios, context));
      }
      return solutions;
    },
  };
}

/** Returns the time-indexed model of the whole day in CPLEX LP format. `form` applies only on the period grid. */
export async function exportLp(problem: PlanningProblem, scenarios: Visit[][], form?: MipForm): Promise<string> {
  if (!problem.isOnPeriodGrid) return exportBlockLp(problem, scenarios);
  const model = new PeriodModel(problem, scenarios);
  return exportPeriodLp(
    model.day,
    scenarios.map((visits) => model.toScenario(visits)),
    { ...model.pins, form },
  );
}
