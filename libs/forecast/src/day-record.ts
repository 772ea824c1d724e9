export const SESSION_CLASSES = ['emergency', 'outpatient', 'inpatient'] as const;
export type SessionClass = (typeof SESSION_CLASSES)[number];

/** BCP 47's code for a language that was not given. */
export const UNKNOWN_LANGUAGE = 'und';

export interface HourCount {
  language: string;
  /** The local hour, 0 to 23. */
  hour: number;
  count: number;
}

export interface DayCounts {
  /** The observed duration of each local hour, in hours. Counts in an hour with 0 are ignored. */
  observedHours: number[];
  counts: HourCount[];
}

export interface LengthCount {
  class: SessionClass;
  language: string;
  bookedMinutes: number | null;
  /** Whole minutes. */
  minutes: number;
  count: number;
}

/** All that the forecaster learns from one local date at one site. */
export interface DayRecord {
  date: string;
  arrivals: DayCounts;
  /** Outpatient visits booked on the day itself, by the hour of the visit. */
  sameDayBookings?: DayCounts;
  lengths: LengthCount[];
  /** Outpatient visits that fell due and were not cancelled, and how many of them were missed. */
  appointments: number;
  noShows: number;
}

/** Returns each language's total count over the observed hours. */
export function sumObservedCounts({ observedHours, counts }: DayCounts): Map<string, number> {
  const totals = new Map<string, number>();
  for (const { language, hour, count } of counts) {
    if (observedHours[hour] > 0 && count > 0) totals.set(language, (totals.get(language) ?? 0) + count);
  }
  return totals;
}

/** Rounds a duration to whole minutes, clamped to between one minute and one week. */
export function toWholeMinutes(minutes: number): number {
  return Math.min(10_080, Math.max(1, Math.round(minutes)));
}
