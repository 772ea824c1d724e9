import type { PendingVisit, PolicyInterpreter } from './policy-state.js';

/** A visit may precede one that is due up to this many minutes sooner, or half its own duration if that is longer. */
const MIN_OVERTAKING_MINUTES = 25;

export interface RouteCostFunction {
  /** Returns the cost of the first `count` visits of `route`, or Infinity if they cannot be served in this order. */
  cost(interpreter: PolicyInterpreter, route: PendingVisit[], count?: number): number;
}

/** The best position found so far for a visit. */
export class Insertion {
  interpreter: PolicyInterpreter | null = null;
  position = 0;
  addedCost = Infinity;

  set(interpreter: PolicyInterpreter | null, position: number, addedCost: number): void {
    this.interpreter = interpreter;
    this.position = position;
    this.addedCost = addedCost;
  }
}

const getChangeCost = (visit: PendingVisit, interpreter: PolicyInterpreter | null) =>
  visit.assignedInterpreter === null || visit.assignedInterpreter === interpreter ? 0 : visit.changeCost;

const getOvertakingMinutes = ({ mean }: PendingVisit) => Math.max(MIN_OVERTAKING_MINUTES, mean / 2);

/** Returns a lower bound on the cost of `visit` once it is taken off its route. */
export const getMinReinsertionCost = (visit: PendingVisit): number =>
  Math.min(visit.offSiteCost, visit.minCost + visit.changeCost - getChangeCost(visit, visit.plannedInterpreter));

/** Costs the moves of `RouteSearch`. Lower bounds prune most of them before the cost function is called. */
export class MoveEvaluator {
  /** A position is evaluated only if it could beat the best so far by this many dollars. */
  tolerance = 0;
  private readonly trialRoute: PendingVisit[] = [];

  constructor(
    private readonly costFunction: RouteCostFunction,
    private readonly travel: number[][] | null,
  ) {}

  /** Records in `best` a cheaper position for `visit` on the interpreter's route. */
  tryInsertions(visit: PendingVisit, interpreter: PolicyInterpreter, best: Insertion): void {
    if (visit.due >= interpreter.latestStart) return;
    const minCost = visit.minCost + getChangeCost(visit, interpreter) + (best.interpreter ? this.tolerance : 0);
    if (minCost + this.getDelayBound(interpreter, 0, visit) >= best.addedCost) return;
    const { route } = interpreter;
    const overtaking = getOvertakingMinutes(visit);
    const avoidableCost = interpreter.cost - interpreter.minCost;
    for (let position = 0; position <= route.length; position++) {
      if (position > 0 && route[position - 1].due > visit.due + overtaking) break;
      const next = position < route.length ? route[position] : null;
      if (next && next.due < visit.due - overtaking) continue;
      const successorCost = next ? Math.max(0, this.getConflictCost(visit, next) - avoidableCost) : 0;
      if (minCost + this.getDelayBound(interpreter, position, visit) + successorCost >= best.addedCost) continue;
      const addedCost = this.getJoinedCost(interpreter, route, position, visit, route, position) - interpreter.cost;
      if (addedCost < best.addedCost) best.set(interpreter, position, addedCost);
    }
  }

  /**
   * Records in `best` a cheaper position on the interpreter's route where `visit` replaces another. Its `addedCost`
   * includes `getMinReinsertionCost` of the replaced visit.
   */
  tryEjections(visit: PendingVisit, interpreter: PolicyInterpreter, best: Insertion): void {
    const { route } = interpreter;
    if (route.length === 0 || visit.due >= interpreter.latestStart) return;
    const avoidableCost = interpreter.cost - interpreter.minCost;
    const minCost = visit.minCost + getChangeCost(visit, interpreter) + this.tolerance - avoidableCost;
    if (minCost >= best.addedCost) return;
    const overtaking = getOvertakingMinutes(visit);
    for (let position = 0; position < route.length; position++) {
      const ejected = route[position];
      if (ejected.due >= visit.due + visit.mean + overtaking) break;
      if (visit.due >= ejected.due + ejected.mean + overtaking) continue;
      const reinsertionCost = getMinReinsertionCost(ejected);
      let bound = minCost + reinsertionCost - ejected.minCost + this.getDelayBound(interpreter, position, visit);
      if (position + 1 < route.length) bound += this.getConflictCost(visit, route[position + 1]);
      if (bound >= best.addedCost) continue;
      const cost = this.getJoinedCost(interpreter, route, position, visit, route, position + 1);
      const addedCost = cost - interpreter.cost + reinsertionCost;
      if (addedCost < best.addedCost) best.set(interpreter, position, addedCost);
    }
  }

  /** Returns true if exchanging the routes' tails from the two cuts on brings their summed cost below `budget`. */
  isTailExchangeWithin(
    left: PolicyInterpreter,
    leftCut: number,
    right: PolicyInterpreter,
    rightCut: number,
    budget: number,
  ): boolean {
    const leftRoute = left.route;
    const rightRoute = right.route;
    let bound = left.minCost + right.minCost + this.getDelayBound(right, rightCut, leftRoute[leftCut]);
    if (rightCut < rightRoute.length) bound += this.getDelayBound(left, leftCut, rightRoute[rightCut]);
    for (let index = leftCut; index < leftRoute.length; index++) bound += getChangeCost(leftRoute[index], right);
    for (let index = rightCut; index < rightRoute.length; index++) bound += getChangeCost(rightRoute[index], left);
    if (bound >= budget) return false;
    const rightCost = this.getJoinedCost(right, rightRoute, rightCut, null, leftRoute, leftCut);
    if (rightCost >= budget) return false;
    return rightCost + this.getJoinedCost(left, leftRoute, leftCut, null, rightRoute, rightCut) < budget;
  }

  /** Returns a lower bound on the waiting cost of `visit` at `position` of the interpreter's route. */
  private getDelayBound(interpreter: PolicyInterpreter, position: number, visit: PendingVisit): number {
    if (position > 0) return this.getConflictCost(interpreter.route[position - 1], visit);
    const { ready, place, earliestStart, hasHomes } = interpreter;
    const travel = this.travel && place >= 0 && !hasHomes ? this.travel[place][visit.place] : 0;
    return visit.weightedWaitRate * Math.max(0, Math.max(earliestStart, ready + travel) - visit.due);
  }

  /** Returns a lower bound on the waiting cost of `second` after `first`. */
  private getConflictCost(first: PendingVisit, second: PendingVisit): number {
    const travel = this.travel ? this.travel[first.place][second.place] : 0;
    return second.weightedWaitRate * Math.max(0, first.due + first.busyMean + travel - second.due);
  }

  /** Returns the cost of the first `headCount` visits of `head`, then `visit`, then `tail` from `tailStart` on. */
  private getJoinedCost(
    interpreter: PolicyInterpreter,
    head: PendingVisit[],
    headCount: number,
    visit: PendingVisit | null,
    tail: PendingVisit[],
    tailStart: number,
  ): number {
    const { trialRoute } = this;
    let length = 0;
    for (; length < headCount; length++) trialRoute[length] = head[length];
    if (visit) trialRoute[length++] = visit;
    for (let index = tailStart; index < tail.length; index++) {
      if (!tail[index].eligible.isEligible[interpreter.index]) return Infinity;
      trialRoute[length++] = tail[index];
    }
    return this.costFunction.cost(interpreter, trialRoute, length);
  }
}
