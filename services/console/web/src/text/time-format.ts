import { addDays, toIsoInstant, getMinutesBetween } from '#time';
import { formatSeconds } from './number-format';

const createDateFormatter = (options: Intl.DateTimeFormatOptions) => {
  const format = new Intl.DateTimeFormat('en-US', { ...options, timeZone: 'UTC' });
  return (date: string) => format.format(new Date(date));
};

export const formatLongDate = createDateFormatter({ weekday: 'long', month: 'long', day: 'numeric' });
export const formatShortDate = createDateFormatter({ weekday: 'short', month: 'short', day: 'numeric' });
export const formatFullDate = createDateFormatter({ month: 'short', day: 'numeric', year: 'numeric' });
export const formatMonthAndDay = createDateFormatter({ month: 'short', day: 'numeric' });

/** Returns true for a complete, valid `YYYY-MM-DD` date from 2000 to 2199. */
export function isDate(text: string | null): text is string {
  return (
    text !== null && /^2[01]\d\d-\d\d-\d\d$/.test(text) && !Number.isNaN(Date.parse(text)) && addDays(text, 0) === text
  );
}

/**
 * Converts the value of a `datetime-local` input in `timeZone` to an ISO instant, by the rule of `toInstant`.
 * Any other text is returned unchanged, for the API to validate.
 */
export function convertLocalDateTime(localDateTime: string, timeZone: string): string {
  const match = /^(\d{4}-\d\d-\d\d)(?:T([\d:.]+))?$/.exec(localDateTime);
  if (!match) return localDateTime;
  try {
    return toIsoInstant(match[1], match[2] ?? '00:00', timeZone);
  } catch (error) {
    if (error instanceof RangeError) return localDateTime;
    throw error;
  }
}

export function formatTimeAgo(instant: string, now: string): string {
  const seconds = getMinutesBetween(new Date(instant), new Date(now)) * 60;
  return seconds < 5 ? 'just now' : `${formatSeconds(seconds)} ago`;
}

export interface TimeFormatter {
  formatTime: (instant: string | number) => string;
  formatDate: (instant: string | number) => string;
  formatDayAndTime: (instant: string | number) => string;
  formatTimestamp: (instant: string | number) => string;
  formatIntervals: (intervals: { from: string; to: string }[]) => string;
}

/** Creates formatters for instants in `timeZone`, independent of the browser's zone. */
export function createTimeFormatter(timeZone: string): TimeFormatter {
  const createFormatter = (options: Intl.DateTimeFormatOptions) => {
    const format = new Intl.DateTimeFormat('en-US', { ...options, hourCycle: 'h23', timeZone });
    return (instant: string | number) => format.format(new Date(instant));
  };
  const minute = { hour: '2-digit', minute: '2-digit' } as const;
  const day = { month: 'short', day: 'numeric' } as const;
  const formatTime = createFormatter(minute);
  return {
    formatTime,
    formatDate: createFormatter({ ...day, year: 'numeric' }),
    formatDayAndTime: createFormatter({ ...day, ...minute }),
    formatTimestamp: createFormatter({ ...day, ...minute, year: 'numeric', second: '2-digit' }),
    formatIntervals: (intervals) =>
      intervals.map(({ from, to }) => `${formatTime(from)}–${formatTime(to).replace('00:00', '24:00')}`).join(', '),
  };
}
