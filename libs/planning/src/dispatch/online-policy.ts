import type { DemandClass, PlanningProblem, Shift } from '../problem/problem.types.js';
import { findNextStart, RouteState } from '../problem/shift-rules.js';
import { NEVER, REVIEW_MINUTES } from '../problem/time-constants.js';
import type { PolicySettings } from './policy-parameters.js';
import {
  compareByDueTime,
  createEligibilityLookup,
  PolicyInterpreter,
  type EligibilityLookup,
  type PendingVisit,
} from './policy-state.js';
import { ReviewSchedule } from './review-schedule.js';
import { RouteCost } from './route-cost.js';
import { RouteSearch } from './route-search.js';
import { resetRouteState, scheduleStop, startSession, type RouteStop } from './route-stops.js';
import { ValueTables } from './value-tables.js';
import { VisitPricer } from './visit-pricer.js';

/** The limit on the due visits of one demand class that are planned. The rest cannot start soon. */
const MAX_DUE_VISITS_PER_INTERPRETER = 4;
const MIN_DUE_VISIT_LIMIT = 12;
const MAX_THOROUGH_VISITS = 50;
const MAX_TOLERANCE_DOLLARS = 4;

/** Receives each visit that starts: with its stop, or with null for phone or video. */
export type StartListener = (visit: PendingVisit, stop: RouteStop | null) => void;

const compareByUrgency = (left: PendingVisit, right: PendingVisit) =>
  right.demandClass.waitRate - left.demandClass.waitRate || compareByDueTime(left, right);

/** The rolling-horizon dispatch policy for one language group, and the state that it decides on. */
export class OnlinePolicy {
  now = 0;
  readonly interpreters: PolicyInterpreter[];
  /** The known visits that have not started, in the order of `compareByDueTime`. */
  pending: PendingVisit[];
  readonly routeCost: RouteCost;
  readonly getEligible: EligibilityLookup;
  readonly search: RouteSearch;
  readonly reviews: ReviewSchedule;
  private readonly pricer: VisitPricer;
  private readonly routeStates: RouteState[];
  private readonly lookAheadMinutes: number;
  private readonly nearVisits: PendingVisit[] = [];

  constructor(
    private readonly problem: PlanningProblem,
    shifts: Shift[],
    private readonly settings: PolicySettings,
    createVisits: (getEligible: EligibilityLookup) => PendingVisit[],
  ) {
    const { parameters } = settings;
    this.interpreters = shifts.map((shift, index) => new PolicyInterpreter(index, shift));
    this.getEligible = createEligibilityLookup(this.interpreters);
    this.pending = createVisits(this.getEligible).sort(compareByDueTime);
    const values = new ValueTables(problem, this.interpreters, this.pending, this.getEligible, parameters);
    this.routeStates = shifts.map((shift) => new RouteState(problem, shift));
    this.routeCost = new RouteCost(problem.travel, values, parameters);
    this.pricer = new VisitPricer(problem, values, parameters);
    // Among many interpreters, several positions are about equally good.
    const tolerance = Math.min(MAX_TOLERANCE_DOLLARS, settings.tolerance * Math.max(0, shifts.length - 4));
    this.search = new RouteSearch(this.routeCost, this.interpreters, { travel: problem.travel, tolerance });
    this.reviews = new ReviewSchedule(problem, this.interpreters, settings.waitingReviewMinutes);
    // Few interpreters have few alternatives, so their decisions reach further, and their routes are cheap to plan.
    const lookAhead = settings.lookAheadMinutes * (1 + 4 / Math.max(1, shifts.length));
    this.lookAheadMinutes = this.reviews.leadMinutes + lookAhead;
  }

  /**
   * Plans the routes of the near visits, dispatches whoever must depart now, and starts phone or video for the due
   * visits on no route. Returns the minute of the next decision if nothing else happens.
   */
  decide(onStart: StartListener): number {
    const { now, pending } = this;
    const { leadMinutes } = this.reviews;
    if (pending.length === 0) return NEVER;
    if (pending[0].at - this.lookAheadMinutes > now) return pending[0].at - leadMinutes;
    const nearCount = this.countNearVisits();
    this.plan(this.selectVisits(nearCount));

    let review = nearCount < pending.length ? pending[nearCount].at - leadMinutes : NEVER;
    for (const interpreter of this.interpreters) {
      if (interpreter.session || interpreter.route.length === 0) continue;
      const stop = scheduleStop(
        resetRouteState(this.routeStates[interpreter.index], interpreter),
        interpreter.route[0],
      );
      if (!stop) interpreter.route[0].plannedInterpreter = null;
      else if (stop.setOff > now) review = Math.min(review, stop.setOff);
      else {
        startSession(interpreter, stop);
        onStart(stop.visit, stop);
      }
    }
    let keptCount = 0;
    for (let index = 0; index < nearCount; index++) {
      const visit = pending[index];
      const interpreter = visit.plannedInterpreter;
      if (interpreter?.lastVisit === visit) continue;
      if (!visit.isLocked) visit.assignedInterpreter = this.settings.passCount > 0 ? interpreter : null;
      if (!interpreter && visit.at <= now && visit.demandClass.remoteRate < Infinity) onStart(visit, null);
      else {
        if (!interpreter && visit.at > now) review = Math.min(review, visit.at);
        pending[keptCount++] = visit;
      }
    }
    if (keptCount < nearCount) pending.splice(keptCount, nearCount - keptCount);
    return Math.max(now + 1, Math.min(review, this.reviews.findPeriodicReview(now, pending)));
  }

