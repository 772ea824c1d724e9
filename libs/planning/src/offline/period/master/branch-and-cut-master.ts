import { loadHighs } from '../../highs-loader.js';
import type { HiringProblem } from './hiring-problem.js';
import { MasterProgram, type Limits } from './master-program.js';
import { chooseFractionalSet, listBranchingSets } from './branching-sets.js';
import type { Subproblem } from './benders-subproblem.js';

interface Node {
  limits: Limits;
  bound: number;
}

const ROOT_ROUNDS = 60;
const NODE_ROUNDS = 2;
/** Cuts at a fractional point are worth another round while they close this share of the gap. */
const MIN_GAP_REDUCTION = 0.1;

/**
 * The master problem for many selections: branch and cut over the candidates, best bound first.
 * Returns a lower bound on the selections not tried.
 */
export async function solveByBranchAndCut(
  subproblem: Subproblem,
  hiring: HiringProblem,
  dominators: number[][],
): Promise<number> {
  const { meter, group } = subproblem;
  const branchingSets = listBranchingSets(group, hiring);
  const master = new MasterProgram(
    await loadHighs(),
    hiring,
    branchingSets.sets,
    dominators,
    group.caseloads.length,
    subproblem.cuts,
  );
  const open: Node[] = [{ limits: new Map(), bound: hiring.baseCost }];
  let abandonedBound = Infinity;

  const processNode = (node: Node): void => {
    master.setLimits(node.limits);
    let rounds = node.limits.size === 0 ? ROOT_ROUNDS : NODE_ROUNDS;
    for (;;) {
      const { bound, selection } = master.solve(subproblem.cutoff, meter);
      if (bound >= subproblem.cutoff) return;
      if (bound > node.bound) node.bound = bound;
      if (Number.isNaN(bound) || meter.isExhausted()) {
        abandonedBound = Math.min(abandonedBound, node.bound);
        return;
      }
      const fractional = chooseFractionalSet(branchingSets, selection);
      if (!fractional) {
        const rounded = selection.map(Math.round);
        subproblem.evaluateSelection(hiring, rounded);
        master.excludeSelection(rounded);
      } else if (rounds-- > 0) {
        if (subproblem.addRelaxationCuts(hiring, selection) - bound < MIN_GAP_REDUCTION * (subproblem.cutoff - bound))
          rounds = 0;
      } else {
        const { set, count } = fractional;
        const { lower, upper } = node.limits.get(set) ?? { lower: 0, upper: branchingSets.sets[set].length };
        open.push({ limits: new Map(node.limits).set(set, { lower, upper: Math.floor(count) }), bound: node.bound });
        open.push({ limits: new Map(node.limits).set(set, { lower: Math.ceil(count), upper }), bound: node.bound });
        return;
      }
    }
  };

  try {
    for (let node = open.pop(); node && node.bound < subproblem.cutoff; node = open.pop()) {
      processNode(node);
      if (meter.isExhausted()) break;
      open.sort((left, right) => right.bound - left.bound);
    }
  } finally {
    master.dispose();
  }
  return open.reduce((min, node) => Math.min(min, node.bound), abandonedBound);
}
