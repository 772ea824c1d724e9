import type { DayScenario, PatientClass } from '../problem/day-file/day-file.types.js';
import type { Block, PlanOptions } from './plan.types.js';

export interface QuickPlanOptions extends Pick<PlanOptions, 'seed' | 'pinIn' | 'pinOut'> {
  /** The scenarios that teams are compared on. Default 8. */
  samples?: number;
  /** Plans for the mean day alone. */
  meanDay?: boolean;
}

export interface HiredTeam {
  hires: string[];
  blocks?: Block[];
}

/** A day as it really went. */
export interface RealDay extends DayScenario {
  /** Ids of booked outpatients who did not come. */
  noShows?: string[];
}

export interface PlayedVisit {
  patient: string;
  class: PatientClass;
  language: string;
  mode: 'on-site' | 'remote' | 'none';
  interpreter: string | null;
  vendor?: string;
  /** Minutes since midnight; null for `none`. */
  start: number | null;
  waitMinutes: number;
  minutes: number;
  paidToVendor: number;
  /** Priced, and paid to nobody. `waitingCost` is the model's penalty for `none`. */
  waitingCost: number;
  remotePenalty: number;
}

export interface PlayedShift {
  interpreter: string;
  /** The fee or the block, and any cancellation fee. */
  fixed: number;
  overtime: number;
  /** A part-timer's time beyond what they were hired for, and call-outs. */
  extraTime: number;
  busyMinutes: number;
}

export interface PlayedDay {
  visits: PlayedVisit[];
  /** Everyone who worked or was paid. */
  shifts: PlayedShift[];
}
