import { type DateOnly, type Instant, resolveWallClockTime, type ReadingContext } from '#clinical';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '#time';
import type { Hl7Message } from '../syntax/hl7-message.js';
import type { Hl7Segment } from '../syntax/hl7-segment.js';

const HL7_TIMESTAMP = /^(\d{4})(\d\d)?(\d\d)?(\d\d)?(\d\d)?(\d\d)?(?:\.?(\d{1,7}))?(?:([+-])(\d\d)(\d\d)?|(Z))?$/;
const ISO_TIMESTAMP = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](.*))?$/;
const MAX_FUTURE_SKEW_MS = 366 * DAY_MS;

interface Hl7Timestamp {
  /** The local time in milliseconds, as if it were UTC. */
  wall: number;
  hasTime: boolean;
  offset: number | null;
}

/** Reads one message's times. Warnings name the field and never quote it, since a date can identify a patient. */
export class TimeReader {
  /** The creation time in MSH-7, or else EVN-2. */
  readonly statedTimestamp: Instant | null;
  /** `statedTimestamp`, or the arrival time if that is more than a year earlier. */
  readonly timestamp: Instant | null;
  readonly zone: string;
  /** Set once a time has been read by an offset in MSH-7 that is neither the site's nor confirmed. */
  unconfirmedOffsetMinutes?: number;
  private readonly createdAt: Hl7Timestamp | null;

  constructor(
    private readonly message: Hl7Message,
    private readonly context: ReadingContext,
    private readonly receivedAt?: Instant,
  ) {
    this.zone = context.settings.timeZone ?? context.siteTimeZone;
    this.createdAt = parseHl7Timestamp(message.header.getText(7));
    this.statedTimestamp =
      this.readInstant(message.header, 7) ?? this.readInstant(message.findSegment('EVN'), 2) ?? null;
    this.timestamp = this.clampFutureTime(this.statedTimestamp);
    if (this.timestamp === null) message.warn('MSH-7 gives no time, so the message is ordered by its arrival');
  }

  /** Null for an erased field. Undefined for one that is empty, malformed or only a date. */
  readInstant(segment: Hl7Segment | undefined, field: number, component = 1): Instant | null | undefined {
    if (!segment || segment.getRaw(field) === '') return undefined;
    const value = segment.getValue(field);
    const text = value.getText(component);
    if (text === '') return value.isErased(component) ? null : undefined;
    const parsed = segment === this.message.header && field === 7 ? this.createdAt : parseHl7Timestamp(text);
    if (parsed?.hasTime && parsed.offset !== null) return parsed.wall - parsed.offset * MINUTE_MS;
    const fieldPath = `${segment.name}-${field}${component > 1 ? `.${component}` : ''}`;
    if (parsed?.hasTime) return this.toInstant(parsed, fieldPath);
    this.message.warn(parsed ? `${fieldPath} is a date with no time` : `${fieldPath} is not a valid time`);
    return undefined;
  }

  /** Like `readInstant`, but also accepts a date without a time. */
  readDateOrInstant(text: string | undefined, fieldPath: string): Instant | DateOnly | undefined {
    if (!text) return undefined;
    const parsed = parseHl7Timestamp(text);
    if (parsed?.hasTime) return this.toInstant(parsed, fieldPath);
    if (parsed && /^\d{4}-?\d\d-?\d\d/.test(text)) return { midnightMs: parsed.wall };
    this.message.warn(`${fieldPath} is not a valid time`);
    return undefined;
  }

  /** Returns the event time: EVN-6, else EVN-2, else the message's timestamp. */
  getEventTime(): Instant | undefined {
    const event = this.message.findSegment('EVN');
    return (
      this.clampFutureTime(this.readInstant(event, 6) ?? this.readInstant(event, 2) ?? this.timestamp) ?? undefined
    );
  }

