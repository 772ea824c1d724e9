// When a session may start and what it adds to the pay. The live policy and the hindsight solver share these.
import { MINUTES_PER_DAY } from './day-file/clock-time.js';
import { roundUpToIncrement } from './rounding.js';
import { NEVER } from './time-constants.js';
import {
  NOWHERE,
  type PlanningProblem,
  type Home,
  type OnCall,
  type Shift,
  type TimeInterval,
  type Visit,
} from './problem.types.js';

/** The first minute from `minute` on that lies in one of the windows. */
export function findNextStart(windows: TimeInterval[], minute: number): number {
  for (let index = 0; index < windows.length; index++) {
    if (minute < windows[index].to) return Math.max(minute, windows[index].from);
  }
  return NEVER;
}

/** When the last break is over that is owed before a session at `start`. `-NEVER` if none is. */
export function findBreakEnd({ breaks }: Shift, lastStart: number, lastEnd: number, start: number): number {
  let breakEnd = -NEVER;
  for (let index = 0; index < breaks.length; index++) {
    const { at, minutes } = breaks[index];
    if (lastStart < at && Math.max(start, breakEnd) >= at) breakEnd = Math.max(at, lastEnd, breakEnd) + minutes;
  }
  return breakEnd;
}

/** The minute from which a session that starts on duty at `start` is paid as late. */
export function findOvertimeStart({ ends }: Shift, start: number): number {
  for (let index = 0; index < ends.length; index++) if (start < ends[index]) return ends[index];
  return NEVER;
}

/**
 * Returns true if an on-duty session from `start` is expected to pass the end of the shift by more than `maxOverrun`.
 * Hours that end at midnight may continue on the next date, so they have no limit.
 */
export function exceedsMaxOverrun(shift: Shift, start: number, expectedMinutes: number): boolean {
  const end = shift.maxOverrun === Infinity ? NEVER : findOvertimeStart(shift, start);
  return start + expectedMinutes - end > shift.maxOverrun && end !== MINUTES_PER_DAY;
}

export const computeOvertimePay = (shift: Shift, start: number, minutes: number): number =>
  shift.lateRate * roundUpToIncrement(start + minutes - findOvertimeStart(shift, start), shift.increment);

export const computeLoadPay = (shift: Pick<Shift, 'covered' | 'loadRate' | 'increment'>, load: number): number =>
  shift.loadRate * roundUpToIncrement(load - shift.covered, shift.increment);

/** A call-out that began at `calledAt` goes on for whoever sets off by this minute. */
export const getCallOutEnd = ({ minimum }: OnCall, calledAt: number, lastEnd: number): number =>
  calledAt === -NEVER ? -NEVER : Math.max(calledAt + minimum, lastEnd);

export const computeCallOutPay = ({ fee, rate, minimum }: OnCall, increment: number, minutes: number): number =>
  fee + rate * (minimum + roundUpToIncrement(minutes - minimum, increment));

export const lookupTravelMinutes = (travel: number[][], from: number, to: number, isUnannounced: boolean): number =>
  from !== NOWHERE ? travel[from][to] : isUnannounced ? travel[to][to] : 0;

/** An interpreter's latest session. `place` is `NOWHERE` before the first. */
export interface Position {
  place: number;
  lastStart: number;
  lastEnd: number;
}

/** True if the interpreter has had no session since `home` began, and could get there by then. */
const startsAtHome = (travel: number[][], { place, lastStart, lastEnd }: Position, home: Home): boolean =>
  place === NOWHERE || (lastStart < home.from && lastEnd + travel[place][home.place] <= home.from);

/** Returns the travel to the place `to` for a session that starts at `minute` or later. */
export function getTravelMinutes(
  travel: number[][],
  { homes, windows, onCall }: Shift,
  position: Position,
  to: number,
  isUnannounced: boolean,
  minute: number,
): number {
  const start = Math.min(findNextStart(windows, minute), onCall ? findNextStart(onCall.windows, minute) : NEVER);
  const home = homes.find((interval) => interval.from <= start && start < interval.to);
  if (!home || !startsAtHome(travel, position, home))
    return lookupTravelMinutes(travel, position.place, to, isUnannounced);
  return Math.max(
    home.place === to ? 0 : travel[home.place][to],
    lookupTravelMinutes(travel, NOWHERE, to, isUnannounced),
  );
}

/** Like `nextStart`, for a session at the place `to`: nobody leaves a home before it begins, or one where they stay. */
export function findStartAtPlace(
  travel: number[][],
  { homes }: Shift,
  position: Position,
  to: number,
  windows: TimeInterval[],
  minute: number,
): number {
  let start = findNextStart(windows, minute);
  for (let index = 0; index < homes.length; index++) {
    const home = homes[index];
    if (start < home.from || start >= home.to || home.place === to) continue;
    if (home.stays) start = findNextStart(windows, home.to);
    else if (startsAtHome(travel, position, home))
      start = findNextStart(windows, Math.max(start, home.from + travel[home.place][to]));
  }
  return start;
}

/** The whole minutes for which a session keeps its interpreter. */
export const toBusyMinutes = (minutes: number): number => Math.max(1, Math.ceil(minutes));

