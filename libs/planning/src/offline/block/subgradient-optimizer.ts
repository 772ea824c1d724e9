import { raiseToPower, sum } from '#statistics';
import { DualAscent } from '../dual-ascent.js';
import type { WorkMeter } from '../work-meter.js';
import type { CandidatePool } from './candidate-pool.js';
import type { BlockCut, LagrangianRelaxation } from './lagrangian-relaxation.js';

/** Step sizes for a run from the initial estimate, and for one from duals near the optimum. */
export const COLD_STEPS = { firstStep: 0.6, lastStep: 0.02 };
export const WARM_STEPS = { firstStep: 0.1, lastStep: 0.02 };
const BASE_STEP_DOLLARS = 10;
/** Above this many eligible shifts, a visit's steps shrink with this power of their count. */
const FULL_STEP_SHIFTS = 12;
const STEP_FACTOR_EXPONENT = 1.3;
/** The shares of a run over which the duals and the weights are averaged. */
const AVERAGED_SHARE = 0.1;
const WEIGHT_AVERAGED_SHARE = 0.4;
const MOMENTUM_WINDOW = 8;
/** Families without weight are priced, and the bound is updated, once in this many rounds. */
const FULL_PRICING_INTERVAL = 6;
/** The logit of an option falls by these multiples of its reduced cost: summed over a run, and in the latest round. */
const ACCUMULATED_GAIN = 0.25;
const PROPORTIONAL_GAIN = 0.12;
/** One round adds at most this share of `ACCUMULATED_GAIN`. */
const MAX_GAIN_SHARE = 0.02;
/** An option whose logit is this far below the maximum has no weight. */
const LOGIT_CUTOFF = 7;
/** The initial logit of not hiring, as a share of the logarithm of the option count. */
const IDLE_PRIOR = 0.3;
/** The initial dual of a visit is this rate times its duration and a typical gap before the next. */
const INITIAL_DUAL_PER_MINUTE = 0.8;
const INITIAL_GAP_MINUTES = 8;

/**
 * Maximizes the Lagrangian bound. Each candidate is spread over its options by multiplicative weights: if all took their
 * best option at once, the subgradient would oscillate with the size of the candidate pool.
 */
export class SubgradientOptimizer {
  /** The duals at the end of the latest run. */
  duals: Float64Array[];
  /** The cut with the highest bound, and its duals. */
  best: { cut: BlockCut; duals: Float64Array[] };
  /** By candidate and option: the running mean of its weight. Each row sums to 1. */
  readonly meanWeights: Float64Array[];
  private readonly weights: Float64Array[];
  /** By candidate: the option that it is fixed to, if any. */
  readonly fixed: (number | undefined)[];
  private readonly slotWeights: Float64Array;
  /** By slot: the earnings of all rounds, each times that round's gain. `totalGain` is the sum of the gains. */
  private readonly accumulatedEarnings: Float64Array;
  private totalGain = 0;
  /** By slot: the part of an option's logit that its earnings give. */
  private readonly slotLogits: Float64Array;
  /** A buffer for the few options of one candidate that are within `LOGIT_CUTOFF`. */
  private readonly weightedOptions: Int32Array;
  private readonly stepFactors: Float64Array[];

  constructor(
    readonly relaxation: LagrangianRelaxation,
    initialDuals = relaxation.scenarios.map((scenario) => estimateDuals(relaxation.pool, scenario)),
  ) {
    const { pool, earnings } = relaxation;
    this.duals = initialDuals;
    this.best = { cut: relaxation.computeCut(initialDuals), duals: initialDuals };
    this.fixed = pool.options.map(
      ({ length }, candidate) => relaxation.fixed[candidate] ?? (length === 1 ? 0 : undefined),
    );
    this.weights = pool.options.map(({ length }) => new Float64Array(length));
    this.meanWeights = this.weights.map((weights) => weights.slice());
    this.slotWeights = new Float64Array(earnings.length);
    this.accumulatedEarnings = new Float64Array(earnings.length);
    this.slotLogits = new Float64Array(earnings.length);
    this.weightedOptions = new Int32Array(Math.max(0, ...pool.options.map(({ length }) => length)));
    this.stepFactors = computeStepFactors(relaxation, this.fixed);
    this.updateWeights(0, 1);
  }

  /** Runs one step schedule of at most `maxRounds`, or until the bound reaches `targetBound`. */
  optimize(maxRounds: number, steps: typeof COLD_STEPS, meter: WorkMeter, targetBound = Infinity): void {
    const ascent = this.run(maxRounds, steps, meter, targetBound);
    if (ascent.round > 0 && this.best.cut.bound < targetBound)
      this.record(this.relaxation.computeCut(this.duals), this.duals);
    this.relaxation.pool.charge(meter);
  }

  /** Lets the duals and weights adapt to a change in `fixed`. */
  adapt(maxRounds: number, meter: WorkMeter): void {
    this.updateWeights(0, 0);
    this.run(maxRounds, WARM_STEPS, meter, Infinity);
  }

