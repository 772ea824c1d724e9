import type { WorkMeter } from '../offline/work-meter.js';
import { getDecisionKey } from '../problem/candidates.js';
import type { StaffingDecision } from '../problem/problem.types.js';
import type { Evaluator, UnmetDemand } from './evaluator.js';

/** A smaller change in cost, in dollars, is no improvement. */
export const MIN_GAIN = 0.01;

export interface MoveGenerator {
  /** Returns the neighbors of `decision`, the most promising first. */
  listNeighbors(decision: StaffingDecision, unmetDemand: UnmetDemand[]): StaffingDecision[];
  /** Returns an equivalent decision that costs no more. */
  normalize(decision: StaffingDecision): StaffingDecision;
}

export interface TabuSearchOptions {
  evaluator: Evaluator;
  neighborhood: MoveGenerator;
  meter: WorkMeter;
  /** The search begins at the best of these. They are compared even if the meter has no work left. */
  starts: StaffingDecision[];
  iterations?: number;
  /** The search ends after this many uphill moves without a new best. */
  maxIterationsWithoutImprovement?: number;
  /** How many of the latest decisions may not be visited again. */
  tabuLength?: number;
  /** The limit on the neighbors that one iteration evaluates. */
  maxNeighbors?: number;
  /** `first` takes the first neighbor that improves, and `best` evaluates them all. */
  pivot?: 'first' | 'best';
  /** By iteration: a decision to jump to in place of a move. */
  restarts?: Map<number, StaffingDecision>;
}

interface Move {
  decision: StaffingDecision;
  costChange: number;
}

/** Returns the best decision that a tabu search visits. */
export function runTabuSearch(options: TabuSearchOptions): StaffingDecision {
  const { evaluator, meter, iterations = 200, maxIterationsWithoutImprovement = 2, tabuLength = Infinity } = options;
  const selector = new MoveSelector(options);
  let current = selectBestStart(options);
  let best = current;
  const tabuKeys = [getDecisionKey(current)];
  let uphillCount = 0;
  for (let iteration = 0; iteration < iterations && !meter.isExhausted(); iteration++) {
    const restart = options.restarts?.get(iteration);
    const move = restart ? { decision: restart, costChange: 0 } : selector.select(current, new Set(tabuKeys));
    const isImprovement = move !== undefined && move.costChange < -MIN_GAIN;
    if (!isImprovement && ++uphillCount > maxIterationsWithoutImprovement) break;
    if (!move) continue;
    // A race stops early, so the estimates of a path that has left the best decision cannot be summed.
    const costAboveBest =
      isImprovement && current === best ? move.costChange : evaluator.compare(best, move.decision, 0);
    if (meter.timedOut) break;
    current = move.decision;
    if (tabuKeys.push(getDecisionKey(current)) > tabuLength) tabuKeys.shift();
    if (costAboveBest < -MIN_GAIN) [best, uphillCount] = [current, 0];
  }
  return best;
}

function selectBestStart({ evaluator, neighborhood, meter, starts }: TabuSearchOptions): StaffingDecision {
  const normalized = starts.map((start) => neighborhood.normalize(start));
  const [first, ...rest] = new Map(normalized.map((start) => [getDecisionKey(start), start])).values();
  return rest.reduce(
    (best, start) => (Date.now() < meter.deadline && evaluator.compare(best, start, 0) < 0 ? start : best),
    first,
  );
}

/** Chooses each iteration's move. Moves that have not been tried come first, and then those that did best before. */
class MoveSelector {
  private readonly lastCostChanges = new Map<string, number>();
  private tally?: { decision: StaffingDecision; unmetDemand: UnmetDemand[]; expiresAtWork: number };

  constructor(private readonly options: TabuSearchOptions) {}

  select(current: StaffingDecision, tabuKeys: Set<string>): Move | undefined {
    const { evaluator, meter } = this.options;
    // A tally simulates the whole day, so it is reused until the moves have cost as much work as it did.
    if (this.tally && this.tally.decision !== current && meter.spent < this.tally.expiresAtWork) {
      const move = this.findMove(current, tabuKeys, this.tally.unmetDemand);
      if (move && move.costChange < -MIN_GAIN) return move;
    }
    if (meter.isExhausted()) return undefined;
    if (this.tally?.decision !== current) {
      const spentBefore = meter.spent;
      const unmetDemand = evaluator.listUnmetDemand(current);
      this.tally = { decision: current, unmetDemand, expiresAtWork: 2 * meter.spent - spentBefore };
    }
    return this.findMove(current, tabuKeys, this.tally.unmetDemand);
  }

  private findMove(current: StaffingDecision, tabuKeys: Set<string>, unmetDemand: UnmetDemand[]): Move | undefined {
    const { evaluator, neighborhood, meter, maxNeighbors, pivot = 'first' } = this.options;
    const getRank = (moveKey: string) => this.lastCostChanges.get(moveKey) ?? -Number.MAX_VALUE;
    const neighbors = neighborhood
      .listNeighbors(current, unmetDemand)
      .map((neighbor) => ({ neighbor, moveKey: getMoveKey(current, neighbor) }))
      .sort((left, right) => getRank(left.moveKey) - getRank(right.moveKey))
      .slice(0, maxNeighbors);
    let best: Move | undefined;
    for (const { neighbor, moveKey } of neighbors) {
      if (meter.isExhausted()) return undefined;
      const decision = neighborhood.normalize(neighbor);
      if (tabuKeys.has(getDecisionKey(decision))) continue;
      const threshold = pivot === 'first' ? 0 : (best?.costChange ?? Infinity);
      const costChange = evaluator.compare(current, decision, threshold);
      this.lastCostChanges.set(moveKey, costChange);
      if (costChange < (best?.costChange ?? Infinity)) best = { decision, costChange };
      if (pivot === 'first' && costChange < -MIN_GAIN) break;
    }
    return best;
  }
}

/** Identifies a move by the hires that it removes and adds. A neighbor shares its other hires with `current`. */
function getMoveKey(current: StaffingDecision, neighbor: StaffingDecision): string {
  const [before, after] = [new Set(current), new Set(neighbor)];
  return `${getDecisionKey([...before.difference(after)])}>${getDecisionKey([...after.difference(before)])}`;
}
