import { sum } from '#statistics';
import type { WorkMeter } from '../work-meter.js';
import type { StaffingDecision } from '../../problem/problem.types.js';
import { findHire, getDecisionKey } from '../../problem/candidates.js';
import { computeVisitCost } from '../../problem/schedule-cost.js';
import { UnmetDemandTally, raceScenarios, type Evaluator, type UnmetDemand } from '../../search/evaluator.js';
import type { CandidatePool } from './candidate-pool.js';
import { RouteBuilder } from './route-builder.js';
import { sumSelectionFixedCosts } from './selection-evaluator.js';

/** Returns the index of each candidate's hire among its options. */
export const toSelection = ({ problem, options }: CandidatePool, decision: StaffingDecision): number[] =>
  problem.candidates.map((candidate, index) => {
    const hire = findHire(decision, candidate);
    return options[index].findIndex((option) => option?.from === hire?.from && option?.to === hire?.to);
  });

export const toDecision = ({ options }: CandidatePool, selection: number[]): StaffingDecision =>
  selection.flatMap((option, candidate) => options[candidate][option] ?? []);

/** Compares decisions by the cost of routes that are built from fixed duals. */
export class DualGuidedEvaluator implements Evaluator {
  private readonly costs = new Map<string, number[]>();

  constructor(
    private readonly pool: CandidatePool,
    private readonly duals: Float64Array[],
    private readonly meter: WorkMeter,
  ) {}

  compare(base: StaffingDecision, neighbor: StaffingDecision, bar = Infinity): number {
    const [before, after] = [this.createCostFunction(base), this.createCostFunction(neighbor)];
    return raceScenarios(this.pool.scenarios.length, bar, (scenario) => after(scenario) - before(scenario));
  }

  listUnmetDemand(decision: StaffingDecision): UnmetDemand[] {
    const { pool, duals, meter } = this;
    const tally = new UnmetDemandTally();
    const selection = toSelection(pool, decision);
    const scenarios = pool.scenarios.slice(0, sum(pool.scenarios.map(({ length }) => length)) > 2000 ? 10 : undefined);
    scenarios.forEach((visits, scenario) => {
      const builder = new RouteBuilder(pool, scenario, selection);
      const { interpreter, start } = builder.toSchedule(builder.build(duals[scenario], 0, meter));
      visits.forEach((visit, index) => {
        tally.add(visit, computeVisitCost(pool.problem, visit, interpreter[index], start[index]) / scenarios.length);
      });
    });
    return tally.list();
  }

  private createCostFunction(decision: StaffingDecision): (scenario: number) => number {
    const { pool, duals, meter } = this;
    const costs = this.costs.get(getDecisionKey(decision)) ?? [];
    this.costs.set(getDecisionKey(decision), costs);
    const selection = toSelection(pool, decision);
    const fixedCost = sumSelectionFixedCosts(pool, selection);
    return (scenario) =>
      (costs[scenario] ??=
        fixedCost + new RouteBuilder(pool, scenario, selection).build(duals[scenario], 0, meter).cost);
  }
}
