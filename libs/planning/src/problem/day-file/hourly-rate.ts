import type { HourlyRate } from './day-file.types.js';

export const HOURS = 24;

/** The expected arrivals between two minutes of the day. */
export function computeExpectedArrivals(rate: HourlyRate, from: number, to: number): number {
  if (typeof rate === 'number') return (rate * (to - from)) / 60;
  let expected = 0;
  for (let hour = Math.floor(from / 60); hour * 60 < to; hour++) {
    expected += (rate[hour % HOURS] * (Math.min(to, hour * 60 + 60) - Math.max(from, hour * 60))) / 60;
  }
  return expected;
}
