import { DAY_MS, HOUR_MS } from '#time';
import type { EncounterChange, Instant, OrderFacts } from './clinical-update.types.js';
import {
  expandSeries,
  listRecurrenceStarts,
  MAX_OCCURRENCES,
  type Occurrence,
  type Recurrence,
  type RecurrenceContext,
  toWallClockMs,
} from './recurrence.js';
import { resolveWallClockTime } from './wall-clock.js';

const DATE_ONLY_HOUR = 9;

/** A date without a time of day: its local midnight in milliseconds, as if it were UTC. */
export interface DateOnly {
  midnightMs: number;
}

/** One TQ1 segment, TQ value or FHIR occurrence. */
export interface OrderTiming {
  start?: Instant | DateOnly;
  minutes?: number | null;
  recurrence?: Recurrence | null;
}

/** Returns `end`, or the last millisecond of its day if it is a date. */
export function toLatestInstant(end: Instant | DateOnly | undefined, zone: string): Instant {
  if (typeof end !== 'object') return end ?? Infinity;
  return resolveWallClockTime(end.midnightMs + DAY_MS, zone).instants[0] - 1;
}

/** Applies `timings` to an order, and expands it into a series if they give several starts. */
export function scheduleOrder(
  change: EncounterChange & { encounter: { order: OrderFacts } },
  timings: OrderTiming[],
  context: RecurrenceContext,
): EncounterChange[] {
  const { encounter } = change;
  const placedAt = encounter.implied?.start;
  const hasNoTime = ({ start, recurrence }: OrderTiming) => typeof start === 'object' && !recurrence?.timesOfDay.length;
  const listed = timings.flatMap((timing): Occurrence[] => {
    const { minutes } = timing;
    const recurrence = encounter.order.question === 'as-needed' ? null : timing.recurrence;
    const first = resolveFirstStart({ ...timing, recurrence }, placedAt, context.zone);
    if (first === undefined) return [];
    return (recurrence ? listRecurrenceStarts(first, recurrence, context) : [first]).map((start) => ({
      start,
      minutes,
    }));
  });
  const occurrences = [...new Map(listed.map((occurrence) => [occurrence.start, occurrence])).values()];
  occurrences.sort((left, right) => left.start - right.start);
  if (occurrences.splice(MAX_OCCURRENCES).length > 0)
    context.warn(`Only the first ${MAX_OCCURRENCES} occurrences of the series were booked`);
  const first = occurrences.at(0);
  if (!first) return [{ ...change, encounter: { ...encounter, minutes: timings.at(0)?.minutes } }];

  const question = encounter.order.question ?? (timings.some(hasNoTime) ? 'no-time' : null);
  if (question === 'no-time') context.warn('The order gives a day but no time; a coordinator is asked to confirm it');
  const scheduled = { ...encounter, ...first, order: { ...encounter.order, question } };
  if ((encounter.status ?? 'booked') !== 'booked') return [{ ...change, encounter: scheduled }];
  if (occurrences.length === 1) return [{ ...change, encounter: { ...scheduled, occurrences: 0 } }];
  return expandSeries({ ...change, encounter: scheduled }, occurrences);
}

/** A date-only start is `DATE_ONLY_HOUR` on that day, or `placedAt` if that is later on the same day. */
function resolveFirstStart({ start, recurrence }: OrderTiming, placedAt: Instant | undefined, zone: string) {
  if (typeof start !== 'object') return start ?? (recurrence ? placedAt : undefined);
  const wallClockMs = start.midnightMs + (recurrence?.timesOfDay.length ? 0 : DATE_ONLY_HOUR * HOUR_MS);
  const placedWallClockMs = placedAt === undefined ? -Infinity : toWallClockMs(placedAt, zone);
  const isLaterThatDay = placedWallClockMs > wallClockMs && placedWallClockMs < start.midnightMs + DAY_MS;
  return isLaterThatDay ? placedAt : resolveWallClockTime(wallClockMs, zone).instants[0];
}
