import { findHire, type PlanningProblem, type Visit } from '../../problem/index.js';
import type { OfflineOptions, OfflineSolution, OfflineSolver } from '../offline-solver.types.js';
import { inlineRunner, selectRunner } from '../task-runner.js';
import { staggerDeadlines } from '../work-meter.js';
import { evaluateHires, evaluatePeriodDecisions } from './decision-evaluator.js';
import { PeriodModel } from './period-day.js';
import { solvePeriodDay } from './period-day-solver.js';
import { solvingTask } from './period-tasks.js';

/** Factors on `effort`. They matter only where the exact search cannot finish. */
const BUDGET_SHARES = { full: 1, quick: 0.08 };
const PROPOSAL_SHARE = 0.15;
/** The approximate number of selections that a solve schedules. */
const SELECTIONS_PER_SOLVE = 4;

/** For groups that follow the paper's rules: Benders decomposition with branch and price, and bounds for large groups. */
export const periodSolver: OfflineSolver = {
  solve: (problem, samples, options = {}) =>
    solveSamples(problem, samples, BUDGET_SHARES[options.budget ?? 'full'] / Math.min(2, samples.length), options),

  propose: (problem, samples, options = {}) => solveSamples(problem, samples, PROPOSAL_SHARE, options),

  async evaluate(problem, scenarios, decisions, { effort = 1, budget = 'full', ...context } = {}) {
    const model = new PeriodModel(problem, scenarios);
    const periodScenarios = scenarios.map((visits) => model.toScenario(visits));
    const hireLists = decisions.map((decision) =>
      problem.candidates.flatMap((candidate, index) => (findHire(decision, candidate) ? index : [])),
    );
    const options = { effort: effort * BUDGET_SHARES[budget] };
    if (model.day.wholeDay.length === 0) {
      const periodDecisions = hireLists.map((hires) => ({ hires, wholeDay: [] }));
      const solutions = await evaluatePeriodDecisions(model.day, periodScenarios, periodDecisions, options, context);
      return solutions.map((solution) => model.toOfflineSolution(scenarios, solution));
    }
    const deadlines = staggerDeadlines(context.deadline, decisions.length, 1);
    const solutions: OfflineSolution[] = [];
    for (const [index, hires] of hireLists.entries()) {
      const solution = await evaluateHires(model.day, periodScenarios, hires, options, {
        ...context,
        deadline: deadlines[index],
      });
      solutions.push(model.toOfflineSolution(scenarios, solution));
    }
    return solutions;
  },
};

/** One sample is solved in this thread, which distributes its scheduling. Several are each one task. */
async function solveSamples(
  problem: PlanningProblem,
  samples: Visit[][][],
  effortShare: number,
  { effort = 1, ...context }: OfflineOptions,
): Promise<OfflineSolution[]> {
  const model = new PeriodModel(problem, samples.flat());
  const { day } = model;
  const options = { ...model.pins, effort: effort * effortShare };
  const periodSamples = samples.map((scenarios) => scenarios.map((visits) => model.toScenario(visits)));
  if (samples.length === 1)
    return [model.toOfflineSolution(samples[0], await solvePeriodDay(day, periodSamples[0], options, context))];

  const runner = selectRunner(samples.flat(), SELECTIONS_PER_SOLVE, context.runner ?? inlineRunner);
  const deadlines = staggerDeadlines(context.deadline, samples.length, runner.threads);
  let done = 0;
  const reportProgress = () => context.onProgress?.({ stage: 'Solving samples', done: done++, total: samples.length });
  reportProgress();
  return Promise.all(
    periodSamples.map(async (scenarios, index) => {
      const solution = await runner.run(solvingTask, { day, scenarios, options, deadline: deadlines[index] });
      reportProgress();
      return model.toOfflineSolution(samples[index], solution);
    }),
  );
}
