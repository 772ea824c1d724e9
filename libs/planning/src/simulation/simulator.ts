import { OnlinePolicy } from '../dispatch/online-policy.js';
import { POLICY_SETTINGS, type PolicySettings } from '../dispatch/policy-parameters.js';
import { compareByDueTime, PendingVisit, type PolicyInterpreter } from '../dispatch/policy-state.js';
import type { RouteStop } from '../dispatch/route-stops.js';
import { buildGreedySchedule } from '../offline/block/greedy-schedule.js';
import { DurationDistribution } from '../problem/duration-distribution.js';
import { NOBODY, REMOTE } from '../problem/index.js';
import { NOWHERE, type PlanningProblem, type Schedule, type Shift, type Visit } from '../problem/problem.types.js';
import { toBusyMinutes } from '../problem/shift-rules.js';
import { NEVER } from '../problem/time-constants.js';

/** Even the policy's least search is quadratic in a backlog. This long past the deadline, it is abandoned. */
const MAX_OVERDUE_MS = 150;

export type PolicyMode = keyof typeof POLICY_SETTINGS;

export interface SimulatorOptions {
  /** Once `Date.now()` passes this, the policy searches as little as it can, and `timedOut` becomes true. */
  deadline?: number;
  /** Replaces the settings of the mode, for tuning. */
  settings?: PolicySettings;
}

/** A discrete-event simulation of one language group. The policy learns each fact only when it happens. */
export class Simulator {
  private readonly policy: OnlinePolicy;
  private readonly bookings: PendingVisit[];
  /** By index into `bookings`: the interpreter in the schedule that is announced the evening before. */
  private readonly announced: (PolicyInterpreter | null)[];
  /** By demand class. */
  private readonly arrivalDurations = new Map<number, DurationDistribution>();
  /** By `Booking.index`: the index in the current scenario, or -1 for a no-show. */
  private readonly visitIndices: Int32Array;
  /** By interpreter: when the session in progress ends. */
  private readonly sessionEnds: number[];
  private visits: Visit[] = [];
  private schedule: Schedule = { interpreter: [], start: [] };

  constructor(
    private readonly problem: PlanningProblem,
    private readonly shifts: Shift[],
    mode: PolicyMode,
    { deadline = Infinity, settings = POLICY_SETTINGS[mode] }: SimulatorOptions = {},
  ) {
    this.policy = new OnlinePolicy(problem, shifts, settings, (getEligible) =>
      problem.bookings.map(({ index, demandClass: classIndex, at, minutes, noShowRate, teamId }) => {
        const demandClass = problem.demandClasses[classIndex];
        const duration = DurationDistribution.from(minutes, demandClass.timeStep);
        const visit = { demandClass: classIndex, booking: index, at };
        const eligible = getEligible(demandClass.eligible);
        const booking = new PendingVisit(index, visit, demandClass, duration, eligible, noShowRate);
        booking.teamId = teamId ?? null;
        return booking;
      }),
    );
    this.policy.search.deadline = deadline;
    this.bookings = [...this.policy.pending];
    for (const { demandClass, minutes } of problem.streams) {
      this.arrivalDurations.set(
        demandClass,
        DurationDistribution.from(minutes, problem.demandClasses[demandClass].timeStep),
      );
    }
    this.visitIndices = new Int32Array(problem.bookings.reduce((length, { index }) => Math.max(length, index + 1), 0));
    this.sessionEnds = shifts.map(() => NEVER);
    this.policy.now = problem.start - 24 * 60;
    if (mode === 'live') this.policy.draftRoutes();
    this.announced = this.bookings.map(({ assignedInterpreter }) => assignedInterpreter);
  }

  /** The route steps evaluated so far: a deterministic measure of the run time. */
  get work(): number {
    return this.policy.routeCost.work;
  }

  get timedOut(): boolean {
    return this.policy.search.isExpired;
  }

