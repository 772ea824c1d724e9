import type { Caseload } from '../group.types.js';

/** The patients whom one skill can serve at a profit, given their duals, in order of arrival. */
export interface ProfitablePatients {
  caseload: Caseload;
  duals: Float64Array;
  nextStart: Int32Array;
  patients: Int32Array;
  count: number;
  /** By patient: the last start that still pays. */
  latest: Int32Array;
  /** By period: the first index in `patients` that is still profitable then. */
  firstOpen: Int32Array;
}

/**
 * By dynamic programming over time: the least that the rest of a route can cost from each period on, net of duals.
 * It lets a patient be served again, though not twice in a row, so it is a lower bound.
 */
export class CompletionTable {
  readonly best: Float64Array;
  /** The patient whom the best completion starts with, and the best completion that starts with anyone else. */
  private readonly first: Int32Array;
  private readonly second: Float64Array;

  constructor(private readonly periods: number) {
    this.best = new Float64Array(periods + 1);
    this.second = new Float64Array(periods + 1);
    this.first = new Int32Array(periods + 1).fill(-1);
  }

  after(patient: number, period: number): number {
    return this.first[period] === patient ? this.second[period] : this.best[period];
  }

  /** Charges `slope` for each period of load. Returns the work done. */
  fill({ caseload, duals, nextStart, patients, count, latest, firstOpen }: ProfitablePatients, slope: number): number {
    const { periods, best, first, second } = this;
    const { arrival, length, waitCost } = caseload;
    let min = 0;
    let leader = -1;
    let runnerUp = 0;
    let arrived = count;
    let work = periods;
    for (let start = periods - 1; start >= 0; start--) {
      while (arrived > 0 && arrival[patients[arrived - 1]] > start) arrived--;
      for (let index = nextStart[start] === start ? firstOpen[start] : arrived; index < arrived; index++) {
        const patient = patients[index];
        work++;
        if (latest[patient] < start) continue;
        const finish = Math.min(periods, start + length[patient]);
        const rest = first[finish] === patient ? second[finish] : best[finish];
        const value = waitCost[patient] * (start - arrival[patient]) - duals[patient] + slope * length[patient] + rest;
        if (value < min) {
          if (patient !== leader) runnerUp = min;
          min = value;
          leader = patient;
        } else if (value < runnerUp && patient !== leader) runnerUp = value;
      }
      best[start] = min;
      first[start] = leader;
      second[start] = runnerUp;
    }
    return work;
  }
}
