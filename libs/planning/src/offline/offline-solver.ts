import { sum } from '#statistics';
import { filterScenarios, findHire, mergeLanguageGroups, splitIntoLanguageGroups } from '../problem/index.js';
import type { LanguageGroup, PlanningProblem, Visit } from '../problem/index.js';
import { blockSolver } from './block/block-solver.js';
import { mergeProposals, mergeSolutions } from './offline-solution.js';
import type { OfflineOptions, OfflineSolver } from './offline-solver.types.js';
import { findPeriodMinutes } from './period/period-day.js';
import { periodSolver } from './period/period-solver.js';
import { getPartialDeadline } from './work-meter.js';

type Step<Result> = (solver: OfflineSolver, part: LanguageGroup, options: OfflineOptions) => Promise<Result[]>;

/** Gives each language group to the period solver if it can be restated in periods, and else to the block solver. */
export const offlineSolver: OfflineSolver = {
  async solve(problem, samples, options = {}) {
    if (problem.isOnPeriodGrid) return periodSolver.solve(problem, samples, options);
    const { parts, results } = await runBySolver(problem, samples.flat(), options, (solver, part, partOptions) =>
      solver.solve(
        part,
        samples.map((scenarios) => filterScenarios(part, scenarios)),
        partOptions,
      ),
    );
    return samples.map((scenarios, index) =>
      mergeSolutions(
        problem,
        parts,
        scenarios,
        results.map((list) => list[index]),
      ),
    );
  },

  async propose(problem, samples, options = {}) {
    if (problem.isOnPeriodGrid) return periodSolver.propose(problem, samples, options);
    const { parts, results } = await runBySolver(problem, samples.flat(), options, (solver, part, partOptions) =>
      solver.propose(
        part,
        samples.map((scenarios) => filterScenarios(part, scenarios)),
        partOptions,
      ),
    );
    return samples.map((_, index) =>
      mergeProposals(
        problem,
        parts,
        results.map((list) => list[index]),
      ),
    );
  },

  async evaluate(problem, scenarios, decisions, options = {}) {
    if (problem.isOnPeriodGrid) return periodSolver.evaluate(problem, scenarios, decisions, options);
    const { parts, results } = await runBySolver(problem, scenarios, options, (solver, part, partOptions) => {
      const partDecisions = decisions.map((decision) =>
        part.candidates.flatMap((candidate) => findHire(decision, candidate) ?? []),
      );
      return solver.evaluate(part, filterScenarios(part, scenarios), partDecisions, partOptions);
    });
    return decisions.map((_, index) =>
      mergeSolutions(
        problem,
        parts,
        scenarios,
        results.map((list) => list[index]),
      ),
    );
  },
};

/** Merges the groups that have the same period, or none, and runs `step` on each part with its share of the time. */
async function runBySolver<Result>(
  problem: PlanningProblem,
  scenarios: Visit[][],
  options: OfflineOptions,
  step: Step<Result>,
): Promise<{ parts: LanguageGroup[]; results: Result[][] }> {
  const groupsByPeriod = Map.groupBy(splitIntoLanguageGroups(problem), (group) =>
    findPeriodMinutes(group, filterScenarios(group, scenarios)),
  );
  const jobs = [...groupsByPeriod]
    .map(([period, groups]) => {
      const part = mergeLanguageGroups(problem, groups);
      const size = 1 + sum(filterScenarios(part, scenarios).map(({ length }) => length));
      return { part, size, solver: period === undefined ? blockSolver : periodSolver };
    })
    .sort((left, right) => left.size - right.size);
  const results: Result[][] = [];
  for (const [index, { part, size, solver }] of jobs.entries()) {
    const deadline = getPartialDeadline(options.deadline, size / sum(jobs.slice(index).map((job) => job.size)));
    results.push(await step(solver, part, { ...options, deadline }));
  }
  return { parts: jobs.map(({ part }) => part), results };
}
