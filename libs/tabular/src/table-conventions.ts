import { NUMERIC_DATE, stripWeekday, type DateOrder } from './date-parser.js';
import type { Cell } from './header-finder.js';
import { detectDecimalMark, type DecimalMark } from './number-parser.js';

export const NO_VALUE = /^(?:|-+|—|n\/?a|#n\/a|null|nan|none|\\N)$/i;

/** Plain spaces and digits in place of the no-break and full-width ones that spreadsheets and keyboards produce. */
export function normalizeCellText(text: string): string {
  return /[^ -~]| {2}/.test(text) ? text.normalize('NFKC').replace(/\s+/g, ' ').replace(/[−–]/g, '-') : text;
}

/** A file's date order and decimal marks, inferred from its unambiguous values. */
export class TableConventions {
  private order?: DateOrder | null;
  private readonly marks = new Map<number, DecimalMark | null>();
  private readonly fractions = new Map<number, boolean>();

  constructor(
    private readonly rows: readonly Cell[][],
    private readonly positions: readonly number[],
    private readonly defaultMark: DecimalMark | null,
    private readonly statedOrder: DateOrder | undefined,
    /** The conventions of the workbook's sheets, which settle the date order if this sheet's dates do not. */
    private readonly allSheets: readonly TableConventions[],
    /** The values that come from the sheet's name. */
    private readonly impliedValues: readonly string[],
  ) {}

  /** Null when no date in the file has a day above 12. */
  getDateOrder(): DateOrder | null {
    const order = this.statedOrder ?? this.inferDateOrder();
    return order ?? this.allSheets.find((sheet) => sheet.inferDateOrder())?.inferDateOrder() ?? null;
  }

  private inferDateOrder(): DateOrder | null {
    if (this.order !== undefined) return this.order;
    let monthFirstMargin = 0;
    let dotted = false;
    const countDate = (cell: Cell | undefined) => {
      const match = NUMERIC_DATE.exec(stripWeekday(normalizeCellText(String(cell ?? '').trim())));
      if (!match) return;
      monthFirstMargin += Number(Number(match[3]) > 12) - Number(Number(match[1]) > 12);
      dotted ||= match[2] === '.';
    };
    this.impliedValues.forEach(countDate);
    for (const row of this.rows) for (const position of this.positions) countDate(row[position]);
    if (monthFirstMargin === 0) return (this.order = dotted ? 'dmy' : null);
    return (this.order = monthFirstMargin > 0 ? 'mdy' : 'dmy');
  }

  /** Null when neither the column nor the rest of the file settles it. */
  getDecimalMark(position: number): DecimalMark | null {
    if (!this.marks.has(position)) {
      this.marks.set(
        position,
        this.findUnambiguousMark([position]) ?? this.findUnambiguousMark(this.positions) ?? this.defaultMark,
      );
    }
    return this.marks.get(position) ?? null;
  }

  hasFractions(position: number): boolean {
    const found =
      this.fractions.get(position) ?? this.rows.some((row) => /^\d+[.,]\d+$/.test(String(row[position]).trim()));
    this.fractions.set(position, found);
    return found;
  }

  private findUnambiguousMark(positions: readonly number[]): DecimalMark | undefined {
    for (const row of this.rows) {
      for (const position of positions) {
        const cell = row[position];
        const mark = typeof cell === 'string' ? detectDecimalMark(cell) : null;
        if (mark === '.' || mark === ',') return mark;
      }
    }
    return undefined;
  }
}
