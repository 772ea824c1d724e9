import {
  type CellDateTime,
  parseDateTime,
  parseTimeOfDay,
  type RowWarnings,
  type SheetTable,
  type TableRow,
  parseHeaderZone,
} from '#tabular';
import { addDays, toEpochDay, toInstant, toMinuteOfDay, formatMinuteOfDay, toZonedDateTime } from '#time';
import { isTimeBesideFormTimestamp } from './column-inference.js';
import { type HistoryColumn, TIME_RANGE_PATTERN } from './history-columns.js';

type Row = TableRow<HistoryColumn>;

const MINUTES_PER_DAY = 1440;
const HALF_DAY_MINUTES = 720;
const EARLIEST_MORNING = 7 * 60;
const MAX_EARLY_SUBMISSION_MINUTES = 60;
const MIN_SAMPLE_ROWS = 10;

function readClockTime(row: Row, column: HistoryColumn): { date: string | null; minute: number } | null {
  const [, from, to] = (column === 'actualStart' ? null : TIME_RANGE_PATTERN.exec(row.readValue('time'))) ?? [];
  // In "2:00-2:45 PM", the PM applies to both times.
  const meridiem =
    /[ap]/i.test(from) || parseInt(from) % 12 > parseInt(to) % 12 ? '' : (/[ap]m?$/i.exec(to)?.[0] ?? '');
  const inSpan = from && parseTimeOfDay(column === 'time' ? from + meridiem : to);
  if (inSpan) return { date: null, minute: toMinuteOfDay(inSpan) };
  const text = row.readValue(column);
  if (text === '') return null;
  // A workbook may keep a date in the cell of a time.
  const moment =
    parseTimeOfDay(text) === null && /\d[-/.]\d+[-/.]\d|^\d{5}[.,]|[a-z]{3}/i.test(text)
      ? row.readDateTime(column)
      : null;
  if (moment)
    return moment.secondOfDay === null ? null : { date: moment.date, minute: Math.floor(moment.secondOfDay / 60) };
  const withMeridiem =
    column === 'time' && row.readValue('half') !== '' && parseTimeOfDay(`${text} ${row.readValue('half')}`);
  return { date: null, minute: toMinuteOfDay(withMeridiem || (row.readTimeOfDay(column) ?? '')) };
}

function formatZone(zone: string): string {
  return zone.replace(/^[+-]/, 'UTC$&');
}

function isTwelveHourClock({ rows }: SheetTable<HistoryColumn>): boolean {
  const isAmbiguous = (row: Row) => /^(?:(?:[1-9]|1[0-2]):\d\d(?::\d\d)?)?$/.test(row.peekText('time'));
  const has = (hours: RegExp) => rows.some((row) => hours.test(row.peekText('time')));
  return rows.length >= MIN_SAMPLE_ROWS && rows.every(isAmbiguous) && has(/^[1-5]:/) && has(/^(?:9|1[01]):/);
}

/** When a log's rows start and end, in the site's time. */
export class SessionTimeParser {
  readonly notes: string[] = [];
  private lastDate: CellDateTime | null = null;
  private readonly lacksPm: boolean;
  private readonly isFormTimestamp: boolean;
  private readonly fileZone: string | null;
  private readonly zones = new Map<string, string>();

  constructor(
    table: SheetTable<HistoryColumn>,
    private readonly siteZone: string,
    private readonly rowNotes: RowWarnings,
  ) {
    const titles = table.title.filter((line) => /\btimes\b|time ?zone/i.test(line));
    const header = [table.getHeader('time'), table.getHeader('start'), ...titles].find(parseHeaderZone);
    const zone = header ? parseHeaderZone(header) : null;
    this.fileZone = zone === siteZone ? null : zone;
    this.isFormTimestamp = isTimeBesideFormTimestamp(table.getHeader('start'), table.getHeader('time'));
    this.lacksPm = !table.has('half') && isTwelveHourClock(table);
    if (this.lacksPm)
      this.notes.push(
        `"${table.getHeader('time')}" has no AM or PM and nothing after 12:59, so 1:00 to 6:59 are read as afternoon.`,
      );
    if (this.fileZone)
      this.notes.push(`"${header}" is read as the time in ${formatZone(this.fileZone)}, and moved to ${siteZone}.`);
  }

