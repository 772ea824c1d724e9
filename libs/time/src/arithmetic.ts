export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** Days from 1970-01-01 to a calendar date, `YYYY-MM-DD`. */
export function toEpochDay(date: string): number {
  return Date.parse(`${date}T00:00:00Z`) / DAY_MS;
}

export function addDays(date: string, days: number): string {
  return new Date((toEpochDay(date) + days) * DAY_MS).toISOString().slice(0, 10);
}

export function addMinutes(instant: Date, minutes: number): Date {
  return new Date(instant.getTime() + Math.round(minutes * MINUTE_MS));
}

export function getNextWholeMinute(instant: Date): Date {
  return new Date((Math.floor(instant.getTime() / MINUTE_MS) + 1) * MINUTE_MS);
}

export function getMinutesBetween(from: Date, to: Date): number {
  return (to.getTime() - from.getTime()) / MINUTE_MS;
}

export function getLatest(...instants: Date[]): Date {
  return instants.reduce((left, right) => (right.getTime() > left.getTime() ? right : left));
}

export function getEarliest(...instants: Date[]): Date {
  return instants.reduce((left, right) => (right.getTime() < left.getTime() ? right : left));
}

/** Minutes since midnight of `HH:MM`. */
export function toMinuteOfDay(time: string): number {
  return Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));
}

/** Formats `minute`, counted from midnight, as `HH:MM`. 1440 is `24:00`. */
export function formatMinuteOfDay(minute: number): string {
  return [minute / 60, minute % 60].map((part) => String(Math.floor(part)).padStart(2, '0')).join(':');
}

/** Calendar dates as `YYYY-MM-DD`, both inclusive. */
export interface DateRange {
  from: string;
  to: string;
}

export function isInDateRange({ from, to }: DateRange, date: string): boolean {
  return from <= date && date <= to;
}
