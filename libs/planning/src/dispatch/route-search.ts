import { findNextStart } from '../problem/shift-rules.js';
import { getMinReinsertionCost, Insertion, MoveEvaluator, type RouteCostFunction } from './move-evaluator.js';
import { insertAt, removeAt, type PendingVisit, type PolicyInterpreter } from './policy-state.js';

export type { RouteCostFunction };

const MIN_GAIN = 0.01;
/** In an incremental search, a route has news once its cost has risen or its ready time has moved by this much. */
const NEWS_DOLLARS = 4;
const NEWS_MINUTES = 6;
const MOVES_PER_DEADLINE_CHECK = 32;
const EXPIRED_TOLERANCE_DOLLARS = 15;

export interface SearchOptions {
  /** Tightens the bounds that prune moves. */
  travel?: number[][];
  /** See `MoveEvaluator.tolerance`. */
  tolerance?: number;
}

/**
 * Local search over the routes, with relocation, ejection and tail exchange (2-opt*) moves. A visit on no route gets
 * phone or video. A move is retried only if one of its routes has changed since it was last tried.
 */
export class RouteSearch {
  /** Once `Date.now()` passes this, only urgent visits are moved, to the first good position. */
  deadline = Infinity;
  isExpired = false;
  private clock = 0;
  private moveCount = 0;
  private readonly moves: MoveEvaluator;
  private readonly insertion = new Insertion();
  private readonly ejection = new Insertion();
  private readonly reinsertion = new Insertion();

  constructor(
    private readonly costFunction: RouteCostFunction,
    private readonly interpreters: PolicyInterpreter[],
    { travel, tolerance = 0 }: SearchOptions = {},
  ) {
    this.moves = new MoveEvaluator(costFunction, travel ?? null);
    this.moves.tolerance = tolerance;
  }

  /**
   * Puts each visit on the route of its assigned interpreter, in the order given, as far as that is feasible. With
   * `isIncremental`, only the routes with news count as changed.
   */
  restore(visits: PendingVisit[], isIncremental = false): void {
    const { interpreters, costFunction } = this;
    this.clock++;
    for (const { route } of interpreters) while (route.length > 0) route.pop();
    for (const visit of visits) {
      const assigned = visit.assignedInterpreter;
      visit.plannedInterpreter = assigned && visit.eligible.isEligible[assigned.index] ? assigned : null;
      visit.plannedInterpreter?.route.push(visit);
    }
    for (const interpreter of interpreters) {
      const { route, shift, ready } = interpreter;
      interpreter.earliestStart = shift.onCall ? ready : findNextStart(shift.windows, ready);
      this.updateCost(interpreter);
      const isInfeasible = interpreter.cost === Infinity;
      if (isInfeasible) {
        for (const visit of route.splice(0)) {
          route.push(visit);
          if (costFunction.cost(interpreter, route) < Infinity) continue;
          route.pop();
          visit.plannedInterpreter = null;
          visit.triedAt = 0;
        }
        this.updateCost(interpreter);
      }
      const hasNews =
        interpreter.cost > interpreter.searchedCost + NEWS_DOLLARS || ready < interpreter.searchedReady - NEWS_MINUTES;
      if (!isIncremental || isInfeasible || hasNews) this.markChanged(interpreter);
      else {
        interpreter.searchedCost = Math.min(interpreter.searchedCost, interpreter.cost);
        interpreter.searchedReady = Math.max(interpreter.searchedReady, ready);
      }
    }
  }

  /**
   * Inserts the visits that are on no route, then makes up to `passCount` passes over the moves. Unless `isThorough`,
   * a visit that is due after `urgentUntil` is only inserted once, and no tails are exchanged.
   */
  improve(visits: PendingVisit[], passCount: number, urgentUntil = -Infinity, isThorough = true): void {
    for (const visit of visits) {
      if (visit.plannedInterpreter) continue;
      if (visit.due <= urgentUntil || (!this.isExpired && (isThorough || visit.triedAt === 0))) this.relocate(visit);
    }
    for (let pass = 0, previousClock = -1; pass < passCount && previousClock !== this.clock; pass++) {
      previousClock = this.clock;
      for (const visit of visits) if (visit.due <= urgentUntil || (isThorough && !this.isExpired)) this.relocate(visit);
      if (!isThorough) continue;
      for (const interpreter of this.interpreters) if (!this.isExpired) this.exchangeTails(interpreter);
    }
  }

  private checkDeadline(): void {
    if (++this.moveCount % MOVES_PER_DEADLINE_CHECK !== 0 || this.deadline === Infinity) return;
    this.isExpired ||= Date.now() > this.deadline;
    if (this.isExpired) this.moves.tolerance = EXPIRED_TOLERANCE_DOLLARS;
  }

