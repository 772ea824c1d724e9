import type { Cell, Header } from './header-finder.js';
import { describeRows } from './row-notes.js';
import { NO_VALUE } from './table-conventions.js';

const RULE = /^[\s\-=_+|*:`]*$/;
const MEASURE = String.raw`min(?:ute)?s?|h(?:ou)?rs?|h|sec(?:ond)?s?|days?|wk|week|usd|dollars?|\$`;
const FORMAT = String.raw`[hms]{1,2}(?::[hms]{2}){1,2}|[mdy]{1,4}(?:[/.-][mdy]{1,4}){2}|y(?:es)?/no?|text|date|time|code`;
const UNIT = new RegExp(
  String.raw`^(?:[([].*[)\]]|(?:in |per |/)?(?:${MEASURE})\.?(?: ?(?:/|per) ?(?:${MEASURE}))?|${FORMAT}|[ecmp][sd]?t|utc|local|24 ?h|-?)$`,
  'i',
);
const TOTAL =
  /^(?:(?:grand|sub|monthly|weekly|daily|report)[ -]?)?totals?(?:$|[:(]| (?:\W|\d|for\b|\p{L}+:?$))|^(?:sum|average|count):?$|\S totals?:?$/iu;
const PAGE = /^page \d+(?: ?(?:of|\/) ?\d+)?$/i;
const FOOTER =
  /^(?:\*|©|(?:printed|generated|exported|prepared|run|(?:last )?updated|revised|notes?|source|confidential|end of|report)\b)/i;

const DITTO = /^(?:["”“〃]|''|ditto|same(?: as above)?)$/i;

export interface DataRows {
  indices: number[];
  /** The row of units under the header, if there is one. */
  units: string[];
  warnings: string[];
}

function getCellText(cell: Cell | undefined): string {
  return String(cell ?? '')
    .replace('\uFEFF', '')
    .trim();
}

function getNonEmptyCells(row: Cell[]): string[] {
  return row.map(getCellText).filter(Boolean);
}

/** Finds the rows that hold data: not blanks, rules, comments, units, repeated headers, totals or a footer. */
export function findDataRows(rows: Cell[][], header: Header<string>, sourceName: string): DataRows {
  const indices: number[] = [];
  const totals: number[] = [];
  let units: string[] = [];
  // Each page of a report may repeat the header, of which `header.cells` may be two rows joined.
  const headerRows = [
    header.cells,
    ...rows.slice(header.firstRowIndex, header.rowIndex + 1).map((row) => row.map(getCellText)),
  ];
  for (let index = header.rowIndex + 1; index < rows.length; index++) {
    const row = rows[index];
    const first = getCellText(row.find((cell) => cell !== ''));
    const isSkipped =
      row.every((cell) => typeof cell === 'string' && (RULE.test(cell) || NO_VALUE.test(cell.trim()))) ||
      ((/^#( |$)/.test(first) || PAGE.test(first)) && getNonEmptyCells(row).length === 1) ||
      headerRows.some((cells) => cells.every((name, position) => getCellText(row[position]) === name));
    if (isSkipped) continue;
    if (indices.length + units.length === 0 && row.every((cell) => UNIT.test(getCellText(cell))))
      units = row.map(getCellText);
    else if (TOTAL.test(first) && isMostlyNumeric(row, first)) totals.push(index);
    else indices.push(index);
  }
  const footer = indices.splice(findFooterStart(rows, indices, totals.at(-1)));
  return {
    indices,
    units,
    warnings: [
      ...describeRowIndices(sourceName, totals, 'is a total and was left out', 'are totals and were left out'),
      ...describeRowIndices(sourceName, footer, 'is a footer and was left out', 'are a footer and were left out'),
    ],
  };
}

/** Returns one warning about the rows at `indices`, or none if there are no such rows. */
export function describeRowIndices(sourceName: string, indices: number[], singular: string, plural: string): string[] {
  if (indices.length === 0) return [];
  return [
    `${sourceName}, ${describeRows(indices.map((index) => index + 1))} ${indices.length > 1 ? plural : singular}`,
  ];
}

/** Puts the value from above in place of each ditto mark. */
export function fillDittos(rows: Cell[][], positions: number[]): void {
  for (let offset = 1; offset < rows.length; offset++) {
    for (const position of positions) {
      const [above, cell] = [rows[offset - 1][position], rows[offset][position]];
      if (typeof cell === 'string' && DITTO.test(cell) && getCellText(above) !== '') rows[offset][position] = above;
    }
  }
}

/** Distinguishes a totals row from a data row such as "Total Access, Spanish, Agency". */
function isMostlyNumeric(row: Cell[], first: string): boolean {
  return (
    !/ \p{L}+$/u.test(first) ||
    /totals?$/i.test(first) ||
    getNonEmptyCells(row).filter((text) => !/\d/.test(text)).length < 2
  );
}

/** Returns the offset in `indices` of the footer: short rows below a total, after a blank row, or matching `FOOTER`. */
function findFooterStart(rows: Cell[][], indices: number[], lastTotal: number | undefined): number {
  if (indices.length === 0) return 0;
  const width = Math.max(...indices.slice(0, 5).map((index) => getNonEmptyCells(rows[index]).length));
  let start = indices.length;
  for (let offset = indices.length - 1; offset > 0; offset--) {
    const texts = getNonEmptyCells(rows[indices[offset]]);
    const isWorded = FOOTER.test(texts[0] ?? '');
    if (texts.length >= width || (texts.length > 2 && !isWorded)) break;
    const isUnderTotal = lastTotal !== undefined && indices[offset] > lastTotal;
    if (isWorded || isUnderTotal || (texts.length === 1 && indices[offset] > indices[offset - 1] + 1)) start = offset;
  }
  return start;
}
