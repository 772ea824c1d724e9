export const MINUTES_PER_DAY = 1440;

/** Reads `08:00`, `8:00:00`, `8.00`, `0800`, `8 am` and `8:00 P.M.`; null for anything else. */
export function readClockTime(text: string): number | null {
  const normalized = text.trim().toLowerCase();
  if (normalized === 'noon') return 720;
  if (normalized === 'midnight') return 0;
  const match =
    /^(\d{1,2})(?:[:.h](\d\d)(?::[0-5]\d(?:\.\d+)?)?)?\s*(?:([ap])\.?\s?m\.?)?$/.exec(normalized) ??
    /^(\d\d)(\d\d)$/.exec(normalized);
  if (!match) return null;
  const [, hours, minutes, half] = match as (string | undefined)[];
  if ((minutes === undefined && half === undefined) || Number(minutes) > 59) return null;
  let hour = Number(hours);
  if (half !== undefined) {
    if (hour < 1 || hour > 12) return null;
    hour = (hour % 12) + (half === 'p' ? 12 : 0);
  }
  const minute = hour * 60 + Number(minutes ?? 0);
  return minute <= MINUTES_PER_DAY ? minute : null;
}
