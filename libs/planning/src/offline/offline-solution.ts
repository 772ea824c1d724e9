import { computeMean, sum } from '#statistics';
import {
  buildShifts,
  computeScheduleCost,
  computeWholeDayCost,
  mergeSchedules,
  sortHires,
  sumFixedCosts,
} from '../problem/index.js';
import type { LanguageGroup, PlanningProblem, Visit } from '../problem/index.js';
import { PROVEN_GAP, type OfflineProposal, type OfflineSolution } from './offline-solver.types.js';

type SolverResult = Pick<OfflineSolution, 'decision' | 'wholeDayInterpreters' | 'schedules' | 'timedOut'> & {
  /** The solver's mean cost less its lower bound. */
  gap: number;
};

/** Costs a solver's schedules with the problem's own cost function. */
export function buildOfflineSolution(
  problem: PlanningProblem,
  scenarios: Visit[][],
  { gap, ...result }: SolverResult,
): OfflineSolution {
  const { decision, wholeDayInterpreters, schedules } = result;
  const shifts = buildShifts(problem, decision);
  const fixedCost = sumFixedCosts(problem, decision) + computeWholeDayCost(problem, decision, wholeDayInterpreters);
  const scenarioCosts = scenarios.map(
    (visits, index) => fixedCost + computeScheduleCost(problem, shifts, visits, schedules[index]),
  );
  return withGap({ ...result, scenarioCosts }, gap);
}

/** Combines `proposals`, one for each of `groups`, which partition `problem`. */
export function mergeProposals(
  { wholeDayVisits }: PlanningProblem,
  groups: LanguageGroup[],
  proposals: OfflineProposal[],
): OfflineProposal {
  const interpreterByVisit = new Map(
    groups.flatMap((group, index) =>
      group.wholeDayVisits.map(({ id }, visit) => [id, proposals[index].wholeDayInterpreters[visit]]),
    ),
  );
  return {
    decision: sortHires(proposals.flatMap(({ decision }) => decision)),
    wholeDayInterpreters: wholeDayVisits.map(({ id }) => interpreterByVisit.get(id) as number),
    lowerBound: sum(proposals.map(({ lowerBound }) => lowerBound)),
    timedOut: proposals.some(({ timedOut }) => timedOut),
  };
}

/** Combines `solutions`, one for each of `groups`, which partition `problem`. */
export function mergeSolutions(
  problem: PlanningProblem,
  groups: LanguageGroup[],
  scenarios: Visit[][],
  solutions: OfflineSolution[],
): OfflineSolution {
  const merged = {
    ...mergeProposals(problem, groups, solutions),
    scenarioCosts: scenarios.map((_, index) => sum(solutions.map(({ scenarioCosts }) => scenarioCosts[index]))),
    schedules: mergeSchedules(
      groups,
      scenarios,
      solutions.map(({ schedules }) => schedules),
    ),
  };
  return withGap(merged, sum(solutions.map(({ cost, lowerBound }) => cost - lowerBound)));
}

/** Combines the solutions of one decision on consecutive batches of scenarios. */
export function concatenateSolutions(batches: OfflineSolution[]): OfflineSolution {
  const scenarioCosts = batches.flatMap((batch) => batch.scenarioCosts);
  const totalGap = sum(batches.map((batch) => (batch.cost - batch.lowerBound) * batch.scenarioCosts.length));
  const schedules = batches.flatMap((batch) => batch.schedules);
  const timedOut = batches.some((batch) => batch.timedOut);
  return withGap({ ...batches[0], scenarioCosts, schedules, timedOut }, totalGap / scenarioCosts.length);
}

function withGap(result: Omit<OfflineSolution, 'cost' | 'lowerBound' | 'proven'>, gap: number): OfflineSolution {
  const cost = computeMean(result.scenarioCosts);
  const proven = gap <= PROVEN_GAP;
  const lowerBound = proven ? cost : Math.max(0, cost - gap);
  return { ...result, cost, lowerBound, proven, timedOut: result.timedOut && !proven };
}
