import type { Caseload, Tariff, Workforce } from '../group.types.js';
import { CompletionTable, type ProfitablePatients } from './completion-table.js';
import type { PairRules } from './pair-rules.js';

const EPSILON = 1e-9;
/** Each first patient's best route is kept too, if it gains this share of what the best of all gains. */
const MIN_RELATIVE_GAIN = 0.3;

export interface RouteQuery {
  tariff: Tariff;
  /** Only routes that cost less than this, net of duals, are of interest. */
  below: number;

  workLimit: number;
}

/** Finds the route of least cost net of its patients' duals: depth first, pruned by completion tables. */
export class ElementaryRoutePricer {
  /** The routes of the last search.  */
  found: number[][] = [];
  /** False when the last search ran into its work limit. */
  isComplete = true;
  work = 0;
  /** Room for a caller to build a tariff in. */
  readonly envelope: Tariff;

  private readonly periods: number;
  private readonly unpaid: CompletionTable;
  private readonly sloped: CompletionTable;
  /** The table for the tariff's slope. */
  private paid: CompletionTable;
  private readonly profitable: ProfitablePatients;
  private rules?: PairRules;
  private query!: RouteQuery;
  private readonly blocked: Int32Array;
  private readonly path: Int32Array;
  /** By depth: when the interpreter is free, and the net cost so far. */
  private readonly freeAt: Int32Array;
  private readonly valueAt: Float64Array;
  /** A stack of the patients to try next, and the bound of each. */
  private readonly options: Int32Array;
  private readonly optionBounds: Float64Array;
  private threshold = 0;
  private min = 0;
  private leader?: number[];
  private workEnd = 0;

  constructor(
    private readonly workforce: Workforce,
    caseloads: Caseload[],
  ) {
    const periods = (this.periods = workforce.periods);
    const size = caseloads.reduce((max, caseload) => Math.max(max, caseload.size), 0);
    this.envelope = { pay: new Float64Array(workforce.kinds[0]?.pay.length ?? 0), slope: 0, offset: 0 };
    this.paid = this.unpaid = new CompletionTable(periods);
    this.sloped = new CompletionTable(periods);
    this.blocked = new Int32Array(size);
    this.path = new Int32Array(periods + 1);
    this.freeAt = new Int32Array(periods + 2);
    this.valueAt = new Float64Array(periods + 2);
    this.options = new Int32Array(size * (periods + 1));
    this.optionBounds = new Float64Array(this.options.length);
    this.profitable = {
      caseload: caseloads[0],
      duals: new Float64Array(0),
      nextStart: new Int32Array(0),
      patients: new Int32Array(size),
      count: 0,
      latest: new Int32Array(size),
      firstOpen: new Int32Array(periods + 1),
    };
  }

  setDuals(caseload: Caseload, duals: Float64Array, rules?: PairRules): void {
    const { periods, profitable } = this;
    profitable.caseload = caseload;
    profitable.duals = duals;
    this.rules = rules;
    for (let patient = 0; patient < caseload.size; patient++) {
      const worth = (rules ? rules.sumLinkedDuals(patient, duals) : duals[patient]) - EPSILON;
      const breakEvenWaitPeriods = worth > 0 ? Math.min(periods, Math.floor(worth / caseload.waitCost[patient])) : -1;
      profitable.latest[patient] = Math.min(periods - 1, caseload.arrival[patient] + breakEvenWaitPeriods);
    }
    this.work += 4 * caseload.size;
  }

  setSkill(skill: number): void {
    const { profitable } = this;
    const { caseload, patients, latest, firstOpen } = profitable;
    const nextStart = (profitable.nextStart = this.workforce.skills[skill].nextStart);
    const eligible = caseload.eligible[skill];
    let count = 0;
    let period = 0;
    for (let index = 0; index < eligible.length; index++) {
      const patient = eligible[index];
      if (latest[patient] < nextStart[caseload.arrival[patient]]) continue;
      while (period <= latest[patient]) firstOpen[period++] = count;
      patients[count++] = patient;
    }
    while (period <= this.periods) firstOpen[period++] = count;
    profitable.count = count;

    this.work += eligible.length + this.unpaid.fill(profitable, 0);
  }

  /** Returns a lower bound on the least net cost, which is that cost if the search completes; at most `below`. */
  search(query: RouteQuery): number {
    const { pay, slope, offset } = query.tariff;
    this.found = [];
    this.isComplete = true;
    if (pay[0] + this.unpaid.best[0] >= query.below) return query.below;
    this.paid = slope > 0 ? this.sloped : this.unpaid;
    if (slope > 0) this.work += this.paid.fill(this.profitable, slope);
    this.query = query;
    this.min = this.threshold = query.below;
    this.workEnd = this.work + query.workLimit;
    this.extend(0, 0, 0, 0);
    if (this.isComplete) return this.min;
    return Math.min(query.below, Math.max(pay[0] + this.unpaid.best[0], offset + this.paid.best[0]));
  }