  simulate(visits: Visit[]): Schedule {
    const { policy } = this;
    this.reset(visits);
    // Both are in descending order of time.
    const arrivals = this.createArrivals().sort(compareByDueTime).reverse();
    const noShows = this.bookings.filter(({ index }) => this.visitIndices[index] < 0).reverse();
    const abandonAt = Math.max(policy.search.deadline, Date.now()) + MAX_OVERDUE_MS;
    while (policy.now < NEVER) {
      if (this.timedOut && Date.now() > abandonAt)
        return buildGreedySchedule(this.problem, this.shifts, visits).schedule;
      const { now, pending } = policy;
      this.finishSessions();
      while (getNextTime(noShows) <= now) this.removeNoShow(noShows.pop() as PendingVisit);
      while (getNextTime(arrivals) <= now) {
        const arrival = arrivals.pop() as PendingVisit;
        let position = 0;
        while (position < pending.length && compareByDueTime(pending[position], arrival) < 0) position++;
        pending.splice(position, 0, arrival);
      }
      // A decision that cannot start any visit is skipped.
      const earliestAction = policy.reviews.findEarliestAction(now, pending);
      const review = earliestAction <= now ? policy.decide(this.recordStart) : earliestAction;
      let next = Math.min(review, getNextTime(arrivals), getNextTime(noShows));
      if (pending.length > 0) for (const end of this.sessionEnds) next = Math.min(next, Math.max(end, now + 1));
      policy.now = next;
    }
    return this.schedule;
  }

  private reset(visits: Visit[]): void {
    const { policy, bookings, announced, visitIndices } = this;
    this.visits = visits;
    this.schedule = { interpreter: visits.map(() => NOBODY), start: visits.map(() => 0) };
    visitIndices.fill(-1);
    visits.forEach(({ booking }, index) => {
      if (booking >= 0) visitIndices[booking] = index;
    });
    policy.now = this.problem.start - 24 * 60;
    policy.pending = [...bookings];
    bookings.forEach((booking, index) => {
      booking.assignedInterpreter = announced[index];
      booking.triedAt = 0;
    });
    for (const interpreter of policy.interpreters) {
      interpreter.session = interpreter.lastVisit = null;
      interpreter.place = NOWHERE;
      interpreter.lastStart = interpreter.lastEnd = interpreter.calledAt = -NEVER;
      interpreter.load = 0;
      interpreter.searchedCost = -Infinity;
    }
    this.sessionEnds.fill(NEVER);
  }

  /** An arrival's `index` is its index in the scenario plus `NEVER`, so that a booking wins a tie. */
  private createArrivals(): PendingVisit[] {
    const { problem, policy, arrivalDurations } = this;
    const arrivals: PendingVisit[] = [];
    this.visits.forEach((visit, index) => {
      if (visit.booking >= 0) return;
      const demandClass = problem.demandClasses[visit.demandClass];
      const duration =
        arrivalDurations.get(visit.demandClass) ??
        DurationDistribution.from(problem.unforeseenMinutes, demandClass.timeStep);
      arrivals.push(
        new PendingVisit(NEVER + index, visit, demandClass, duration, policy.getEligible(demandClass.eligible)),
      );
    });
    return arrivals;
  }

  private finishSessions(): void {
    const { policy, sessionEnds } = this;
    for (let index = 0; index < sessionEnds.length; index++) {
      if (sessionEnds[index] > policy.now) continue;
      const interpreter = policy.interpreters[index];
      interpreter.session = null;
      interpreter.lastEnd = Math.max(interpreter.lastStart, sessionEnds[index]);
      interpreter.load += interpreter.lastEnd - interpreter.lastStart;
      sessionEnds[index] = NEVER;
    }
  }

  private removeNoShow(visit: PendingVisit): void {
    const { pending } = this.policy;
    const position = pending.indexOf(visit);
    if (position < 0) return;
    pending.splice(position, 1);
    if (visit.assignedInterpreter) visit.assignedInterpreter.searchedCost = -Infinity;
  }

  private readonly recordStart = (visit: PendingVisit, stop: RouteStop | null): void => {
    const index = visit.isUnannounced ? visit.index - NEVER : this.visitIndices[visit.index];
    const start = stop ? stop.start : this.policy.now;
    const interpreter = stop && visit.plannedInterpreter;
    if (interpreter) {
      this.sessionEnds[interpreter.index] = index < 0 ? visit.at : start + toBusyMinutes(this.visits[index].minutes);
    }
    if (index < 0) return;
    this.schedule.interpreter[index] = interpreter ? interpreter.shift.interpreter : REMOTE;
    this.schedule.start[index] = start;
  };
}

const getNextTime = (visits: PendingVisit[]) => (visits.length > 0 ? visits[visits.length - 1].at : NEVER);
