import { addDays, type DateRange } from './arithmetic.js';

/** Returns true for a month from 2000 to 2199, written as `YYYY-MM`. */
export function isMonth(text: string): boolean {
  return /^2[01]\d\d-(0[1-9]|1[0-2])$/.test(text);
}

/** Returns the `YYYY-MM` of a `YYYY-MM-DD` date. */
export function toMonth(date: string): string {
  return date.slice(0, 7);
}

/** The pages use this too, and not every browser has `Temporal`. */
export function addMonths(month: string, monthCount: number): string {
  const firstDay = new Date(`${month}-01`);
  firstDay.setUTCMonth(firstDay.getUTCMonth() + monthCount);
  return toMonth(firstDay.toISOString());
}

export function getMonthRange(month: string): DateRange {
  return { from: `${month}-01`, to: addDays(`${addMonths(month, 1)}-01`, -1) };
}

/** Formats `2027-01` as `January 2027`. */
export function formatMonth(month: string): string {
  return new Date(`${month}-01`).toLocaleDateString('en-US', { month: 'long', year: 'numeric', timeZone: 'UTC' });
}
