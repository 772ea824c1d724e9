import { computeMean, sum } from '#statistics';
import type { WorkMeter } from '../work-meter.js';
import { buildShifts, type Schedule } from '../../problem/index.js';
import { buildGreedySchedule } from './greedy-schedule.js';
import { isSearchable, searchRoutes } from './exact-routes.js';
import type { CandidatePool } from './candidate-pool.js';
import { COLD_STEPS, SubgradientOptimizer, WARM_STEPS } from './subgradient-optimizer.js';
import { LagrangianRelaxation } from './lagrangian-relaxation.js';
import { RouteBuilder } from './route-builder.js';

const GAP_TOLERANCE = 1e-6;
const MIN_ROUNDS = 5;
const ROUNDS_PER_VISIT = 4;
const MAX_COLD_ROUNDS = 400;
/** The share of a scenario's work that the first run of the optimizer may use. */
const COLD_RUN_SHARE = 0.5;
const ROUNDS_PER_REBUILD = 15;
const REBUILD_STEPS = { firstStep: 0.02, lastStep: 0.01 };
const MAX_REBUILDS = 8;
/** Up to this many visits, the exact search costs less than good duals do. */
const MAX_VISITS_WITHOUT_DUALS = 8;

export interface ScheduledCost {
  /** Means over the scenarios, fixed costs included. */
  cost: number;
  lowerBound: number;
  schedules: Schedule[];
}

export const sumSelectionFixedCosts = ({ fixedCosts }: CandidatePool, selection: number[]): number =>
  sum(selection.map((option, candidate) => fixedCosts[candidate][option]));

/** Schedules `selection` in each scenario, sharing `meter` among them. `duals` is a warm start. */
export function evaluateSelection(
  pool: CandidatePool,
  selection: number[],
  meter: WorkMeter,
  duals?: Float64Array[],
): ScheduledCost {
  const fixedCost = sumSelectionFixedCosts(pool, selection);
  const days = pool.scenarios.map((_, scenario, { length }) => {
    const share = Math.min(1, 1.5 / (length - scenario));
    const scenarioMeter = meter.createChild(share * meter.remaining, share);
    return scheduleScenario(pool, scenario, selection, scenarioMeter, duals?.[scenario]);
  });
  return {
    cost: fixedCost + computeMean(days.map(({ cost }) => cost)),
    lowerBound: fixedCost + computeMean(days.map(({ lowerBound }) => lowerBound)),
    schedules: days.map(({ schedule }) => schedule),
  };
}

/** Alternates between raising the bound and building routes from its duals, then searches a small scenario exactly. */
function scheduleScenario(
  pool: CandidatePool,
  scenario: number,
  selection: number[],
  meter: WorkMeter,
  duals?: Float64Array,
) {
  const { problem, options, scenarios } = pool;
  if (meter.isPastDeadline()) {
    const decision = selection.flatMap((option, candidate) => options[candidate][option] ?? []);
    return { ...buildGreedySchedule(problem, buildShifts(problem, decision), scenarios[scenario]), lowerBound: 0 };
  }
  const builder = new RouteBuilder(pool, scenario, selection);
  const optimizer = new SubgradientOptimizer(new LagrangianRelaxation(pool, [scenario], selection), duals && [duals]);
  const fixedCost = sumSelectionFixedCosts(pool, selection);
  const getBound = () => Math.max(0, optimizer.best.cut.bound - fixedCost);
  const isSmall = isSearchable(builder);
  const excessVisits = Math.max(0, builder.visits.length - MAX_VISITS_WITHOUT_DUALS);
  const rounds = Math.min(MAX_COLD_ROUNDS, MIN_ROUNDS + ROUNDS_PER_VISIT * excessVisits);
  const optimizerMeter = meter.createChild(COLD_RUN_SHARE * meter.remaining, COLD_RUN_SHARE);
  optimizer.optimize(rounds, duals ? WARM_STEPS : COLD_STEPS, optimizerMeter);
  let best = builder.build(optimizer.best.duals[0], 0, meter);
  const rebuilds = isSmall ? Math.floor(excessVisits / 5) : MAX_REBUILDS;
  for (let turn = 1; turn <= rebuilds && best.cost - getBound() > GAP_TOLERANCE && !meter.isExhausted(); turn++) {
    optimizer.optimize(ROUNDS_PER_REBUILD, REBUILD_STEPS, meter, best.cost + fixedCost - GAP_TOLERANCE);
    const rebuilt = builder.build(optimizer.duals[0], turn, meter);
    if (rebuilt.cost < best.cost) best = rebuilt;
  }
  let lowerBound = Math.min(best.cost, getBound());
  if (isSmall && best.cost - lowerBound > GAP_TOLERANCE) {
    const searched = searchRoutes(builder, optimizer.best.duals[0], best, meter);
    best = searched;
    if (searched.isProven) lowerBound = best.cost;
  }
  return { cost: best.cost, lowerBound, schedule: builder.toSchedule(best) };
}
