import { type Hours, toMinuteOfDay, getWeekday, WEEKDAYS, type WeeklyHours } from '#reference';
import { computeMean } from '#statistics';
import { type DayOutcome, type SessionExpense, splitByHour } from './day-outcome.js';

const HOURS_PER_WEEK = 168;
const [WORKING_DAYS, WEEKEND] = [
  [0, 1, 2, 3, 4],
  [5, 6],
];
/** Interpreting minutes per hour, after travel and the gaps between patients. */
const MAX_BUSY_MINUTES_PER_HOUR = 50;

/** Dollars in each hour of an average week, from Monday 00:00. It only suggests shifts; the replay judges them. */
export type WeekProfile = number[];

export interface DatedOutcome {
  date: string;
  outcome: DayOutcome;
}

/** Returns the hourly spending, valued by `getPrice`, that one more interpreter could absorb. */
export function buildWeekProfile(days: DatedOutcome[], getPrice: (expense: SessionExpense) => number): WeekProfile {
  const profile = new Array<number>(HOURS_PER_WEEK).fill(0);
  for (const { date, outcome } of days) {
    const hours = new Map<number, { paid: number; minutes: number }>();
    for (const expense of outcome.expenses.filter((expense) => getPrice(expense) > 0)) {
      for (const [hour, share] of splitByHour(expense)) {
        const { paid = 0, minutes = 0 } = hours.get(hour) ?? {};
        hours.set(hour, { paid: paid + share * getPrice(expense), minutes: minutes + share * expense.minutes });
      }
    }
    const weekday = getWeekday(date);
    const weekdayCount = days.filter((day) => getWeekday(day.date) === weekday).length;
    for (const [hour, { paid, minutes }] of hours) {
      profile[(24 * WEEKDAYS.indexOf(weekday) + hour) % HOURS_PER_WEEK] +=
        (paid * Math.min(1, MAX_BUSY_MINUTES_PER_HOUR / minutes)) / weekdayCount;
    }
  }
  return profile;
}

export function getShiftMinutes({ from, to }: Hours): number {
  return (toMinuteOfDay(to) - toMinuteOfDay(from) + 1440) % 1440 || 1440;
}

/** Returns the fraction worked of each hour of the week, from Monday 00:00. */
export function computeHourlyCoverage(weeklyHours: WeeklyHours): number[] {
  const cover = new Array<number>(HOURS_PER_WEEK).fill(0);
  WEEKDAYS.forEach((weekday, day) => {
    for (const hours of weeklyHours[weekday] ?? []) {
      const span = { from: 1440 * day + toMinuteOfDay(hours.from), minutes: getShiftMinutes(hours) };
      for (const [hour, share] of splitByHour(span)) cover[hour % HOURS_PER_WEEK] += (share * span.minutes) / 60;
    }
  });
  return cover;
}

export function isWithinHorizon({ from, to }: Hours, { start, end }: { start: string; end: string }): boolean {
  return (start === '00:00' && end === '24:00') || (start <= from && from < to && to <= end);
}

/** Shrinks each hour halfway toward its weekday or weekend mean, because a few weeks of data are noisy. */
export function smoothProfile(profile: WeekProfile): WeekProfile {
  return profile.map((value, hour) => {
    const similarDays = hour < 24 * WORKING_DAYS.length ? WORKING_DAYS : WEEKEND;
    return (value + computeMean(similarDays.map((day) => profile[24 * day + (hour % 24)]))) / 2;
  });
}
