import type { BillLine } from '#billing';
import { InputError } from '#input';
import {
  CellError,
  type ColumnMapping,
  type ColumnOptions,
  createRowsError,
  type DateOrder,
  readTable,
  RowProblemCollector,
  RowWarnings,
  type SheetTable,
} from '#tabular';
import { LOG_TABLE_OPTIONS } from '../history/history.reader.js';
import { LanguageLabelResolver } from '../history/language-labels.js';
import { BILL_COLUMNS, type BillColumn } from './bill-columns.js';
import { BillLineParser, type ParsedBillLine } from './bill-line-parser.js';

export const BILL_LIMITS = { maxMegabytes: 20, maxRows: 50_000 };

/** A summary sheet is read, since it may hold fees and credits. */
export const BILL_TABLE_OPTIONS = { ...LOG_TABLE_OPTIONS, ...BILL_LIMITS, excludesSheet: undefined };

const TOTAL_LABEL = /\b(?:total|subtotal|balance|(?:amount|payment) due)\b/i;

export interface BillFileOptions extends ColumnOptions {
  timeZone: string;
  /** True for a phone or video vendor's bill, and false for an agency's. */
  isCallBill: boolean;
  dateOrder?: DateOrder;
  sheet?: string;
}

export interface BillFile {
  lines: BillLine[];
  columns: ColumnMapping[];
  warnings: string[];
}

/** `isSummary` marks a sheet that restates the other sheets, of which only fees and credits are read. */
function parseSheet(
  table: SheetTable<BillColumn>,
  options: BillFileOptions,
  languages: LanguageLabelResolver,
  isSummary: boolean,
) {
  const [notes, problems] = [new RowWarnings(), new RowProblemCollector()];
  const parser = new BillLineParser(table, options, languages, notes);
  const lines: ParsedBillLine[] = [];
  for (const row of table.rows) {
    const isDated = /\d/.test(row.peekText('start'));
    if (
      !isDated &&
      (Object.keys(BILL_COLUMNS) as BillColumn[]).some((column) => TOTAL_LABEL.test(row.peekText(column)))
    ) {
      notes.add('Totals were left out', row.number);
      continue;
    }
    try {
      const line = parser.parseRow(row);
      if (line && isSummary && line.fee === null && line.amount >= 0)
        notes.add('Summary rows were left out, since another sheet itemizes them', row.number);
      else if (line) lines.push(line);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      problems.add(error);
    }
  }
  if (problems.list().length > 0)
    throw createRowsError(
      problems.list(),
      table.sourceName,
      'Correct these, since every line of a bill must be counted.',
    );
  return { lines, warnings: [...parser.listWarnings(), ...notes.list()] };
}

/** Reads every line of an itemized bill. Unlike a log, it merges and omits no line that has an amount. */
export async function readBill(bytes: Buffer, sourceName: string, options: BillFileOptions): Promise<BillFile> {
  const { dateOrder, sheet, columns, rememberedColumns } = options;
  const table = await readTable<BillColumn>(bytes, sourceName, BILL_COLUMNS, {
    ...{ dateOrder, sheet, columns, rememberedColumns, ...BILL_TABLE_OPTIONS },
  });
  const requireColumn = (isPresent: boolean, label: string, meaning: string) => {
    if (!isPresent)
      throw new InputError(
        `${sourceName}: no column gives ${label}. If one does, choose it: --column "Its Name=${meaning}"`,
      );
  };
  requireColumn(table.has('charge') || table.has('rate'), 'the amount billed', 'charge');
  requireColumn(!options.isCallBill || table.has('language'), 'the language of each call', 'language');

  const languages = new LanguageLabelResolver();
  const isItemized = (candidate: SheetTable<BillColumn>) => candidate.has('language') || candidate.has('interpreter');
  const sheets = table.sheets.map((sheetTable) =>
    parseSheet(sheetTable, options, languages, isItemized(table) && !isItemized(sheetTable)),
  );
  const parsedLines = sheets.flatMap(({ lines }) => lines);
  const lastDate = parsedLines
    .flatMap(({ date }) => date ?? [])
    .sort()
    .at(-1);
  if (lastDate === undefined) throw new InputError(`${sourceName}: the file holds no dated line`);
  const hasSeveralSheets = table.sheets.length > 1;
  return {
    lines: parsedLines.map((line) => ({
      ...line,
      date: line.date ?? lastDate,
      sheet: hasSeveralSheets ? line.sheet : null,
    })),
    columns: table.columns,
    warnings: [
      ...new Set([...table.warnings, ...sheets.flatMap(({ warnings }) => warnings), ...languages.listWarnings()]),
    ],
  };
}
