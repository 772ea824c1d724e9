import { sum } from '#statistics';
import { addDays, toEpochDay } from '#time';
import { createFilledArray, HOURS_PER_DAY } from '../calendar.js';
import { type DayRecord, type SessionClass, toWholeMinutes } from '../day-record.js';
import { getHourDurations } from '../local-hours.js';
import { findHistoryGaps } from './gap-finder.js';

export type SessionMode = 'in-person' | 'phone' | 'video';

/** One row of a history file, in the site's time. */
export interface PastSession {
  date: string;
  /** Null when only the date is known. */
  hour: number | null;
  language: string;
  class: SessionClass;
  minutes: number | null;
  bookedMinutes: number | null;
  noShow: boolean | null;
  /** The minute within `hour`. */
  minute?: number;
  unit?: string | null;
  facility?: string | null;
  /** Null when the log does not say, or nobody interpreted. */
  mode?: SessionMode | null;
  /** Dollars paid. */
  charge?: number | null;
  bookedAhead?: boolean | null;
}

export interface History {
  /** In date order. A day in a gap has no observed hours, and is included only if it has other sessions. */
  days: DayRecord[];
  warnings: string[];
}

const MAX_LISTED_GAPS = 3;

function isArrival(session: PastSession): boolean {
  return session.class === 'emergency' && !session.noShow;
}

function addSession(day: DayRecord, session: PastSession): void {
  const { hour, language, minutes, bookedMinutes, noShow } = session;
  if (isArrival(session)) {
    const { observedHours, counts } = day.arrivals;
    if (hour === null) {
      observedHours.forEach((length, hourIndex) =>
        counts.push({ language, hour: hourIndex, count: length / sum(observedHours) }),
      );
    } else {
      // A time that the clocks skipped means the hour after it.
      counts.push({ language, hour: observedHours[hour] > 0 ? hour : (hour + 1) % HOURS_PER_DAY, count: 1 });
    }
  }
  if (session.class === 'outpatient' && noShow !== null) {
    day.appointments++;
    day.noShows += Number(noShow);
  }
  if (minutes !== null && minutes > 0 && !noShow) {
    const booked = bookedMinutes ? toWholeMinutes(bookedMinutes) : null;
    day.lengths.push({
      class: session.class,
      language,
      bookedMinutes: booked,
      minutes: toWholeMinutes(minutes),
      count: 1,
    });
  }
}

function listGapWarnings(gaps: [number, number][], firstDate: string): string[] {
  if (gaps.length === 0) return [];
  const days = gaps.reduce((total, [first, last]) => total + last - first + 1, 0);
  const named = gaps
    .toSorted((left, right) => right[1] - right[0] - (left[1] - left[0]))
    .slice(0, MAX_LISTED_GAPS)
    .map(([first, last]) => addDays(firstDate, first) + (last > first ? ` to ${addDays(firstDate, last)}` : ''));
  const more = gaps.length > MAX_LISTED_GAPS ? `, and ${gaps.length - MAX_LISTED_GAPS} more` : '';
  return [
    `Days with no ED rows where many were due are treated as missing, not zero (${days}): ${named.join(', ')}${more}.`,
  ];
}

/** Groups `sessions` by date. Every day from the first to the last counts as observed, except for gaps. */
export function buildHistory(sessions: PastSession[], timeZone: string): History {
  const byDate = Map.groupBy(sessions, ({ date }) => date);
  const dates = [...byDate.keys()].sort();
  if (dates.length === 0) return { days: [], warnings: [] };
  const dayCount = toEpochDay(dates[dates.length - 1]) - toEpochDay(dates[0]) + 1;
  const calendar = Array.from({ length: dayCount }, (_, day) => addDays(dates[0], day));
  const arrivals = calendar.map((date) => byDate.get(date)?.filter(isArrival).length ?? 0);
  const hasArrivals = arrivals.some((count) => count > 0);
  const gaps = findHistoryGaps(arrivals);
  const isObserved = calendar.map(() => hasArrivals);
  for (const [first, last] of gaps) isObserved.fill(false, first, last + 1);

  const days = calendar.flatMap((date, index) => {
    if (!isObserved[index] && !byDate.has(date)) return [];
    const observedHours = isObserved[index] ? getHourDurations(date, timeZone) : createFilledArray(HOURS_PER_DAY, 0);
    const day: DayRecord = { date, arrivals: { observedHours, counts: [] }, lengths: [], appointments: 0, noShows: 0 };
    for (const session of byDate.get(date) ?? []) addSession(day, session);
    return [day];
  });
  const noArrivalsWarning = 'No row has the class "emergency", so the history says nothing of ED arrivals.';
  return { days, warnings: hasArrivals ? listGapWarnings(gaps, dates[0]) : [noArrivalsWarning] };
}
