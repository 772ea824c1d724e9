import { CellError, quoteValue, type RowWarnings, type Table, type TableRow } from '#tabular';
import type { RosterColumn } from './roster-columns.js';

export type RosterRow = TableRow<RosterColumn>;
/** Undefined stands for a blank cell, which gives the field its default. */
export type CellReader = (draft: RosterDraft, column: RosterColumn) => unknown;

/** Values that a heading supplies to the rows below it. */
export interface RowGroup {
  /** Such as "PER DIEM". */
  heading?: string;
  languages?: string[];
}

/** Accumulates an interpreter's fields and errors from one row. A field without a column keeps its stored value. */
export class RosterDraft {
  readonly fields: Record<string, unknown> = {};
  readonly errors: CellError[] = [];

  constructor(
    private readonly table: Pick<Table<RosterColumn>, 'has' | 'getHeader'>,
    readonly row: RosterRow,
    readonly before: Record<string, unknown>,
    readonly notes: RowWarnings,
    readonly group: RowGroup = {},
  ) {}

  hasColumn(...columns: RosterColumn[]): boolean {
    return columns.some((column) => this.table.has(column));
  }

  /** The header, with any unit from the row under it. */
  getHeader(column: RosterColumn): string {
    return this.table.getHeader(column);
  }

  /** Sets the field `column` with `read` if the file has any of the columns, and otherwise keeps its stored value. */
  fillField(column: RosterColumn, read: CellReader, ...alternativeColumns: RosterColumn[]): void {
    this.fields[column] = this.hasColumn(column, ...alternativeColumns)
      ? this.tryRead(() => read(this, column))
      : this.before[column];
  }

  tryRead<Value>(read: () => Value): Value | undefined {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      this.errors.push(error);
      return undefined;
    }
  }

  addWarning(text: string): void {
    this.notes.add(text, this.row.number);
  }

  warnInterpretation(
    column: RosterColumn,
    written: string,
    interpretation: string,
    header = this.row.getHeader(column),
  ): void {
    this.addWarning(`"${header}": ${quoteValue(written)} is read as ${interpretation}`);
  }
}
