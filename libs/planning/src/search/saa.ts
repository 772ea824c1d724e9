import { computeMean, computeStandardError } from '#statistics';
import { offlineSolver, type OfflineSolution, type OfflineSolver } from '../offline/index.js';
import {
  filterScenarios,
  findHire,
  getDecisionKey,
  mergeLanguageGroups,
  splitIntoLanguageGroups,
} from '../problem/index.js';
import type { StaffingDecision, Visit } from '../problem/index.js';
import type { Bounds } from '../reporting/plan.types.js';
import { getOfflineOptions, getOfflineScenarios, withTimeShare, type PlanRequest } from './plan-request.js';
import type { SampleSizes } from './sample-sizes.js';

/** The normal quantile of a two-sided 95% interval. */
const Z_95 = 1.959964;
const SOLVING_TIME_SHARE = 0.7;

export interface SaaResult {
  decision: StaffingDecision;
  /** Each replication's optimum, or a lower bound on it. */
  lowerBounds: number[];
  /** True if every replication was solved exactly. */
  proven: boolean;
  timedOut: boolean;
  /** On listed scenarios: the one solve, whose schedules are the result's. */
  solution?: OfflineSolution;
}

/** Returns the listed scenarios as the only sample, or else `replications` independent samples. */
export function drawSamples(request: PlanRequest, { samples, replications }: SampleSizes['saa']): Visit[][][] {
  const count = request.listed ? 1 : replications;
  return Array.from({ length: count }, (_, index) => getOfflineScenarios(request, `replication ${index + 1}`, samples));
}

/** Sample average approximation: solves M samples of S scenarios, and compares their decisions on S′ fresh ones. */
export async function runSaa(
  request: PlanRequest,
  size = request.sizes.saa,
  solver: OfflineSolver = offlineSolver,
): Promise<SaaResult> {
  const solving = request.listed ? request : withTimeShare(request, SOLVING_TIME_SHARE);
  const solutions = await solver.solve(request.problem, drawSamples(request, size), getOfflineOptions(solving));
  const { decision, timedOut } = await selectBestDecision(
    request,
    solutions.map((solution) => solution.decision),
  );
  return {
    decision,
    lowerBounds: solutions.map(({ lowerBound }) => lowerBound),
    proven: solutions.every(({ proven }) => proven),
    timedOut: timedOut || solutions.some((solution) => solution.timedOut),
    solution: request.listed && solutions[0],
  };
}

/** Returns the decision of least hindsight cost on S′ scenarios that are independent of those it is reported on. */
export async function selectBestDecision(
  request: PlanRequest,
  decisions: StaffingDecision[],
): Promise<{ decision: StaffingDecision; timedOut: boolean }> {
  const distinct = [...new Map(decisions.map((decision) => [getDecisionKey(decision), decision])).values()];
  if (distinct.length === 1) return { decision: distinct[0], timedOut: false };
  // A group in which all decisions agree adds the same cost to each, so it is left out.
  const differingGroups = splitIntoLanguageGroups(request.problem).filter(({ candidates }) => {
    const keys = distinct.map((decision) =>
      getDecisionKey(candidates.flatMap((candidate) => findHire(decision, candidate) ?? [])),
    );
    return new Set(keys).size > 1;
  });
  const part = mergeLanguageGroups(request.problem, differingGroups);
  const scenarios = filterScenarios(part, getOfflineScenarios(request, 'selection', request.sizes.hindsight));
  const solutions = await offlineSolver.evaluate(part, scenarios, distinct, getOfflineOptions(request));
  const costs = solutions.map(({ cost }) => cost);
  const decision = distinct[costs.indexOf(Math.min(...costs))];
  return { decision, timedOut: solutions.some(({ timedOut }) => timedOut) };
}

/** From the replications' optima, or lower bounds on them, and one decision's cost in each fresh scenario. */
export function computeBounds(lowerBounds: number[], scenarioCosts: number[]): Bounds {
  const [lower, lowerSd] = [computeMean(lowerBounds), computeStandardError(lowerBounds)];
  const [upper, upperSd] = [computeMean(scenarioCosts), computeStandardError(scenarioCosts)];
  const gap = upper - lower;
  const margin = Z_95 * Math.hypot(lowerSd, upperSd);
  return { lower, lowerSd, upper, upperSd, gap, gapLow: gap - margin, gapHigh: gap + margin };
}