  /**
   * Returns the provisional routes for the rest of the day, indexed by interpreter. It plans the distant visits around
   * the near ones, which stay as `decide` left them.
   */
  draftRoutes(): RouteStop[][] {
    const { now, pending, pricer, search } = this;
    const nearCount = this.countNearVisits();
    const nearVisits = this.interpreters.flatMap(({ route }) => route.filter((visit) => visit.plannedInterpreter));
    const distantVisits = pending.slice(nearCount);
    this.updateReadyTimes();
    for (const visit of [...nearVisits, ...distantVisits]) pricer.price(visit, now, 1, false);
    for (const visit of nearVisits) pricer.freeze(visit);
    search.restore([...nearVisits, ...distantVisits]);
    search.improve(distantVisits, this.settings.passCount);
    for (const visit of distantVisits) if (!visit.isLocked) visit.assignedInterpreter = visit.plannedInterpreter;
    return this.interpreters.map((interpreter) => {
      const state = resetRouteState(this.routeStates[interpreter.index], interpreter);
      return interpreter.route.flatMap((visit) => scheduleStop(state, visit) ?? []);
    });
  }

  private countNearVisits(): number {
    const { pending } = this;
    const limit = this.now + this.lookAheadMinutes;
    let count = 0;
    while (count < pending.length && pending[count].at <= limit) count++;
    return count;
  }

  /** Returns the near visits to plan: the due ones by urgency, then the others by time. */
  private selectVisits(nearCount: number): PendingVisit[] {
    const { now, pending, nearVisits, problem } = this;
    let dueCount = 0;
    while (dueCount < nearCount && pending[dueCount].at <= now) dueCount++;
    const queueLengths = dueCount > MIN_DUE_VISIT_LIMIT ? new Map<DemandClass, number>() : null;
    let count = 0;
    for (let index = 0; index < nearCount; index++) {
      const visit = pending[index];
      visit.plannedInterpreter = null;
      if (index < dueCount && !visit.isLocked) {
        // Before on-site hours, nobody waits for the opening if a vendor can serve them.
        if (now < problem.start && visit.demandClass.remoteRate < Infinity) continue;
        if (queueLengths && isBeyondQueueLimit(queueLengths, visit)) continue;
      }
      let position = count++;
      for (; index < dueCount && position > 0 && compareByUrgency(nearVisits[position - 1], visit) > 0; position--) {
        nearVisits[position] = nearVisits[position - 1];
      }
      nearVisits[position] = visit;
    }
    while (nearVisits.length > count) nearVisits.pop();
    return nearVisits;
  }

  private plan(visits: PendingVisit[]): void {
    const { now, settings, search } = this;
    const { leadMinutes } = this.reviews;
    const idleScale = Math.exp(settings.parameters.congestion * (2 * this.updateReadyTimes() - 1));
    for (const visit of visits) {
      this.pricer.price(visit, now, idleScale, true);
      if (!visit.assignedInterpreter && visit.at - now <= leadMinutes) visit.triedAt = 0;
    }
    // A large group is searched thoroughly only at the periodic reviews.
    const isThorough = !settings.isApproximate && (visits.length <= MAX_THOROUGH_VISITS || now % REVIEW_MINUTES === 0);
    search.restore(visits, settings.isApproximate || search.isExpired);
    search.improve(
      visits,
      isThorough ? settings.passCount : Math.min(1, settings.passCount),
      now + leadMinutes,
      isThorough,
    );
  }

  /** Returns the share of the interpreters on duty who are in a session. */
  private updateReadyTimes(): number {
    const { now } = this;
    let busyCount = 0;
    let freeCount = 0;
    for (const interpreter of this.interpreters) {
      const { session, lastStart } = interpreter;
      const elapsed = Math.max(0, Math.floor(now - lastStart));
      interpreter.ready = session ? lastStart + session.getConditionalMean(elapsed) : now;
      interpreter.readyVariance = session ? session.getConditionalVariance(elapsed) : 0;
      if (session) busyCount++;
      else if (findNextStart(interpreter.shift.windows, now) === now) freeCount++;
    }
    return (busyCount + 0.5) / (busyCount + freeCount + 1);
  }
}

function isBeyondQueueLimit(queueLengths: Map<DemandClass, number>, visit: PendingVisit): boolean {
  const length = (queueLengths.get(visit.demandClass) ?? 0) + 1;
  queueLengths.set(visit.demandClass, length);
  const limit = Math.max(MIN_DUE_VISIT_LIMIT, MAX_DUE_VISITS_PER_INTERPRETER * visit.eligible.interpreters.length);
  return length > limit && !visit.assignedInterpreter;
}
