import { evaluateCut } from '../group.types.js';
import { computeCapacity, computeSelectionCost, type HiringProblem } from './hiring-problem.js';
import type { BendersSubproblem } from './benders-subproblem.js';

/** Lists the selections that hire a candidate only with its dominators. Undefined if there are more than `max`. */
export function listSelections(dominators: number[][], max: number): number[][] | undefined {
  let selections: number[][] = [[]];
  for (const required of dominators) {
    selections = selections.flatMap((selection) =>
      required.every((dominator) => selection[dominator] === 1)
        ? [
            [...selection, 0],
            [...selection, 1],
          ]
        : [[...selection, 0]],
    );
    if (selections.length > max) return undefined;
  }
  return selections;
}

/**
 * The master problem for few selections: keeps a bound on each, and tries the one with the least.
 * Returns a lower bound on the selections not tried.
 */
export function solveByEnumeration(
  subproblem: BendersSubproblem,
  hiring: HiringProblem,
  selections: number[][],
): number {
  const scenarios = subproblem.group.caseloads.length;
  let open = selections.map((selection) => ({
    selection,
    capacity: computeCapacity(hiring, selection),
    bound: computeSelectionCost(hiring, selection),
    scenarioBounds: new Array<number>(scenarios).fill(0),
  }));
  for (let applied = 0; ;) {
    const fresh = subproblem.cuts.slice(applied);
    applied = subproblem.cuts.length;
    for (const entry of open) {
      for (let index = 0; index < fresh.length && entry.bound < subproblem.cutoff; index++) {
        const { scenario, cut } = fresh[index];
        const rise = evaluateCut(cut, entry.capacity) - entry.scenarioBounds[scenario];
        if (rise <= 0) continue;
        entry.scenarioBounds[scenario] += rise;
        entry.bound += rise / scenarios;
      }
    }
    subproblem.meter.add(open.length * (fresh.length * hiring.baseCapacity.length + 20));
    open = open.filter((entry) => entry.bound < subproblem.cutoff);
    if (open.length === 0) return Infinity;
    const next = open.reduce((min, entry) => (entry.bound < min.bound ? entry : min));
    if (subproblem.meter.isExhausted()) return next.bound;
    subproblem.evaluateSelection(hiring, next.selection);
    next.bound = Infinity;
  }
}
