import type { Capacity, Caseload, Cut, PeriodRoute, Workforce } from '../group.types.js';
import { computeRouteCost } from '../schedules/route-cost.js';
import type { WorkMeter } from '../../work-meter.js';
import { PackingSimplex } from './packing-simplex.js';

/** A value of the program below this is zero. */
export const NEGLIGIBLE = 1e-4;
/** A route improves the program if it costs this much less than its duals. */
export const IMPROVING = 1e-6;

export interface ProgramBound {
  cut: Cut;
  /** The cut's value at the capacity. */
  bound: number;
  /** Whether the program was solved to the end, so that `solution()` is its optimum. */
  isSolved: boolean;
}

/**
 * One scenario as a linear program that shares patients among routes, solved by column generation. Its rows are the
 * patients and the kinds of interpreter. Routes and basis are kept, so the next selection takes few steps.
 *
 * Leaving a patient out costs only a ceiling at first, which is raised while the program does so. No dual can pass
 * its ceiling, and that keeps them from swinging.
 */
export abstract class RouteProgram {
  protected readonly simplex: PackingSimplex;
  protected readonly routes: (PeriodRoute & { cost: number })[] = [];
  protected capacity: Capacity = [];
  /** By skill: the kinds that have capacity. */
  protected working: number[][] = [];

  constructor(
    readonly workforce: Workforce,
    readonly caseload: Caseload,
    getCeiling: (patient: number) => number,
  ) {
    const slackCosts: number[] = [];
    for (let patient = 0; patient < caseload.size; patient++) {
      slackCosts.push(Math.min(caseload.unserved[patient], getCeiling(patient)));
    }
    for (let kind = 0; kind < workforce.kinds.length; kind++) slackCosts.push(0);
    this.simplex = new PackingSimplex(slackCosts.length, slackCosts);
  }

  get isEmpty(): boolean {
    return this.routes.length === 0;
  }

  addRoute({ kind, patients }: PeriodRoute): void {
    const cost = computeRouteCost(this.workforce, this.caseload, kind, patients);
    this.routes.push({ kind, patients, cost });
    this.simplex.addColumn(cost, patients, this.caseload.size + kind);
  }

  /** Kinds without capacity are not priced, and the cuts do not hold for them. */
  setCapacity(capacity: Capacity): void {
    const { size } = this.caseload;
    this.capacity = capacity;
    this.working = this.workforce.skills.map(({ kinds }) => kinds.filter((kind) => capacity[kind] > 0));
    this.simplex.setLimits((row) => (row < size ? Number(this.isOpen(row)) : capacity[row - size]));
  }

  /** Generates routes until none improves the program or its bound reaches `cutoff`. */
  abstract solve(cutoff: number, meter: WorkMeter): ProgramBound;

  getSolution(): { route: PeriodRoute; value: number }[] {
    const { basis, values, rows } = this.simplex;
    const used: { route: PeriodRoute; value: number }[] = [];
    for (let position = 0; position < rows; position++) {
      if (basis[position] < rows || values[position] < NEGLIGIBLE) continue;
      const { kind, patients } = this.routes[basis[position] - rows];
      used.push({ route: { kind, patients }, value: values[position] });
    }
    return used;
  }

  /** Whether the patient has yet to be served. */
  protected isOpen(_patient: number): boolean {
    return true;
  }

  /** The patients whom the program leaves out at less than their real cost. */
  protected listPatientsAtCeiling(): number[] {
    const { basis, values, rows, costs } = this.simplex;
    const { size, unserved } = this.caseload;
    const patients: number[] = [];
    for (let position = 0; position < rows; position++) {
      const patient = basis[position];
      if (patient < size && values[position] >= NEGLIGIBLE && costs[patient] < unserved[patient])
        patients.push(patient);
    }
    return patients;
  }

  /** A cut whose slopes are yet to be filled in. It will hold whatever the duals are, so rounding cannot falsify it. */
  protected createConstantCut(): Cut {
    const { size, unserved } = this.caseload;
    const cut = { constant: 0, slopes: new Array<number>(this.workforce.kinds.length).fill(0) };
    for (let patient = 0; patient < size; patient++) {
      if (this.isOpen(patient)) cut.constant += Math.min(this.simplex.duals[patient], unserved[patient]);
    }
    return cut;
  }
}
