import { LRUCache } from 'lru-cache';
import { MINUTE_MS, toZonedDateTime } from '#time';
import type { Instant } from './clinical-update.types.js';

interface ResolvedTime {
  instants: Instant[];
  skipped: boolean;
}

/** Converting a message's times takes longer than parsing the rest of it. Clocks change only on a whole minute. */
const resolvedMinutes = new LRUCache<string, ResolvedTime, { minuteMs: number; zone: string }>({
  max: 10_000,
  memoMethod: (_key, _stale, { context }) => convertWallClockTime(context.minuteMs, context.zone),
});

/**
 * Returns the instants at which the clocks of `zone` show `wall`, a local time in milliseconds as if it were UTC. A
 * repeated time has two, the earlier first. A skipped time moves forward by the clock change.
 */
export function resolveWallClockTime(wallClockMs: number, zone: string): ResolvedTime {
  const minuteMs = Math.floor(wallClockMs / MINUTE_MS) * MINUTE_MS;
  const { instants, skipped } = resolvedMinutes.memo(`${zone} ${minuteMs}`, { context: { minuteMs, zone } });
  return { instants: instants.map((instant) => instant + wallClockMs - minuteMs), skipped };
}

function convertWallClockTime(wallClockMs: number, zone: string): ResolvedTime {
  const localTime = toZonedDateTime(wallClockMs, 'UTC').toPlainDateTime();
  const earlier = localTime.toZonedDateTime(zone, { disambiguation: 'earlier' });
  const later = localTime.toZonedDateTime(zone, { disambiguation: 'later' }).epochMilliseconds;
  if (earlier.epochMilliseconds === later) return { instants: [later], skipped: false };
  const skipped = !localTime.equals(earlier.toPlainDateTime());
  return { instants: skipped ? [later] : [earlier.epochMilliseconds, later], skipped };
}
