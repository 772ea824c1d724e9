import { sum } from '#statistics';
import type { WorkMeter } from '../work-meter.js';
import { DurationDistribution } from '../../problem/duration-distribution.js';
import {
  findEligibleInterpreters,
  compareByDueTime,
  PendingVisit,
  PolicyInterpreter,
  type EligibleInterpreters,
} from '../../dispatch/policy-state.js';
import { RouteSearch, type RouteCostFunction } from '../../dispatch/route-search.js';
import { NEVER } from '../../problem/time-constants.js';
import type { Schedule, Visit } from '../../problem/problem.types.js';
import { buildShift } from '../../problem/candidates.js';
import { buildOffSiteSchedule } from '../../problem/schedule-cost.js';
import { RouteState } from '../../problem/shift-rules.js';
import type { CandidatePool, PricedShift } from './candidate-pool.js';

const PASSES = 6;
const VISITS_PER_SLICE = 200;
/** The first of them only inserts the visits that are on no route. */
const SLICED_PASSES = 3;
const WORK_PER_STEP = 4;

/** The visits of each interpreter in order, and the cost of the scenario without fixed costs. */
export interface Routes {
  routes: number[][];
  cost: number;
}

/** Builds routes for one selection and scenario: the best at given duals, repaired by local search. */
export class RouteBuilder implements RouteCostFunction {
  readonly visits: Visit[];
  readonly interpreters: PolicyInterpreter[] = [];
  readonly states: RouteState[];
  /** By interpreter. Null for one who is only on call. */
  readonly pricedShifts: (PricedShift | null)[] = [];
  readonly pendingVisits: PendingVisit[];
  private readonly search: RouteSearch;
  private steps = 0;

  constructor(
    readonly pool: CandidatePool,
    readonly scenario: number,
    /** The selected option, indexed by candidate. */
    selection: number[],
  ) {
    const { problem, scenarios, options, maxDuals } = pool;
    problem.candidates.forEach((candidate, index) => {
      const shift = buildShift(problem, candidate, options[index][selection[index]]);
      if (candidate.posted || (shift.windows.length === 0 && !shift.onCall)) return;
      this.interpreters.push(Object.assign(new PolicyInterpreter(this.interpreters.length, shift), { ready: -NEVER }));
      this.pricedShifts.push(pool.getDutyShift(index, options[index][selection[index]]));
    });
    this.states = this.interpreters.map(({ shift }) => new RouteState(problem, shift));
    this.visits = scenarios[scenario];
    const eligibleByClass = new Map<number, EligibleInterpreters>();
    this.pendingVisits = this.visits.map((visit, index) => {
      const demandClass = problem.demandClasses[visit.demandClass];
      const eligibleInterpreters =
        eligibleByClass.get(visit.demandClass) ??
        findEligibleInterpreters(this.interpreters, (interpreter) => demandClass.eligible.includes(interpreter));
      eligibleByClass.set(visit.demandClass, eligibleInterpreters);
      const pending = new PendingVisit(
        index,
        visit,
        demandClass,
        DurationDistribution.from(visit.minutes, 1),
        eligibleInterpreters,
      );
      pending.offSiteCost = maxDuals[scenario][index];
      return pending;
    });
    this.search = new RouteSearch(this, this.interpreters);
  }

  cost(assignee: PolicyInterpreter, route: PendingVisit[], count = route.length): number {
    const state = this.states[assignee.index];
    state.reset();
    this.steps += count + 1;
    let waiting = 0;
    for (let index = 0; index < count; index++) {
      const { demandClass, at, index: position } = route[index];
      const start = state.findBestStart(this.visits[position]);
      if (start >= NEVER) return Infinity;
      state.serve(this.visits[position], start);
      waiting += demandClass.waitRate * (start - at);
    }
    return waiting + state.dutyPay + state.callPay;
  }

  /** Interpreters choose among the unassigned visits in sequence, beginning with the index `turn`. */
  build(duals: Float64Array, turn: number, meter: WorkMeter): Routes {
    const { pool, interpreters, pendingVisits } = this;
    const remainingDuals = Float64Array.from(duals, (price, visit) => price + 0.02 * pendingVisits[visit].offSiteCost);
    const chosen: PendingVisit[] = [];
    for (const pending of pendingVisits) pending.assignedInterpreter = null;
    for (let count = 0; count < interpreters.length; count++) {
      const assignee = interpreters[(turn + count) % interpreters.length];
      const pricedShift = this.pricedShifts[assignee.index];
      for (const visit of new Set(
        pricedShift ? pool.findBestRoute(pricedShift, this.scenario, remainingDuals).route : [],
      )) {
        remainingDuals[visit] = 0;
        pendingVisits[visit].assignedInterpreter = assignee;
        chosen.push(pendingVisits[visit]);
      }
    }
    this.search.restore([...chosen, ...pendingVisits.filter(({ assignedInterpreter: assigned }) => !assigned)]);
    const ordered = pendingVisits.toSorted(compareByDueTime);
    // A large scenario is improved in slices, so that `meter` can stop the local search.
    if (ordered.length <= VISITS_PER_SLICE) this.search.improve(ordered, PASSES);
    else {
      for (let pass = 0; pass < SLICED_PASSES; pass++) {
        for (let from = 0; from < ordered.length; from += VISITS_PER_SLICE) {
          if (pass === 0 ? meter.isPastDeadline() : meter.isOverdrawn()) break;
          this.search.improve(ordered.slice(from, from + VISITS_PER_SLICE), Math.min(pass, 1));
          meter.add(WORK_PER_STEP * this.steps);
          this.steps = 0;
        }
      }
    }
    pool.charge(meter);
    meter.add(WORK_PER_STEP * this.steps + 50 * pendingVisits.length);
    this.steps = 0;
    return {
      routes: interpreters.map(({ route }) => route.map(({ index }) => index)),
      cost:
        sum(interpreters.map(({ cost }) => cost)) +
        sum(pendingVisits.map(({ plannedInterpreter: assignee, offSiteCost }) => (assignee ? 0 : offSiteCost))),
    };
  }

  toSchedule({ routes }: Routes): Schedule {
    const { visits } = this;
    const { interpreter, start } = buildOffSiteSchedule(this.pool.problem, visits);
    this.states.forEach((state, assignee) => {
      state.reset();
      for (const visit of routes[assignee]) {
        start[visit] = state.findBestStart(visits[visit]);
        interpreter[visit] = state.shift.interpreter;
        state.serve(visits[visit], start[visit]);
      }
    });
    return { interpreter, start };
  }
}
