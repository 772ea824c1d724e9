const COST_EPSILON = 1e-7;
const PIVOT_EPSILON = 1e-7;
const ZERO = 1e-11;
/** Rounding errors spread through the inverse until no entry is zero, so it is rebuilt after this many pivots. */
const PIVOTS_PER_INVERSE = 400;
const MAX_PIVOTS_PER_ROW = 200;

/**
 * The revised simplex method for small programs `min cx, Ax = b, x ≥ 0` whose columns hold only ones.
 * Column `r` is the slack of row `r`. A solve takes microseconds, where a call to HiGHS takes milliseconds.
 */
export class PackingSimplex {
  readonly duals: Float64Array;
  /** By position in the basis: the column, and its value. */
  readonly basis: Int32Array;
  readonly values: Float64Array;
  readonly costs: number[] = [];
  work = 0;

  private readonly starts: number[] = [0];
  private readonly entries: number[] = [];
  private readonly limits: Float64Array;
  /** The inverse of the basis, column by column. */
  private readonly inverse: Float64Array;
  private readonly direction: Float64Array;
  private readonly touched: Int32Array;
  private readonly candidates: number[] = [];
  private candidateCount = 0;
  private pivots = 0;
  private dualsAreStale = false;

  constructor(
    readonly rows: number,
    slackCosts: number[],
  ) {
    const store = new Float64Array(rows * (rows + 4));
    [this.duals, this.values, this.limits, this.direction] = [0, 1, 2, 3].map((part) =>
      store.subarray(part * rows, (part + 1) * rows),
    );
    this.inverse = store.subarray(4 * rows);
    this.basis = new Int32Array(rows);
    this.touched = new Int32Array(rows);
    for (let row = 0; row < rows; row++) this.addColumn(slackCosts[row], [], row);
    this.restart();
  }

  addColumn(cost: number, rows: number[], lastRow: number): void {
    for (const row of rows) this.entries.push(row);
    this.entries.push(lastRow);
    this.starts.push(this.entries.length);
    this.costs.push(cost);
  }

  setCost(column: number, cost: number): void {
    if (this.costs[column] === cost) return;
    this.costs[column] = cost;
    this.dualsAreStale = true;
  }

  /** Changes `b`, and regains a feasible basis by the dual method. */
  setLimits(getLimit: (row: number) => number): void {
    const { rows, limits, values, inverse } = this;
    if (this.pivots > 0) this.optimize();
    values.fill(0);
    for (let row = 0; row < rows; row++) {
      // Unequal, tiny additions keep the method from stalling among equal vertices.
      const limit = (limits[row] = getLimit(row) + 1e-7 * (1 + ((row * 0.6180339887) % 1)));
      for (let position = 0; position < rows; position++) values[position] += inverse[row * rows + position] * limit;
    }
    this.work += rows * rows;
    for (let step = 0; step < 4 * rows; step++) {
      let leaving = 0;
      for (let position = 1; position < rows; position++) if (values[position] < values[leaving]) leaving = position;
      if (values[leaving] > -ZERO) return;
      const entering = this.findDualEnteringColumn(leaving);
      if (entering < 0) break;
      this.findDirection(entering);
      this.pivot(entering, leaving);
    }
    this.restart();
  }

  get objective(): number {
    return this.values.reduce((total, value, position) => total + value * this.costs[this.basis[position]], 0);
  }

  /** Returns false if `work` reaches `maxWork` first. The basis is then feasible but not optimal. */
  optimize(maxWork = Infinity): boolean {
    const { rows, values, direction } = this;
    if (this.dualsAreStale) this.refreshDuals();
    for (let step = 0; step < MAX_PIVOTS_PER_ROW * rows; step++) {
      if (this.pivots > PIVOTS_PER_INVERSE + rows) this.reinvertBasis();
      const entering = this.findEnteringColumn();
      if (entering < 0) break;
      if (this.work >= maxWork) return false;
      this.findDirection(entering);
      let leaving = -1;
      let ratio = Infinity;
      for (let position = 0; position < rows; position++) {
        if (direction[position] <= PIVOT_EPSILON || values[position] >= ratio * direction[position]) continue;
        ratio = values[position] / direction[position];
        leaving = position;
      }
      if (leaving < 0) {
        this.restart();
        break;
      }
      this.pivot(entering, leaving);
    }
    return true;
  }

  private restart(): void {
    this.inverse.fill(0);
    for (let row = 0; row < this.rows; row++) {
      this.inverse[row * this.rows + row] = 1;
      this.basis[row] = row;
      this.values[row] = this.limits[row];
      this.duals[row] = this.costs[row];
    }
    this.pivots = 0;
    this.dualsAreStale = false;
  }

