import type { StaffingDecision, Visit } from '../problem/problem.types.js';

/** The mean daily cost of waiting, phone and video for the visits of one demand class that are due at `at`. */
export interface UnmetDemand {
  demandClass: number;
  at: number;
  cost: number;
  /** The mean duration of those visits, weighted by cost. */
  minutes: number;
}

/** Compares the decisions of one language group on common scenarios. */
export interface Evaluator {
  /** Returns the change in mean cost from `base` to `neighbor`. It is approximate when far from `threshold`. */
  compare(base: StaffingDecision, neighbor: StaffingDecision, threshold?: number): number;
  listUnmetDemand(decision: StaffingDecision): UnmetDemand[];
}

export interface RaceOptions {
  /** The scenarios before the first test. */
  minCount?: number;
  /** A mean that is narrowly below the threshold after `count` scenarios is confirmed on up to this many. */
  maxCount?: number;
  /** Whether a clear gain ends the race before `count`. It is unsafe where the losses are rare and large. */
  canAcceptEarly?: boolean;
  /** Checked before each scenario but the first. */
  shouldStop?: () => boolean;
}

const MIN_RACE_SCENARIOS = 6;
const REJECTION_STANDARD_ERRORS = 0.75;
const ACCEPTANCE_STANDARD_ERRORS = 3;
const CHECKPOINT_GROWTH = 1.5;

/**
 * Returns the mean of `getDifference` over `count` scenarios, or over the first of them once a sequential test shows
 * which side of `threshold` it is on. With an infinite `threshold` there is no test.
 */
export function raceScenarios(
  count: number,
  threshold: number,
  getDifference: (scenario: number) => number,
  options: RaceOptions = {},
): number {
  // A hire that pays on rare days shows no gain at first, so the first test waits for a fifth of the scenarios.
  const { minCount = Math.max(MIN_RACE_SCENARIOS, Math.ceil(count / 5)), maxCount = count, shouldStop } = options;
  let [total, squares, done] = [0, 0, 0];
  let checkpoint = threshold === Infinity ? count : Math.min(count, minCount);
  while (done === 0 || !shouldStop?.()) {
    const difference = getDifference(done++);
    total += difference;
    squares += difference * difference;
    if (done < checkpoint) continue;
    const excess = total / done - threshold;
    const error = Math.sqrt(Math.max(0, squares - (total * total) / done)) / done;
    const isRejected = excess > (done < count ? REJECTION_STANDARD_ERRORS * error : 0);
    const isAccepted = (done >= count || options.canAcceptEarly) && excess < -ACCEPTANCE_STANDARD_ERRORS * error;
    if (isRejected || isAccepted || done >= maxCount) break;
    checkpoint = Math.min(done < count ? count : maxCount, Math.ceil(CHECKPOINT_GROWTH * done));
  }
  return total / done;
}

/** Sums the cost of visits by demand class and time. */
export class UnmetDemandTally {
  private readonly cells = new Map<number, UnmetDemand>();

  add({ demandClass, at, minutes }: Visit, cost: number): void {
    if (cost <= 0) return;
    const cell = this.cells.getOrInsertComputed(demandClass * 4096 + at, () => ({
      demandClass,
      at,
      cost: 0,
      minutes: 0,
    }));
    cell.cost += cost;
    cell.minutes += ((minutes - cell.minutes) * cost) / cell.cost;
  }

  list(): UnmetDemand[] {
    return [...this.cells.values()];
  }
}
