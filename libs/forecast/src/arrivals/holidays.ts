import { addDays } from '#time';
import { getWeekdayIndex } from '../calendar.js';
import { computePoissonDeviance } from '../scoring/count-distribution.js';
import type { PatternTally } from './shrinkage.js';

const ORDINARY_DAY = 0;
const MAJOR_HOLIDAY = 1;
const MINOR_HOLIDAY = 2;
export const DAY_KIND_COUNT = 3;

/** The deviance below which a holiday effect is ignored. */
const MIN_DEVIANCE = 3;

const MONDAY = 1;
const THURSDAY = 4;
const FRIDAY = 5;
const FIXED_MAJOR = ['01-01', '07-04', '12-25'];
const FIXED_MINOR = ['06-19', '11-11', '12-24', '12-31'];
/** A holiday on a set weekday falls within seven set dates. */
const FLOATING = [
  { kind: MINOR_HOLIDAY, weekday: MONDAY, from: '01-15', to: '01-21' },
  { kind: MINOR_HOLIDAY, weekday: MONDAY, from: '02-15', to: '02-21' },
  { kind: MAJOR_HOLIDAY, weekday: MONDAY, from: '05-25', to: '05-31' },
  { kind: MAJOR_HOLIDAY, weekday: MONDAY, from: '09-01', to: '09-07' },
  { kind: MINOR_HOLIDAY, weekday: MONDAY, from: '10-08', to: '10-14' },
  { kind: MAJOR_HOLIDAY, weekday: THURSDAY, from: '11-22', to: '11-28' },
  { kind: MINOR_HOLIDAY, weekday: FRIDAY, from: '11-23', to: '11-29' },
];

/** Sorts dates by the US holiday calendar. Whether holidays matter at a site is left to its own counts. */
export function classifyDay(date: string): number {
  const monthDay = date.slice(5);
  const weekday = getWeekdayIndex(date);
  if (FIXED_MAJOR.includes(monthDay)) return MAJOR_HOLIDAY;
  const floating = FLOATING.find((rule) => rule.weekday === weekday && rule.from <= monthDay && monthDay <= rule.to);
  if (floating) return floating.kind;
  const isObservedHoliday =
    (weekday === MONDAY || weekday === FRIDAY) &&
    FIXED_MAJOR.includes(addDays(date, weekday === MONDAY ? -1 : 1).slice(5));
  return isObservedHoliday || FIXED_MINOR.includes(monthDay) ? MINOR_HOLIDAY : ORDINARY_DAY;
}

/** A date's arrivals as a multiple of an ordinary day's, from how its kind of day has gone before. */
export function estimateHolidayRatio({ observed, expected }: PatternTally, date: string, dispersion: number): number {
  const kind = classifyDay(date);
  const baseline = (expected[kind] * observed[ORDINARY_DAY]) / expected[ORDINARY_DAY];
  if (kind === ORDINARY_DAY || !(baseline > 0)) return 1;
  const evidence = computePoissonDeviance(observed[kind], baseline) / dispersion;
  return evidence > MIN_DEVIANCE ? 1 + (1 - MIN_DEVIANCE / evidence) * (observed[kind] / baseline - 1) : 1;
}
