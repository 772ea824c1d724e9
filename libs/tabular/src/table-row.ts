import { InputError } from '#input';
import { unescapeFormula } from './csv-writer.js';
import { NUMERIC_DATE, parseDateTime, stripWeekday, type CellDateTime } from './date-parser.js';
import type { Cell, Header } from './header-finder.js';
import { type DurationFormat, parseHeaderDurationFormat } from './duration-format.js';
import { detectDecimalMark, parseDecimal } from './number-parser.js';
import { CellError } from './row-notes.js';
import { NO_VALUE, normalizeCellText, type TableConventions } from './table-conventions.js';
import { parseDuration, parseTimeOfDay } from './time-parser.js';

const MAX_VALUE_LENGTH = 100;

/** Stands for the header of a column whose value comes from the sheet's name. */
export const IMPLIED_HEADER = 'Sheet name';

export function parseYesOrNo(text: string): boolean | null {
  if (/^(?:y|yes|t|true|1|1[.,]0+|x|on|[✓✔☑✅√●•]\uFE0F?)\.?$/iu.test(text)) return true;
  return /^(?:n|no|f|false|0|0[.,]0+|off|☐)\.?$/i.test(text) ? false : null;
}

export interface TableLayout<Column extends string> {
  sourceName: string;
  sheetName: string;
  /** The values that the sheet's name or title gives to columns that it lacks. */
  impliedValues: Map<Column, string>;
  continuationIndices: Set<number>;
  header: Header<Column>;
  /** The headers with their units. */
  titles: string[];
  conventions: TableConventions;
  dateOrderHint: string;
}

/** One row of data. The typed readers give null for a blank cell or an absent column, and throw a `CellError`. */
export class TableRow<Column extends string = string> {
  constructor(
    /** The 1-based row number. */
    readonly number: number,
    private readonly cells: readonly Cell[],
    private readonly layout: TableLayout<Column>,
  ) {}

  /** Empty for CSV. */
  get sheetName(): string {
    return this.layout.sheetName;
  }

  /** True if the row has the key of the row above, through a merged or a blank cell. */
  get isContinuation(): boolean {
    return this.layout.continuationIndices.has(this.number - 1);
  }

  readText(column: Column): string {
    const width = this.layout.header.cells.length;
    if (this.cells.length > width && this.cells.slice(width).some((cell) => String(cell).trim() !== '')) {
      throw this.createError(
        column,
        'is in a row with more cells than the header; put quotes around a value that holds the separator',
      );
    }
    return this.peekText(column);
  }

  /** Returns the normalized text, or an empty string for a placeholder such as "N/A". */
  readValue(column: Column): string {
    const written = this.readText(column);
    if (written === '') return '';
    const text = normalizeCellText(written);
    return NO_VALUE.test(text) ? '' : text;
  }

  /** The text of a row with one filled cell. */
  getOnlyCellText(): string | null {
    const texts = this.cells.map((cell) => String(cell).trim()).filter(Boolean);
    return texts.length === 1 ? texts[0] : null;
  }

  /** Returns one view of this row for each file column that maps to `column`. */
  splitByColumn(column: Column): TableRow<Column>[] {
    const { header, impliedValues } = this.layout;
    if (impliedValues.has(column)) return [this];
    return header.meanings.flatMap((meaning, position) => {
      if (meaning !== column) return [];
      const positions = new Map([[column, position]]);
      return [new TableRow(this.number, this.cells, { ...this.layout, header: { ...header, positions } })];
    });
  }

  /** The items of a cell such as "Spanish; Hmong". Separators inside brackets are part of an item. */
  readList(column: Column): string[] {
    const items = this.readText(column).match(/(?:\([^()]*\)|[^,;|/\r\n])+/g) ?? [];
    return items.map((item) => item.trim()).filter(Boolean);
  }

  readBoolean(column: Column): boolean | null {
    return this.parseCell(column, 'is not yes or no', parseYesOrNo);
  }

  readDecimal(column: Column): number | null {
    return this.parseCell(column, 'is not a number', (text) => this.readNumber(column, text));
  }

