import type { OnCall, Shift, TimeInterval } from '../problem/problem.types.js';
import {
  computeCallOutPay,
  exceedsMaxOverrun,
  findBreakEnd,
  findNextStart,
  findOvertimeStart,
  findStartAtPlace,
  getCallOutEnd,
  getTravelMinutes,
  lookupTravelMinutes,
} from '../problem/shift-rules.js';
import { LATENESS_MINUTES, NEVER } from '../problem/time-constants.js';
import type { PolicyParameters } from './policy-parameters.js';
import type { PendingVisit, PolicyInterpreter } from './policy-state.js';
import type { RouteCostFunction } from './move-evaluator.js';
import type { ValueTables } from './value-tables.js';

/** With this factor on the variance, `approximateExcess` is exact for a normal variable of mean 0. */
const NORMAL_VARIANCE_FACTOR = 0.64;
/** A route on which a visit may be missed must still cost less than no route. */
const MAX_UNSERVED_SHARE = 0.8;
/** Outweighs any saving in pay, but not an unserved visit. */
const HOLD_PENALTY = 300;

/** Approximates the mean of max(0, x), with a tail as long as that of session durations. */
const approximateExcess = (mean: number, variance: number) => (mean + Math.sqrt(mean * mean + variance)) / 2;

/**
 * The expected cost of a route: waiting, pay, and the values that it takes from later demand. The mean and variance of
 * the time are propagated along the route, so a tight connection costs the wait and the overtime that it risks.
 */
export class RouteCost implements RouteCostFunction {
  /** The number of route steps evaluated so far. */
  work = 0;
  /** The dollars that keeping a patient's previous interpreter is worth. */
  continuityValue = 0;

  constructor(
    private readonly travel: number[][],
    private readonly values: ValueTables,
    private readonly parameters: PolicyParameters,
  ) {}

  cost(interpreter: PolicyInterpreter, route: PendingVisit[], count = route.length): number {
    const { values, parameters } = this;
    const { shift } = interpreter;
    const { windows, onCall } = shift;
    let { place, lastStart, calledAt, ready: free, readyVariance: variance } = interpreter;
    let lastEnd = interpreter.session ? free : interpreter.lastEnd;
    let load = interpreter.load + (interpreter.session ? free - lastStart : 0);
    let cost = 0;
    this.work += count + 1;
    for (let index = 0; index < count; index++) {
      const visit = route[index];
      const { demandClass, at, mean } = visit;
      const { waitRate, place: destination } = demandClass;
      if (visit.teamId !== null && !visit.isLocked && hasPartner(interpreter, route, index)) return Infinity;
      const position = shift.homes.length > 0 ? { place, lastStart, lastEnd } : null;
      const travel = position
        ? getTravelMinutes(this.travel, shift, position, destination, visit.isUnannounced, Math.max(at, free))
        : lookupTravelMinutes(this.travel, place, destination, visit.isUnannounced);
      const departure = visit.isUnannounced && at > free ? at : free;
      let arrival = departure + travel;
      if (shift.breaks.length > 0) {
        arrival = Math.max(arrival, findBreakEnd(shift, lastStart, lastEnd, Math.max(arrival, at)) + travel);
      }
      const ready = arrival > at ? arrival : at;
      const allowed = position ? findStartAtPlace(this.travel, shift, position, destination, windows, ready) : ready;
      let window = 0;
      while (window < windows.length && allowed >= windows[window].to) window++;
      let opening = window >= windows.length ? NEVER : allowed > ready ? allowed : windows[window].from;

      let callOutPay = -1;
      if (onCall && opening > ready) {
        const isCalledOut = findNextStart(onCall.windows, ready) - travel <= getCallOutEnd(onCall, calledAt, lastEnd);
        const earliest = isCalledOut ? ready : Math.max(ready, departure + onCall.notice);
        const start = position
          ? findStartAtPlace(this.travel, shift, position, destination, onCall.windows, earliest)
          : findNextStart(onCall.windows, earliest);
        const addedPay = isCalledOut
          ? computeExtensionPay(onCall, shift.increment, lastEnd - calledAt, start + mean - calledAt)
          : computeCallOutPay(onCall, shift.increment, mean);
        if (start < opening && (opening === NEVER || addedPay < waitRate * (opening - start))) {
          opening = start;
          callOutPay = addedPay;
          if (!isCalledOut) calledAt = start;
        }
      }
      if (opening === NEVER) return Infinity;
      const due = opening > at ? opening : at;
      lastStart = ready > due ? ready : due;
      const wait = lastStart - at;
      if (!visit.isLocked) {
        if (wait >= demandClass.longestWait && wait > travel) return Infinity;
        const isLimited = callOutPay < 0 && shift.maxOverrun < Infinity;
        if (isLimited && exceedsMaxOverrun(shift, lastStart, Math.round(mean))) return Infinity;
      }

      let visitCost = wait > demandClass.targetWait ? waitRate * LATENESS_MINUTES : 0;
      if (lastStart > visit.latestFairStart) visitCost += HOLD_PENALTY;
      let delay = lastStart - due;
      if (variance > 0) {
        const slack = arrival - due + visit.delayMargin * Math.sqrt(variance);
        const root = Math.sqrt(slack * slack + visit.delayRisk * variance);
        delay = (slack + root) / 2 - computeAvoidedWait(visit, due, slack, variance);
        if (callOutPay < 0) visitCost += this.computeClosingCost(visit, windows, window, arrival, variance);
        variance = delay > 0 ? (variance * delay) / root : 0;
      }
      const start = due + delay;
      const hasVendor = demandClass.remoteRate < Infinity;
      visitCost += (hasVendor ? 1 : parameters.blockedDelay) * waitRate * (start - visit.due);
      if (callOutPay >= 0) visitCost += callOutPay;
      else {
        calledAt = -NEVER;
        visitCost +=
          shift.loadRate > 0
            ? this.computeLoadCost(interpreter, visit, load, start + mean)
            : parameters.overtimeRisk * estimateOvertimePay(shift, lastStart, start + mean, variance + visit.variance);
        load += mean;
      }

      const gap = hasVendor ? Math.min(mean, Math.max(0, start - travel - free)) : 0;
      const busyFrom = start - parameters.travelIdleShare * travel - parameters.gapIdleShare * gap;
      free = lastEnd = start + visit.busyMean;
      variance += visit.busyVariance;
      if (place !== destination) visitCost += values.getRelocationCost(interpreter.index, place, destination, free);
      place = destination;
      cost += visit.weight * visitCost + parameters.travelCost * waitRate * travel;
      // Without a vendor the work cannot be shed, so a later start must not seem to use up less idle value.
      const postponement = hasVendor ? 0 : start - visit.due;
      const busyTo = hasVendor ? free : free - postponement + parameters.blockedSpread * Math.sqrt(visit.variance);
      cost += visit.idleWeight * values.getIdleValue(interpreter.index, busyFrom - postponement, busyTo);
      if (visit.assignedInterpreter !== interpreter && visit.assignedInterpreter !== null) cost += visit.changeCost;
      if (visit.preferredInterpreter !== interpreter && visit.preferredInterpreter !== null) {
        cost += this.continuityValue;
      }
    }
    return cost;
  }

