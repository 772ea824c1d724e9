import { formatWeeklyHours } from '#department-files';
import { WEEKDAYS, type WeeklyHours } from '#reference';
import { sum } from '#statistics';
import { formatHour } from './assumptions.js';
import type { SearchContext } from './search-context.js';
import { isWithinHorizon, smoothProfile, type WeekProfile } from './week-profile.js';

export interface ShiftSuggestion {
  weeklyHours: WeeklyHours;
  /** Weekly saving in dollars, net of wages, estimated from the week profile. */
  estimatedSaving: number;
}

const SHIFT_HOURS = [4, 5, 6, 8, 10, 12];
const WEEKLY_HOURS = { least: 8, most: 40 };
/** Assumed ratios of avoided to current spending during a new shift. A lower ratio gives a shorter shift. */
const SAVING_RATIOS = [1.15, 0.9, 0.7];
/** Score multiplier for Monday to Friday and for weekend-only schedules. */
const STANDARD_WEEK_WEIGHT = 1.3;

export function getScheduleWeight(weeklyHours: WeeklyHours | null): number {
  return /^(?:mon,tue,wed,thu,fri|sat,sun)$/.test(Object.keys(weeklyHours ?? {}).join()) ? STANDARD_WEEK_WEIGHT : 1;
}

function findBestShift(profile: WeekProfile, share: number, { site, staffPerHour }: SearchContext) {
  let best: ShiftSuggestion & { score: number } = { score: 0, estimatedSaving: 0, weeklyHours: {} };
  for (const length of SHIFT_HOURS) {
    for (let start = 0; start < 24; start++) {
      const hours = { from: formatHour(start), to: formatHour((start + length) % 24 || 24) };
      if (!isWithinHorizon(hours, site.settings.horizon)) continue;
      const spendingByDay = WEEKDAYS.map((_, day) =>
        sum(Array.from({ length }, (_, step) => profile[(24 * day + start + step) % profile.length])),
      );
      for (
        let count = Math.ceil(WEEKLY_HOURS.least / length);
        count <= Math.min(5, WEEKLY_HOURS.most / length);
        count++
      ) {
        for (let first = 0; first < WEEKDAYS.length; first++) {
          const days = Array.from({ length: count }, (_, step) => (first + step) % WEEKDAYS.length);
          const [bills, wages] = [sum(days.map((day) => spendingByDay[day])), count * length * staffPerHour];
          if (share * bills <= wages) continue;
          const weeklyHours = Object.fromEntries(days.map((day) => [WEEKDAYS[day], [hours]]));
          const score = (share * bills - wages) * getScheduleWeight(weeklyHours);
          if (score <= best.score) continue;
          best = { score, estimatedSaving: share * bills - wages, weeklyHours };
        }
      }
    }
  }
  return best.score > 0 ? best : null;
}

/** Returns distinct candidate shifts for a new employee, the longest first. */
export function suggestShifts(profile: WeekProfile, context: SearchContext): ShiftSuggestion[] {
  const shifts = [
    ...SAVING_RATIOS.map((share) => findBestShift(smoothProfile(profile), share, context)),
    // The unsmoothed profile finds a clinic that is held on one weekday only.
    findBestShift(profile, Math.min(...SAVING_RATIOS), context),
  ].filter((shift) => shift !== null);
  const texts = shifts.map(({ weeklyHours }) => formatWeeklyHours(weeklyHours));
  return shifts.filter((_, index) => texts.indexOf(texts[index]) === index);
}
