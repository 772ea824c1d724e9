import { computeMean } from '#statistics';
import { isExactSolveAffordable } from './routes/exact-solve-probe.js';
import type { CompiledGroup } from './groups/group-compiler.js';
import { PROVEN_GAP } from '../offline-solver.types.js';
import { searchExactly } from './master/exact-search.js';
import {
  computeCapacity,
  computeSelectionCost,
  buildInitialSelection,
  type HiringProblem,
} from './master/hiring-problem.js';
import type { Incumbent } from './master/benders-subproblem.js';
import { BoundedSearch } from './bounded/bounded-search.js';
import { scheduleGreedily } from './schedules/greedy-scheduler.js';
import type { TaskRunner } from '../task-runner.js';
import type { WorkMeter } from '../work-meter.js';

export interface GroupEffort {
  meter: WorkMeter;
  /** This group's share, by patients, of the groups still to solve. */
  share: number;
  runner: TaskRunner;
  report: (cost: number, lowerBound?: number) => void;
}

/** The minimum share of the remaining work for a group's exact search, which usually ends early. */
const MIN_EXACT_SHARE = 0.25;
const EXACT_SHARE = 0.7;
/** An exact search solves each scenario's program about as often as this costs first solves. */
const SOLVES_PER_SCENARIO = 4;
const MAX_PROBE_WORK = 1e8;

/** Solves one group exactly if that is affordable, and otherwise with `BoundedSearch`. */
export async function solveGroup(
  group: CompiledGroup,
  hirings: HiringProblem[],
  { meter, share, runner, report }: GroupEffort,
): Promise<{ best: Incumbent; lowerBound: number }> {
  const [hiring] = hirings;
  const selection = buildInitialSelection(group, hiring);
  const capacity = computeCapacity(hiring, selection);
  const schedules = group.caseloads.map((caseload) => scheduleGreedily(group.workforce, caseload, capacity));
  const cost = computeSelectionCost(hiring, selection) + computeMean(schedules.map((schedule) => schedule.cost));
  let answer = {
    best: { hiring, selection, schedules, cost },
    lowerBound: Math.min(...hirings.map(({ baseCost }) => baseCost)),
  };
  const isProven = () => answer.best.cost - answer.lowerBound <= PROVEN_GAP / 4;
  if (isProven() || meter.isExhausted()) return answer;

  const exactShare = Math.max(MIN_EXACT_SHARE, EXACT_SHARE * share);
  const exact = meter.createChild(exactShare * meter.remaining, exactShare);
  const probe = exact.createChild(
    Math.min(MAX_PROBE_WORK, exact.budget / (SOLVES_PER_SCENARIO * group.caseloads.length)),
    0.1,
  );
  const isExact = isExactSolveAffordable(group, capacity, probe);
  if (isExact) answer = await searchExactly(group, hirings, answer.best, exact, report);
  if (isProven() || meter.isExhausted()) return answer;

  const rest = meter.createChild(share * meter.remaining, share);
  const large = await new BoundedSearch(group, answer.best, rest, runner, report).run();
  // The large search keeps one matching of whole-day inpatients. Its bound says nothing of others that were open.
  const holdsForAll = !isExact || hirings.length === 1;
  return { best: large.best, lowerBound: Math.max(answer.lowerBound, holdsForAll ? large.lowerBound : 0) };
}