  /** Replaces `instant` with the arrival time if it is more than a year after it. */
  clampFutureTime<Unknown extends null | undefined>(instant: Instant | Unknown): Instant | Unknown {
    const { receivedAt } = this;
    if (instant == null || receivedAt === undefined || instant < receivedAt + MAX_FUTURE_SKEW_MS) return instant;
    this.message.warn("The message is dated more than a year ahead; check the sender's clock");
    return receivedAt;
  }

  /** Returns the offset in MSH-7 if it is not the zone's at that time, and otherwise null. */
  private findDisagreeingOffset(): number | null {
    const { createdAt } = this;
    if (createdAt?.offset == null) return null;
    const { instants, skipped } = resolveWallClockTime(createdAt.wall, this.zone);
    return !skipped && instants.includes(createdAt.wall - createdAt.offset * MINUTE_MS) ? null : createdAt.offset;
  }

  private toInstant({ wall, offset }: Hl7Timestamp, fieldPath: string): Instant {
    if (offset !== null) return wall - offset * MINUTE_MS;
    const headerOffset = this.findDisagreeingOffset();
    // If the MSH-7 offset matches the zone, use the zone, which accounts for a clock change before the encounter.
    if (headerOffset !== null) {
      const byHeader = wall - headerOffset * MINUTE_MS;
      const zoneIsSet = this.context.settings.timeZone !== null;
      if (!zoneIsSet && this.context.settings.offsetConfirmed) return byHeader;
      if (!zoneIsSet) this.unconfirmedOffsetMinutes = headerOffset;
      const used = zoneIsSet ? 'the zone' : 'the offset';
      this.message.warn(`The offset in MSH-7 is not that of ${this.zone}; times without one were read by ${used}`);
      if (!zoneIsSet) return byHeader;
    }
    const { instants, skipped } = resolveWallClockTime(wall, this.zone);
    if (skipped) this.message.warn(`${fieldPath} falls in an hour that the clocks skip; moved forward`);
    if (instants.length === 1) return instants[0];
    const now = this.timestamp ?? this.receivedAt;
    if (now !== undefined && Math.abs(now - instants[1]) < HOUR_MS / 2) return instants[1];
    this.message.warn(`${fieldPath} falls in an hour that the clocks repeat; read as the first`);
    return instants[0];
  }
}

export function parseHl7Timestamp(text: string): Hl7Timestamp | null {
  const iso = text[4] === '-' ? ISO_TIMESTAMP.exec(text) : null;
  const match = HL7_TIMESTAMP.exec(iso ? iso.slice(1).join('').replaceAll(':', '') : text);
  if (!match || (match[7] && !match[6])) return null;
  const year = parseDigits(match[1], 0);
  const month = parseDigits(match[2], 1);
  const hour = parseDigits(match[4], 0);
  const minute = parseDigits(match[5], 0);
  const second = parseDigits(match[6], 0);
  const offsetHours = parseDigits(match[9], 0);
  const offsetMinutes = parseDigits(match[10], 0);
  const date = new Date(Date.UTC(year, month - 1, parseDigits(match[3], 1)));
  const isDate = year >= 1900 && year < 2200 && date.getUTCMonth() === month - 1;
  const isTime = (hour < 24 || hour + minute + second === 24) && minute < 60 && second <= 60;
  if (!isDate || !isTime || offsetHours > 14 || offsetMinutes > 59) return null;
  const milliseconds = match[7] ? Math.floor(Number(`0.${match[7]}`) * 1000) : 0;
  const sign = match[8];
  return {
    wall: date.getTime() + ((hour * 60 + minute) * 60 + second) * 1000 + milliseconds,
    hasTime: match[4] !== undefined,
    offset: match[11] ? 0 : sign ? (sign === '-' ? -1 : 1) * (offsetHours * 60 + offsetMinutes) : null,
  };
}

/** `Number` is slow on a leading zero. */
function parseDigits(digits: string | undefined, defaultValue: number): number {
  if (!digits) return defaultValue;
  let value = 0;
  for (let index = 0; index < digits.length; index++) value = value * 10 + digits.charCodeAt(index) - 48;
  return value;
}
