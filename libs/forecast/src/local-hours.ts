import { toZonedDateTime } from '#time';
import { createFilledArray, HOURS_PER_DAY } from './calendar.js';

export interface LocalHour {
  date: string;
  hour: number;
}

export function toLocalHour(instant: Date, timeZone: string): LocalHour {
  const local = toZonedDateTime(instant, timeZone);
  return { date: local.toPlainDate().toString(), hour: local.hour };
}

/** Returns the duration, in hours, of each of the 24 local hours on `date`: 0 if skipped, 2 if repeated. */
export function getHourDurations(date: string, timeZone: string): number[] {
  const start = Temporal.PlainDate.from(date).toZonedDateTime(timeZone);
  const { hoursInDay } = start;
  if (hoursInDay === HOURS_PER_DAY) return createFilledArray(HOURS_PER_DAY, 1);
  const lengths = createFilledArray(HOURS_PER_DAY, 0);
  // Some zones shift by half an hour.
  for (let minutes = 0; minutes < 60 * hoursInDay; minutes += 30) lengths[start.add({ minutes }).hour] += 0.5;
  return lengths;
}
