import type { Instant } from '#clinical';
import { MINUTE_MS } from '#time';
import type { Hl7Segment } from '../syntax/hl7-segment.js';
import type { MessageContext } from './message-context.js';
import { parseHl7Timestamp } from './time.reader.js';

/** The start field of each resource segment. Offset, offset unit, duration and duration unit follow it. */
const RESOURCE_STARTS = Object.entries({ AIS: 4, AIL: 6, AIP: 6, AIG: 8 });
const MINUTES_PER_UNIT: [RegExp, number][] = [
  [/^(s|secs?|seconds?)$/i, 1 / 60],
  [/^(m|mn|mins?|minutes?)$/i, 1],
  [/^(h|hrs?|hours?)$/i, 60],
  [/^(d|days?)$/i, 1440],
];
const MAX_SERVICE_GAP_MS = 120 * MINUTE_MS;
const MIN_DURATION_MINUTES = 2;
const MAX_DURATION_MINUTES = 1440;
/** The standard reads a unitless duration as seconds. A value below this one is read as minutes. */
const MIN_UNITLESS_SECONDS = 300;

interface DurationCandidate {
  fieldPath: string;
  minutes: number;
  guessed?: boolean;
}

export interface Timing {
  start?: Instant | null;
  minutes?: number | null;
}

/** An appointment's start and length. Senders state both in several places, whatever their version, and they conflict. */
export function readTiming(reading: MessageContext, repeats = false): Timing {
  const { message, times } = reading;
  const [tq1, sch] = [message.findSegment('TQ1'), message.findSegment('SCH')];
  const appointmentValues = [
    { fieldPath: 'TQ1-7', start: times.readInstant(tq1, 7), end: times.readInstant(tq1, 8) },
    { fieldPath: 'SCH-11', start: times.readInstant(sch, 11, 4), end: times.readInstant(sch, 11, 5) },
  ];
  const resources = listResourceStarts(message).map(([name, field]) => {
    const starts = message.findSegments(name).flatMap((segment) => times.readInstant(segment, field) ?? []);
    if (name === 'AIS' && Math.max(...starts) - Math.min(...starts) > MAX_SERVICE_GAP_MS) {
      message.warn('The AIS services start more than two hours apart; an interpreter was requested only for the first');
    }
    return {
      fieldPath: `${name}-${field}`,
      start: starts.length > 0 ? Math.min(...starts) : undefined,
      end: undefined,
    };
  });
  const stated = [...appointmentValues, ...resources].filter(
    (value): value is typeof value & { start: Instant } => value.start != null,
  );
  const chosen = stated.at(0);
  if (!chosen) {
    // A day without a time replaces the old time all the same.
    const isWithdrawn =
      appointmentValues.some(({ start }) => start === null) ||
      [tq1?.getText(7), sch?.getText(11, 4)].some((text) => parseHl7Timestamp(text ?? ''));
    return { start: isWithdrawn ? null : undefined, minutes: chooseDuration(reading, []) };
  }
  const conflict = stated.find(({ start }) => start !== chosen.start);
  if (conflict)
    message.warn(`${chosen.fieldPath} and ${conflict.fieldPath} give different starts; ${chosen.fieldPath} was used`);
  const intervalDurations =
    chosen.end == null ? [] : [{ fieldPath: 'the end time', minutes: (chosen.end - chosen.start) / MINUTE_MS }];
  // The end of a repeating appointment may be that of its last occurrence.
  return {
    start: chosen.start,
    minutes: chooseDuration(reading, repeats ? intervalDurations.filter(isPlausible) : intervalDurations),
  };
}

/** Returns the first plausible length, starting with `intervalDurations`. */
export function chooseDuration(
  { message }: MessageContext,
  intervalDurations: DurationCandidate[],
): number | null | undefined {
  const [tq1, sch] = [message.findSegment('TQ1'), message.findSegment('SCH')];
  const readQuantity = (segment: Hl7Segment | undefined, field: number, unit = segment?.getText(field, 2)) =>
    parseDuration(`${segment?.name}-${field}`, segment?.getText(field) ?? '', unit ?? '');
  const appointmentValues = [
    ...intervalDurations,
    ...readQuantity(tq1, 13),
    ...readQuantity(tq1, 6),
    ...readQuantity(sch, 9, sch?.getText(10) || undefined),
    ...parseDuration('SCH-11.3', sch?.getText(11, 3) ?? '', ''),
  ];
  const resourceDurations = listResourceStarts(message).flatMap(([name, start]) =>
    message
      .findSegments(name)
      .flatMap((segment) => readQuantity(segment, start + 3, segment.getText(start + 4) || undefined)),
  );
  const plausible = [...appointmentValues, ...resourceDurations].filter(isPlausible);
  const chosen = plausible.find(({ guessed }) => !guessed) ?? plausible.at(0);
  if (chosen?.guessed) message.warn(`${chosen.fieldPath} has no unit and is too short for seconds; read as minutes`);
  for (const duration of chosen ? appointmentValues : [...appointmentValues, ...resourceDurations]) {
    if (!isPlausible(duration)) message.warn(`The length by ${duration.fieldPath} is not plausible and was not used`);
    else if (chosen && Math.abs(duration.minutes - chosen.minutes) >= 1) {
      message.warn(`The lengths by ${chosen.fieldPath} and ${duration.fieldPath} differ; the first was used`);
    }
  }
  if (chosen) return Math.round(chosen.minutes * 100) / 100;
  return sch?.getValue(9).isErased() || tq1?.getValue(6).isErased() ? null : undefined;
}

/** Reads `30` with a unit beside it, `2 hours`, and the TQ form `M30`. */
function parseDuration(fieldPath: string, text: string, statedUnit: string): DurationCandidate[] {
  if (text === '') return [];
  const [, prefix, amount, suffix] = /^([a-z]?)(\d{1,9}(?:\.\d*)?|\.\d+) ?([a-z]*)$/i.exec(text) ?? [];
  const unit = prefix || suffix || statedUnit;
  const number = Number(amount);
  if (unit === '' && number < MIN_UNITLESS_SECONDS) return [{ fieldPath, minutes: number, guessed: true }];
  const factor = unit === '' ? 1 / 60 : (MINUTES_PER_UNIT.find(([pattern]) => pattern.test(unit))?.[1] ?? NaN);
  return [{ fieldPath, minutes: number * factor }];
}

function listResourceStarts(message: MessageContext['message']): [name: string, field: number][] {
  return RESOURCE_STARTS.filter((entry) => message.findSegment(entry[0]));
}

function isPlausible({ minutes }: DurationCandidate): boolean {
  return minutes >= MIN_DURATION_MINUTES && minutes <= MAX_DURATION_MINUTES;
}