export const computeUnservedCost = (
  problem: PlanningProblem,
  { demandClass, at }: Pick<Visit, 'demandClass' | 'at'>,
): number => problem.demandClasses[demandClass].waitRate * (problem.unservedAt - at);

/** With hindsight, the cost of a visit that nobody serves on site. */
export function computeOffSiteCost(problem: PlanningProblem, visit: Visit): number {
  const { remoteRate } = problem.demandClasses[visit.demandClass];
  return Math.min(computeUnservedCost(problem, visit), remoteRate === Infinity ? Infinity : remoteRate * visit.minutes);
}

/** One interpreter going through sessions in order, with the pay that they add. */
export class RouteState {
  place = NOWHERE;
  lastStart = -NEVER;
  lastEnd = -NEVER;
  /** When they can set off again. */
  free = -NEVER;
  load = 0;
  /** The first start of the call-out under way. */
  calledAt = -NEVER;
  dutyPay = 0;
  callPay = 0;

  constructor(
    readonly problem: PlanningProblem,
    readonly shift: Shift,
  ) {}

  reset(): void {
    this.place = NOWHERE;
    this.lastStart = this.lastEnd = this.free = this.calledAt = -NEVER;
    this.load = this.dutyPay = this.callPay = 0;
  }

  copy(): RouteState {
    return Object.assign(new RouteState(this.problem, this.shift), this);
  }

  getTravelMinutes({ demandClass, booking, at }: Omit<Visit, 'id'>, start = Math.max(at, this.free)): number {
    const { problem, shift } = this;
    const { place } = problem.demandClasses[demandClass];
    return shift.homes.length === 0
      ? lookupTravelMinutes(problem.travel, this.place, place, booking < 0)
      : getTravelMinutes(problem.travel, shift, this, place, booking < 0, start);
  }

  /** With hindsight: the first start on duty, or a call-out if that is cheaper than the wait. `NEVER` if neither. */
  findBestStart(visit: Omit<Visit, 'id'>): number {
    const { shift } = this;
    const { place, waitRate } = this.problem.demandClasses[visit.demandClass];
    const isUnannounced = visit.booking < 0;
    const travel = this.getTravelMinutes(visit);
    const arrival = (isUnannounced ? Math.max(this.free, visit.at) : this.free) + travel;
    const rested = findBreakEnd(shift, this.lastStart, Math.ceil(this.lastEnd), Math.max(visit.at, arrival)) + travel;
    const ready = Math.max(visit.at, arrival, rested);
    const opening = findStartAtPlace(this.problem.travel, shift, this, place, shift.windows, ready);
    const onDuty = exceedsMaxOverrun(shift, opening, visit.expectedMinutes ?? visit.minutes) ? NEVER : opening;
    const { onCall } = shift;
    if (!onCall || onDuty === ready) return onDuty;
    const isSameCallOut =
      findNextStart(onCall.windows, ready) - travel <= getCallOutEnd(onCall, this.calledAt, this.lastEnd);
    const noticed = (isUnannounced ? Math.max(this.free, visit.at) : this.free) + onCall.notice;
    const earliest = isSameCallOut ? ready : Math.max(ready, noticed);
    const called = findStartAtPlace(this.problem.travel, shift, this, place, onCall.windows, earliest);
    if (called >= opening) return onDuty;
    const isCallOutCheaper =
      onDuty === NEVER ||
      this.computeAddedCallOutPay(onCall, called, visit.minutes, travel) < waitRate * (onDuty - called);
    return isCallOutCheaper ? called : onDuty;
  }

  serve(visit: Omit<Visit, 'id'>, start: number): void {
    const { shift } = this;
    const { minutes } = visit;
    const { place } = this.problem.demandClasses[visit.demandClass];
    if (shift.onCall && findNextStart(shift.windows, start) !== start) {
      const travel = this.getTravelMinutes(visit, start);
      this.callPay += this.computeAddedCallOutPay(shift.onCall, start, minutes, travel);
      if (start - travel > getCallOutEnd(shift.onCall, this.calledAt, this.lastEnd)) this.calledAt = start;
    } else {
      if (shift.loadRate > 0)
        this.dutyPay += computeLoadPay(shift, this.load + minutes) - computeLoadPay(shift, this.load);
      else this.dutyPay += computeOvertimePay(shift, start, minutes);
      this.load += minutes;
      this.calledAt = -NEVER;
    }
    this.place = place;
    this.lastStart = start;
    this.lastEnd = start + minutes;
    this.free = start + toBusyMinutes(minutes);
  }

  private computeAddedCallOutPay(onCall: OnCall, start: number, minutes: number, travel: number): number {
    const { calledAt, lastEnd } = this;
    const { increment } = this.shift;
    if (start - travel > getCallOutEnd(onCall, calledAt, lastEnd)) return computeCallOutPay(onCall, increment, minutes);
    return (
      computeCallOutPay(onCall, increment, start + minutes - calledAt) -
      computeCallOutPay(onCall, increment, lastEnd - calledAt)
    );
  }
}
