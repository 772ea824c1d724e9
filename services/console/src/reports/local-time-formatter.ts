import { DAY_MS, getZoneOffset, MINUTE_MS } from '#time';

/**
 * Returns a function that formats an instant as `YYYY-MM-DD HH:MM` in `zone`. It looks up offsets once per day, because
 * each Temporal object holds native memory until a major garbage collection.
 */
export function createLocalTimeFormatter(zone: string): (instant: Date | null) => string | null {
  const offsetsByDay = new Map<number, number>();
  const getDayOffset = (day: number) => offsetsByDay.getOrInsertComputed(day, () => getZoneOffset(zone, day * DAY_MS));
  return (instant) => {
    if (!instant) return null;
    const day = Math.floor(instant.getTime() / DAY_MS);
    const offset = getDayOffset(day) === getDayOffset(day + 1) ? getDayOffset(day) : getZoneOffset(zone, instant);
    return new Date(instant.getTime() + offset * MINUTE_MS).toISOString().slice(0, 16).replace('T', ' ');
  };
}
