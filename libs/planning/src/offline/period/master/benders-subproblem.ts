import { computeMean } from '#statistics';
import { ElementaryRoutePricer } from '../routes/elementary-route-pricer.js';
import { ExactProgram } from '../routes/exact-program.js';
import { branchAndPrice, roundSolution } from '../routes/pair-brancher.js';
import { TOLERANCE, evaluateCut } from '../group.types.js';
import type { BoundedSchedule, Capacity, Cut, RouteSchedule } from '../group.types.js';
import type { CompiledGroup } from '../groups/group-compiler.js';
import { scheduleGreedily } from '../schedules/greedy-scheduler.js';
import type { WorkMeter } from '../../work-meter.js';
import { computeCapacity, computeSelectionCost, type HiringProblem, type Selection } from './hiring-problem.js';

export interface Incumbent {
  hiring: HiringProblem;
  selection: number[];
  schedules: RouteSchedule[];
  cost: number;
}

/** The interface through which a master problem evaluates its selections. */
export type Subproblem = Pick<
  BendersSubproblem,
  'group' | 'meter' | 'cuts' | 'cutoff' | 'addRelaxationCuts' | 'evaluateSelection'
>;

const PERTURBATION = 1e-3;
const FIRST_BRANCHING_WORK = 1e7;
/** Programs are cached while their estimated size, in numbers, stays below this. */
const MAX_KEPT_CELLS = 2e7;
const CELLS_FOR_ROUTES = 2e4;

/** Moving the capacity a little towards the middle picks, among equally tight cuts, one that is strong elsewhere. */
export function perturbCapacity({ kindByInterpreter }: CompiledGroup, capacity: number[]): number[] {
  const moved = capacity.map((count) => (1 - PERTURBATION) * count);
  for (const kind of kindByInterpreter.values()) moved[kind] += PERTURBATION / 2;
  return moved;
}

/** Costs the selections that a master problem proposes. Keeps the best of them, and the cuts learned on the way. */
export class BendersSubproblem {
  readonly cuts: { scenario: number; cut: Cut }[] = [];

  /** The selections that were tried to the end, and the bound of each. */
  private tried: { hiring: HiringProblem; selection: number[]; bound: number }[] = [];
  private branchingWork = FIRST_BRANCHING_WORK;
  private readonly pricer: ElementaryRoutePricer;
  private readonly programs: (ExactProgram | undefined)[] = [];
  private keptCells = 0;
  /** Scenarios that cost most come first, because they rule a poor selection out soonest. */
  private readonly order: number[];

  constructor(
    readonly group: CompiledGroup,
    public best: Incumbent,
    readonly meter: WorkMeter,
    private readonly onIncumbent: (cost: number) => void,
  ) {
    this.pricer = new ElementaryRoutePricer(group.workforce, group.caseloads);
    this.order = [...group.caseloads.keys()];
  }

  /** A bound at or above this shows that a selection is no better than the best. */
  get cutoff(): number {
    return this.best.cost - 10 * TOLERANCE;
  }

  /** The minimum bound of the evaluated selections. It is below the incumbent's cost if a gap stayed open. */
  get openBound(): number {
    return this.tried.reduce((min, { bound }) => Math.min(min, bound), Infinity);
  }

  private computeScenarioBounds(capacity: Capacity): number[] {
    const bounds = this.order.map(() => 0);
    for (const { scenario, cut } of this.cuts)
      bounds[scenario] = Math.max(bounds[scenario], evaluateCut(cut, capacity));
    this.meter.add(this.cuts.length * capacity.length);
    return bounds;
  }

  /** Adds cuts at a selection that may be fractional, and returns the bound there. */
  addRelaxationCuts(hiring: HiringProblem, selection: Selection): number {
    const capacity = computeCapacity(hiring, selection);
    const bounds = this.computeScenarioBounds(capacity);
    for (const scenario of this.order) {
      if (this.meter.isExhausted()) break;
      const floor = capacity.map((count) => Math.floor(count + TOLERANCE));
      const greedy = this.buildGreedySchedule(scenario, floor);
      if (greedy.cost <= bounds[scenario] + TOLERANCE) continue;
      bounds[scenario] = this.solveScenario(scenario, capacity, bounds[scenario], Infinity, greedy).bound;
    }
    return computeSelectionCost(hiring, selection) + computeMean(bounds);
  }

