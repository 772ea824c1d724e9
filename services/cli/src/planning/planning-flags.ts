import type { DispatchMode, MipForm, PlanMethod, TabuOptions } from '#planning';

/** The flags of every command that takes a day file. */
export interface DayFlags {
  seed?: number;
  validation?: number;
  timeLimit?: number;
  threads?: number;
}

export interface PlanFlags extends DayFlags {
  method: PlanMethod;
  samples?: number;
  replications?: number;
  pinIn?: string[];
  pinOut?: string[];
  schedules?: boolean;
  effort?: number;
  explain?: boolean;
  tabuMoves?: TabuOptions['moves'];
  tabuIterations?: number;
  tabuNeighbours?: number;
  tabuScenarios?: number;
  tabuStart?: number;
  mipForm?: MipForm;
  exportLp?: string;
}

export interface EvaluateFlags extends DayFlags {
  hire?: string[];
  dispatch: DispatchMode;
  effort?: number;
  schedules?: boolean;
}