  /** A length in minutes. Without a style, a bare number is in the unit that the header names, else in minutes. */
  readMinutes(column: Column, style?: DurationFormat): number | null {
    return this.parseCell(column, 'is not a length of time such as 45, 1:30 or 1h 30m', (text) => {
      const { unit, colon, padded } = style ?? parseHeaderDurationFormat(this.layout.titles[this.getPosition(column)]);
      const amount = this.readNumber(column, text);
      if (amount !== null) return Math.round(amount * unit * 1e6) / 1e6;
      return parseDuration(padded ? text.replace(/^(\d+:\d\d):00$/, '$1') : text, '.', colon);
    });
  }

  /** `HH:MM` */
  readTimeOfDay(column: Column): string | null {
    return this.parseCell(column, 'is not a time such as 08:00 or 8:00 AM', parseTimeOfDay);
  }

  /** `YYYY-MM-DD` */
  readDate(column: Column): string | null {
    return this.readDateTime(column)?.date ?? null;
  }

  /** Throws a plain `InputError` if the date order is ambiguous, because that affects every row. */
  readDateTime(column: Column): CellDateTime | null {
    return this.parseCell(column, 'is not a date such as 2026-03-14 or 3/14/2026 8:00 AM', (written) => {
      const text = stripWeekday(written);
      if (!NUMERIC_DATE.test(text)) {
        // Among serial numbers with fractions, a whole one is midnight.
        const midnight = text.length === 5 && this.layout.conventions.hasFractions(this.getPosition(column));
        return parseDateTime(midnight ? `${text}.0` : text, 'mdy');
      }
      const order = this.layout.conventions.getDateOrder();
      const value = parseDateTime(text, order ?? 'mdy');
      if (order === null && value && value.day !== value.month && value.day <= 12) {
        const reason = `could be month first or day first, and no date in the file settles it; ${this.layout.dateOrderHint}`;
        throw new InputError(this.createError(column, reason).message);
      }
      if (!value && parseDateTime(text, order === 'dmy' ? 'mdy' : 'dmy')) {
        throw this.createError(
          column,
          `is not a date when the ${order === 'dmy' ? 'day' : 'month'} comes first, as it does in this file`,
        );
      }
      return value;
    });
  }

  /** An error that names this cell. `reason` follows the quoted value: "is not a known language". */
  createError(column: Column, reason: string): CellError {
    return new CellError(this.layout.sourceName, this.number, this.getHeader(column), this.peekText(column), reason);
  }

  private getPosition(column: Column): number {
    return this.layout.header.positions.get(column) ?? -1;
  }

  /** As written. Empty for a column that the file lacks. */
  getHeader(column: Column): string {
    return (
      this.layout.header.cells[this.getPosition(column)] ??
      (this.layout.impliedValues.has(column) ? IMPLIED_HEADER : '')
    );
  }

  /** Returns the cell's text without checking the row's width. */
  peekText(column: Column): string {
    const position = this.getPosition(column);
    // A negative index would be a slow property lookup, and most reads are of absent columns.
    const cell = (position < 0 ? undefined : this.cells[position]) ?? this.layout.impliedValues.get(column);
    return cell === undefined ? '' : unescapeFormula(String(cell)).trim();
  }

  private parseCell<Value>(column: Column, reason: string, parse: (text: string) => Value | null): Value | null {
    const text = this.readValue(column);
    if (text === '') return null;
    const value = text.length > MAX_VALUE_LENGTH ? null : parse(text);
    if (value === null) throw this.createError(column, reason);
    return value;
  }

  private readNumber(column: Column, text: string): number | null {
    const position = this.getPosition(column);
    const cell = this.cells[position];
    if (typeof cell === 'number') return cell;
    if (!/\d[.,]\d{3}(?!\d)/.test(text) || detectDecimalMark(text) !== 'either') return parseDecimal(text);
    const mark = this.layout.conventions.getDecimalMark(position);
    if (mark === null)
      throw this.createError(column, 'could have a decimal mark or a thousands separator; write it with two decimals');
    return parseDecimal(text, mark);
  }
}
