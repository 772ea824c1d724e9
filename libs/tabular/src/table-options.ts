import type { ColumnOptions } from './column-choices.js';
import type { DateOrder } from './date-parser.js';
import type { Cell } from './header-finder.js';

export const TABLE_LIMITS = { maxMegabytes: 200, maxRows: 2_000_000 };

export interface TableOptions extends ColumnOptions {
  /** Resolves ambiguous dates such as 03/04/2026. By default it is inferred from the file's other dates. */
  dateOrder?: DateOrder;
  /** How the user can give `dateOrder`; ends the message about ambiguous dates. */
  dateOrderHint?: string;
  /** The one sheet to read. By default, every visible sheet that has the columns is read. */
  sheet?: string;
  /** Sheets that the caller reads as another kind of table. They are left out without a warning. */
  skippedSheets?: readonly string[];
  /** Leaves out a sheet by its name, unless no other has the columns. `sheetNames` are all that have them. */
  excludesSheet?: (sheetName: string, sheetNames: string[]) => boolean;
  /**
   * The columns that identify a record; a sheet needs one of them. A row in which they are blank may continue the row
   * above, and a row in which one is struck through is left out.
   */
  keyColumns?: readonly string[];
  /** If the best sheet has one of these columns, a sheet with none of them is of another shape, and is left out. */
  definingColumns?: readonly string[];
  /** The columns in which `"` or "same" stands for the value above. */
  takesDittos?: (column: string) => boolean;
  /** Says what a sheet that lacks required columns is instead, given its first rows, or returns null. */
  diagnoseLayout?: (rows: Cell[][]) => string | null;
  maxMegabytes?: number;
  maxRows?: number;
}