  /** For pay by the session: the expected extra pay, plus the value of the included minutes that `visit` uses up. */
  private computeLoadCost({ index, shift }: PolicyInterpreter, visit: PendingVisit, load: number, end: number): number {
    const { values, parameters } = this;
    const includedMinutes = shift.covered - load;
    if (includedMinutes <= 0) return shift.loadRate * visit.mean;
    const extraMinutes = visit.duration.getExpectedExcess(includedMinutes);
    const laterLoad = parameters.laterLoad * values.getLaterLoad(index, end);
    const variance = parameters.laterLoadVariance * laterLoad * values.demand.meanMinutes;
    const laterExtraMinutes =
      approximateExcess(laterLoad - includedMinutes + visit.mean - extraMinutes, variance) -
      approximateExcess(laterLoad - includedMinutes, variance);
    const tightness =
      Math.max(0, values.problem.end - end + 2 * visit.mean - includedMinutes) /
      (values.problem.end - values.problem.start);
    const laterMinutes =
      parameters.includedMinutesValue * laterExtraMinutes +
      parameters.includedTightness * Math.min(1, tightness) * (visit.mean - extraMinutes);
    return shift.loadRate * (extraMinutes + laterMinutes);
  }

  /** Returns the expected loss from `windows[window]` closing before the interpreter arrives. */
  private computeClosingCost(
    visit: PendingVisit,
    windows: TimeInterval[],
    window: number,
    arrival: number,
    variance: number,
  ): number {
    const { to } = windows[window];
    const margin = arrival - to + Math.max(2, visit.demandClass.timeStep / 2);
    if (margin * margin >= 9 * variance) return 0;
    const probability = (1 + margin / Math.sqrt(margin * margin + variance)) / 2;
    const { waitRate, remoteRate } = visit.demandClass;
    if (to >= visit.eligible.latestStart && remoteRate === Infinity) {
      return Math.min(MAX_UNSERVED_SHARE, visit.unservedRisk * probability) * visit.missedCost;
    }
    const gap =
      window + 1 < windows.length ? windows[window + 1].from - to : remoteRate < Infinity ? NEVER : visit.mean;
    return this.parameters.closingRisk * probability * Math.min(visit.missedCost, waitRate * gap);
  }
}

/** Returns true if the interpreter already has another seat of the team of `route[index]`. */
function hasPartner({ lastVisit }: PolicyInterpreter, route: PendingVisit[], index: number): boolean {
  const { teamId } = route[index];
  return lastVisit?.teamId === teamId || route.findIndex((visit) => visit.teamId === teamId) < index;
}

function computeExtensionPay(onCall: OnCall, increment: number, paidMinutes: number, minutes: number): number {
  return computeCallOutPay(onCall, increment, minutes) - computeCallOutPay(onCall, increment, paidMinutes);
}

function estimateOvertimePay(shift: Shift, start: number, end: number, variance: number): number {
  const overtime = end - findOvertimeStart(shift, start) + shift.increment / 3;
  if (overtime <= 0 && overtime * overtime >= 16 * variance) return 0;
  return shift.lateRate * approximateExcess(overtime, NORMAL_VARIANCE_FACTOR * variance);
}

/** Returns the expected minutes of a long delay that are avoided by switching to phone or video. */
function computeAvoidedWait(visit: PendingVisit, due: number, slack: number, variance: number): number {
  const breakEven = visit.breakEvenWaitMinutes - (due - visit.due);
  return slack < breakEven && breakEven > 0 && visit.breakEvenWaitMinutes < NEVER
    ? visit.abandonment * approximateExcess(slack - breakEven, visit.delayRisk * variance)
    : 0;
}
