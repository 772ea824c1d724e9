import { DurationDistribution } from '../problem/duration-distribution.js';
import type { ArrivalStream, DemandClass, PlanningProblem } from '../problem/problem.types.js';
import type { PolicyParameters } from './policy-parameters.js';
import type { EligibilityLookup, EligibleInterpreters, PendingVisit, PolicyInterpreter } from './policy-state.js';

export const SLOT_MINUTES = 15;

export const createZeros = (length: number): number[] => new Array<number>(length).fill(0);

/** The demand on one set of interpreters. Each array is indexed by slot. */
export interface Pool {
  onDutyCounts: number[];
  /** In Erlangs. */
  loads: number[];
  /** Dollars a minute that on-site starts save: for arrivals, for bookings, and for all demand without a vendor. */
  arrivalGains: number[];
  bookingGains: number[];
  queueGains: number[];
  /** The summed waiting rates of the arrivals that are expected within one mean duration. */
  arrivalWaitRates: number[];
  /** The dollars a minute that one more free interpreter is worth. `ValueTables` fills it in. */
  idleValues: number[];
}

/** The expected demand and the interpreters on duty, in slots of `SLOT_MINUTES`. */
export class DemandProfile {
  /** One more than the horizon has, so that the last slot is always empty. */
  readonly slotCount: number;
  readonly pools = new Map<EligibleInterpreters, Pool>();
  /** The share of each slot that is on duty, indexed by interpreter and then by slot. */
  readonly dutyShares: number[];
  /** Expected visits, indexed by place. */
  readonly arrivalCounts: number[];
  readonly bookingCounts: number[];
  /** Means over the expected visits, and over the bookings. */
  readonly meanMinutes: number;
  readonly bookingWaitRate: number = 0;

  constructor(
    private readonly problem: PlanningProblem,
    interpreters: PolicyInterpreter[],
    bookings: PendingVisit[],
    getEligible: EligibilityLookup,
    private readonly parameters: PolicyParameters,
  ) {
    this.slotCount = Math.ceil((problem.end - problem.start) / SLOT_MINUTES) + 1;
    this.dutyShares = createZeros(interpreters.length * this.slotCount);
    for (const { index, shift } of interpreters) {
      for (const { from, to } of shift.windows) this.addInterval(this.dutyShares, index * this.slotCount, from, to, 1);
    }
    this.arrivalCounts = createZeros(problem.travel.length);
    this.bookingCounts = createZeros(problem.travel.length);
    let visitCount = bookings.length;
    let totalMinutes = 0;
    for (const booking of bookings) {
      this.addBooking(booking);
      totalMinutes += booking.mean;
      this.bookingWaitRate += booking.demandClass.waitRate / bookings.length;
    }
    for (const stream of problem.streams) {
      const demandClass = problem.demandClasses[stream.demandClass];
      const { mean } = DurationDistribution.from(stream.minutes, demandClass.timeStep);
      const count = this.addStream(this.getPool(getEligible(demandClass.eligible)), demandClass, mean, stream);
      visitCount += count;
      totalMinutes += count * mean;
    }
    this.meanMinutes = visitCount > 0 ? totalMinutes / visitCount : 0;
  }

  getPool(eligible: EligibleInterpreters): Pool {
    return this.pools.get(eligible) ?? this.createPool(eligible);
  }

  getSlot(minute: number): number {
    return Math.max(0, Math.min(this.slotCount - 1, (minute - this.problem.start) / SLOT_MINUTES)) | 0;
  }

  private createPool(eligible: EligibleInterpreters): Pool {
    const { slotCount, dutyShares } = this;
    const pool = {
      onDutyCounts: createZeros(slotCount),
      loads: createZeros(slotCount),
      arrivalGains: createZeros(slotCount),
      bookingGains: createZeros(slotCount),
      queueGains: createZeros(slotCount),
      arrivalWaitRates: createZeros(slotCount),
      idleValues: createZeros(slotCount),
    };
    for (const { index } of eligible.interpreters) {
      for (let slot = 0; slot < slotCount; slot++) pool.onDutyCounts[slot] += dutyShares[index * slotCount + slot];
    }
    this.pools.set(eligible, pool);
    return pool;
  }

  /** Adds `height` times the covered share to each slot that the interval overlaps. */
  private addInterval(table: number[], offset: number, from: number, to: number, height: number): void {
    const first = Math.max(0, (from - this.problem.start) / SLOT_MINUTES);
    const last = Math.min(this.slotCount - 1, (to - this.problem.start) / SLOT_MINUTES);
    for (let slot = first | 0; slot < last && first < last; slot++) {
      table[offset + slot] += height * (Math.min(last, slot + 1) - Math.max(first, slot));
    }
  }

  /** Returns what a visit at `minute` loses if nobody is free: phone or video, or else a wait that may outlast the day. */
  private getBlockingCost({ remoteRate, waitRate }: DemandClass, mean: number, minute: number): number {
    if (remoteRate < Infinity) return Math.min(remoteRate, waitRate) * mean;
    const { blockedWait, blockedUnserved } = this.parameters;
    const { end, unservedAt } = this.problem;
    const unservedProbability = Math.exp((2 * Math.min(0, minute - end)) / mean);
    return waitRate * (blockedWait * mean + blockedUnserved * unservedProbability * Math.max(0, unservedAt - minute));
  }

  private addBooking({ at, place, mean, noShowRate, demandClass, eligible }: PendingVisit): void {
    const pool = this.getPool(eligible);
    const hasVendor = demandClass.remoteRate < Infinity;
    const weight = (1 - noShowRate) * (hasVendor ? 1 : this.parameters.blockedBookings);
    const gainRate = (weight * this.getBlockingCost(demandClass, mean, at)) / (2 * SLOT_MINUTES);
    const gains = hasVendor ? pool.bookingGains : pool.queueGains;
    this.addInterval(gains, 0, at - SLOT_MINUTES, at + SLOT_MINUTES, gainRate);
    // The load is counted before the visit, so later slots do not depend on the bookings that have already started.
    this.addInterval(pool.loads, 0, at - mean, at + this.problem.travel[place][place], 1 - noShowRate);
    this.bookingCounts[place]++;
  }

  /** Returns the expected number of arrivals. */
  private addStream(pool: Pool, demandClass: DemandClass, mean: number, { rates }: ArrivalStream): number {
    const { start, periodMinutes, travel } = this.problem;
    const { place, waitRate, remoteRate } = demandClass;
    const gains = remoteRate < Infinity ? pool.arrivalGains : pool.queueGains;
    let count = 0;
    for (let slot = 0; slot < this.slotCount - 1; slot++) {
      const elapsed = (slot + 0.5) * SLOT_MINUTES;
      const perMinute = rates[Math.min(rates.length - 1, 1 + Math.floor(elapsed / periodMinutes))] / periodMinutes;
      const gain = this.getBlockingCost(demandClass, mean, start + elapsed) - waitRate * travel[place][place];
      gains[slot] += perMinute * Math.max(0, gain);
      pool.loads[slot] += perMinute * (mean + travel[place][place]);
      pool.arrivalWaitRates[slot] += perMinute * mean * waitRate;
      count += perMinute * SLOT_MINUTES;
    }
    this.arrivalCounts[place] += count;
    return count;
  }
}
