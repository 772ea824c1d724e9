import { computeMean } from '#statistics';
import type { OfflineSolution } from '../offline/index.js';
import { isHireCovered, type PlanningProblem, type StaffingDecision, type Visit } from '../problem/index.js';
import type { DaySimulator } from '../search/day-simulator.js';
import type { MethodResult } from '../search/plan-methods.js';
import type { PlanRequest } from '../search/plan-request.js';
import { listDailyCosts, type SimulationRun } from './outcome-summary.js';
import type { PlanResult } from './plan.types.js';
import { describeDecision } from './result-builder.js';
import { createRun } from './simulation-run.js';

/** The shares of the report scenarios on which a decision is compared. A paired difference needs fewer than a cost. */
const MEAN_DAY_SHARE = 0.6;
const OTHER_SHARE = 0.2;
const MIN_SCENARIOS = 4;

type Comparisons = Pick<PlanResult, 'evp' | 'unrefined' | 'targetCost'>;

/** Returns the live cost of the decisions that `auto` passed through, beside that of `chosenRun`. */
export async function compareLive(
  request: PlanRequest,
  simulator: DaySimulator,
  chosenRun: Promise<SimulationRun>,
  { decision, meanDay, unrefined, cheapest }: MethodResult,
): Promise<Comparisons> {
  if (!unrefined || !cheapest) return {};
  const { problem } = request;
  const compare = async (rival: StaffingDecision, share: number) => {
    const { length } = simulator.scenarios;
    const count = Math.min(length, Math.max(MIN_SCENARIOS, Math.ceil(share * length)));
    const run = await simulator.simulate(request, rival, { count, minCount: 0 });
    const chosenCosts = listDailyCosts(await chosenRun);
    const rivalCosts = listDailyCosts(run).slice(0, chosenCosts.length);
    if (rivalCosts.length === 0) return undefined;
    const extraCost = computeMean(rivalCosts.map((cost, scenario) => cost - chosenCosts[scenario]));
    return { run, extraCost, cost: computeMean(chosenCosts) + extraCost };
  };
  const hasTargets = Object.keys(problem.targets).length > 0;
  const [forMeanDay, forUnrefined, forCheapest] = await Promise.all([
    meanDay && compare(meanDay, MEAN_DAY_SHARE),
    compare(unrefined, OTHER_SHARE),
    hasTargets ? compare(cheapest, MEAN_DAY_SHARE) : undefined,
  ]);
  const targetHires = decision.filter((hire) => !isHireCovered(cheapest, hire));
  return {
    ...(meanDay &&
      forMeanDay && { evp: describeMeanDay(problem, meanDay, forMeanDay.run, forMeanDay.cost, forMeanDay.extraCost) }),
    ...(forUnrefined && { unrefined: { ...describeDecision(problem, unrefined), liveCost: forUnrefined.cost } }),
    ...(forCheapest && {
      targetCost: {
        cost: Math.max(0, -forCheapest.extraCost),
        extraHires: describeDecision(problem, targetHires).hires,
      },
    }),
  };
}

/** Returns the hindsight cost of the mean day's decision beside that of SAA's. */
export function compareWithHindsight(
  problem: PlanningProblem,
  scenarios: Visit[][],
  [meanDay, saa]: [OfflineSolution, OfflineSolution],
): Comparisons {
  const run = createRun(problem, scenarios, meanDay, 'hindsight');
  return { evp: describeMeanDay(problem, meanDay.decision, run, meanDay.cost, meanDay.cost - saa.cost) };
}

function describeMeanDay(
  problem: PlanningProblem,
  decision: StaffingDecision,
  { dispatch, days }: SimulationRun,
  cost: number,
  saving: number,
): PlanResult['evp'] {
  const unserved = computeMean(days.map(({ visits }) => visits.filter(({ mode }) => mode === 'none').length));
  return {
    ...describeDecision(problem, decision),
    dispatch,
    cost,
    saving,
    savingShare: cost > 0 ? saving / cost : 0,
    unserved,
  };
}
