import { sum } from '#statistics';
import { buildShift } from '../../problem/index.js';
import type { CandidatePool, PricedShift } from './candidate-pool.js';

/** For any selection, the mean cost is at least `constant` plus each `reducedCosts[candidate][option]`. */
export interface BlockCut {
  constant: number;
  reducedCosts: Float64Array[];
  /** The minimum of that sum over all selections. */
  bound: number;
}

/** Shifts of one skill that differ only in their start. One sweep prices them all. */
interface ShiftFamily {
  pricedShift: PricedShift;
  starts: number[];
  /** The slot of each of `starts`. */
  slots: number[];
}

/** The slot of an option without a shift. It earns nothing. */
const IDLE_SLOT = 0;
/** A slot or family with less weight than this is left out of the coverage. */
const MIN_SLOT_WEIGHT = 0.004;
const MIN_FAMILY_WEIGHT = 0.03;

/**
 * The staffing problem with the constraints "each visit is served once" dualized. Every candidate then chooses an option
 * and routes independently, and the sum is a lower bound. Options with the same earnings share a slot.
 */
export class LagrangianRelaxation {
  /** By candidate and option. -1 for an option that `fixed` excludes. */
  readonly slots: Int32Array[];
  /** By slot: the mean earnings over the scenarios when it was last priced. */
  readonly earnings: Float64Array;
  /** Call-outs are priced as additional interpreters who are always present. */
  readonly onCallSlots: number[];
  private readonly families = new Map<string, ShiftFamily>();
  private slotCount = 1;

  constructor(
    readonly pool: CandidatePool,
    /** Indices into `pool.scenarios`. */
    readonly scenarios: number[],
    /** By candidate: the only option that is allowed, or undefined for any. */
    readonly fixed: readonly (number | undefined)[],
  ) {
    this.slots = pool.options.map((options, candidate) => {
      if (fixed[candidate] === undefined && pool.problem.candidates[candidate].blocks && options.length > 2)
        return this.addBlocks(candidate);
      return Int32Array.from(options, (hire, option) =>
        (fixed[candidate] ?? option) === option ? this.addShift(pool.getDutyShift(candidate, hire)) : -1,
      );
    });
    this.onCallSlots = pool.options.flatMap((_, candidate) => this.addShift(pool.onCall(candidate)) || []);
    this.earnings = new Float64Array(this.slotCount);
  }

  /** Prices every slot at `duals`, which are indexed like `scenarios`. */
  computeCut(duals: Float64Array[]): BlockCut {
    this.price(duals, true);
    return this.buildCut(duals);
  }

  /** Valid only directly after a full pricing at `duals`. */
  buildCut(duals: Float64Array[]): BlockCut {
    const { pool, earnings, slots } = this;
    const constant = sum(duals.map(sum)) / duals.length - sum(this.onCallSlots.map((slot) => earnings[slot]));
    let bound = constant;
    const reducedCosts = pool.fixedCosts.map((costs, candidate) => {
      const reduced = new Float64Array(costs.length);
      let min = Infinity;
      for (let option = 0; option < costs.length; option++) {
        const slot = slots[candidate][option];
        reduced[option] = slot < 0 ? Infinity : costs[option] - earnings[slot];
        min = Math.min(min, reduced[option]);
      }
      bound += min;
      pool.pricer.work += 20 + costs.length;
      return reduced;
    });
    return { constant, reducedCosts, bound };
  }

  /**
   * Updates `earnings`, and adds each slot's best routes to `coverages` with its entry in `weights`. Unless `isFull`,
   * families without weight keep their previous earnings.
   */
  price(duals: Float64Array[], isFull: boolean, weights?: Float64Array, coverages?: Float64Array[]): void {
    const { pool, scenarios, earnings } = this;
    const { pricer } = pool;
    for (const { pricedShift, starts, slots } of this.families.values()) {
      let familyWeight = 0;
      if (weights) for (const slot of slots) familyWeight += weights[slot];
      if (!isFull && familyWeight < MIN_FAMILY_WEIGHT) continue;
      for (const slot of slots) earnings[slot] = 0;
      for (let index = 0; index < scenarios.length; index++) {
        const offset = pool.sweep(pricedShift, scenarios[index], duals[index]);
        if (offset === undefined) continue;
        for (let position = 0; position < slots.length; position++) {
          const slot = slots[position];
          earnings[slot] += (pricer.getEarningsFrom(starts[position]) - offset) / scenarios.length;
          if (weights && coverages && weights[slot] >= MIN_SLOT_WEIGHT)
            pricer.addCoverage(starts[position], weights[slot], coverages[index]);
        }
        pricer.work += 4 * slots.length;
      }
    }
  }

  private addShift(pricedShift: PricedShift | null): number {
    if (!pricedShift || pricedShift.shift.windows.length === 0) return IDLE_SLOT;
    const key = JSON.stringify({ ...pricedShift, shift: { ...pricedShift.shift, interpreter: 0 } });
    const family = this.families.getOrInsertComputed(key, () => ({ pricedShift, starts: [], slots: [] }));
    return this.getSlot(family, -Infinity);
  }

  /** Time past a block is charged at the lowest rate in its family, which keeps the bound valid. */
  private addBlocks(index: number): Int32Array {
    const { problem, options, skills } = this.pool;
    const candidate = problem.candidates[index];
    const lateRate = candidate.blocks?.lateRate ?? 0;
    const terms = JSON.stringify([skills[index], candidate.shift.increment, candidate.shift.breaks]);
    const familiesByEnd: ShiftFamily[] = [];
    return Int32Array.from(options[index], (hire) => {
      if (!hire) return IDLE_SLOT;
      const family = (familiesByEnd[hire.to] ??= this.families.getOrInsertComputed(`${terms} ${hire.to}`, () => {
        const shift = { ...buildShift(problem, candidate, { from: problem.start, to: hire.to }), lateRate };
        return {
          pricedShift: { skill: skills[index], shift, lines: [{ slope: 0, offset: 0 }] },
          starts: [],
          slots: [],
        };
      }));
      const { shift } = family.pricedShift;
      shift.lateRate = Math.min(shift.lateRate, lateRate);
      return this.getSlot(family, hire.from);
    });
  }

  private getSlot({ pricedShift, starts, slots }: ShiftFamily, from: number): number {
    const start = Math.max(from, pricedShift.shift.windows[0]?.from ?? Infinity);
    const position = starts.indexOf(start);
    if (position >= 0) return slots[position];
    starts.push(start);
    slots.push(this.slotCount);
    return this.slotCount++;
  }
}
