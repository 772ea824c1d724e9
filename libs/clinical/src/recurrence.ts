import { DAY_MS, getZoneOffset, HOUR_MS, MINUTE_MS } from '#time';
import type { EncounterChange, Instant } from './clinical-update.types.js';
import { resolveWallClockTime } from './wall-clock.js';

export const MAX_OCCURRENCES = 366;
const MAX_SERIES_DAYS = 731;
const OPEN_ENDED_DAYS = 91;
/** Table 0335, and the words that sites send in its place. */
const SYNONYMS = new Map(
  Object.entries({ QOD: 'Q2D', QAM: 'QD', QPM: 'QD', QHS: 'QD', Q24H: 'QD', DAILY: 'QD', WEEKLY: 'QW', MONTHLY: 'QL' }),
);
/** The hours used for patterns whose times of day are left to the institution. */
const DEFAULT_HOURS = new Map(Object.entries({ BID: [9, 16], TID: [9, 16, 21], QID: [9, 11, 16, 21] }));

export interface Recurrence {
  /** Codes of HL7 table 0335, such as `Q2D`, `Q1J135`, `Q8H` or `BID`. */
  patterns: string[];
  /** Milliseconds after local midnight. If empty, occurrences keep the local time of the start. */
  timesOfDay: number[];
  count: number;
  days: number;
  /** The latest start. */
  until: Instant;
}

export interface Occurrence {
  start: Instant;
  minutes?: number | null;
}

export interface RecurrenceContext {
  zone: string;
  warn(warning: string): void;
}

/** Returns the local time of `instant` in milliseconds, as if it were UTC. */
export function toWallClockMs(instant: Instant, zone: string): number {
  return instant + getZoneOffset(zone, instant) * MINUTE_MS;
}

/**
 * Lists the starts of `recurrence` from `first` on. They keep their local time across clock changes. Returns only
 * `first` if a pattern is unsupported.
 */
export function listRecurrenceStarts(first: Instant, recurrence: Recurrence, context: RecurrenceContext): Instant[] {
  const { count, until } = recurrence;
  const firstWallClockMs = toWallClockMs(first, context.zone);
  const midnightMs = Math.floor(firstWallClockMs / DAY_MS) * DAY_MS;
  const patterns = recurrence.patterns.map((pattern) => SYNONYMS.get(pattern) ?? pattern);
  const intervalMs = recurrence.timesOfDay.length > 0 ? undefined : patterns.map(parseIntervalMs).find(Boolean);
  const dayPatterns = patterns.filter((pattern) => !DEFAULT_HOURS.has(pattern) && !parseIntervalMs(pattern));
  const rules = dayPatterns.map((pattern) => parseDayPattern(pattern, new Date(firstWallClockMs)));
  if (rules.includes(null)) {
    context.warn('The repeat pattern is not known, so only the first occurrence was booked');
    return [first];
  }
  const isOpenEnded = Math.min(recurrence.days, count, until) === Infinity;
  if (isOpenEnded) context.warn(`The series has no end, so ${OPEN_ENDED_DAYS / 7} weeks of it were booked`);
  const endWallClockMs = firstWallClockMs + (isOpenEnded ? OPEN_ENDED_DAYS : recurrence.days) * DAY_MS;
  const timesOfDay = chooseTimesOfDay(recurrence, context) ?? [firstWallClockMs - midnightMs];
  const listTimes = (dayMs: number) => {
    if (!intervalMs) return timesOfDay;
    const offsetMs = (((firstWallClockMs - dayMs) % intervalMs) + intervalMs) % intervalMs;
    const length = Math.max(0, Math.ceil((DAY_MS - offsetMs) / intervalMs));
    return Array.from({ length }, (_, index) => offsetMs + index * intervalMs);
  };

  const starts: Instant[] = [];
  for (let day = 0; day <= MAX_SERIES_DAYS && starts.length <= MAX_OCCURRENCES; day++) {
    const dayMs = midnightMs + day * DAY_MS;
    if (rules.length > 0 && !rules.some((rule) => rule?.(day, new Date(dayMs)))) continue;
    for (const wallClockMs of listTimes(dayMs).map((timeMs) => dayMs + timeMs)) {
      if (wallClockMs < firstWallClockMs) continue;
      const start =
        wallClockMs === firstWallClockMs ? first : resolveWallClockTime(wallClockMs, context.zone).instants[0];
      if (wallClockMs >= endWallClockMs || start > until || starts.length >= count)
        return starts.length > 0 ? starts.slice(0, MAX_OCCURRENCES) : [first];
      starts.push(start);
    }
  }
  context.warn(`Only the first ${Math.min(starts.length, MAX_OCCURRENCES)} occurrences of the series were booked`);
  return starts.slice(0, MAX_OCCURRENCES);
}