  /** Evaluates `selection` until its bound reaches `cutoff` or it becomes the incumbent. */
  evaluateSelection(hiring: HiringProblem, selection: number[]): void {
    if (this.tried.some((evaluated) => evaluated.hiring === hiring && evaluated.selection.join() === selection.join()))
      return;
    const capacity = computeCapacity(hiring, selection);
    const fixedCost = computeSelectionCost(hiring, selection);
    const bounds = this.computeScenarioBounds(capacity);
    const schedules: RouteSchedule[] = [];
    let slack = (this.cutoff - fixedCost - computeMean(bounds)) * bounds.length;
    const isOpen = (scenario: number) =>
      schedules[scenario].cost > bounds[scenario] + TOLERANCE && !this.meter.isExhausted();
    const raise = (scenario: number, bound: number) => {
      slack -= bound - bounds[scenario];
      bounds[scenario] = bound;
    };

    for (const scenario of this.order) {
      if (slack <= 0) return;
      schedules[scenario] = this.buildGreedySchedule(scenario, capacity);
      if (!isOpen(scenario)) continue;
      const previous = bounds[scenario];
      const { program, bound } = this.solveScenario(
        scenario,
        capacity,
        previous,
        previous + slack,
        schedules[scenario],
      );
      raise(scenario, bound);
      const rounded = roundSolution(program, capacity);
      if (rounded.cost < schedules[scenario].cost) schedules[scenario] = rounded;
    }
    for (const scenario of this.order) {
      if (slack <= 0) return;
      if (!isOpen(scenario)) continue;
      const start: BoundedSchedule = { ...schedules[scenario], lowerBound: bounds[scenario] };
      const exact = branchAndPrice(
        this.getProgram(scenario),
        capacity,
        start,
        this.meter.createChild(this.branchingWork),
      );
      schedules[scenario] = exact;
      raise(scenario, exact.lowerBound);
    }
    this.order.sort((left, right) => bounds[right] - bounds[left]);
    this.tried.push({ hiring, selection, bound: fixedCost + computeMean(bounds) });
    const cost = fixedCost + computeMean(schedules.map((schedule) => schedule.cost));
    if (cost >= this.cutoff) return;
    this.best = { hiring, selection, schedules, cost };
    this.onIncumbent(cost);
  }

  /** Evaluates again, with a growing branching budget, the selections whose bound is still below `cutoff`. */
  resolveOpenGaps(): void {
    const hasOpenGap = ({ bound }: { bound: number }) => bound < this.cutoff;
    while (this.tried.some(hasOpenGap) && this.branchingWork < this.meter.remaining && !this.meter.isExhausted()) {
      this.branchingWork *= 8;
      for (const evaluated of this.tried.filter(hasOpenGap).sort((left, right) => left.bound - right.bound)) {
        this.tried = this.tried.filter((remaining) => remaining !== evaluated);
        this.evaluateSelection(evaluated.hiring, evaluated.selection);
        // A second try that the budget cuts short may end below the first.
        const retried = this.tried.find(({ selection }) => selection === evaluated.selection);
        if (retried) retried.bound = Math.max(retried.bound, evaluated.bound);
      }
    }
  }

  private buildGreedySchedule(scenario: number, capacity: number[]): RouteSchedule {
    const caseload = this.group.caseloads[scenario];
    this.meter.add(4 * caseload.size * capacity.length + 200);
    return scheduleGreedily(this.group.workforce, caseload, capacity);
  }

  private getProgram(scenario: number): ExactProgram {
    const { workforce, caseloads } = this.group;
    const kept = this.programs[scenario];
    if (kept) return kept;
    const program = new ExactProgram(workforce, caseloads[scenario], this.pricer);
    this.keptCells += (caseloads[scenario].size + workforce.kinds.length) ** 2 + CELLS_FOR_ROUTES;
    if (this.keptCells <= MAX_KEPT_CELLS) this.programs[scenario] = program;
    return program;
  }

  /** Solves a scenario's program. Keeps its cut if that beats the bound known. */
  private solveScenario(scenario: number, capacity: number[], previous: number, cutoff: number, seed: RouteSchedule) {
    const program = this.getProgram(scenario);
    program.setCapacity(perturbCapacity(this.group, capacity));
    if (program.isEmpty) for (const route of seed.routes) program.addRoute(route);
    const { cut } = program.solve(cutoff, this.meter);
    const bound = evaluateCut(cut, capacity);
    if (bound > previous + TOLERANCE / 10) this.cuts.push({ scenario, cut });
    return { program, bound: Math.max(bound, previous) };
  }
}
