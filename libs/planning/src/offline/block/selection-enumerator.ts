import { sum } from '#statistics';
import type { WorkMeter } from '../work-meter.js';
import { findEquivalentCandidates } from '../../problem/candidates.js';
import type { CandidatePool } from './candidate-pool.js';
import { SubgradientOptimizer, WARM_STEPS } from './subgradient-optimizer.js';
import { LagrangianRelaxation, type BlockCut } from './lagrangian-relaxation.js';
import { evaluateSelection, type ScheduledCost } from './selection-evaluator.js';

const TOLERANCE = 1e-5;
const MAX_CUTS = 400;
const STEPS_PER_SELECTION = 25;

export interface Incumbent extends ScheduledCost {
  selection: number[];
}

/** `suffixMinima[i]` is the minimum that the candidates from `i` on add to the cut. */
interface PruningCut extends BlockCut {
  suffixMinima: number[];
}

const toPruningCut = (cut: BlockCut): PruningCut => {
  const min = cut.reducedCosts.map((net) => net.reduce((left, right) => Math.min(left, right)));
  return { ...cut, suffixMinima: [...min.keys(), min.length].map((candidate) => sum(min.slice(candidate))) };
};

/**
 * Enumerates the selections that no cut excludes. Each one's duals give a cut that is valid for all, so few have to be
 * scheduled. `lowerBound` is -Infinity if `meter` is exhausted first.
 */
export function enumerateSelections(
  pool: CandidatePool,
  master: { cut: BlockCut; duals: Float64Array[] },
  incumbent: Incumbent,
  meter: WorkMeter,
): { best: Incumbent; lowerBound: number } {
  const scenarios = [...pool.scenarios.keys()];
  const { options } = pool;
  const unrestricted = new LagrangianRelaxation(pool, scenarios, []);
  const cuts = [toPruningCut(master.cut)];
  const orders = master.cut.reducedCosts.map((net) => [...net.keys()].sort((left, right) => net[left] - net[right]));
  const equivalents = findEquivalentCandidates(pool.problem);
  const selection: number[] = [];
  let best = incumbent;
  let lowerBound = incumbent.lowerBound;

  function getBound({ constant, reducedCosts, suffixMinima }: PruningCut): number {
    let bound = constant + suffixMinima[selection.length];
    for (let candidate = 0; candidate < selection.length; candidate++)
      bound += reducedCosts[candidate][selection[candidate]];
    return bound;
  }

  function evaluateLeaf(): void {
    if (selection.every((option, candidate) => option === incumbent.selection[candidate])) return;
    const optimizer = new SubgradientOptimizer(new LagrangianRelaxation(pool, scenarios, [...selection]), master.duals);
    optimizer.optimize(STEPS_PER_SELECTION, WARM_STEPS, meter, best.cost + 0.02 * Math.abs(best.cost));
    if (cuts.length < MAX_CUTS) cuts.push(toPruningCut(unrestricted.computeCut(optimizer.best.duals)));
    pool.charge(meter);
    if (optimizer.best.cut.bound >= best.cost - TOLERANCE) return;
    const costed = evaluateSelection(pool, selection, meter, optimizer.best.duals);
    lowerBound = Math.min(lowerBound, costed.lowerBound);
    if (costed.cost < best.cost - TOLERANCE) best = { ...costed, selection: [...selection] };
  }

  /** False when the meter ran out. */
  function searchSubtree(): boolean {
    const candidate = selection.length;
    if (candidate === options.length) return (evaluateLeaf(), true);
    const equivalent = equivalents.lastIndexOf(equivalents[candidate], candidate - 1);
    for (const option of orders[candidate]) {
      if (candidate > 0 && equivalent >= 0 && option > selection[equivalent]) continue;
      if (meter.isExhausted()) return false;
      selection.push(option);
      const excluder = cuts.findIndex((pruningCut) => getBound(pruningCut) >= best.cost - TOLERANCE);
      meter.add(selection.length * (excluder < 0 ? cuts.length : excluder + 1));
      const isComplete = excluder >= 0 || searchSubtree();
      selection.pop();
      if (!isComplete) return false;
      // The options ascend by the first cut, which therefore rules out the rest too.
      if (excluder === 0) break;
    }
    return true;
  }

  const isComplete = searchSubtree();
  return { best, lowerBound: isComplete ? Math.min(lowerBound, best.cost) : -Infinity };
}
