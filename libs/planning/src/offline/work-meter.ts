const GRACE_MILLISECONDS = 100;

export interface Allowance {
  work: number;
  deadline: number;
}

export interface Metered<Value> {
  value: Value;
  spent: number;
  timedOut: boolean;
}

/**
 * Limits a search by counted work, so that its result is the same on every machine, and by the clock as a last resort.
 * A unit is roughly one pass of an inner loop.
 */
export class WorkMeter {
  spent = 0;
  /** Whether the clock changed the course of this search or of one of its steps. */
  timedOut = false;

  constructor(
    readonly budget: number,
    readonly deadline = Infinity,
    private readonly parent?: WorkMeter,
  ) {}

  /** Runs a step on a meter of its own, perhaps in another thread. `charge` books it. */
  static measure<Value>({ work, deadline }: Allowance, step: (meter: WorkMeter) => Value): Metered<Value> {
    const meter = new WorkMeter(work, deadline);
    return { value: step(meter), spent: meter.spent, timedOut: meter.timedOut };
  }

  charge<Value>({ value, spent, timedOut }: Metered<Value>): Value {
    this.add(spent);
    if (timedOut) this.markTimedOut();
    return value;
  }

  add(work: number): void {
    this.spent += work;
    this.parent?.add(work);
  }

  get remaining(): number {
    return Math.max(0, this.budget - this.spent);
  }

  isExhausted(): boolean {
    return this.spent >= this.budget || this.isPastDeadline();
  }

  /** Sets `timedOut` if it returns true, so the caller must then stop. */
  isPastDeadline(): boolean {
    if (this.deadline === Infinity || Date.now() < this.deadline) return false;
    this.markTimedOut();
    return true;
  }

  /** For a step that cannot stop halfway without losing its result: whether it has gone too far past the limits. */
  isOverdrawn(): boolean {
    return this.isExhausted() && (this.spent >= 1.5 * this.budget || Date.now() >= this.deadline + GRACE_MILLISECONDS);
  }

  /** A meter for one step, which may use `work` of what is left, and `timeShare` of the time that is left. */
  createChild(work: number, timeShare = 1): WorkMeter {
    return new WorkMeter(Math.min(work, this.remaining), getPartialDeadline(this.deadline, timeShare), this);
  }

  /**
   * For a search that cools as it goes: a function from its share of the work done to its share of the whole.
   * The two are the same unless the deadline would come first, and then the search is hurried to end by it.
   */
  createPacer(): (workShare: number) => number {
    if (this.deadline === Infinity) return (workShare) => workShare;
    const begun = Date.now();
    return (workShare) => {
      // The first quarter of the time is grace, so that a slow start does not count as being late.
      const timeShare = ((Date.now() - begun) / Math.max(1, this.deadline - begun) - 0.25) / 0.7;
      if (timeShare <= workShare) return workShare;
      this.markTimedOut();
      return timeShare;
    };
  }

  private markTimedOut(): void {
    this.timedOut = true;
    this.parent?.markTimedOut();
  }
}

/** The moment at which `share` of the time until `deadline` has passed. */
export function getPartialDeadline(deadline: number | undefined, share: number): number {
  if (deadline === undefined || deadline === Infinity) return Infinity;
  const now = Date.now();
  return now + Math.max(0, deadline - now) * Math.min(1, share);
}

/** Deadlines for tasks that take turns on `threads` threads, so that each gets an equal part of the time. */
export function staggerDeadlines(deadline: number | undefined, tasks: number, threads: number): number[] {
  const turns = Math.ceil(tasks / threads);
  return Array.from({ length: tasks }, (_, task) =>
    getPartialDeadline(deadline, (Math.floor(task / threads) + 1) / turns),
  );
}
