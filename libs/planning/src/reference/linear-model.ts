import type { ModelData } from 'highs';
import { InputError } from '#input';

const MAX_COEFFICIENTS = 4_000_000;
const TERMS_PER_LINE = 8;

export type Term = [column: number, coefficient: number];
export type Relation = '<=' | '=';

/** A mixed-integer program that is minimised. Every variable is 0 or more. */
export class LinearModel {
  readonly columns: { name: string; cost: number; upper: number; isInteger: boolean }[] = [];
  private readonly rowStarts = [0];
  private readonly entryColumns: number[] = [];
  private readonly entryValues: number[] = [];
  private readonly relations: Relation[] = [];
  private readonly limits: number[] = [];

  addColumn(name: string, cost: number, upper: number, isInteger: boolean): number {
    this.requireSizeLimit(this.columns.length * 10);
    return this.columns.push({ name, cost, upper, isInteger }) - 1;
  }

  addRow(terms: Term[], relation: Relation, limit: number): void {
    if (terms.length === 0) return;
    this.requireSizeLimit(this.entryColumns.length + terms.length);
    for (const [column, coefficient] of terms) {
      this.entryColumns.push(column);
      this.entryValues.push(coefficient);
    }
    this.rowStarts.push(this.entryColumns.length);
    this.relations.push(relation);
    this.limits.push(limit);
  }

  toHighs(): ModelData {
    const [numCols, numRows] = [this.columns.length, this.limits.length];
    return {
      numCols,
      numRows,
      colCost: this.columns.map(({ cost }) => cost),
      colLower: this.columns.map(() => 0),
      colUpper: this.columns.map(({ upper }) => upper),
      rowLower: this.limits.map((limit, row) => (this.relations[row] === '=' ? limit : -Infinity)),
      rowUpper: this.limits,
      matrix: {
        format: 'csr',
        numRows,
        numCols,
        starts: this.rowStarts,
        indices: this.entryColumns,
        values: this.entryValues,
      },
      integrality: Int32Array.from(this.columns, ({ isInteger }) => Number(isInteger)),
    };
  }

  /** In CPLEX LP format. */
  toText(comments: string[]): string {
    const { columns } = this;
    const formatTerm = (column: number, value: number) =>
      `${value < 0 ? '-' : '+'} ${Math.abs(value)} ${columns[column].name}`;
    const lines = comments.map((comment) => `\\ ${comment}`);
    lines.push('Minimize', ` cost: ${wrap(columns.map(({ cost }, column) => formatTerm(column, cost)))}`, 'Subject To');
    this.limits.forEach((limit, row) => {
      const start = this.rowStarts[row];
      const terms = this.entryColumns
        .slice(start, this.rowStarts[row + 1])
        .map((column, at) => formatTerm(column, this.entryValues[start + at]));
      lines.push(` r${row + 1}: ${wrap(terms)} ${this.relations[row]} ${limit}`);
    });
    const formatNames = (isBinary: boolean) =>
      wrap(columns.filter(({ upper, isInteger }) => isInteger && (upper === 1) === isBinary).map(({ name }) => name));
    lines.push('Binary', ` ${formatNames(true)}`, 'General', ` ${formatNames(false)}`, 'End', '');
    return lines.join('\n');
  }

  private requireSizeLimit(entries: number): void {
    if (entries <= MAX_COEFFICIENTS) return;
    throw new InputError(
      `The day is too large for the time-indexed model: it passes ${MAX_COEFFICIENTS.toLocaleString('en-US')} coefficients. ` +
        'Use fewer scenarios or another method.',
    );
  }
}

function wrap(words: string[]): string {
  return words.map((word, index) => (index > 0 && index % TERMS_PER_LINE === 0 ? `\n  ${word}` : word)).join(' ');
}