  private run(maxRounds: number, steps: typeof COLD_STEPS, meter: WorkMeter, targetBound: number) {
    const { relaxation } = this;
    const { pool, scenarios } = relaxation;
    const ascent = new DualAscent(
      {
        ...steps,
        initialDuals: this.duals,
        maxDuals: scenarios.map((scenario) => pool.maxDuals[scenario]),
        baseSteps: scenarios.map(() => BASE_STEP_DOLLARS),
        stepFactors: this.stepFactors,
        momentumWindow: MOMENTUM_WINDOW,
        averagedShare: AVERAGED_SHARE,
        maxRounds,
      },
      meter,
    );
    const { duals, coverages } = ascent;
    pool.charge(meter);
    while (!ascent.isFinished && this.best.cut.bound < targetBound) {
      const isFull = ascent.round % FULL_PRICING_INTERVAL === FULL_PRICING_INTERVAL - 1;
      for (const coverage of coverages) coverage.fill(0);
      relaxation.price(duals, isFull, this.slotWeights, coverages);
      if (isFull) this.record(relaxation.buildCut(duals), duals);
      pool.charge(meter);
      ascent.step();
      this.updateWeights(
        ACCUMULATED_GAIN * Math.min(ascent.pace, MAX_GAIN_SHARE),
        Math.min(1, ascent.pace / WEIGHT_AVERAGED_SHARE),
      );
    }
    this.duals = ascent.meanDuals;
    return ascent;
  }

  private record(cut: BlockCut, duals: Float64Array[]): void {
    if (cut.bound > this.best.cut.bound) this.best = { cut, duals: duals.map((list) => list.slice()) };
  }

  private updateWeights(gain: number, averagingWeight: number): void {
    const { pool, slots, earnings, onCallSlots } = this.relaxation;
    const { slotWeights, accumulatedEarnings, slotLogits, weightedOptions, fixed } = this;
    for (let slot = 0; slot < earnings.length; slot++)
      slotLogits[slot] = (accumulatedEarnings[slot] += gain * earnings[slot]) + PROPORTIONAL_GAIN * earnings[slot];
    const costGain = (this.totalGain += gain) + PROPORTIONAL_GAIN;
    slotWeights.fill(0);
    for (const slot of onCallSlots) slotWeights[slot]++;
    for (let candidate = 0; candidate < slots.length; candidate++) {
      const [weights, optionSlots, costs] = [this.weights[candidate], slots[candidate], pool.fixedCosts[candidate]];
      const fixedOption = fixed[candidate];
      if (fixedOption !== undefined) {
        slotWeights[optionSlots[fixedOption]]++;
        continue;
      }
      const { length } = weights;
      let maxLogit = -Infinity;
      for (let option = 0; option < length; option++) {
        const logit = (weights[option] = slotLogits[optionSlots[option]] - costGain * costs[option]);
        if (logit > maxLogit) maxLogit = logit;
      }
      if (!pool.options[candidate][0]) maxLogit = Math.max(maxLogit, (weights[0] += IDLE_PRIOR * Math.log(length - 1)));
      const means = this.meanWeights[candidate];
      const minLogit = maxLogit - LOGIT_CUTOFF;
      let [total, weightedCount] = [0, 0];
      for (let option = 0; option < length; option++) {
        if (weights[option] < minLogit) means[option] -= averagingWeight * means[option];
        else {
          total += weights[option] = Math.exp(weights[option] - maxLogit);
          weightedOptions[weightedCount++] = option;
        }
      }
      for (let index = 0; index < weightedCount; index++) {
        const option = weightedOptions[index];
        const weight = weights[option] / total;
        slotWeights[optionSlots[option]] += weight;
        means[option] += averagingWeight * (weight - means[option]);
      }
      pool.pricer.work += 20 + 2 * weights.length;
    }
  }
}

/** Interpreters with similar shifts choose the same visits, so a step that suits a few overshoots with many. */
function computeStepFactors({ pool, scenarios }: LagrangianRelaxation, fixed: (number | undefined)[]): Float64Array[] {
  const presence = new Map(
    pool.problem.candidates.map(({ interpreter, status }, candidate) => {
      const option = fixed[candidate];
      return [
        interpreter,
        option === undefined ? 0.5 : Number(status === 'staff' || !!pool.options[candidate][option]),
      ];
    }),
  );
  const factors: number[] = [];
  const getFactor = (demandClass: number) => {
    const shiftCount = sum(pool.problem.demandClasses[demandClass].eligible.map((index) => presence.get(index) ?? 0));
    return raiseToPower(Math.max(1, shiftCount / FULL_STEP_SHIFTS), -STEP_FACTOR_EXPONENT);
  };
  return scenarios.map((scenario) =>
    Float64Array.from(pool.scenarios[scenario], ({ demandClass }) => (factors[demandClass] ??= getFactor(demandClass))),
  );
}

function estimateDuals({ scenarios, maxDuals }: CandidatePool, scenario: number): Float64Array {
  return maxDuals[scenario].map((maxDual, visit) =>
    Math.min(maxDual, INITIAL_DUAL_PER_MINUTE * (scenarios[scenario][visit].minutes + INITIAL_GAP_MINUTES)),
  );
}
