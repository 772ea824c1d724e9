import type { BillLine } from '#billing';
import { roundToCents } from '#format';
import {
  CellError,
  type DurationFormat,
  inferDurationFormat,
  normalizeWords,
  type RowWarnings,
  type SheetTable,
  type TableRow,
} from '#tabular';
import { formatMinuteOfDay, toIsoInstant } from '#time';
import type { HistoryColumn } from '../history/history-columns.js';
import type { LanguageLabelResolver } from '../history/language-labels.js';
import { parseSessionMode, parseSessionOutcome } from '../history/log-keywords.js';
import { SessionTimeParser } from '../history/session-time-parser.js';
import type { BillColumn } from './bill-columns.js';

type Row = TableRow<BillColumn>;

/** `date` is null for a fee or credit that has none. */
export type ParsedBillLine = Omit<BillLine, 'date'> & { date: string | null };

const MAX_TEXT_LENGTH = 100;
const MAX_LINE_DOLLARS = 1_000_000;
const LENGTH_COLUMNS = ['billedMinutes', 'minutes', 'quantity'] as const;
const LABEL_COLUMNS = ['description', 'mode', 'language', 'start', 'job'] as const;

/** Only these labels are stored, since a description may name a patient. */
const FEE_LABELS: [pattern: RegExp, label: string][] = [
  [/\b(?:mileage|miles)\b/, 'mileage'],
  [/\btravel (?:time|fee|charge)\b|^travel\b/, 'travel'],
  [/\b(?:parking|tolls?)\b/, 'parking'],
  [/\b(?:surcharge|premium|differential|rush fee)\b/, 'surcharge'],
  [/\b(?:lease|rental|equipment)\b/, 'equipment'],
  [/\btax(?:es)?\b/, 'tax'],
  [/\b(?:monthly|service|account|admin\w*|platform|late|set ?up|call ?out|dial ?out) (?:fee|minimum)\b/, 'fee'],
];

/** A bill has every column of a log. */
const toLogRow = (row: Row) => row as TableRow<HistoryColumn>;

function readLabel(row: Row, column: BillColumn): string | null {
  const text = row.readValue(column).slice(0, MAX_TEXT_LENGTH);
  return text.replace(/[\p{Cc}\p{Cs}]/gu, ' ') || null;
}

function findFeeLabel(row: Row): string | null {
  const texts = LABEL_COLUMNS.map((column) => normalizeWords(row.peekText(column)));
  return FEE_LABELS.find(([pattern]) => texts.some((text) => pattern.test(text)))?.[1] ?? null;
}

/** Parses the rows of one sheet of a bill. */
export class BillLineParser {
  private readonly times: SessionTimeParser;
  private readonly formats = new Map<BillColumn, DurationFormat & { notes: string[] }>();

  constructor(
    private readonly table: SheetTable<BillColumn>,
    private readonly options: { timeZone: string; isCallBill: boolean },
    private readonly languages: LanguageLabelResolver,
    private readonly notes: RowWarnings,
  ) {
    this.times = new SessionTimeParser(
      table as ConstructorParameters<typeof SessionTimeParser>[0],
      options.timeZone,
      notes,
    );
    const workRows = table.rows.filter((row) => findFeeLabel(row) === null);
    for (const column of LENGTH_COLUMNS.filter((candidate) => table.has(candidate))) {
      const texts = workRows.map((row) => row.peekText(column));
      this.formats.set(column, inferDurationFormat(table.getHeader(column), texts, options.isCallBill));
    }
  }

  /** Returns null for a row that only heads a date. Throws a `CellError`. */
  parseRow(row: Row): ParsedBillLine | null {
    if (row.peekText('charge') === '' && this.times.isHeading(toLogRow(row))) return null;
    if (Number(row.readValue('count')) > 1)
      throw row.createError('count', 'makes the row a total of several sessions; ask for the itemized bill');
    const feeLabel = findFeeLabel(row);
    const rate = row.readDecimal('rate');
    const lengths = feeLabel === null ? LENGTH_COLUMNS.flatMap((column) => this.readLength(row, column) ?? []) : [];
    const isDated = /\d/.test(row.peekText('start')) || row.peekText('time') !== '';
    const elapsedMinutes =
      isDated && feeLabel === null ? this.readOptional(row, () => this.times.readDuration(toLogRow(row))) : null;
    const minutes = lengths.at(0) ?? elapsedMinutes;
    const amount = this.readAmount(row, rate, minutes);
    const { date, minute } =
      !isDated && (feeLabel !== null || amount < 0)
        ? { date: null, minute: null }
        : this.times.readStart(toLogRow(row));
    const isMissedCall = this.options.isCallBill && (parseSessionOutcome(row.readValue('status')) ?? 'held') !== 'held';
    const languageText = row.readValue('language');
    return {
      ...{ row: row.number, sheet: row.sheetName || null, date },
      start: date && minute !== null ? toIsoInstant(date, formatMinuteOfDay(minute), this.options.timeZone) : null,
      ...{ reference: readLabel(row, 'job'), orderReference: readLabel(row, 'order') },
      language: languageText === '' || feeLabel !== null ? null : this.readLanguage(row),
      mode: parseSessionMode(row.readValue('mode')) ?? parseSessionMode(row.readValue('description')),
      ...{ unit: readLabel(row, 'unit'), facility: readLabel(row, 'facility') },
      interpreter: readLabel(row, 'interpreter'),
      minutes,
      elapsedMinutes:
        this.table.has('billedMinutes') && this.table.has('minutes') ? (lengths[1] ?? null) : elapsedMinutes,
      ...{ rate: feeLabel === null ? rate : null, amount },
      fee: feeLabel ?? (isMissedCall ? 'a call that did not take place' : null),
    };
  }

  listWarnings(): string[] {
    return [...this.times.notes, ...[...this.formats.values()].flatMap(({ notes }) => notes)];
  }

  private readLanguage(row: Row): string {
    const language = this.languages.resolveLabel(row.readText('language'));
    const source = row.readValue('sourceLanguage');
    return language === 'en' && source !== '' ? this.languages.resolveLabel(source) : language;
  }

  private readAmount(row: Row, rate: number | null, minutes: number | null): number {
    const credit = Math.abs(row.readDecimal('credit') ?? 0);
    const minutesPerRate = this.options.isCallBill ? 1 : 60;
    const derived =
      !this.table.has('charge') && rate !== null && minutes !== null ? (rate * minutes) / minutesPerRate : null;
    const charge = row.readDecimal('charge') ?? derived;
    if (charge === null && credit === 0) this.notes.add('Rows with no amount are counted as $0.00', row.number);
    const amount = roundToCents((charge ?? 0) - credit);
    if (Math.abs(amount) > MAX_LINE_DOLLARS)
      throw row.createError('charge', `is above the limit of ${MAX_LINE_DOLLARS} dollars`);
    return amount;
  }

  /** A credit may state its length as negative. An agency's line is checked by its amount even without a length. */
  private readLength(row: Row, column: BillColumn): number | null {
    const format = this.formats.get(column);
    if (!format) return null;
    const readMinutes = () => row.readMinutes(column, format);
    const minutes = this.options.isCallBill ? readMinutes() : this.readOptional(row, readMinutes);
    return minutes && Math.abs(minutes);
  }

  private readOptional(row: Row, readValue: () => number | null): number | null {
    try {
      return readValue();
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      this.notes.add(`"${error.column}" could not be read, and was not checked`, row.number);
      return null;
    }
  }
}