  /** The minute of the day is null when the row has only a date. */
  readStart(row: Row): { date: string; minute: number | null } {
    const start = this.readDate(row);
    const zone = this.readZone(row);
    const written = this.readStartMinute(row, start);
    if (written === null) return { date: start.date, minute: null };
    const minute = Math.min(MINUTES_PER_DAY - 1, written);
    if (start.offsetMinutes === null && zone === null) return { date: start.date, minute };
    return this.toSiteTime(start, minute, zone);
  }

  /** A row with nothing but a date heads the rows of that day. */
  isHeading(row: Row): boolean {
    const date = row.getOnlyCellText() === row.peekText('start') ? row.readDateTime('start') : null;
    if (date && !date.secondOfDay) this.lastDate = date;
    return date !== null && !date.secondOfDay;
  }

  /** Returns the duration in minutes. An end before the start wraps past noon or midnight, whichever is sooner. */
  readDuration(row: Row): number | null {
    const start = this.readDate(row);
    const [from, end] = [
      readClockTime(row, 'actualStart')?.minute ?? this.readStartMinute(row, start),
      readClockTime(row, 'end'),
    ];
    if (from === null || end === null) return null;
    const days = end.date === null ? 0 : toEpochDay(end.date) - toEpochDay(start.date);
    const minutes = days * MINUTES_PER_DAY + end.minute - from;

    if (minutes >= 0) return minutes;
    const lacksPm = this.lacksPm || row.readValue('half') !== '';
    const mayBeAfternoon = !/[ap]|^0/i.test(row.readValue('end')) && (lacksPm || from < HALF_DAY_MINUTES + 60);
    const wrapped =
      mayBeAfternoon && end.date === null ? (minutes + MINUTES_PER_DAY) % HALF_DAY_MINUTES : minutes + MINUTES_PER_DAY;
    if (end.date !== null || wrapped < 0 || wrapped > HALF_DAY_MINUTES / (mayBeAfternoon ? 2 : 1)) {
      throw row.createError('end', 'is before the start');
    }
    return wrapped;
  }

  /** A log may give the date on each day's first row only, as merged cells do. */
  private readDate(row: Row): CellDateTime {
    const rowDate = row.readDateTime('start');
    if (rowDate && this.isFormTimestamp) return this.toSessionDate(row, rowDate);
    if (rowDate) return (this.lastDate = rowDate);
    if (!this.lastDate || this.lastDate.secondOfDay || row.readValue('time') === '')
      throw row.createError('start', 'has no date');
    this.rowNotes.add('Rows with a time and no date take the date above', row.number);
    return this.lastDate;
  }

  /** A form is sent after the session, so a start well after `submitted` on the clock was on the day before. */
  private toSessionDate(row: Row, submitted: CellDateTime): CellDateTime {
    const time = readClockTime(row, 'time');
    if (!time || submitted.secondOfDay === null) return submitted;
    const isDayBefore = time.minute > submitted.secondOfDay / 60 + MAX_EARLY_SUBMISSION_MINUTES;
    return parseDateTime(time.date ?? addDays(submitted.date, isDayBefore ? -1 : 0), 'mdy') ?? submitted;
  }

  /** Returns the row's time zone, or null if it is the site's. */
  private readZone(row: Row): string | null {
    const written = row.readValue('zone');
    if (written === '') return this.fileZone;
    const zone = this.zones.get(written) ?? parseHeaderZone(written);
    if (zone === null) throw row.createError('zone', 'is not a time zone such as CST or America/Chicago');
    this.zones.set(written, zone);
    if (zone === this.siteZone) return null;
    this.rowNotes.add(`Times in ${formatZone(zone)} are moved to ${this.siteZone}`, row.number);
    return zone;
  }

  private readStartMinute(row: Row, { secondOfDay, offsetMinutes }: CellDateTime): number | null {
    // Spreadsheets give a date column the time 00:00.
    const time = secondOfDay || offsetMinutes !== null ? null : readClockTime(row, 'time');
    if (time && this.lacksPm && time.minute < EARLIEST_MORNING) return time.minute + HALF_DAY_MINUTES;
    return time?.minute ?? (secondOfDay === null ? null : Math.floor(secondOfDay / 60));
  }

  private toSiteTime({ date, year, month, day, offsetMinutes }: CellDateTime, minute: number, zone: string | null) {
    const instant =
      offsetMinutes === null
        ? toInstant(date, formatMinuteOfDay(minute), zone ?? this.siteZone)
        : Date.UTC(year, month - 1, day, 0, minute - offsetMinutes);
    const local = toZonedDateTime(instant, this.siteZone);
    return { date: local.toPlainDate().toString(), minute: local.hour * 60 + local.minute };
  }
}
