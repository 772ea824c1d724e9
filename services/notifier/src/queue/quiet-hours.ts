import type { Hours } from '#reference';
import type { DeliveryContent } from '#tables/notifier';
import { addDays, HOUR_MS, toInstant, toLocalDate, toLocalTime } from '#time';

/** Time to read a message and get there. */
const MIN_NOTICE_MS = HOUR_MS;

/** Returns the end of quiet hours, or null if they do not apply or the message would then arrive too late. */
export function getQuietHoursDeferral(
  content: DeliveryContent,
  quietHours: Hours | null,
  now: Date,
  zone: string,
): Date | null {
  const end = quietHours && getQuietHoursEnd(quietHours, now, zone);
  return end && end.getTime() + MIN_NOTICE_MS <= getDeliveryDeadline(content, zone) ? end : null;
}

function getQuietHoursEnd({ from, to }: Hours, now: Date, zone: string): Date | null {
  const time = toLocalTime(now, zone);
  const isQuiet = from <= to ? from <= time && time < to : time >= from || time < to;
  if (!isQuiet) return null;
  const end = toInstant(addDays(toLocalDate(now, zone), time < to ? 0 : 1), to, zone);
  // When DST ends, `end` may be the first occurrence of a repeated time.
  return end > now ? end : null;
}

function getDeliveryDeadline(content: DeliveryContent, zone: string): number {
  const { type, data } = content;
  if (type === 'assignment') return data.class === 'emergency' ? 0 : Date.parse(data.setOffAt ?? data.start);
  if (type !== 'schedule') return 0;
  // Cancellations and call-ins are not deferred into their own date.
  if (data.shifts.length === 0 || data.calledIn) return toInstant(data.date, '00:00', zone).getTime();
  const hours = [...data.shifts, ...content.formerShifts];
  return Math.min(...hours.map(({ from }) => Date.parse(from)));
}
