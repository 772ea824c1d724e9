import { formatMinuteOfDay } from '#time';
import { parseDecimal, type DecimalMark } from './number-parser.js';

export const SECONDS_PER_DAY = 86_400;

const CLOCK = /^(\d{1,2})(?:[:.h](\d{2})(?:[:.](\d{2})(?:[.,]\d+)?)?|(\d{2}))? ?(?:([ap])\.? ?(?:m\.?)?|h|hrs)?$/i;
const DURATION_PART = /([\d.,]+) ?(h(?:ours?|rs?)?|m(?:inutes?|ins?)?|s(?:econds?|ecs?)?)(?![a-z])\.?,? ?/gi;
const MINUTES_PER_UNIT = { h: 60, m: 1, s: 1 / 60 };

/** Seconds since midnight of `8:00`, `8 AM`, `0800` or `17:30:15`. `24:00` is the end of the day. */
export function parseClock(text: string): number | null {
  if (/^(12 )?noon$/i.test(text)) return SECONDS_PER_DAY / 2;
  if (/^(12 )?midnight$/i.test(text)) return 0;
  const match = CLOCK.exec(text);
  if (!match) return null;
  const [minute, second] = [Number(match[2] ?? match[4] ?? 0), Number(match[3] ?? 0)];
  let hour = Number(match[1]);
  if (match[5]) {
    const afternoon = match[5].toLowerCase() === 'p';
    if (hour > 12 ? !afternoon || hour > 23 : hour === 0 && afternoon) return null;
    hour = (hour % 12) + (afternoon ? 12 : 0);
  }
  const seconds = hour * 3600 + minute * 60 + second;
  return minute < 60 && second < 60 && seconds <= SECONDS_PER_DAY ? seconds : null;
}

/** A time of day as `HH:MM`, from a clock time or a spreadsheet's fraction of a day. */
export function parseTimeOfDay(text: string): string | null {
  const normalized = text.normalize('NFKC').trim();
  const seconds = /^0[.,]\d+$/.test(normalized)
    ? Math.round(Number(normalized.replace(',', '.')) * 1440) * 60
    : parseClock(normalized);
  return seconds === null ? null : formatMinuteOfDay(seconds / 60);
}

/** Minutes in a length that shows its own unit: `1:30`, `0:12:30`, `1h 30m`, `45 min`, `PT90M`. */
export function parseDuration(text: string, mark: DecimalMark, colonMeans: 'h:mm' | 'mm:ss'): number | null {
  const clock = /^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$/.exec(text);
  if (clock) {
    const minutes = Number(clock[1]) * 60 + Number(clock[2]) + Number(clock[3] ?? 0) / 60;
    return clock[3] === undefined && colonMeans === 'mm:ss' ? minutes / 60 : minutes;
  }
  let minutes: number | null = null;
  const rest = text.replace(/^PT/i, '').replace(DURATION_PART, (_part, amount: string, unit: string) => {
    minutes =
      (minutes ?? 0) + (parseDecimal(amount, mark) ?? NaN) * MINUTES_PER_UNIT[unit[0].toLowerCase() as 'h' | 'm' | 's'];
    return '';
  });
  return rest === '' && !Number.isNaN(minutes) ? minutes : null;
}
