import type { WorkMeter } from '../work-meter.js';
import type { PlanningProblem, StaffingDecision, Visit } from '../../problem/problem.types.js';
import { findHire } from '../../problem/candidates.js';
import { Neighborhood } from '../../search/neighborhood.js';
import { runTabuSearch } from '../../search/tabu-search.js';
import { CandidateClasses } from '../../search/candidate-classes.js';
import { DualGuidedEvaluator, toSelection, toDecision } from './dual-guided-evaluator.js';
import { listCandidateOptions, CandidatePool } from './candidate-pool.js';
import { roundByDiving } from './diving.js';
import { COLD_STEPS, SubgradientOptimizer } from './subgradient-optimizer.js';
import { LagrangianRelaxation, type BlockCut } from './lagrangian-relaxation.js';
import { evaluateSelection, type ScheduledCost } from './selection-evaluator.js';
import { enumerateSelections } from './selection-enumerator.js';

const MAX_STEPS = { proposing: 70, solving: 250 };
const STEPS_PER_CANDIDATE = 1.5;
const GAP_TOLERANCE = 1e-5;

export interface Proposal {
  decision: StaffingDecision;
  /** A bound on the mean cost of every decision on these scenarios. */
  lowerBound: number;
}

interface RelaxationResult extends Proposal {
  pool: CandidatePool;
  master: { cut: BlockCut; duals: Float64Array[] };
}

/** Returns a decision and a bound for one language group, from the relaxation alone. */
export function proposeBlocks(problem: PlanningProblem, scenarios: Visit[][], meter: WorkMeter): Proposal {
  const { decision, lowerBound } = solveRelaxation(problem, scenarios, MAX_STEPS.proposing, meter);
  return { decision, lowerBound };
}

/** Minimizes a group's mean cost. The result is proven optimal if `meter` allows, and otherwise has a bound. */
export function solveBlocks(
  problem: PlanningProblem,
  scenarios: Visit[][],
  meter: WorkMeter,
): Proposal & ScheduledCost {
  const { pool, master, ...proposal } = solveRelaxation(
    problem,
    scenarios,
    MAX_STEPS.solving,
    meter.createChild(0.5 * meter.remaining, 0.5),
  );
  const localSearchMeter = meter.createChild(0.3 * meter.remaining, 0.3);
  const evaluator = new DualGuidedEvaluator(pool, master.duals, localSearchMeter);
  const decision = runTabuSearch({
    evaluator,
    neighborhood: new Neighborhood(problem),
    meter: localSearchMeter,
    starts: [proposal.decision],
    maxIterationsWithoutImprovement: 0,
  });
  const selection = toSelection(pool, decision);
  const incumbent = {
    ...evaluateSelection(pool, selection, meter.createChild(0.8 * meter.remaining, 0.8), master.duals),
    selection,
  };
  const isWorthProving =
    incumbent.cost - incumbent.lowerBound <= GAP_TOLERANCE && incumbent.cost - proposal.lowerBound > GAP_TOLERANCE;
  const isOnlySelection = pool.options.every(({ length }) => length === 1);
  const { best, lowerBound } = isWorthProving
    ? enumerateSelections(pool, master, incumbent, meter)
    : { best: incumbent, lowerBound: isOnlySelection ? incumbent.lowerBound : 0 };
  return {
    ...best,
    decision: toDecision(pool, best.selection),
    lowerBound: Math.min(best.cost, Math.max(lowerBound, proposal.lowerBound)),
  };
}

/** Schedules `decision` in each scenario. */
export function scheduleBlocks(
  problem: PlanningProblem,
  scenarios: Visit[][],
  decision: StaffingDecision,
  meter: WorkMeter,
): ScheduledCost {
  const options = problem.candidates.map((candidate) => [findHire(decision, candidate)]);
  return evaluateSelection(
    new CandidatePool(problem, scenarios, options),
    options.map(() => 0),
    meter,
  );
}

function solveRelaxation(
  problem: PlanningProblem,
  scenarios: Visit[][],
  steps: number,
  meter: WorkMeter,
): RelaxationResult {
  const pool = new CandidatePool(
    problem,
    scenarios,
    problem.candidates.map((candidate) => listCandidateOptions(problem, candidate)),
  );
  const fixed = pool.options.map(({ length }) => (length === 1 ? 0 : undefined));
  const optimizer = new SubgradientOptimizer(new LagrangianRelaxation(pool, [...scenarios.keys()], fixed));
  optimizer.optimize(
    steps + STEPS_PER_CANDIDATE * problem.candidates.length,
    COLD_STEPS,
    meter.createChild(0.7 * meter.remaining, 0.7),
  );
  const { cut, duals } = optimizer.best;
  const decision = toDecision(pool, roundByDiving(optimizer, meter));
  return {
    pool,
    master: { cut, duals },
    decision: new CandidateClasses(problem).assignCheapestCandidates(decision),
    lowerBound: Math.max(0, cut.bound),
  };
}
