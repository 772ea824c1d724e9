import { NOWHERE, type PlanningProblem } from '../problem/problem.types.js';
import { findNextStart } from '../problem/shift-rules.js';
import { LATENESS_MINUTES, NEVER } from '../problem/time-constants.js';
import type { PolicyParameters } from './policy-parameters.js';
import type { PendingVisit } from './policy-state.js';
import type { ValueTables } from './value-tables.js';

/** High enough that a coordinator's choice stands. */
const LOCK_COST = 1e6;
/** A visit without a vendor is served on site if anyone can come, however low its waiting rate is. */
const MIN_UNSERVED_COST = 1000;
/** In the provisional schedule, a distant visit leaves its interpreter only for a gain of this many dollars. */
const DISTANT_CHANGE_COST = 30;
/** The share of a visit's usual idle value that the search assumes on any route. */
const MIN_COST_SHARE = 0.9;

/** Just enough to keep a plan stable. */
const TENTATIVE_CHANGE_COST = 0.25;
/** Raises the weight of a waiting visit, so that equally urgent patients are served in order of arrival. */
const AGING_PER_MINUTE = 0.0005;

/** How long a visit without a vendor may wait to save pay while an interpreter is free. An emergency may not. */
const MAX_HOLD_MINUTES = 30;

const interpolate = (pooled: number, alone: number, scarcity: number) => pooled + (alone - pooled) * scarcity;

/** Sets the fields of a `PendingVisit` that depend on the current time. */
export class VisitPricer {
  constructor(
    private readonly problem: PlanningProblem,
    private readonly values: ValueTables,
    private readonly parameters: PolicyParameters,
  ) {}

  /** `idleScale` multiplies the idle value of a visit with a vendor. Without `isDiscounted`, distant costs count in full. */
  price(visit: PendingVisit, now: number, idleScale: number, isDiscounted: boolean): void {
    const { problem, values, parameters } = this;
    const { at, mean } = visit;
    const { remoteRate, waitRate, targetWait } = visit.demandClass;
    const due = (visit.due = Math.max(now, at));
    const pool = values.demand.getPool(visit.eligible);
    const slot = values.demand.getSlot(due);
    const scarcity = 1 / Math.max(1, pool.onDutyCounts[slot]);
    const timeConstant = interpolate(parameters.discountMinutesPooled, parameters.discountMinutesAlone, scarcity);
    const discount = isDiscounted && at > now ? Math.exp((now - at) / timeConstant) : 1;
    const noShowRate = at > now ? visit.noShowRate : 0;
    const weight = (visit.weight = (1 - noShowRate) * discount * (1 + AGING_PER_MINUTE * (due - at)));
    visit.weightedWaitRate = weight * waitRate;
    visit.busyMean = mean * (1 - parameters.noShowRelief * noShowRate);
    visit.busyVariance = (1 - noShowRate) * (visit.variance + noShowRate * mean * mean);
    visit.delayRisk = interpolate(parameters.delayRiskPooled, parameters.delayRiskAlone, scarcity);
    visit.delayMargin = interpolate(parameters.delayMarginPooled, parameters.delayMarginAlone, scarcity);
    visit.abandonment = interpolate(parameters.abandonmentPooled, parameters.abandonmentAlone, scarcity);
    visit.unservedRisk = interpolate(parameters.unservedRiskPooled, parameters.unservedRiskAlone, scarcity);
    visit.idleWeight =
      (remoteRate < Infinity ? idleScale : 1) *
      (discount + (1 - discount) * Math.min(1, parameters.undiscountedIdleShare));
    const endSlot = values.demand.getSlot(due + mean);
    const idleValue = Math.min(pool.idleValues[slot], pool.idleValues[(slot + endSlot) >> 1], pool.idleValues[endSlot]);
    visit.minCost = MIN_COST_SHARE * visit.idleWeight * idleValue * visit.busyMean;
    const baseChangeCost = visit.isAssignmentTentative ? TENTATIVE_CHANGE_COST : problem.changeCost;
    visit.changeCost = isDiscounted ? baseChangeCost * weight : Math.max(problem.changeCost, DISTANT_CHANGE_COST);

    const latenessCost = now - at > targetWait ? waitRate * LATENESS_MINUTES : 0;
    const missedCost =
      remoteRate < Infinity
        ? interpolate(parameters.remoteCostPooled, parameters.remoteCostAlone, scarcity) * remoteRate * mean +
          latenessCost
        : MIN_UNSERVED_COST + waitRate * Math.max(0, problem.unservedAt - due);
    visit.missedCost = missedCost;
    visit.latestFairStart = remoteRate < Infinity ? NEVER : this.findLatestFairStart(visit, now);
    const changeCost = visit.assignedInterpreter ? visit.changeCost : 0;
    visit.offSiteCost = visit.isLocked ? LOCK_COST : weight * missedCost + changeCost;
    visit.breakEvenWaitMinutes = visit.isLocked || remoteRate === Infinity ? NEVER : missedCost / waitRate;
  }

  /** Returns the later of the end of the permitted hold and the first start of an interpreter who is free now. */
  private findLatestFairStart({ at, place, demandClass, eligible }: PendingVisit, now: number): number {
    let firstStart = NEVER;
    for (const { session, shift, place: origin } of eligible.interpreters) {
      if (session) continue;
      const arrival = Math.max(at, now + this.problem.travel[origin === NOWHERE ? place : origin][place]);
      if (findNextStart(shift.windows, arrival) === arrival) firstStart = Math.min(firstStart, arrival);
    }
    return Math.max(firstStart, at + (demandClass.class === 'emergency' ? 0 : MAX_HOLD_MINUTES));
  }

  /** Keeps a priced visit on its route while others are planned around it. */
  freeze(visit: PendingVisit): void {
    visit.changeCost = LOCK_COST;
    visit.offSiteCost = LOCK_COST;
  }
}