/** Returns `change` as a series, followed by a change for each of `occurrences`. */
export function expandSeries(change: EncounterChange, occurrences: Occurrence[]): EncounterChange[] {
  const { encounter } = change;
  const [series] = encounter.identifiers;
  // An edit of the series does not bring back an occurrence that was cancelled by itself.
  const status = encounter.opens || encounter.moved ? encounter.status : undefined;
  return [
    { ...change, encounter: { ...encounter, occurrences: occurrences.length } },
    ...occurrences.map(({ start, minutes = encounter.minutes }, index) => ({
      ...change,
      encounter: {
        ...encounter,
        identifiers: [{ system: series.system, value: `${series.value}#${index + 1}` }],
        looseIds: encounter.visitNumber ? [encounter.visitNumber] : [],
        scheme: 'hl7-repeat',
        placerId: undefined,
        occurrence: index + 1,
        ...{ series, start, minutes, status },
      },
    })),
  ];
}

function chooseTimesOfDay({ patterns, timesOfDay }: Recurrence, context: RecurrenceContext): number[] | undefined {
  if (timesOfDay.length > 0) return timesOfDay.toSorted((left, right) => left - right);
  const hours = patterns.map((pattern) => DEFAULT_HOURS.get(pattern)).find(Boolean);
  if (hours) context.warn(`The repeat pattern gives no times of day, so ${hours.join(':00, ')}:00 were used`);
  return hours?.map((hour) => hour * HOUR_MS);
}

/** Returns the interval of a pattern in hours or minutes, or 0 for any other pattern. */
function parseIntervalMs(pattern: string): number {
  const [, amount, unit] = /^Q(\d*)([HM])$/.exec(pattern) ?? [];
  // `Q1M` is far more often a mistaken "monthly" than "every minute".
  const intervalMs = (Number(amount) || 1) * (unit === 'H' ? HOUR_MS : MINUTE_MS);
  return intervalMs >= 15 * MINUTE_MS ? intervalMs : 0;
}

/**
 * Returns a predicate for whether `pattern` occurs on `date`, `day` days after `first`. Returns null for an unsupported
 * pattern.
 */
function parseDayPattern(pattern: string, first: Date): ((day: number, date: Date) => boolean) | null {
  const [, amount, unit, weekdays] = /^Q(\d*)([DWLJ])([1-7]*)$/.exec(pattern) ?? [];
  const interval = Number(amount) || 1;
  const getIsoWeekday = (date: Date) => date.getUTCDay() || 7;
  if (unit === 'D') return (day) => day % interval === 0;
  if (unit === 'W' && !weekdays) return (day) => day % (7 * interval) === 0;
  if (unit === 'L') {
    const getMonthIndex = (date: Date) => date.getUTCFullYear() * 12 + date.getUTCMonth();
    const getDaysInMonth = (date: Date) =>
      new Date(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 0)).getUTCDate();
    return (_, date) =>
      (getMonthIndex(date) - getMonthIndex(first)) % interval === 0 &&
      date.getUTCDate() === Math.min(first.getUTCDate(), getDaysInMonth(date));
  }
  if (!weekdays) return null;
  return (day, date) =>
    weekdays.includes(String(getIsoWeekday(date))) && Math.floor((day + getIsoWeekday(first) - 1) / 7) % interval === 0;
}
