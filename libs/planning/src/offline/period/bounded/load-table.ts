import type { Caseload, Workforce } from '../group.types.js';

const NONE = -1;
/** A session is stored as `patient << START_BITS | start`. */
const START_BITS = 10;
const START_MASK = (1 << START_BITS) - 1;

/**
 * Prices routes by dynamic programming over time and load, for days with too many routes to search. A patient may
 * recur in a route, though not twice in a row, so the least cost is a lower bound on that of any real route.
 */
export class LoadTable {
  work = 0;

  /** By time and load: the two cheapest ways there that end with different patients, and their last sessions. */
  private readonly best: Float64Array;
  private readonly second: Float64Array;
  private readonly bestSession: Int32Array;
  private readonly secondSession: Int32Array;
  private readonly width: number;
  private readonly open: number[] = [];
  private caseload!: Caseload;
  /** The load of the route that `findMinCost` found. */
  private chosenLoad = 0;

  constructor(private readonly workforce: Workforce) {
    this.width = workforce.kinds[0]?.pay.length ?? 1;
    const states = (workforce.periods + 1) * this.width;
    [this.best, this.second] = [new Float64Array(states), new Float64Array(states)];
    [this.bestSession, this.secondSession] = [new Int32Array(states), new Int32Array(states)];
  }

  fill(caseload: Caseload, skill: number, duals: Float64Array): void {
    const { width, best, second, bestSession, open } = this;
    const { periods, skills } = this.workforce;
    const { nextStart } = skills[skill];
    const { arrival, length, waitCost } = caseload;
    const eligible = caseload.eligible[skill];
    this.caseload = caseload;
    best.fill(Infinity);
    second.fill(Infinity);
    bestSession.fill(NONE);
    best[0] = 0;
    let work = (periods * width) >> 2;
    let next = 0;
    let count = 0;
    let maxLoad = 0;
    for (let start = nextStart[0], from = 0; start < periods; start = nextStart[start + 1]) {
      for (; from < start; from++) maxLoad = this.carryIdlePeriod(from, maxLoad);
      while (next < eligible.length && arrival[eligible[next]] <= start) open[count++] = eligible[next++];
      let kept = 0;
      for (let index = 0; index < count; index++) {
        const patient = open[index];
        const cost = waitCost[patient] * (start - arrival[patient]) - duals[patient];
        if (cost >= 0) continue;
        open[kept++] = patient;
        const finish = Math.min(periods, start + length[patient]);
        this.serve(start * width, finish * width + length[patient], maxLoad, cost, patient, start);
      }
      work += (kept + 2) * (maxLoad + 4);
      count = kept;
      if (nextStart[start + 1] === periods)
        for (; from < periods; from++) maxLoad = this.carryIdlePeriod(from, maxLoad);
    }
    if (nextStart[0] === periods) best[periods * width] = 0;
    this.work += work + eligible.length;
  }

  /** The least cost of a route for this kind, net of duals: 0 for the empty one. */
  findMinCost(kind: number): number {
    const { pay } = this.workforce.kinds[kind];
    const base = this.workforce.periods * this.width;
    let min = 0;
    this.chosenLoad = 0;
    for (let load = 1; load < this.width; load++) {
      if (this.best[base + load] + pay[load] >= min) continue;
      min = this.best[base + load] + pay[load];
      this.chosenLoad = load;
    }
    this.work += this.width;
    return min;
  }

  /** The patients of the route that `findMinCost` last found, in order. */
  getChosenPatients(): number[] {
    const patients: number[] = [];
    let time = this.workforce.periods;
    for (let load = this.chosenLoad, patient = NONE; load > 0; load -= this.caseload.length[patient]) {
      const state = time * this.width + load;
      const repeats = this.bestSession[state] >> START_BITS === patient;
      const session = repeats ? this.secondSession[state] : this.bestSession[state];
      patient = session >> START_BITS;
      time = session & START_MASK;
      patients.push(patient);
    }
    return patients.reverse();
  }

  private serve(source: number, target: number, maxLoad: number, cost: number, patient: number, start: number): void {
    const { best, second, bestSession } = this;
    const session = (patient << START_BITS) | start;
    for (let from = source, to = target, end = source + maxLoad; from <= end; from++, to++) {
      let value = best[from] + cost;
      if (value >= second[to]) continue;
      if (bestSession[from] >> START_BITS === patient) value = second[from] + cost;
      this.updateLabel(to, value, session);
    }
  }

  /** Lets the interpreter idle through a period. Returns the greatest load reached by its end. */
  private carryIdlePeriod(period: number, maxLoad: number): number {
    const { width, best, second } = this;
    for (let from = period * width, to = from + width, end = from + maxLoad; from <= end; from++, to++) {
      if (best[from] >= second[to]) continue;
      this.updateLabel(to, best[from], this.bestSession[from]);
      this.updateLabel(to, second[from], this.secondSession[from]);
    }
    let load = period + 1;
    while (load > maxLoad && best[(period + 1) * width + load] === Infinity) load--;
    return load;
  }

  private updateLabel(state: number, value: number, session: number): void {
    const { best, second, bestSession } = this;
    if (value >= second[state]) return;
    const isSamePatient = bestSession[state] >> START_BITS === session >> START_BITS;
    if (value < best[state]) {
      if (!isSamePatient) {
        second[state] = best[state];
        this.secondSession[state] = bestSession[state];
      }
      best[state] = value;
      bestSession[state] = session;
    } else if (!isSamePatient) {
      second[state] = value;
      this.secondSession[state] = session;
    }
  }
}
