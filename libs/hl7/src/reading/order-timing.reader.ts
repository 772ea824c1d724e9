import type { OrderTiming } from '#clinical';
import { MINUTE_MS } from '#time';
import type { Hl7Segment, Hl7Value } from '../syntax/hl7-segment.js';
import type { MessageContext } from './message-context.js';
import { dropSameDayEnd, readRecurrence, readTimesOfDay } from './recurrence.reader.js';
import { chooseDuration } from './timing.reader.js';

const MAX_DURATION_MINUTES = 1440;
const MAX_TIMINGS = 100;

/** Reads each TQ1 segment, or each repetition of ORC-7 or OBR-27. `isNew` is true if the message places the order. */
export function readOrderTimings(reading: MessageContext, isNew: boolean): OrderTiming[] {
  const { message, times } = reading;
  const [orc, obr] = [message.findSegment('ORC'), message.findSegment('OBR')];
  const [tqPath, tqs] = findTqValues(reading);
  const tq1s = message.findSegments('TQ1');
  const readDateOrTime = (segment: Hl7Segment | undefined, field: number, component = 1) =>
    times.readDateOrInstant(segment?.getText(field, component), `${segment?.name}-${field}`);
  // ORC-15 is when the message takes effect, which is the start only of a new order.
  const readFallbackStarts = () => [
    readDateOrTime(obr, 27, 4),
    ...[36, 6, 7].map((field) => readDateOrTime(obr, field)),
    isNew ? readDateOrTime(orc, 15) : undefined,
  ];
  const count = Math.min(MAX_TIMINGS, Math.max(1, tq1s.length || tqs.length));
  return Array.from({ length: count }, (_, index) => {
    const [tq1, tq] = [tq1s.at(index), tqs.at(index)];
    const narrowed = { ...reading, message: message.withSegments([message.header, ...(tq1 ? [tq1] : [])]) };
    const stated = readDateOrTime(tq1, 7) ?? times.readDateOrInstant(tq?.getText(4), `${tqPath}.4`);
    const fallbacks = index === 0 && typeof stated !== 'number' ? readFallbackStarts() : [];
    // A date-only start takes its time from another field only if that is a scheduled time.
    const scheduled = typeof fallbacks[1] === 'number' ? fallbacks[1] : undefined;
    const start = typeof stated === 'object' ? (scheduled ?? stated) : (stated ?? fallbacks.find(Boolean));
    const end = readDateOrTime(tq1, 8) ?? times.readDateOrInstant(tq?.getText(5), `${tqPath}.5`);
    let recurrence = readRecurrence(narrowed, tq);
    if (recurrence && typeof end === 'number') recurrence.until = end;
    if (recurrence && typeof start === 'number') recurrence = dropSameDayEnd(recurrence, start, times.zone);
    const timesOfDay = readTimesOfDay([
      ...(tq1?.getValues(4) ?? []).map((time) => time.getText()),
      tq?.getText(2, 2) ?? '',
    ]);
    if (!recurrence && typeof start === 'object' && timesOfDay.length > 0)
      recurrence = { patterns: [], timesOfDay, count: timesOfDay.length, days: Infinity, until: Infinity };
    const repeatsUntilEnd = recurrence !== null && recurrence.until < Infinity;
    const intervalMs = typeof start === 'number' && typeof end === 'number' && !repeatsUntilEnd ? end - start : NaN;
    const lengths = [
      intervalMs / MINUTE_MS,
      chooseDuration(narrowed, []),
      Number(/^M(\d+)$/i.exec(tq?.getText(3) ?? '')?.[1]),
    ];
    return {
      start,
      recurrence,
      minutes: lengths.find((length) => !!length && length > 0 && length <= MAX_DURATION_MINUTES),
    };
  });
}

/** True if every timing has PRN as its repeat pattern or priority. */
export function isAsNeeded(reading: MessageContext): boolean {
  const tq1s = reading.message.findSegments('TQ1');
  const timings =
    tq1s.length > 0
      ? tq1s.map((tq1) => [...tq1.getValues(3), ...tq1.getValues(9)].map((value) => value.getText()))
      : findTqValues(reading)[1].map((tq) => [tq.getText(2), tq.getText(6)]);
  return timings.length > 0 && timings.every((codes) => codes.some((code) => /\bPRN/i.test(code)));
}

function findTqValues({ message }: MessageContext): [fieldPath: string, values: readonly Hl7Value[]] {
  const values = message.findSegment('ORC')?.getValues(7) ?? [];
  return values.length > 0 ? ['ORC-7', values] : ['OBR-27', message.findSegment('OBR')?.getValues(27) ?? []];
}
