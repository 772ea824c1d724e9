import type { Block, Outcome, PlanOptions } from './plan.types.js';

export const SWEEP_PARAMETERS = [
  'overtimeRate',
  'fixedCost',
  'extraTimeRate',
  'waitingPenalty',
  'emergencyRate',
] as const;
export type SweepParameter = (typeof SWEEP_PARAMETERS)[number];

export interface SensitivityOptions extends Pick<
  PlanOptions,
  'seed' | 'samples' | 'validation' | 'timeLimitSeconds' | 'pinIn' | 'pinOut'
> {
  /** `hindsight`, the default, is the paper's study. `live` refines and costs each team by the fast dispatch rule. */
  dispatch?: 'hindsight' | 'live';
}

export interface SweepPoint {
  /** What the parameter was multiplied by. */
  factor: number;
  hires: string[];
  blocks?: Block[];
  /** Keyed by language set: `es`, or `es+so` for someone who speaks both. */
  hiresByLanguage: Record<string, number>;
  outcome: Outcome;
  /** Whether the team is the proven optimum of its sample. */
  proven: boolean;
}

export interface Sweep {
  parameter: SweepParameter;
  /** False when the day's listed scenarios were used. */
  sampled: boolean;
  points: SweepPoint[];
}

export interface SensitivityResult {
  date: string;
  seed: number;
  dispatch: 'hindsight' | 'live';
  /** Without a forecast there is no `emergencyRate` sweep. */
  sweeps: Sweep[];
  timedOut: boolean;
}
