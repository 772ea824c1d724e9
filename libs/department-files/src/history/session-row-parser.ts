import type { PastSession, SessionClass, SessionMode } from '#forecast';
import {
  CellError,
  describeProblem,
  inferDurationFormat,
  type DurationFormat,
  parseYesOrNo,
  RowProblemCollector,
  quoteValue,
  RowWarnings,
  type SheetTable,
  type TableRow,
} from '#tabular';
import type { HistoryColumn } from './history-columns.js';
import { LanguageLabelResolver } from './language-labels.js';
import {
  parseBookedAhead,
  parseSessionClass,
  inferClassFromUnit,
  parseSessionMode,
  type SessionOutcome,
  parseSessionOutcome,
} from './log-keywords.js';
import { SessionTimeParser } from './session-time-parser.js';

type Row = TableRow<HistoryColumn>;

const MAX_SAMPLE_ROWS = 5000;
const MAX_LISTED_STATUSES = 10;
const MAX_LOCATION_LENGTH = 100;

/** Caches `read` for one file, whose rows repeat a few distinct values. */
function memoize<Value>(read: (text: string) => Value): (text: string) => Value {
  const cache = new Map<string, Value>();
  return (text) => cache.getOrInsertComputed(text, read);
}

function readLocationName(row: Row, column: 'unit' | 'facility'): string | null {
  const name = row.readValue(column).slice(0, MAX_LOCATION_LENGTH);
  return name.replace(/[\p{Cc}\p{Cs}]/gu, ' ') || null;
}

/** Parses rows as sessions and collects warnings. */
export class SessionRowParser {
  private readonly labels: LanguageLabelResolver;
  private readonly times: SessionTimeParser;
  private readonly notes = new RowWarnings();
  private readonly ignoredValues = new RowProblemCollector();
  private readonly styles = new Map<HistoryColumn, DurationFormat & { notes: string[] }>();
  private readonly unknownStatuses = new Set<string>();
  private readonly recordsNoShows: boolean;
  private readonly isAverage: boolean;
  private readonly addsHours: boolean;
  private readonly keywordParsers = {
    class: memoize(parseSessionClass),
    unit: memoize(inferClassFromUnit),
    mode: memoize(parseSessionMode),
    outcome: memoize(parseSessionOutcome),
    booking: memoize(parseBookedAhead),
  };

  constructor(
    private readonly table: SheetTable<HistoryColumn>,
    options: { timeZone: string; localCodes?: Record<string, string> },
    /** The mode of rows that state none. */
    private readonly defaultMode: SessionMode | null,
  ) {
    this.labels = new LanguageLabelResolver(options.localCodes);
    this.times = new SessionTimeParser(table, options.timeZone, this.notes);
    const step = Math.ceil(table.rows.length / MAX_SAMPLE_ROWS);
    const sample = table.rows.filter((_, index) => index % step === 0);
    for (const column of (['minutes', 'bookedMinutes'] as const).filter((candidate) => table.has(candidate))) {
      const texts = sample.map((row) => row.peekText(column));
      this.styles.set(column, inferDurationFormat(table.getHeader(column), texts, defaultMode !== null));
    }
    this.recordsNoShows =
      (['status', 'noShow', 'showed'] as const).some((column) => table.has(column)) ||
      table.rows.some((row) => this.readOutcomeFromDuration(row) === 'no-show');
    this.isAverage = /\b(?:avg|average|mean)\b/i.test(table.getHeader('minutes'));
    // An hours column that is 0 beside 30 or more minutes is an addend, not a billed or converted total.
    this.addsHours =
      sample.some((row) => /^0?$/.test(row.peekText('wholeHours')) && Number(row.peekText('minutes')) >= 30) &&
      sample.every((row) => !(Number(row.peekText('minutes')) >= 60));
    if (table.has('wholeHours')) {
      const [hours, minutes] = [table.getHeader('wholeHours'), table.getHeader('minutes')];
      this.styles
        .get('minutes')
        ?.notes.push(`"${hours}" is ${this.addsHours ? 'added to' : 'taken to repeat'} "${minutes}".`);
    }
  }

  /** Null for a row that needed no interpreter. Throws a `CellError`. */
  read(row: Row): { session: PastSession; outcome: SessionOutcome; count: number } | null {
    if (this.table.has('time') && row.peekText('language') === '' && this.times.isHeading(row)) return null;
    const { date, minute } = this.times.readStart(row);
    const outcome = this.readOutcome(row);
    const cancelled = outcome === 'cancelled';
    const kind = cancelled ? 'outpatient' : this.readClass(row);
    const target = this.labels.resolveLabel(row.readText('language'));
    const language =
      target === 'en' && row.readValue('sourceLanguage')
        ? this.labels.resolveLabel(row.readText('sourceLanguage'))
        : target;
    if (language === 'en') return this.addWarning('Rows in English need no interpreter and were left out', row);
    if (cancelled) this.addWarning('Cancelled rows were left out', row);
    else if (minute === null) this.addWarning('Rows with no time of day are spread over their day', row);
    const count = this.readSessionCount(row);
    const divideByCount = (total: number | null) => total && total / count;
    const minutes = outcome === 'unfilled' ? null : this.readSessionMinutes(row);
    const session = {
      date,
      hour: minute === null ? null : Math.floor(minute / 60),
      minute: (minute ?? 0) % 60,
      language,
      class: kind,
      minutes: this.isAverage ? minutes : divideByCount(minutes),
      bookedMinutes: this.readDuration(row, 'bookedMinutes'),
      noShow: this.recordsNoShows ? outcome === 'no-show' : null,
      unit: readLocationName(row, 'unit'),
      facility: readLocationName(row, 'facility'),
      mode: outcome === 'held' ? this.readMode(row) : null,
      charge: divideByCount(this.tryRead(() => row.readDecimal('charge'))),
      bookedAhead: this.tryRead(() => this.wasBookedAhead(row, date)),
    };
    return { session, outcome, count };
  }

