import { sum } from '#statistics';
import { RouteProgram, IMPROVING, type ProgramBound } from '../routes/route-program.js';
import { evaluateCut } from '../group.types.js';
import type { Caseload, Cut, PeriodRoute, Workforce } from '../group.types.js';
import { computeTypicalWaitingCost } from '../schedules/route-cost.js';
import type { WorkMeter } from '../../work-meter.js';
import { LoadTable } from './load-table.js';

/** A ceiling starts this far above its dual, as a share of a typical session's waiting cost. */
const MARGIN = 0.003;
/** A gain of less than this share of that margin ends a solve. */
const MIN_GAIN = 0.5;
/** A dual below this many dollars counts as zero. */
const ZERO_DUAL_TOLERANCE = 0.05;
const MAX_PASSES = 6;
/** A solve takes about this much work, times the cube of the patients who have a dual. */
const WORK_PER_CUBE = 20;
/** Numbers in the inverses of the bases, which have a row for each patient and each kind. */
const MAX_CELLS = 2e7;

/** True if the scenarios' programs at `duals` are expected to fit in `work` and in memory. */
export function isProgramAffordable({ kinds }: Workforce, duals: Float64Array[], work: number): boolean {
  const cubes = duals.map((list) => list.filter((price) => price > ZERO_DUAL_TOLERANCE).length ** 3);
  const cells = duals.map(({ length }) => (length + kinds.length) ** 2);
  return WORK_PER_CUBE * sum(cubes) <= work && sum(cells) <= MAX_CELLS;
}

/**
 * The program of a large scenario. Column generation stalls on one unless its duals stay near their optimum, so it
 * starts from Lagrangian duals and moves by box steps. Routes come from the load table, and may serve a patient twice.
 */
export class StabilizedProgram extends RouteProgram {
  private readonly margin: number;
  private readonly isClosed: Uint8Array;

  constructor(
    workforce: Workforce,
    caseload: Caseload,
    duals: Float64Array,
    private readonly table = new LoadTable(workforce),
  ) {
    const margin = Math.max(0.01, MARGIN * computeTypicalWaitingCost(caseload));
    super(workforce, caseload, (patient) => duals[patient] + margin);
    this.margin = margin;
    this.isClosed = new Uint8Array(caseload.size);
  }

  get duals(): Float64Array {
    return this.simplex.duals.slice(0, this.caseload.size).map((dual) => Math.max(0, dual));
  }

  /**
   * Lets the patients whose dual is near zero go unserved for free. The bound stays valid and hardly falls,
   * and the program loses rows that would only stall it.
   */
  relaxZeroDualRows(): void {
    const { simplex, caseload, margin } = this;
    for (let patient = 0; patient < caseload.size; patient++) {
      if (simplex.costs[patient] > margin + ZERO_DUAL_TOLERANCE) continue;
      this.isClosed[patient] = 1;
      simplex.setCost(patient, 0);
    }
  }

  override addRoute({ kind, patients }: PeriodRoute): void {
    const open = patients.filter((patient) => this.isOpen(patient));
    if (open.length > 0) super.addRoute({ kind, patients: open });
  }

  /** Takes these routes, with their patients and interpreters, out of the program. */
  fix(routes: PeriodRoute[]): void {
    const capacity = Array.from(this.capacity);
    const patients = routes.flatMap((route) => route.patients);
    for (const { kind } of routes) capacity[kind]--;
    for (const patient of patients) this.isClosed[patient] = 1;
    this.setCapacity(capacity);
    for (const patient of patients) this.simplex.setCost(patient, 0);
  }

  solve(cutoff: number, meter: WorkMeter): ProgramBound {
    const { simplex, table } = this;
    const minGain = MIN_GAIN * this.margin;
    let best: ProgramBound | undefined;
    for (let margin = this.margin, boxed = -Infinity; ;) {
      const isOptimal = simplex.optimize(meter.remaining);
      const previous = this.routes.length;
      const cut = this.price();
      meter.add(simplex.work + table.work);
      simplex.work = table.work = 0;
      const bound = evaluateCut(cut, this.capacity);
      if (!best || bound >= best.bound) best = { cut, bound, isSolved: false };
      if (best.bound >= cutoff || !isOptimal) return best;
      const { objective } = simplex;
      if (this.routes.length === previous || objective - bound < minGain) {
        if (objective - boxed < minGain || this.listPatientsAtCeiling().length === 0)
          return { ...best, isSolved: true };
        boxed = objective;
        this.raiseCeilings((margin *= 2));
      }
      if (meter.isExhausted()) return best;
    }
  }

  protected override isOpen(patient: number): boolean {
    return this.isClosed[patient] === 0;
  }

  private raiseCeilings(margin: number): void {
    const { simplex, caseload } = this;
    for (let patient = 0; patient < caseload.size; patient++) {
      const ceiling = Math.min(caseload.unserved[patient], Math.max(0, simplex.duals[patient]) + margin);
      if (this.isOpen(patient)) simplex.setCost(patient, Math.max(simplex.costs[patient], ceiling));
    }
  }

  /** Adds routes that improve the program. */
  private price(): Cut {
    const { caseload, table } = this;
    const { duals } = this.simplex;
    const cut = this.createConstantCut();
    for (const [skill, kinds] of this.working.entries()) {
      const prices = duals.slice(0, caseload.size);
      // Each pass leaves out the patients of the last, since routes that fit together are worth most to the program.
      for (let pass = 0, isImproving = kinds.length > 0; pass < MAX_PASSES && isImproving; pass++) {
        table.fill(caseload, skill, prices);
        isImproving = false;
        for (const kind of kinds) {
          const min = table.findMinCost(kind);
          if (pass === 0) cut.slopes[kind] = min;
          if (min >= Math.min(0, duals[caseload.size + kind]) - IMPROVING) continue;
          const patients = table.getChosenPatients();
          this.addRoute({ kind, patients });
          for (const patient of patients) prices[patient] = 0;
          isImproving = true;
        }
      }
    }
    return cut;
  }
}
