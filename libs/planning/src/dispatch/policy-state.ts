import type { DurationDistribution } from '../problem/duration-distribution.js';
import { NOWHERE, type DemandClass, type Shift, type Visit } from '../problem/problem.types.js';
import { NEVER } from '../problem/time-constants.js';

/** A visit that has not started, as the policy knows it. */
export class PendingVisit {
  /** The interpreter who has been told to take it. */
  assignedInterpreter: PolicyInterpreter | null = null;
  /** The interpreter whose route has it in the current search. */
  plannedInterpreter: PolicyInterpreter | null = null;
  /** The patient's previous interpreter. */
  preferredInterpreter: PolicyInterpreter | null = null;
  /** True if a coordinator chose `assignedInterpreter`. */
  isLocked = false;
  /** A waiting arrival is announced only once someone can go, so moving it before then sends no message. */
  isAssignmentTentative: boolean;
  /** Visits with the same `teamId` need different interpreters. */
  teamId: string | null = null;

  /** The minute from which its wait still counts: `at`, or now if that is later. */
  due: number;
  /** Discounts its costs for the time until it is due and for the chance of a no-show. */
  weight = 1;
  weightedWaitRate: number;
  /** The cost of taking it from `assignedInterpreter`. */
  changeCost = 0;
  /** The expected cost from now on if it is on no route. */
  offSiteCost = 0;
  /** `offSiteCost` without the discount and the change cost. */
  missedCost = 0;
  /** An estimate of the least that it adds to any route. The search prunes with it. */
  minCost = 0;
  /** The wait that costs as much as phone or video. */
  breakEvenWaitMinutes = NEVER;
  /** A later start keeps the patient waiting for too long although an interpreter is free. */
  latestFairStart = NEVER;
  /** The mean and variance of the time that it occupies an interpreter, allowing for a no-show. */
  busyMean: number;
  busyVariance = 0;
  /** The `PolicyParameters` of the same names for this visit, and the weight of the idle value that it uses up. */
  delayRisk = 0;
  delayMargin = 0;
  abandonment = 0;
  unservedRisk = 0;
  idleWeight = 0;
  /** The search's clock when it last tried to move this visit. */
  triedAt = 0;

  readonly at: number;
  readonly place: number;
  readonly isUnannounced: boolean;
  readonly mean: number;
  readonly variance: number;

  constructor(
    /** The caller's index for the visit. It also breaks ties. */
    readonly index: number,
    readonly visit: Pick<Visit, 'demandClass' | 'booking' | 'at'>,
    readonly demandClass: DemandClass,
    readonly duration: DurationDistribution,
    readonly eligible: EligibleInterpreters,
    readonly noShowRate = 0,
  ) {
    this.at = this.due = visit.at;
    this.isUnannounced = this.isAssignmentTentative = visit.booking < 0;
    this.place = demandClass.place;
    this.weightedWaitRate = demandClass.waitRate;
    this.mean = this.busyMean = duration.mean;
    this.variance = duration.getConditionalVariance(0);
  }
}

/** The interpreters who may serve a visit. */
export interface EligibleInterpreters {
  interpreters: PolicyInterpreter[];
  /** Indexed by `PolicyInterpreter.index`. */
  isEligible: Uint8Array;
  /** The maximum of their `latestStart`. */
  latestStart: number;
}

/** An interpreter, as the policy knows them. */
export class PolicyInterpreter {
  place = NOWHERE;
  lastStart = -NEVER;
  /** The end of the latest finished session. */
  lastEnd = -NEVER;
  /** The latest visit that this policy instance dispatched them to. */
  lastVisit: PendingVisit | null = null;
  /** The duration of the session in progress, or null when free. */
  session: DurationDistribution | null = null;
  /** The summed minutes of the finished sessions. */
  load = 0;
  /** The first start of the call-out in progress. */
  calledAt = -NEVER;

  /** The mean and variance of the minute at which they can next depart. */
  ready = 0;
  readyVariance = 0;
  /** A lower bound on their next start. `NEVER` once their hours are over. */
  earliestStart = 0;
  /** Their next visits in order, its expected cost, and the sum of the visits' `minCost`. */
  route: PendingVisit[] = [];
  cost = 0;
  minCost = 0;
  /** The search's clock when the route last changed, and when its tails were last tried. */
  changedAt = 0;
  triedAt = 0;
  /** `ready` and `cost` when the route last counted as changed. */
  searchedReady = 0;
  searchedCost = 0;

  /** No session starts at or after this minute. */
  readonly latestStart: number;
  readonly hasHomes: boolean;

  constructor(
    readonly index: number,
    readonly shift: Shift,
  ) {
    this.latestStart = shift.onCall ? NEVER : (shift.windows.at(-1)?.to ?? -NEVER);
    this.hasHomes = shift.homes.length > 0;
  }
}

export const compareByDueTime = (left: PendingVisit, right: PendingVisit): number =>
  left.at - right.at || left.index - right.index;

export function findEligibleInterpreters(
  interpreters: PolicyInterpreter[],
  mayServe: (interpreter: number) => boolean,
): EligibleInterpreters {
  const isEligible = new Uint8Array(interpreters.length);
  const eligible = interpreters.filter(({ shift }) => mayServe(shift.interpreter));
  for (const { index } of eligible) isEligible[index] = 1;
  const latestStart = eligible.reduce((latest, interpreter) => Math.max(latest, interpreter.latestStart), -NEVER);
  return { interpreters: eligible, isEligible, latestStart };
}

/** Maps a list of `Shift.interpreter` values to its `EligibleInterpreters`. Equal sets share one object. */
export type EligibilityLookup = (indices: readonly number[]) => EligibleInterpreters;

export function createEligibilityLookup(interpreters: PolicyInterpreter[]): EligibilityLookup {
  const byList = new Map<readonly number[], EligibleInterpreters>();
  const byMembers = new Map<string, EligibleInterpreters>();
  const findShared = (indices: readonly number[]) => {
    const eligible = findEligibleInterpreters(interpreters, (interpreter) => indices.includes(interpreter));
    return byMembers.getOrInsert(eligible.interpreters.map(({ index }) => index).join(), eligible);
  };
  return (indices) => byList.getOrInsertComputed(indices, findShared);
}

// `splice` allocates its result, which dominates on routes of two or three visits.
export function removeAt(visits: PendingVisit[], position: number): void {
  for (let index = position + 1; index < visits.length; index++) visits[index - 1] = visits[index];
  visits.pop();
}

export function insertAt(visits: PendingVisit[], position: number, visit: PendingVisit): void {
  visits.push(visit);
  for (let index = visits.length - 1; index > position; index--) visits[index] = visits[index - 1];
  visits[position] = visit;
}
