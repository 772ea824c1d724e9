import { computeMean, sum } from '#statistics';
import { TOLERANCE, evaluateCut, type Cut } from '../group.types.js';
import type { CompiledGroup } from '../groups/group-compiler.js';
import { loadHighs } from '../../highs-loader.js';
import { computeCapacity, computeSelectionCost, listDominators, type HiringProblem } from '../master/hiring-problem.js';
import { MasterProgram } from '../master/master-program.js';
import { perturbCapacity, type Incumbent, type Subproblem } from '../master/benders-subproblem.js';
import { solveByBranchAndCut } from '../master/branch-and-cut-master.js';
import type { WorkMeter } from '../../work-meter.js';
import { LoadTable } from './load-table.js';
import type { DualSolution } from './dual-optimizer.js';
import { isProgramAffordable, StabilizedProgram } from './stabilized-program.js';

/** The search ends once no selection can beat the best one's programs by this share. */
const GAP_TOLERANCE = 0.002;
/** Of the budget, for fractional selections. */
const FRACTIONAL_SHARE = 0.75;
/** A step towards the master's answer moves at most this many hires, and twice as many after each that pays. */
const FIRST_STEP = 3;
/** The first solve of the programs should be expected to take no more than this share of the budget. */
const FIRST_SOLVE_SHARE = 0.5;

/** The search for a group, if the program of its first scenario is solved with no more than its part of the budget. */
export function createProgramSearch(
  group: CompiledGroup,
  { hiring, schedules }: Incumbent,
  { duals, selection }: DualSolution,
  meter: WorkMeter,
): ProgramSearch | undefined {
  if (!isProgramAffordable(group.workforce, duals, FIRST_SOLVE_SHARE * meter.budget)) return undefined;
  const table = new LoadTable(group.workforce);
  const programs = group.caseloads.map((caseload, scenario) => {
    const program = new StabilizedProgram(group.workforce, caseload, duals[scenario], table);
    program.relaxZeroDualRows();
    for (const route of schedules[scenario].routes) program.addRoute(route);
    return program;
  });
  programs[0].setCapacity(perturbCapacity(group, computeCapacity(hiring, selection)));
  const { isSolved } = programs[0].solve(Infinity, meter.createChild(meter.budget / duals.length, 1 / duals.length));
  return isSolved ? new ProgramSearch(group, hiring, programs, meter) : undefined;
}

/** Benders decomposition for a large group. A selection counts with the bound of its programs, and is not scheduled. */
class ProgramSearch implements Subproblem {
  readonly cuts: { scenario: number; cut: Cut }[] = [];
  /** The selection of least bound, with its programs' duals. */
  best?: DualSolution & { bound: number };
  /** The least bound of a selection whose programs the meter cut short. */
  private openBound = Infinity;

  constructor(
    readonly group: CompiledGroup,
    private readonly hiring: HiringProblem,
    private readonly programs: StabilizedProgram[],
    readonly meter: WorkMeter,
  ) {}

  get cutoff(): number {
    return (1 - GAP_TOLERANCE) * (this.best?.bound ?? Infinity);
  }

  /** Starts from a fractional selection near the best. Returns a lower bound on every selection. */
  async run(start: number[], round: (selection: number[]) => number[]): Promise<number> {
    const { hiring } = this;
    const dominators = listDominators(this.group, hiring);
    const { selection, lowerBound } = await this.searchFractions(start, dominators);
    this.evaluateSelection(hiring, round(selection));
    const untried = await solveByBranchAndCut(this, hiring, dominators);
    return Math.max(lowerBound, Math.min(untried, this.cutoff, this.openBound));
  }

  /** Adds none: at this size, cuts at fractional nodes cost more work than they save. */
  addRelaxationCuts(): number {
    return -Infinity;
  }

  evaluateSelection(_market: HiringProblem, selection: number[]): void {
    if (this.best?.selection.join() === selection.join()) return;
    const bound = this.solveAt(selection);
    if (this.meter.isExhausted()) this.openBound = Math.min(this.openBound, bound);
    else if (bound < (this.best?.bound ?? Infinity)) {
      this.best = { selection, bound, duals: this.programs.map(({ duals }) => duals) };
    }
  }

  /** With few cuts the master's answer swings from side to side, so the programs go only part of the way to it. */
  private async searchFractions(start: number[], dominators: number[][]) {
    const { meter, programs } = this;
    const master = new MasterProgram(await loadHighs(), this.hiring, [], dominators, programs.length, this.cuts);
    let centre = { selection: start, bound: this.solveAt(start) };
    let lowerBound = 0;
    try {
      for (let reach = FIRST_STEP; ;) {
        const { bound, selection } = master.solve(Infinity, meter);
        if (!Number.isFinite(bound)) break;
        lowerBound = bound;
        const isClose = bound >= (1 - GAP_TOLERANCE) * centre.bound - TOLERANCE;
        if (isClose || meter.spent > FRACTIONAL_SHARE * meter.budget || meter.isExhausted()) break;
        const moves = selection.map((share, candidate) => share - centre.selection[candidate]);
        const step = Math.min(0.5, reach / sum(moves.map(Math.abs)));
        const next = centre.selection.map((share, candidate) => share + step * moves[candidate]);
        const nextBound = this.solveAt(next);
        reach = nextBound < centre.bound ? 2 * reach : FIRST_STEP;
        if (nextBound < centre.bound) centre = { selection: next, bound: nextBound };
      }
    } finally {
      master.dispose();
    }
    return { selection: centre.selection, lowerBound };
  }

  /** Adds each scenario's cut at a selection, and returns the bound there. */
  private solveAt(selection: number[]): number {
    const capacity = computeCapacity(this.hiring, selection);
    for (const [scenario, program] of this.programs.entries()) {
      if (this.meter.isExhausted()) break;
      program.setCapacity(perturbCapacity(this.group, capacity));
      this.cuts.push({ scenario, cut: program.solve(Infinity, this.meter).cut });
    }
    const bounds = this.programs.map(() => 0);
    for (const { scenario, cut } of this.cuts)
      bounds[scenario] = Math.max(bounds[scenario], evaluateCut(cut, capacity));
    return computeSelectionCost(this.hiring, selection) + computeMean(bounds);
  }
}
