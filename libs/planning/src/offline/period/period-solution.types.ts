import type { Schedule } from '../../problem/index.js';

export interface EffortOptions {
  /** Scales the work after which a search settles for a bound: 1 by default, 0.1 for a quick answer. */
  effort?: number;
}

/** Interpreters are indices into `Day.interpreters`. */
export interface Pins {
  pinnedIn?: number[];
  pinnedOut?: number[];
}

export interface PeriodSolveOptions extends EffortOptions, Pins {}

/** A selection, and what it costs when each scenario is known in advance. */
export interface PeriodSolution {
  /** Part-timers, ascending. */
  hires: number[];
  /** The mean of `scenarioCosts`. */
  objective: number;
  lowerBound: number;
  proven: boolean;
  timedOut: boolean;
  /** What each schedule costs, fixed costs included. */
  scenarioCosts: number[];
  /** For each whole-day inpatient: an interpreter, or `NOBODY`. */
  wholeDay: number[];
  /** `NOBODY` stands for nobody on site, whether or not phone or video steps in. */
  schedules: Schedule[];
}

/** The work that a solve of ten scenarios may do at an effort of 1: about half a minute of one core. */
export const FULL_EFFORT = 3e9;
