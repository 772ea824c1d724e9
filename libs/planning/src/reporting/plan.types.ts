import type { PatientClass, ServiceTarget, TimeWindow } from '../problem/day-file/day-file.types.js';
import type { MipForm } from '../reference/index.js';

export const PLAN_METHODS = ['auto', 'saa', 'tabu', 'evp', 'mip'] as const;
export type PlanMethod = (typeof PLAN_METHODS)[number];

/** `live` is the dispatcher's policy, `fast` that policy without its look-ahead, `plain` the rule to beat. */
export const DISPATCH_MODES = ['hindsight', 'live', 'fast', 'plain'] as const;
export type DispatchMode = (typeof DISPATCH_MODES)[number];

export interface TabuOptions {
  /** `paper` only swaps within a language set, and scores by HESTOF. `improved` also hires, releases and moves blocks. */
  moves?: 'improved' | 'paper';
  iterations?: number;
  neighbours?: number;
  /** How many scenarios a neighbor is scored on. */
  scenarios?: number;
  /** How many scenarios the SAA of a start or restart has. */
  startScenarios?: number;
  tabuLength?: number;
  restartProbability?: number;
}

interface SharedOptions {
  seed?: number;
  /** S′: how many fresh scenarios a team is costed on. */
  validation?: number;
  timeLimitSeconds?: number;
  /** Scales the work after which the solver settles for a bound. It matters on large days only. Default 1. */
  effort?: number;
  schedules?: boolean;
}

export interface PlanOptions extends SharedOptions {
  method?: PlanMethod;
  /** S. */
  samples?: number;
  /** M. */
  replications?: number;
  /** Ids of part-timers, or `ID@08:30-12:00` to pin a block. They override a `pin` in the day file. */
  pinIn?: string[];
  pinOut?: string[];
  /** Whether to work out `reasons` and `leftOut`. By default yes, except on listed scenarios. */
  explain?: boolean;
  tabu?: TabuOptions;
  mipForm?: MipForm;
}

export interface EvaluateOptions extends SharedOptions {
  dispatch?: DispatchMode;
}

/** Mean dollars a day. They add up to the cost. */
export interface CostParts {
  /** Fees, blocks and cancellation fees. */
  fixed: number;
  /** Includes the penalty for patients never served. */
  waiting: number;
  overtime: number;
  /** Part-timers' time beyond what they were hired for, and call-outs. */
  extraTime: number;
  /** Phone and video, quality penalty included. */
  remote: number;
}

/** The cost again, with money apart from what is only priced. */
export interface MoneySplit {
  /** To interpreters and vendors. */
  paid: number;
  /** The vendors' part of `paid`. */
  paidToVendors: number;
  waiting: number;
  remotePenalty: number;
}

export interface ServiceLevel {
  /** Mean patients a day. */
  patients: number;
  /** Shares from 0 to 1. `served` counts phone and video too. */
  served: number;
  remote: number;
  /** Among those served. */
  meanWaitMinutes: number;
  p90WaitMinutes: number;
}

/** How a team fares over a set of scenarios. */
export interface Outcome {
  dispatch: DispatchMode;
  scenarios: number;
  cost: number;
  /** The standard deviation of `cost` as an estimate of the mean. */
  costSd: number;
  /** The cost of the 90th-percentile day. */
  p90Cost: number;
  parts: CostParts;
  money: MoneySplit;
  overall: ServiceLevel;
  byClass: Partial<Record<PatientClass, ServiceLevel>>;
  byLanguage: Record<string, ServiceLevel>;
}

export interface Bounds {
  lower: number;
  lowerSd: number;
  upper: number;
  upperSd: number;
  gap: number;
  gapLow: number;
  gapHigh: number;
}

export interface Reason {
  interpreter: string;
  languages: string[];
  fixedCost: number;
  /** `text` leaves this unsaid, since a caller may pin a whole team only to cost it. */
  pinned: boolean;
  /** The change in mean daily cost from dropping this hire, or from adding this person left out. */
  costChange: number;
  text: string;
  /** For someone paid by the clock: the block that is meant. */
  block?: TimeWindow;
}

export interface TargetResult extends ServiceTarget {
  class: PatientClass;
  achieved: number;
  met: boolean;
}

export interface PlanWarning {
  /** `critical`: there are patients whom nobody can serve. */
  severity: 'critical' | 'warning';
  code:
    | 'no-interpreter'
    | 'remote-only'
    | 'understaffed'
    | 'inpatient-uncovered'
    | 'team-apart'
    | 'target-missed'
    | 'time-limit'
    | 'fallback';
  language?: string;
  /** For a warning that covers several. */
  languages?: string[];
  message: string;
}

export interface ScheduledSession {
  patient: string;
  interpreter: string;
  start: string;
}

export interface RemoteSession {
  patient: string;
  start: string;
  vendor?: string;
}

export interface Block extends TimeWindow {
  interpreter: string;
}

export interface EvaluateResult {
  date: string;
  seed: number;
  hires: string[];
  /** One for each hire who is paid by the clock. */
  blocks?: Block[];
  /** Booked blocks that are dropped or cut, with what that costs. */
  cancellations?: { interpreter: string; fee: number }[];
  /** The mean daily cost: with hindsight, unless `evaluateDay` was asked for another dispatch. */
  objective: number;
  proven: boolean;
  timedOut: boolean;
  lowerBound?: number;
  hindsight?: Outcome;
  live?: Outcome;
  /** Inpatients who keep one interpreter all day. */
  wholeDay: { patient: string; interpreter: string | null }[];
  targets: TargetResult[];
  warnings: PlanWarning[];
  /** On-site sessions, one list for each scenario. */
  schedules?: ScheduledSession[][];
  remoteSchedules?: RemoteSession[][];
}

export interface PlanResult extends EvaluateResult {
  method: PlanMethod | 'fallback';
  bounds?: Bounds;
  /** One for each hire; none when they were not asked for, and fewer when the time limit left no room on a large day. */
  reasons: Reason[];
  /** The best part-timer left out of each language, best first. */
  leftOut: Reason[];
  /** The team that SAA chose before the live refinement, and `live.cost` plus what it loses on the same scenarios. */
  unrefined?: { hires: string[]; blocks?: Block[]; liveCost: number };
  /**
   * The team for the mean day, its cost and the saving over it: live for `auto`, else with hindsight. Missing
   * when time ran out before that team was found.
   */
  evp?: {
    hires: string[];
    blocks?: Block[];
    dispatch: DispatchMode;
    cost: number;
    saving: number;
    savingShare: number;
    /** The patients a day whom it leaves unserved. Their penalty is part of its cost. */
    unserved?: number;
  };
  /** What the service targets add to the mean daily live cost, and who was hired for them. */
  targetCost?: { cost: number; extraHires: string[] };
}