  private relocate(visit: PendingVisit): void {
    const { insertion, moves } = this;
    const origin = visit.plannedInterpreter;
    const since = origin && origin.changedAt > visit.triedAt ? -1 : visit.triedAt;
    if (since >= this.clock) return;
    visit.triedAt = this.clock;
    this.checkDeadline();
    const minMoveCost = origin ? getMinReinsertionCost(visit) : 0;
    if (origin && origin.route.length === 1 && origin.cost < minMoveCost) return;
    const position = origin ? origin.route.indexOf(visit) : -1;
    const originCost = origin ? origin.cost : 0;
    if (origin) {
      removeAt(origin.route, position);
      origin.cost = origin.route.length > 0 ? this.costFunction.cost(origin, origin.route) : 0;
    }
    const currentCost = origin ? originCost - origin.cost : visit.offSiteCost;
    insertion.set(null, 0, Math.min(currentCost - MIN_GAIN, visit.offSiteCost));
    if (origin && origin.route.length > 0 && since < 0) moves.tryInsertions(visit, origin, insertion);
    let hasEjected = false;
    if (!origin || currentCost >= minMoveCost + moves.tolerance) {
      for (const interpreter of visit.eligible.interpreters) {
        if (interpreter.changedAt > since && interpreter !== origin) moves.tryInsertions(visit, interpreter, insertion);
      }
      hasEjected = !this.isExpired && this.applyBestEjection(visit, since, insertion.addedCost);
    }
    if (hasEjected || insertion.interpreter !== null || visit.offSiteCost < currentCost - MIN_GAIN) {
      if (!hasEjected) this.insert(visit, insertion);
      if (origin) this.commitRoute(origin);
    } else if (origin) {
      insertAt(origin.route, position, visit);
      origin.cost = originCost;
    }
  }

  /** Puts `visit` in another's position and reinserts that one, if both together add less than `maxAddedCost`. */
  private applyBestEjection(visit: PendingVisit, since: number, maxAddedCost: number): boolean {
    const { ejection, reinsertion, moves } = this;
    const origin = visit.plannedInterpreter;
    ejection.set(null, 0, maxAddedCost);
    for (const interpreter of visit.eligible.interpreters) {
      if (interpreter.changedAt > since && interpreter !== origin) moves.tryEjections(visit, interpreter, ejection);
    }
    const target = ejection.interpreter;
    if (!target) return false;
    const ejected = target.route[ejection.position];
    const budget = maxAddedCost - ejection.addedCost + getMinReinsertionCost(ejected);
    reinsertion.set(null, 0, Math.min(ejected.offSiteCost, budget));
    for (const interpreter of ejected.eligible.interpreters) {
      if (interpreter !== target) moves.tryInsertions(ejected, interpreter, reinsertion);
    }
    if (reinsertion.addedCost >= budget) return false;
    removeAt(target.route, ejection.position);
    this.insert(visit, ejection);
    this.insert(ejected, reinsertion);
    return true;
  }

  private insert(visit: PendingVisit, { interpreter, position }: Insertion): void {
    this.clock++;
    visit.plannedInterpreter = interpreter;
    if (!interpreter) return;
    insertAt(interpreter.route, position, visit);
    this.commitRoute(interpreter);
  }

  private commitRoute(interpreter: PolicyInterpreter): void {
    for (const visit of interpreter.route) visit.plannedInterpreter = interpreter;
    this.updateCost(interpreter);
    this.markChanged(interpreter);
  }

  private updateCost(interpreter: PolicyInterpreter): void {
    const { route } = interpreter;
    let minCost = 0;
    for (let index = 0; index < route.length; index++) minCost += route[index].minCost;
    interpreter.minCost = minCost;
    interpreter.cost = route.length > 0 ? this.costFunction.cost(interpreter, route) : 0;
  }

  private markChanged(interpreter: PolicyInterpreter): void {
    interpreter.changedAt = this.clock;
    interpreter.searchedCost = interpreter.cost;
    interpreter.searchedReady = interpreter.ready;
  }

  private exchangeTails(left: PolicyInterpreter): void {
    const since = left.changedAt > left.triedAt ? -1 : left.triedAt;
    left.triedAt = this.clock;
    this.checkDeadline();
    for (let leftCut = 0; leftCut < left.route.length; leftCut++) {
      const first = left.route[leftCut];
      for (const right of first.eligible.interpreters) {
        if (right === left || right.changedAt <= since) continue;
        if (this.tryTailExchange(left, leftCut, right)) break;
      }
    }
  }

  /** Exchanges the visits of `left` from `leftCut` on with those of `right` that are due no sooner, if that gains. */
  private tryTailExchange(left: PolicyInterpreter, leftCut: number, right: PolicyInterpreter): boolean {
    const leftRoute = left.route;
    const rightRoute = right.route;
    const first = leftRoute[leftCut];
    let rightCut = 0;
    while (rightCut < rightRoute.length && rightRoute[rightCut].due < first.due) rightCut++;
    const hasRightTail = rightCut < rightRoute.length;
    // A tail of one visit is a relocation. Tails that start together are tried from one side only.
    if (!hasRightTail && leftCut === leftRoute.length - 1) return false;
    if (hasRightTail && rightRoute[rightCut].due === first.due && right.index < left.index) return false;
    if (!this.moves.isTailExchangeWithin(left, leftCut, right, rightCut, left.cost + right.cost - MIN_GAIN))
      return false;
    this.clock++;
    const leftTail = leftRoute.splice(leftCut);
    leftRoute.push(...rightRoute.splice(rightCut, Infinity, ...leftTail));
    this.commitRoute(left);
    this.commitRoute(right);
    return true;
  }
}
