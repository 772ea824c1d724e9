import type { PlanningProblem, Schedule, StaffingDecision, Visit } from '../problem/index.js';
import type { SolveContext } from './task-runner.js';

/** A cost within this many dollars of its lower bound is proven optimal. */
export const PROVEN_GAP = 0.002;

export interface OfflineOptions extends SolveContext {
  /** Scales the counted work after which a solver returns its incumbent and bound. Default 1. */
  effort?: number;
  /** `quick` is for a figure that is reported beside the main result. Default `full`. */
  budget?: 'full' | 'quick';
}

export interface OfflineProposal {
  decision: StaffingDecision;
  /** The interpreter or `NOBODY`, indexed like `PlanningProblem.wholeDayVisits`. */
  wholeDayInterpreters: number[];
  /** A bound on the mean cost of any decision; from `evaluate`, of any schedules for `decision`. */
  lowerBound: number;
  /** True if `deadline` changed the result. */
  timedOut: boolean;
}

export interface OfflineSolution extends OfflineProposal {
  /** The mean of `scenarioCosts`. */
  cost: number;
  /** True if `cost` is within `PROVEN_GAP` of the bound, which then equals it. */
  proven: boolean;
  /** The cost of each of `schedules`, with fixed costs and whole-day visits. */
  scenarioCosts: number[];
  schedules: Schedule[];
}

/**
 * Solves the second stage with hindsight. `problem` is a whole day or a language group, and its candidates carry the
 * pins. Every method returns a feasible result and a valid bound, also when `options.deadline` has passed.
 */
export interface OfflineSolver {
  /** For each sample of scenarios: the decision of least mean cost, with its schedules. */
  solve(problem: PlanningProblem, samples: Visit[][][], options?: OfflineOptions): Promise<OfflineSolution[]>;
  /** For each sample: a good decision and a bound, for a fraction of the work of `solve`. */
  propose(problem: PlanningProblem, samples: Visit[][][], options?: OfflineOptions): Promise<OfflineProposal[]>;
  /** For each of `decisions`: its schedules of least cost. A group in which decisions agree is solved once. */
  evaluate(
    problem: PlanningProblem,
    scenarios: Visit[][],
    decisions: StaffingDecision[],
    options?: OfflineOptions,
  ): Promise<OfflineSolution[]>;
}