  /** `owed` counts the pairs that must be together and of which the path holds one. */
  private extend(depth: number, load: number, owed: number, stackBase: number): void {
    const { periods, options, optionBounds, query, path } = this;
    const { caseload, duals, nextStart } = this.profitable;
    const stackTop = this.listOptions(depth, load, stackBase);
    for (let index = stackBase; index < stackTop; index++) {
      if (depth === 0) this.threshold = query.below + (this.min - query.below) * MIN_RELATIVE_GAIN;
      if (optionBounds[index] >= this.threshold - EPSILON) break;
      if (this.work > this.workEnd) {
        this.isComplete = false;
        return;
      }
      const patient = options[index];
      const start = nextStart[Math.max(this.freeAt[depth], caseload.arrival[patient])];
      const value =
        this.valueAt[depth] + caseload.waitCost[patient] * (start - caseload.arrival[patient]) - duals[patient];
      const finish = start + caseload.length[patient];
      const loadAfter = load + caseload.length[patient];
      const owedAfter = this.rules ? owed + this.applyRules(this.rules, depth, patient, 1) : 0;
      const total = value + query.tariff.pay[loadAfter];
      path[depth] = patient;
      if (total < this.threshold - EPSILON && owedAfter === 0) this.record(depth + 1, total);
      if (finish < periods) {
        this.freeAt[depth + 1] = finish;
        this.valueAt[depth + 1] = value;
        this.blocked[patient]++;
        this.extend(depth + 1, loadAfter, owedAfter, stackTop);
        this.blocked[patient]--;
      }
      if (this.rules) this.applyRules(this.rules, depth, patient, -1);
      if (depth === 0 && this.leader) {
        this.found.push(this.leader);
        this.leader = undefined;
      }
    }
  }

  private record(size: number, total: number): void {
    const route: number[] = [];
    for (let depth = 0; depth < size; depth++) route.push(this.path[depth]);
    this.leader = route;
    this.threshold = total;
    if (total < this.min) this.min = total;
  }

  /** Pushes the patients worth serving next, most promising first. Returns the new top of the stack. */
  private listOptions(depth: number, load: number, stackBase: number): number {
    const { periods, options, optionBounds, unpaid, paid, blocked } = this;
    const { caseload, duals, nextStart, patients, count, latest, firstOpen } = this.profitable;
    const { arrival, length, waitCost } = caseload;
    const { pay, slope, offset } = this.query.tariff;
    const free = this.freeAt[depth];
    const slack = this.threshold - EPSILON - this.valueAt[depth];
    let top = stackBase;
    let index = firstOpen[free];
    for (; index < count; index++) {
      const patient = patients[index];
      const start = nextStart[Math.max(free, arrival[patient])];
      if (start > latest[patient] || blocked[patient] > 0) continue;
      if (pay[load] + unpaid.best[start] >= slack || slope * load + offset + paid.best[start] >= slack) break;
      const finish = Math.min(periods, start + length[patient]);
      const loadAfter = load + length[patient];
      const rest = Math.max(
        pay[loadAfter] + unpaid.after(patient, finish),
        slope * loadAfter + offset + paid.after(patient, finish),
      );
      const added = waitCost[patient] * (start - arrival[patient]) - duals[patient] + rest;
      if (added >= slack || (arrival[patient] < free && this.isBetterSwapped(depth, patient, start))) continue;
      const bound = this.valueAt[depth] + added;
      let slot = top++;
      for (; slot > stackBase && optionBounds[slot - 1] > bound; slot--) {
        options[slot] = options[slot - 1];
        optionBounds[slot] = optionBounds[slot - 1];
      }
      options[slot] = patient;
      optionBounds[slot] = bound;
    }
    this.work += 8 + 2 * (index - firstOpen[free]);
    return top;
  }

  /** Whether serving `patient` before the previous one would cost no more and end no later. */
  private isBetterSwapped(depth: number, patient: number, start: number): boolean {
    const { periods } = this;
    const { caseload, nextStart } = this.profitable;
    const { arrival, length, waitCost } = caseload;
    const previous = this.path[depth - 1];
    const early = nextStart[Math.max(this.freeAt[depth - 1], arrival[patient])];
    const late = nextStart[Math.min(periods, Math.max(early + length[patient], arrival[previous]))];
    if (late >= periods || late + length[previous] > start + length[patient]) return false;
    const delay = late - (this.freeAt[depth] - length[previous]);
    const change = waitCost[previous] * delay - waitCost[patient] * (start - early);
    return change < -EPSILON || (change <= 0 && patient < previous);
  }

  /** Blocks (or frees) the patient's rivals. Returns the change in the number of half-served pairs. */
  private applyRules(rules: PairRules, depth: number, patient: number, step: 1 | -1): number {
    for (const conflict of rules.conflicts[patient]) this.blocked[conflict] += step;
    let change = 0;
    for (const partner of rules.partners[patient]) {
      const index = this.path.indexOf(partner);
      change += index >= 0 && index < depth ? -1 : 1;
    }
    return change;
  }
}
