import type { CompiledGroup } from '../groups/group-compiler.js';
import type { WorkMeter } from '../../work-meter.js';
import { listDominators, type HiringProblem } from './hiring-problem.js';
import { listSelections, solveByEnumeration } from './enumeration-master.js';
import { BendersSubproblem, type Incumbent } from './benders-subproblem.js';
import { solveByBranchAndCut } from './branch-and-cut-master.js';

/** Up to here, keeping a bound for every selection is quicker than starting HiGHS. */
const MAX_LISTED_SELECTIONS = 3000;
const MAX_LISTED_BOUNDS = 2e6;

/** Benders decomposition: the best selection over all of `hirings`, which share their cuts, starting from a guess. */
export async function searchExactly(
  group: CompiledGroup,
  hirings: HiringProblem[],
  guess: Incumbent,
  meter: WorkMeter,
  report: (cost: number) => void,
): Promise<{ best: Incumbent; lowerBound: number }> {
  const subproblem = new BendersSubproblem(group, guess, meter, report);
  subproblem.evaluateSelection(guess.hiring, guess.selection);
  let lowerBound = Infinity;
  for (const hiring of hirings) {
    const dominators = listDominators(group, hiring);
    const selections = listSelections(
      dominators,
      Math.min(MAX_LISTED_SELECTIONS, MAX_LISTED_BOUNDS / group.caseloads.length),
    );
    const bound = selections
      ? solveByEnumeration(subproblem, hiring, selections)
      : await solveByBranchAndCut(subproblem, hiring, dominators);
    lowerBound = Math.min(lowerBound, bound);
  }
  subproblem.resolveOpenGaps();
  return { best: subproblem.best, lowerBound: Math.min(lowerBound, subproblem.openBound, subproblem.best.cost) };
}