  listWarnings(): string[] {
    return [
      ...this.times.notes,
      ...[...this.styles.values()].flatMap(({ notes }) => notes),
      ...this.notes.list(),
      ...this.ignoredValues
        .list()
        .map((problem) => `Counted without a value that cannot be read: ${describeProblem(problem)}.`),
      ...this.labels.listWarnings(),
    ];
  }

  private readOutcome(row: Row): SessionOutcome {
    const isMarked = (column: HistoryColumn, word: SessionOutcome) =>
      this.table.has(column) &&
      (this.keywordParsers.outcome(row.readValue(column)) === word || this.tryRead(() => row.readBoolean(column)));
    if (isMarked('cancelled', 'cancelled')) return 'cancelled';
    const isMissed = isMarked('noShow', 'no-show') || this.tryRead(() => row.readBoolean('showed')) === false;
    const status = row.readValue('status');
    const stated = isMissed
      ? 'no-show'
      : status === ''
        ? this.readOutcomeFromDuration(row)
        : this.keywordParsers.outcome(status);
    const isUnfilled = (stated ?? 'held') === 'held' && this.tryRead(() => row.readBoolean('filled')) === false;
    const outcome = isUnfilled ? 'unfilled' : (stated ?? (status === '' ? 'held' : null));
    if (outcome === 'no-show') this.addWarning('No-shows are not counted as arrivals or sessions', row);
    if (outcome === 'unfilled')
      this.addWarning('Requests that got no interpreter count as demand, without a session', row);
    if (outcome !== null) return outcome;
    if (this.unknownStatuses.size < MAX_LISTED_STATUSES) this.unknownStatuses.add(status);
    const named = this.unknownStatuses.has(status) ? `The status ${quoteValue(status)} is` : 'Further statuses are';
    this.addWarning(`${named} not known, and counted as a session that took place`, row);
    return 'held';
  }

  /** A log with no status may say "NO SHOW" where the length would be. */
  private readOutcomeFromDuration(row: Row): SessionOutcome | null {
    const text = row.peekText('minutes');
    return /^\D+$/.test(text) ? this.keywordParsers.outcome(text) : null;
  }

  private readSessionCount(row: Row): number {
    const text = row.readValue('count');
    if (text === '' || text === '1') return 1;
    if (!/^\d{1,3}$/.test(text)) throw row.createError('count', 'is not a number of sessions below 1,000');
    this.addWarning(
      `Rows with a number under "${row.getHeader('count')}" count as so many sessions of equal length`,
      row,
    );
    return Number(text);
  }

  private readSessionMinutes(row: Row): number | null {
    if (this.readOutcomeFromDuration(row)) return null;
    const minutes = this.readDuration(row, 'minutes');
    const hours = this.addsHours ? Number(row.readValue('wholeHours')) : 0;
    return hours > 0 ? 60 * hours + (minutes ?? 0) : (minutes ?? this.tryRead(() => this.times.readDuration(row)));
  }

  private readMode(row: Row): SessionMode | null {
    const ticked =
      this.table.has('modeTick') &&
      row.splitByColumn('modeTick').find((cell) => parseYesOrNo(cell.readValue('modeTick')));
    return this.keywordParsers.mode(ticked ? ticked.getHeader('modeTick') : row.readValue('mode')) ?? this.defaultMode;
  }

  private readClass(row: Row): SessionClass {
    const column = this.table.has('class') ? 'class' : 'visitType';
    if (!this.table.has(column)) return 'emergency';
    const text = row.readText(column);
    const kind = this.keywordParsers.class(text) ?? this.keywordParsers.unit(text);
    if (kind) return kind;
    if (column === 'class' && !/dep|unit|loc|cent|clinic|area|ward/i.test(row.getHeader(column))) {
      throw row.createError(column, 'is not emergency, outpatient or inpatient');
    }
    this.addWarning(`A "${row.getHeader(column)}" that names neither the ED nor a ward is counted as outpatient`, row);
    return 'outpatient';
  }

  private wasBookedAhead(row: Row, date: string): boolean | null {
    const text = row.readValue('bookedAhead');
    if (text === '') return null;
    return /\d\d/.test(text) ? (row.readDate('bookedAhead') ?? date) < date : this.keywordParsers.booking(text);
  }

  private readDuration(row: Row, column: HistoryColumn): number | null {
    const style = this.styles.get(column);
    if (!style) return null;
    return this.tryRead(() => {
      const minutes = row.readMinutes(column, style);
      if (minutes !== null && minutes < 0) throw row.createError(column, 'is negative');
      return minutes;
    });
  }

  /** Returns null and records a warning if `read` throws a `CellError`, so that the session still counts. */
  private tryRead<Value>(read: () => Value): Value | null {
    try {
      return read();
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      this.ignoredValues.add(error);
      return null;
    }
  }

  private addWarning(message: string, row: Row): null {
    this.notes.add(message, row.number);
    return null;
  }
}
