import { raiseToPower } from '#statistics';
import type { WorkMeter } from './work-meter.js';

/** A dual moves in proportion to this share of itself plus its base, so it can reach a high unserved penalty quickly. */
const PROPORTIONAL_STEP = 0.6;
/** The weight of the newest subgradient in a step, on top of its weight in the momentum. */
const NEWEST_GRADIENT_WEIGHT = 0.08;
/** The momentum spans at most this share of the run. */
const MAX_MOMENTUM_SHARE = 0.2;
/** A visit that stays uncovered far below its maximum dual, as on an overloaded day, has at least this step factor. */
const MIN_UNCOVERED_FACTOR = 0.3;
const UNCOVERED_DIRECTION = 0.7;
const DISTANT_LIMIT_SHARE = 0.25;

export interface AscentOptions {
  /** By scenario and visit. */
  initialDuals: Float64Array[];
  maxDuals: Float64Array[];
  /** By scenario: the dollars by which a zero dual moves in a step of size 1. */
  baseSteps: number[];
  /** By scenario and visit: a factor on its steps. Default 1. */
  stepFactors?: Float64Array[];
  /** The step size decays geometrically from `firstStep` to `lastStep`. */
  firstStep: number;
  lastStep: number;
  /** The number of rounds that the momentum averages. */
  momentumWindow: number;
  /** The share of the run that `meanDuals` averages. */
  averagedShare: number;
  maxRounds: number;
}

/**
 * Projected subgradient ascent with momentum on the duals of the constraints "each visit is served once". The step
 * schedule ends with `maxRounds`, the meter's budget or its deadline, whichever comes first.
 */
export class DualAscent {
  readonly duals: Float64Array[];
  /** A running mean of `duals`. It is free of the steps' noise, and nearly always gives the better bound. */
  readonly meanDuals: Float64Array[];
  /** By scenario and visit: how often the routes at `duals` serve it. The caller fills this in before each `step`. */
  readonly coverages: Float64Array[];
  round = 0;
  /** The share of the run that is done, and that the latest round took. */
  progress = 0;
  pace = 0;
  private readonly directions: Float64Array[];
  private readonly pacer: (workShare: number) => number;

  constructor(
    private readonly options: AscentOptions,
    private readonly meter: WorkMeter,
  ) {
    const { initialDuals } = options;
    this.duals = initialDuals.map((list) => list.slice());
    this.meanDuals = initialDuals.map((list) => list.slice());
    this.coverages = initialDuals.map(({ length }) => new Float64Array(length));
    this.directions = initialDuals.map(({ length }) => new Float64Array(length));
    this.pacer = meter.createPacer();
  }

  get isFinished(): boolean {
    return this.progress >= 1 || this.meter.isExhausted();
  }

  step(): void {
    const { meter } = this;
    const { maxDuals, baseSteps, firstStep, lastStep, momentumWindow, averagedShare, maxRounds } = this.options;
    const progress = this.pacer(Math.max(++this.round / maxRounds, meter.spent / meter.budget));
    const pace = (this.pace = Math.max(progress / this.round, progress - this.progress));
    this.progress = progress;
    const stepSize = firstStep * raiseToPower(lastStep / firstStep, Math.min(1, progress));
    const momentumDecay = Math.min(1, Math.max(1 / momentumWindow, pace / MAX_MOMENTUM_SHARE));
    const averagingWeight = Math.min(1, pace / averagedShare);
    this.duals.forEach((duals, scenario) => {
      const [means, direction, coverage] = [
        this.meanDuals[scenario],
        this.directions[scenario],
        this.coverages[scenario],
      ];
      const [limits, baseStep, factors] = [
        maxDuals[scenario],
        baseSteps[scenario],
        this.options.stepFactors?.[scenario],
      ];
      for (let visit = 0; visit < duals.length; visit++) {
        const gradient = 1 - coverage[visit];
        direction[visit] += momentumDecay * (gradient - direction[visit]);
        const push = direction[visit] + NEWEST_GRADIENT_WEIGHT * (gradient - direction[visit]);
        let factor = factors ? factors[visit] : 1;
        if (direction[visit] > UNCOVERED_DIRECTION && duals[visit] < DISTANT_LIMIT_SHARE * limits[visit])
          factor = Math.max(factor, MIN_UNCOVERED_FACTOR);
        const moved = duals[visit] + stepSize * factor * push * (baseStep + PROPORTIONAL_STEP * duals[visit]);
        duals[visit] = Math.max(0, Math.min(limits[visit], moved));
        means[visit] += averagingWeight * (duals[visit] - means[visit]);
      }
      meter.add(4 * duals.length);
    });
  }
}
