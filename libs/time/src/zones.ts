import { LRUCache } from 'lru-cache';
import { MINUTE_MS } from './arithmetic.js';

interface CachedInstant {
  epochMs: number;
  iso?: string;
}

/** Rosters convert the same few shift times for every person, and a conversion costs far more than a lookup. */
const instantsByLocalTime = new LRUCache<string, CachedInstant>({ max: 5000 });

export function isTimeZone(name: string): boolean {
  try {
    new Intl.DateTimeFormat('en-US', { timeZone: name });
    return true;
  } catch {
    return false;
  }
}

/** Returns the system time zone, or UTC if the system names no usable one. */
export function getSystemTimeZone(): string {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  return timeZone && timeZone !== 'Etc/Unknown' ? timeZone : 'UTC';
}

export function toZonedDateTime(instant: Date | number, zone: string): Temporal.ZonedDateTime {
  return Temporal.Instant.fromEpochMilliseconds(Math.floor(Number(instant))).toZonedDateTimeISO(zone);
}

/** Returns the calendar date of `instant` in `zone`, as YYYY-MM-DD. */
export function toLocalDate(instant: Date, zone: string): string {
  return toZonedDateTime(instant, zone).toPlainDate().toString();
}

/** Returns the wall-clock time of `instant` in `zone`, as HH:MM. */
export function toLocalTime(instant: Date, zone: string): string {
  return toZonedDateTime(instant, zone).toPlainTime().toString({ smallestUnit: 'minute' });
}

/** Returns the offset of `zone` at `instant`, in minutes east of UTC. */
export function getZoneOffset(zone: string, instant: Date | number): number {
  return toZonedDateTime(instant, zone).offsetNanoseconds / 1e6 / MINUTE_MS;
}

/**
 * Returns the instant at which the clocks of `zone` show `time` on `date`; 24:00 is the end of that date.
 * A repeated time is its first occurrence, and a skipped time moves forward by the clock change.
 * Throws a RangeError if `date`, `time` or `zone` is invalid.
 */
export function toInstant(date: string, time: string, zone: string): Date {
  return new Date(convertLocalTime(date, time, zone).epochMs);
}

/** `toInstant` as an ISO string in UTC. */
export function toIsoInstant(date: string, time: string, zone: string): string {
  const instant = convertLocalTime(date, time, zone);
  return (instant.iso ??= new Date(instant.epochMs).toISOString());
}

function convertLocalTime(date: string, time: string, zone: string): CachedInstant {
  const key = `${date}T${time} ${zone}`;
  let instant = instantsByLocalTime.get(key);
  if (!instant) {
    const localTime =
      time === '24:00'
        ? Temporal.PlainDate.from(date).add({ days: 1 }).toPlainDateTime()
        : Temporal.PlainDateTime.from(`${date}T${time}`);
    instant = { epochMs: localTime.toZonedDateTime(zone).epochMilliseconds };
    instantsByLocalTime.set(key, instant);
  }
  return instant;
}