  /** Brings the basis back in from the slacks, each column at its largest pivot. */
  private reinvertBasis(): void {
    const { rows, basis, direction } = this;
    const required = new Set(basis);
    this.restart();
    for (const column of required) {
      if (column < rows) continue;
      this.findDirection(column);
      let leaving = -1;
      for (let position = 0, largest = PIVOT_EPSILON; position < rows; position++) {
        if (Math.abs(direction[position]) <= largest || required.has(basis[position])) continue;
        largest = Math.abs(direction[position]);
        leaving = position;
      }
      if (leaving < 0) return this.restart();
      this.pivot(column, leaving);
    }
  }

  private refreshDuals(): void {
    const { rows, inverse, direction: basicCosts } = this;
    for (let position = 0; position < rows; position++) basicCosts[position] = this.costs[this.basis[position]];
    for (let row = 0; row < rows; row++) {
      let dual = 0;
      for (let position = 0; position < rows; position++) dual += basicCosts[position] * inverse[row * rows + position];
      this.duals[row] = dual;
    }
    this.work += rows * rows;
    this.dualsAreStale = false;
  }

  private computeReducedCost(column: number): number {
    const { starts, entries, duals } = this;
    let cost = this.costs[column];
    for (let entry = starts[column], end = starts[column + 1]; entry < end; entry++) cost -= duals[entries[entry]];
    return cost;
  }

  /** Looks among the columns that were improving last time, and at all of them only once those are used up. */
  private findEnteringColumn(): number {
    const { candidates } = this;
    const isFullScan = this.candidateCount === 0;
    const count = isFullScan ? this.costs.length : this.candidateCount;
    let cheapest = -1;
    let min = 0;
    let kept = 0;
    for (let position = 0; position < count; position++) {
      const column = isFullScan ? position : candidates[position];
      const cost = this.computeReducedCost(column);
      if (cost >= -COST_EPSILON) continue;
      candidates[kept++] = column;
      if (cost >= min) continue;
      min = cost;
      cheapest = column;
    }
    this.candidateCount = kept;
    this.work += (count * this.entries.length) / this.costs.length;
    return kept > 0 || isFullScan ? cheapest : this.findEnteringColumn();
  }

  private findDualEnteringColumn(leaving: number): number {
    const { rows, starts, entries, direction: inverseRow } = this;
    for (let row = 0; row < rows; row++) inverseRow[row] = this.inverse[row * rows + leaving];
    let entering = -1;
    let min = Infinity;
    for (let column = 0; column < this.costs.length; column++) {
      let rate = 0;
      for (let entry = starts[column], end = starts[column + 1]; entry < end; entry++)
        rate -= inverseRow[entries[entry]];
      if (rate <= PIVOT_EPSILON) continue;
      // The addition prefers a large pivot among ties.
      const ratio = (Math.max(0, this.computeReducedCost(column)) + 1e-9) / rate;
      if (ratio >= min) continue;
      min = ratio;
      entering = column;
    }
    this.work += 2 * entries.length;
    return entering;
  }

  private findDirection(column: number): void {
    const { rows, direction, inverse } = this;
    for (let position = 0; position < rows; position++) direction[position] = 0;
    for (let entry = this.starts[column]; entry < this.starts[column + 1]; entry++) {
      const base = this.entries[entry] * rows;
      for (let position = 0; position < rows; position++) direction[position] += inverse[base + position];
    }
  }

  private pivot(entering: number, leaving: number): void {
    const { rows, direction, inverse, touched, values, duals } = this;
    const reducedCost = this.computeReducedCost(entering);
    const step = values[leaving] / direction[leaving];
    let count = 0;
    for (let position = 0; position < rows; position++) {
      if (Math.abs(direction[position]) <= ZERO) continue;
      touched[count++] = position;
      values[position] -= step * direction[position];
    }
    values[leaving] = step;
    let work = 8 * rows;
    for (let row = 0, base = 0; row < rows; row++, base += rows) {
      if (Math.abs(inverse[base + leaving]) <= ZERO) continue;
      const factor = inverse[base + leaving] / direction[leaving];
      for (let index = 0; index < count; index++) inverse[base + touched[index]] -= factor * direction[touched[index]];
      inverse[base + leaving] = factor;
      duals[row] += reducedCost * factor;
      work += count;
    }
    this.basis[leaving] = entering;
    this.pivots++;
    this.work += work;
  }
}
