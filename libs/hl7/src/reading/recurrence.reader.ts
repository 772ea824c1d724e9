import {
  type DateOnly,
  type EncounterChange,
  expandSeries,
  type Instant,
  listRecurrenceStarts,
  type Recurrence,
  toLatestInstant,
  toWallClockMs,
} from '#clinical';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#time';
import type { Hl7Value } from '../syntax/hl7-segment.js';
import type { MessageContext } from './message-context.js';
import { parseHl7Timestamp } from './time.reader.js';

const NON_REPEATING = /^(|ONCE|1|X1|STAT|NOW|ROUTINE)$/;
const DAYS_PER_UNIT = new Map(Object.entries({ D: 1, W: 7, L: 30.44, M: 30.44 }));

/**
 * Reads the pattern of the first TQ1 segment, or of `tq`, the TQ value of versions before 2.5. It lasts to the end of
 * its last day. Returns null if it does not repeat.
 */
export function readRecurrence({ message, times }: MessageContext, tq: Hl7Value | undefined): Recurrence | null {
  const tq1 = message.findSegment('TQ1');
  const stated = [...(tq1?.getValues(3).map((value) => value.getText()) ?? []), tq?.getText(2) ?? ''];
  const patterns = stated.map((text) => text.toUpperCase()).filter((text) => !NON_REPEATING.test(text));
  if (patterns.length === 0) return null;
  const [, unit = '', amount] = /^([XDWL])(\d+)$/i.exec(tq?.getText(3) ?? '') ?? [];
  const courseUnit = /^(d|w|mo)/i.exec(tq1?.getText(6, 2) ?? '')?.[0][0] ?? '';
  const toDays = (count: string | undefined, name: string) =>
    Number(count) * (DAYS_PER_UNIT.get(name.toUpperCase()) ?? 0);
  const end = parseHl7Timestamp(tq1?.getText(8) || (tq?.getText(5) ?? ''));
  return {
    patterns,
    timesOfDay: readTimesOfDay([...(tq1?.getValues(4).map((value) => value.getText()) ?? []), tq?.getText(2, 2) ?? '']),
    count: Number(tq1?.getText(14) || tq?.getText(12) || (/x/i.test(unit) && amount)) || Infinity,
    days: toDays(tq1?.getText(6), courseUnit) || toDays(amount, unit) || Infinity,
    until: toLatestInstant(end ? toDateOnly(end.wall) : undefined, times.zone),
  };
}

/** Parses explicit times, as `0900` or `0900,1500`, into milliseconds after midnight. */
export function readTimesOfDay(texts: string[]): number[] {
  return texts
    .flatMap((text) => text.split(','))
    .flatMap((text) => {
      const [, hours, minutes = '0'] = /^([01]\d|2[0-3]):?([0-5]\d)?/.exec(text.trim()) ?? [];
      return hours ? [Number(hours) * HOUR_MS + Number(minutes) * MINUTE_MS] : [];
    });
}

/** Returns `recurrence` without an end on the day of `start`, which is the end of the first occurrence. */
export function dropSameDayEnd(recurrence: Recurrence, start: Instant, zone: string): Recurrence {
  const isSameDay = recurrence.until <= toLatestInstant(toDateOnly(toWallClockMs(start, zone)), zone);
  const repeatsWithinDay = recurrence.patterns.some((pattern) => /^(Q\d*[HM]|[BTQ]ID)$/.test(pattern));
  return isSameDay && !repeatsWithinDay ? { ...recurrence, until: Infinity } : recurrence;
}

/** Expands a recurring appointment into its series and occurrences. Its start is always the first occurrence. */
export function expandOccurrences(
  reading: MessageContext,
  change: EncounterChange,
  recurrence: Recurrence | null,
): EncounterChange[] {
  const { start: first, series, status = 'booked' } = change.encounter;
  if (first == null || series || status !== 'booked') return [change];
  const starts = recurrence ? listAppointmentStarts(reading, first, recurrence) : readListedStarts(reading, first);
  const isSingle = starts.length === 1 && !(recurrence && Math.min(recurrence.count, recurrence.days) < Infinity);
  if (isSingle) return [change];
  return expandSeries(
    change,
    starts.map((start) => ({ start })),
  );
}

function listAppointmentStarts({ message, times: { zone } }: MessageContext, first: Instant, recurrence: Recurrence) {
  const warn = (warning: string) => message.warn(warning);
  const starts = listRecurrenceStarts(first, dropSameDayEnd(recurrence, first, zone), { zone, warn });
  return [...new Set([first, ...starts])].slice(0, recurrence.count);
}

/** Returns the starts of TQ1 segments that are more than 12 hours apart. */
function readListedStarts({ message, times }: MessageContext, first: Instant): Instant[] {
  const starts = [first];
  for (const tq1 of message.findSegments('TQ1').slice(1)) {
    const start = times.readInstant(tq1, 7);
    if (start != null && starts.every((existingStart) => Math.abs(existingStart - start) > DAY_MS / 2))
      starts.push(start);
  }
  return starts;
}

function toDateOnly(wallClockMs: number): DateOnly {
  return { midnightMs: Math.floor(wallClockMs / DAY_MS) * DAY_MS };
}
