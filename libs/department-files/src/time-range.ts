import { type Hours, toMinuteOfDay } from '#reference';
import { parseTimeOfDay } from '#tabular';
import { formatMinuteOfDay } from '#time';

export const RANGE = /\s*(?:[-–—]|\b(?:to|until|till?|through|thru)\b)\s*/i;
export const NEXT_DAY = ' next day';

const [HOUR, HALF_DAY, DAY] = [60, 720, 1440];
/** A longer range across midnight is more likely a daytime range without its PM. */
const MAX_OVERNIGHT_MINUTES = 16 * HOUR;

interface Endpoint {
  minute: number;
  /** Could be before or after noon. */
  isAmbiguous: boolean;
  hasMeridiem: boolean;
}

/** Returns the minutes from `from` to the next occurrence of `to`, from 1 to 1440. */
export function getMinutesUntil(from: number, to: number): number {
  return (to - from + DAY) % DAY || DAY;
}

function parseEndpoint(text: string): Endpoint | null {
  const time = parseTimeOfDay(text);
  if (time === null) return null;
  const minute = toMinuteOfDay(time);
  const hasMeridiem = /[ap]|noon|night/i.test(text);
  return {
    minute,
    hasMeridiem,
    isAmbiguous: !hasMeridiem && minute >= HOUR && minute < 13 * HOUR && !/^0|^\d{4}/.test(text.trim()),
  };
}

/** Reads `21:00-07:00` or `9 PM-7 AM` as written. */
export function parseTimeRange(text: string): Hours | null {
  const times = text.split(RANGE).map(parseTimeOfDay);
  const [from, to] = times;
  return times.length === 2 && from && to ? { from, to: to === '00:00' ? '24:00' : to } : null;
}

/** Reads the one end of "after 3" or "until 11". */
export function inferTime(text: string): { time: string; guessed: boolean } | null {
  const endpoint = parseEndpoint(text);
  const guessed = endpoint !== null && endpoint.isAmbiguous && endpoint.minute < 7 * HOUR;
  return endpoint && { time: formatMinuteOfDay(endpoint.minute + (guessed ? HALF_DAY : 0)), guessed };
}

export interface RangeHints {
  /** The text says "nights" or "evenings". */
  late?: boolean;
  /** A range shorter than this runs twelve hours longer, as the shift 7-7:30 does. */
  minMinutes?: number;
}

/** Reads a range that may leave out AM and PM, as `8-4:30` and `1-5` do. `guessed`: it differs from the 24-hour reading. */
export function inferTimeRange(text: string, hints: RangeHints = {}): (Hours & { guessed: boolean }) | null {
  const isLiteral = text.endsWith(NEXT_DAY);
  const texts = text.replace(NEXT_DAY, '').trim().split(RANGE);
  const [start, end] = texts.map(parseEndpoint);
  if (texts.length !== 2 || !start || !end) return null;
  const isPadded = texts.every((part) => /^\d\d:\d\d$/.test(part)) && start.minute < end.minute;
  const [from, to] = isLiteral || isPadded ? [start.minute, end.minute] : resolveMeridiems(start, end, hints);
  if (from % DAY === to % DAY && from !== 0) return null;
  const guessed = from !== start.minute || to % DAY !== end.minute % DAY;
  return { from: formatMinuteOfDay(from % DAY), to: formatMinuteOfDay(to % DAY || DAY), guessed };
}

function resolveMeridiems(
  start: Endpoint,
  end: Endpoint,
  { late = false, minMinutes = HOUR }: RangeHints,
): [number, number] {
  const findNearest = (endpoint: Endpoint, length: (minute: number) => number) =>
    [endpoint.minute, (endpoint.minute + HALF_DAY) % DAY]
      .filter((minute) => length(minute) >= minMinutes)
      .sort((left, right) => length(left) - length(right))[0];
  const findEndAfter = (from: number) => findNearest(end, (minute) => getMinutesUntil(from, minute));
  if (start.isAmbiguous && end.hasMeridiem)
    return [findNearest(start, (minute) => getMinutesUntil(minute, end.minute)), end.minute];
  if (start.hasMeridiem) return [start.minute, end.isAmbiguous ? findEndAfter(start.minute) : end.minute];
  if (start.isAmbiguous && end.isAmbiguous) {
    const isAfterNoon =
      start.minute < (late ? HALF_DAY : (end.minute > start.minute && end.minute < HALF_DAY ? 6 : 5) * HOUR);
    const from = start.minute + (isAfterNoon ? HALF_DAY : 0);
    return [from, findEndAfter(from)];
  }
  const lacksPm = !end.hasMeridiem && end.minute >= HOUR && end.minute < HALF_DAY && end.minute < start.minute;
  const isTooLong = getMinutesUntil(start.minute, end.minute) > MAX_OVERNIGHT_MINUTES;
  return [start.minute, end.minute + (lacksPm && isTooLong && end.minute + HALF_DAY > start.minute ? HALF_DAY : 0)];
}

export function formatTimeRange({ from, to }: Hours): string {
  return `${from}-${to}`;
}

/** So that `inferTimeRange` reads it back unchanged. */
export function formatShift(hours: Hours): string {
  return formatTimeRange(hours) + (inferTimeRange(formatTimeRange(hours))?.guessed ? NEXT_DAY : '');
}
