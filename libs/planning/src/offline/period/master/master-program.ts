import type { Highs, Model } from 'highs';
import { evaluateCut, type Cut } from '../group.types.js';
import type { WorkMeter } from '../../work-meter.js';
import { computeCapacity, type HiringProblem } from './hiring-problem.js';

type ScenarioCut = { scenario: number; cut: Cut };

/** Limits on how many candidates of each set are taken. */
export type Limits = Map<number, { lower: number; upper: number }>;

const VIOLATED = 1e-5;
const WORK_PER_SOLVE = 100_000;

/**
 * The linear relaxation of the hiring decision, in HiGHS. Its columns are the candidates and each scenario's cost.
 * It holds only those cuts of the pool that have recently been tight.
 */
export class MasterProgram {
  private readonly model: Model;
  /** The rows after the sets and the order among candidates. A row without a cut bars one selection. */
  private rows: (ScenarioCut | undefined)[] = [];
  private readonly firstRow: number;
  private limits: Limits = new Map();

  constructor(
    private readonly highs: Highs,
    private readonly hiring: HiringProblem,
    private readonly sets: number[][],
    dominators: number[][],
    private readonly scenarios: number,
    private readonly pool: ScenarioCut[],
  ) {
    const model = (this.model = highs.createModel());
    model.options.set({ output_flag: false, presolve: 'off', solver: 'simplex' });
    const none = { indices: [], values: [] };
    for (const { cost } of hiring.candidates) model.addCol(cost, 0, 1, none);
    for (let scenario = 0; scenario < scenarios; scenario++) model.addCol(1 / scenarios, 0, highs.infinity, none);
    for (const set of sets) model.addRow(0, set.length, { indices: set, values: set.map(() => 1) });
    dominators.forEach((required, candidate) => {
      const implied = new Set<number>();
      for (const dominator of required.toReversed()) {
        if (implied.has(dominator)) continue;
        for (const transitive of dominators[dominator]) implied.add(transitive);
        model.addRow(0, highs.infinity, { indices: [dominator, candidate], values: [1, -1] });
      }
    });
    this.firstRow = model.getDimensions().numRows;
  }

  dispose(): void {
    this.model.dispose();
  }

  setLimits(limits: Limits): void {
    for (const set of new Set([...this.limits.keys(), ...limits.keys()])) {
      const { lower, upper } = limits.get(set) ?? { lower: 0, upper: this.sets[set].length };
      this.model.changeRowBounds(set, lower, upper);
    }
    this.limits = limits;
  }

  excludeSelection(selection: number[]): void {
    const hired = selection.reduce((total, value) => total + value, 0);
    const values = selection.map((value) => 1 - 2 * value);
    this.model.addRow(1 - hired, this.highs.infinity, { indices: [...selection.keys()], values });
    this.rows.push(undefined);
  }

  /** Solves under every cut of the pool. The bound is infinite when no selection is left, and NaN if HiGHS fails. */
  solve(cutoff: number, meter: WorkMeter): { bound: number; selection: number[] } {
    const { model, hiring } = this;
    const { optimal, infeasible } = this.highs.constants.modelStatus;
    for (;;) {
      let status = model.raw.run().status === -1 ? undefined : model.getModelStatus();
      if (status !== optimal && status !== infeasible) {
        model.clearSolver();
        status = model.raw.run().status === -1 ? undefined : model.getModelStatus();
      }
      meter.add(
        WORK_PER_SOLVE +
          40 * this.rows.length * hiring.candidates.length +
          this.pool.length * hiring.baseCapacity.length,
      );
      if (status !== optimal) return { bound: status === infeasible ? Infinity : NaN, selection: [] };
      const { colValue, rowDual } = model.getSolution();
      const bound = hiring.baseCost + model.getObjectiveValue();
      const selection = hiring.candidates.map((_, candidate) => Math.max(0, Math.min(1, colValue[candidate])));
      const violated = bound < cutoff ? this.findMostViolatedCuts(selection, colValue.subarray(selection.length)) : [];
      if (violated.length === 0) return { bound, selection };
      this.dropSlackCuts(rowDual);
      this.addCuts(violated);
    }
  }

  private findMostViolatedCuts(selection: number[], scenarioCosts: Float64Array): ScenarioCut[] {
    const capacity = computeCapacity(this.hiring, selection);
    const held = new Set(this.rows);
    const worst = new Map<number, ScenarioCut>();
    for (const entry of this.pool) {
      const value = evaluateCut(entry.cut, capacity);
      if (value <= scenarioCosts[entry.scenario] + VIOLATED || held.has(entry)) continue;
      scenarioCosts[entry.scenario] = value;
      worst.set(entry.scenario, entry);
    }
    return [...worst.values()];
  }

  private dropSlackCuts(rowDual: Float64Array): void {
    const cuts = this.rows.filter(Boolean).length;
    if (cuts < 5 * this.scenarios + 3 * this.hiring.candidates.length) return;
    const { rowStatus } = this.model.getBasis();
    const { basic } = this.highs.constants.basisStatus;
    // The newer half stays, or the same cuts would come and go for ever.
    const isDropped = (index: number) =>
      this.rows[index] !== undefined &&
      index < this.rows.length - cuts / 2 &&
      rowStatus[this.firstRow + index] === basic &&
      rowDual[this.firstRow + index] === 0;
    const indices = [...this.rows.keys()].filter(isDropped).map((index) => this.firstRow + index);
    if (indices.length > 0) this.model.deleteRows({ kind: 'set', indices });
    this.rows = this.rows.filter((_, index) => !isDropped(index));
  }

  private addCuts(entries: ScenarioCut[]): void {
    const { candidates, baseCapacity } = this.hiring;
    const starts = [0];
    const indices: number[] = [];
    const values: number[] = [];
    for (const { scenario, cut } of entries) {
      candidates.forEach(({ kind }, candidate) => {
        if (cut.slopes[kind] > -1e-8) return;
        indices.push(candidate);
        values.push(-cut.slopes[kind]);
      });
      indices.push(candidates.length + scenario);
      values.push(1);
      starts.push(indices.length);
    }
    this.model.addRows({
      lower: Float64Array.from(entries, ({ cut }) => evaluateCut(cut, baseCapacity)),
      upper: new Float64Array(entries.length).fill(this.highs.infinity),
      matrix: {
        format: 'csr',
        numRows: entries.length,
        numCols: candidates.length + this.scenarios,
        starts: Int32Array.from(starts),
        indices: Int32Array.from(indices),
        values: Float64Array.from(values),
      },
    });
    this.rows.push(...entries);
  }
}
