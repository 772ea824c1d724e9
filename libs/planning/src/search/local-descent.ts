import { getDecisionKey, type StaffingDecision } from '../problem/index.js';
import { createDrop, listAdditions, listResizes, type Alternative, type EvaluatedAlternative } from './alternatives.js';
import type { Neighborhood } from './neighborhood.js';
import type { SimulationEvaluator } from './simulation-evaluator.js';
import { MIN_GAIN } from './tabu-search.js';

/** Unmet demand of more dollars than this is a patient whom nobody serves. */
const UNSERVED_COST = 300;
const ATTEMPTS_PER_UNSERVED_VISIT = 3;

/** The steps after the tabu search. They run even when its budget is spent, and stop only at the deadline. */
export class LocalDescent {
  constructor(
    private readonly evaluator: SimulationEvaluator,
    private readonly neighborhood: Neighborhood,
    private readonly isOutOfTime: () => boolean,
  ) {}

  /** Adds hires or hours for patients who would get neither an interpreter nor a vendor, while that pays. */
  serveUnserved(decision: StaffingDecision): StaffingDecision {
    const { evaluator, neighborhood, isOutOfTime } = this;
    const unserved = evaluator.listUnmetDemand(decision).filter(({ cost }) => cost > UNSERVED_COST);
    if (unserved.length === 0 || isOutOfTime()) return decision;
    const enlarged = neighborhood
      .listEnlargements(decision, unserved)
      .slice(0, ATTEMPTS_PER_UNSERVED_VISIT * unserved.length)
      .find((neighbor) => !isOutOfTime() && evaluator.compare(decision, neighbor, 0) < -MIN_GAIN);
    return enlarged ? this.serveUnserved(neighborhood.normalize(enlarged)) : decision;
  }

  /** Takes each alternative that lowers the cost, so that the reasons of the result name no cheaper plan. */
  descend(start: StaffingDecision, hasWorkLeft: () => boolean): StaffingDecision {
    const { evaluator, neighborhood, isOutOfTime } = this;
    const visitedKeys = new Set([getDecisionKey(start)]);
    let decision = start;
    const tryAlternatives = (alternatives: Alternative[]) => {
      const better = alternatives.find(
        (alternative) =>
          hasWorkLeft() &&
          !isOutOfTime() &&
          !visitedKeys.has(getDecisionKey(alternative.decision)) &&
          evaluator.measure(decision, alternative.decision) < -MIN_GAIN &&
          !isOutOfTime(),
      );
      decision = better?.decision ?? decision;
      visitedKeys.add(getDecisionKey(decision));
    };
    for (let previous; previous !== decision && hasWorkLeft() && !isOutOfTime();) {
      previous = decision;
      for (const hire of previous) {
        const drops = neighborhood.canDrop(hire) ? [createDrop(decision, hire)] : [];
        tryAlternatives([...listResizes(neighborhood, decision, hire), ...drops]);
      }
      if (previous === decision) tryAlternatives(this.listAdditions(decision));
    }
    return decision;
  }

  /** Each hire needs a reason, so the drops are evaluated first and whatever work is left. */
  evaluateAlternatives(decision: StaffingDecision, hasWorkLeft: () => boolean): EvaluatedAlternative[] {
    const evaluate = (alternative: Alternative) => {
      const costChange = this.isOutOfTime() ? 0 : this.evaluator.measure(decision, alternative.decision);
      return this.isOutOfTime() ? [] : { ...alternative, costChange };
    };
    const drops = decision.map((hire) => createDrop(decision, hire)).flatMap(evaluate);
    const resizes = decision.flatMap((hire) => listResizes(this.neighborhood, decision, hire));
    const others = hasWorkLeft() ? [...this.listAdditions(decision), ...resizes] : [];
    return [...drops, ...others.flatMap((alternative) => (hasWorkLeft() ? evaluate(alternative) : []))];
  }

  private listAdditions(decision: StaffingDecision): Alternative[] {
    const unmetDemand = this.evaluator.listUnmetDemand(decision);
    return this.isOutOfTime() ? [] : listAdditions(this.neighborhood, decision, unmetDemand);
  }
}
