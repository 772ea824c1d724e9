import { DAY_LIMITS } from './day-file/day-file.types.js';

const ROUNDING_TOLERANCE = 1e-9;

/** Returns the smallest non-negative multiple of `step` that is at least `amount`. */
export function roundUp(amount: number, step: number): number {
  return Math.max(0, Math.ceil(amount / step - ROUNDING_TOLERANCE)) * step;
}

/** The billed time for `duration`, which is 0 if negative. An `increment` of 0 means no rounding. */
export function roundUpToIncrement(duration: number, increment: number): number {
  return duration <= 0 ? 0 : increment > 0 ? roundUp(duration, increment) : duration;
}

/** Rounds `minutes` to the nearest number of periods: at least one period and at most a day. */
export function toPeriodCount(minutes: number, periodMinutes: number): number {
  return Math.max(1, Math.round(Math.min(minutes, DAY_LIMITS.sessionMinutes) / periodMinutes));
}

/** Rounds `minutes` to the nearest positive multiple of `step`. */
export const roundDuration = (minutes: number, step: number): number => step * toPeriodCount(minutes, step);

/** Rounds `minute` down to the grid of `step` minutes that begins at `origin`. */
export const floorToGrid = (minute: number, origin: number, step: number): number =>
  origin + step * Math.floor((minute - origin) / step);

export const computeGcd = (left: number, right: number): number =>
  right === 0 ? left : computeGcd(right, left % right);
