import { InputError } from '#input';

const MAX_LISTED_RANGES = 8;
const MAX_LISTED_VALUES = 4;
const MAX_QUOTED_LENGTH = 60;
const MAX_LISTED_PROBLEMS = 20;

/** An invalid cell. A caller may collect these and continue with the next row. */
export class CellError extends InputError {
  constructor(
    sourceName: string,
    readonly row: number,
    readonly column: string,
    readonly value: string,
    readonly reason: string,
  ) {
    super(
      `${sourceName}, row ${row}${column && `, column "${column}"`}: ${value === '' ? '' : `${quoteValue(value)} `}${reason}`,
    );
  }
}

/** One error, with every row that has it. */
export interface RowProblem {
  /** The first of `rows`. */
  row: number;
  rows: number[];
  /** The header as written. Empty when the fault is a column that the file lacks. */
  column: string;
  message: string;
}

export function quoteValue(value: string): string {
  return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
}

/** `row 3`, or `rows 2-9, 12 and 40 more`. The rows are in order. */
export function describeRows(rows: readonly number[]): string {
  const runs: [number, number][] = [];
  let listedCount = 0;
  for (const row of rows) {
    const last = runs.at(-1);
    if (last && row === last[1] + 1) last[1] = row;
    else if (runs.length < MAX_LISTED_RANGES) runs.push([row, row]);
    else break;
    listedCount++;
  }
  const listed = runs
    .map(([from, to]) => (from === to ? from : `${from}${to > from + 1 ? '-' : ', '}${to}`))
    .join(', ');
  return `${rows.length > 1 ? 'rows' : 'row'} ${listed}${listedCount < rows.length ? ` and ${rows.length - listedCount} more` : ''}`;
}

/** Names the sheet before `message`, because each sheet numbers its own rows. `sheetName` is empty for a lone sheet. */
export function prefixSheetName(sheetName: string, message: string): string {
  return sheetName === '' ? message : `Sheet "${sheetName}": ${message}`;
}

/** Collects distinct warnings, each with its row numbers. */
export class RowWarnings {
  constructor(
    private readonly rows = new Map<string, number[]>(),
    private readonly sheetName = '',
  ) {}

  /** Returns a view of these warnings that names `sheetName` in each one added through it. */
  scopeToSheet(sheetName: string): RowWarnings {
    return new RowWarnings(this.rows, sheetName);
  }

  add(note: string, row: number): void {
    const rows = this.rows.getOrInsertComputed(prefixSheetName(this.sheetName, note), () => []);
    if (rows.at(-1) !== row) rows.push(row);
  }

  list(): string[] {
    return [...this.rows].map(([note, rows]) => `${note} (${describeRows(rows)}).`);
  }
}

/** Groups cell errors by column and reason. */
export class RowProblemCollector {
  private readonly problemsByKey = new Map<
    string,
    { column: string; reason: string; rows: number[]; values: Set<string> }
  >();

  /** `sheetName` is given if several sheets are read, since each numbers its own rows. */
  add(error: Pick<CellError, 'row' | 'column' | 'value' | 'reason'>, sheetName = ''): void {
    const { row, column, value } = error;
    const reason = sheetName === '' ? error.reason : `${error.reason} (sheet "${sheetName}")`;
    const key = `${column}\n${reason}`;
    const problem = this.problemsByKey.getOrInsertComputed(key, () => ({
      column,
      reason,
      rows: [],
      values: new Set(),
    }));
    if (problem.rows.at(-1) !== row) problem.rows.push(row);
    if (value !== '' && problem.values.size <= MAX_LISTED_VALUES) problem.values.add(value);
  }

  list(): RowProblem[] {
    return [...this.problemsByKey.values()].map(({ column, reason, rows, values }) => {
      const [first, ...others] = [...values].slice(0, MAX_LISTED_VALUES).map(quoteValue);
      const likewise =
        others.length > 0
          ? `; likewise ${others.join(', ')}${values.size > MAX_LISTED_VALUES ? ' and others' : ''}`
          : '';
      return { row: rows[0], rows, column, message: first ? `${first} ${reason}${likewise}` : reason };
    });
  }
}

export function describeProblem({ rows, column, message }: RowProblem): string {
  return `${describeRows(rows)}${column && `, column "${column}"`}: ${message}`;
}

export function createRowsError(problems: RowProblem[], sourceName: string, ending: string): InputError {
  const lines = problems.slice(0, MAX_LISTED_PROBLEMS).map((problem) => `${sourceName}, ${describeProblem(problem)}`);
  if (problems.length > lines.length) lines.push(`and ${problems.length - lines.length} more`);
  return new InputError([...lines, ending].join('\n'));
}
