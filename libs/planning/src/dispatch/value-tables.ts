import { NOWHERE, type PlanningProblem } from '../problem/problem.types.js';
import { createZeros, DemandProfile, SLOT_MINUTES, type Pool } from './demand-profile.js';
import type { PolicyParameters } from './policy-parameters.js';
import type { EligibilityLookup, EligibleInterpreters, PendingVisit, PolicyInterpreter } from './policy-state.js';

/**
 * Approximate values of an interpreter's state for the demand that is not on the routes yet: of being free, of being
 * near that demand, and of having included minutes left. Tables are indexed by interpreter, then by slot.
 */
export class ValueTables {
  readonly demand: DemandProfile;
  private readonly start: number;
  private readonly slotCount: number;
  /** The share of the slot in which the interpreter is expected to be busy. */
  private readonly utilizations: number[];
  /** Sums from the slot's start to the end of the day: dollars of idle value, and minutes of expected work. */
  private readonly idleValueSums: number[];
  private readonly loadSums: number[];
  /** Dollars for each minute of `arrivalDistances` and of `bookingDistances`. */
  private readonly arrivalDistanceRates: number[];
  private readonly bookingDistanceRates: number[];
  /** By place: the mean travel to an arrival, and to a booking, beyond that from the best place. */
  private readonly arrivalDistances: number[];
  private readonly bookingDistances: number[];

  constructor(
    readonly problem: PlanningProblem,
    interpreters: PolicyInterpreter[],
    bookings: PendingVisit[],
    getEligible: EligibilityLookup,
    private readonly parameters: PolicyParameters,
  ) {
    const demand = (this.demand = new DemandProfile(problem, interpreters, bookings, getEligible, parameters));
    this.start = problem.start;
    this.slotCount = demand.slotCount;
    const cellCount = interpreters.length * this.slotCount;
    this.utilizations = createZeros(cellCount);
    this.idleValueSums = createZeros(cellCount);
    this.loadSums = createZeros(cellCount);
    this.arrivalDistanceRates = createZeros(cellCount);
    this.bookingDistanceRates = createZeros(cellCount);
    this.arrivalDistances = computeDistances(problem.travel, demand.arrivalCounts);
    this.bookingDistances = computeDistances(problem.travel, demand.bookingCounts);
    for (const [eligible, pool] of demand.pools) this.distributeLoad(eligible, pool);
    for (const [eligible, pool] of demand.pools) this.distributeValues(eligible, pool);
    for (const { index } of interpreters) this.accumulate(index * this.slotCount);
  }

  /** Returns the dollars that are lost if `interpreter` cannot start another visit between `from` and `to`. */
  getIdleValue(interpreter: number, from: number, to: number): number {
    const sums = this.idleValueSums;
    return this.interpolate(sums, interpreter, from) - this.interpolate(sums, interpreter, to);
  }

  /** Returns the minutes of sessions that `interpreter` would start after `minute`, given an equal share. */
  getLaterLoad(interpreter: number, minute: number): number {
    return this.interpolate(this.loadSums, interpreter, minute);
  }

  /** Returns the expected cost of being at the place `to` rather than `from` at `minute`. */
  getRelocationCost(interpreter: number, from: number, to: number, minute: number): number {
    const { arrivalDistances, bookingDistances } = this;
    const cell = interpreter * this.slotCount + this.demand.getSlot(minute);
    const fromArrivals = arrivalDistances[to] - (from === NOWHERE ? 0 : arrivalDistances[from]);
    const fromBookings = bookingDistances[to] - (from === NOWHERE ? 0 : bookingDistances[from]);
    return this.arrivalDistanceRates[cell] * fromArrivals + this.bookingDistanceRates[cell] * fromBookings;
  }

  private interpolate(sums: number[], interpreter: number, minute: number): number {
    const position = (minute - this.start) / SLOT_MINUTES;
    if (position >= this.slotCount - 1) return 0;
    if (position <= 0) return sums[interpreter * this.slotCount];
    const slot = position | 0;
    const cell = interpreter * this.slotCount + slot;
    return sums[cell] + (position - slot) * (sums[cell + 1] - sums[cell]);
  }

  private distributeLoad({ interpreters }: EligibleInterpreters, pool: Pool): void {
    const { dutyShares } = this.demand;
    const { slotCount, utilizations, arrivalDistanceRates } = this;
    for (let slot = 0; slot < slotCount; slot++) {
      const share = 1 / Math.max(1, pool.onDutyCounts[slot]);
      for (const { index } of interpreters) {
        const cell = index * slotCount + slot;
        utilizations[cell] += dutyShares[cell] * share * pool.loads[slot];
        arrivalDistanceRates[cell] += dutyShares[cell] * share * pool.arrivalWaitRates[slot];
      }
    }
  }

  private distributeValues({ interpreters }: EligibleInterpreters, pool: Pool): void {
    const { dutyShares } = this.demand;
    const { slotCount, utilizations, idleValueSums } = this;
    const { offeredLoad, arrivalIdleValue, bookingIdleValue, sharedIdleValue, blockedScarcity } = this.parameters;
    for (let slot = 0; slot < slotCount; slot++) {
      const serverCount = Math.max(1, Math.round(pool.onDutyCounts[slot]));
      let load = 0;
      for (const { index } of interpreters) load += offeredLoad * utilizations[index * slotCount + slot];
      const [arrivalGain, queueGain] = [pool.arrivalGains[slot], pool.queueGains[slot]];
      const gainRate = arrivalIdleValue * arrivalGain + bookingIdleValue * pool.bookingGains[slot] + queueGain;
      const sharedRate = sharedIdleValue * arrivalGain + (blockedScarcity * queueGain) / serverCount;
      const value = gainRate * computeMarginalLoss(serverCount, load) + sharedRate / serverCount;
      pool.idleValues[slot] = value;
      for (const { index } of interpreters) {
        idleValueSums[index * slotCount + slot] += dutyShares[index * slotCount + slot] * value * SLOT_MINUTES;
      }
    }
  }

  private accumulate(offset: number): void {
    const { arrivalDistance, bookingDistance } = this.parameters;
    for (let cell = offset + this.slotCount - 2; cell >= offset; cell--) {
      const utilization = Math.min(1, this.utilizations[cell]);
      this.idleValueSums[cell] += this.idleValueSums[cell + 1];
      this.loadSums[cell] = this.loadSums[cell + 1] + utilization * SLOT_MINUTES;
      this.arrivalDistanceRates[cell] *= arrivalDistance;
      this.bookingDistanceRates[cell] = bookingDistance * this.demand.bookingWaitRate * utilization;
    }
  }
}

/** Returns the rise of the Erlang B loss probability if one of `serverCount` servers is removed. */
function computeMarginalLoss(serverCount: number, load: number): number {
  let loss = 1;
  for (let count = 1; count < serverCount; count++) loss = (load * loss) / (count + load * loss);
  return loss - (load * loss) / (serverCount + load * loss);
}

/** Returns the mean travel from each place to the demand in `counts`, minus the smallest such mean. */
function computeDistances(travel: number[][], counts: number[]): number[] {
  const totalCount = counts.reduce((total, count) => total + count, 0) || 1;
  const means = travel.map((row) => row.reduce((total, minutes, to) => total + minutes * counts[to], 0) / totalCount);
  const minMean = Math.min(...means);
  return means.map((mean) => mean - minMean);
}
