import { formatWeeklyHours } from '#department-files';
import { canServe } from '#languages';
import { type Interpreter, type SiteSettings, toMinuteOfDay, WEEKDAYS, type WeeklyHours } from '#reference';
import { formatMinuteOfDay } from '#time';
import type { LostCover } from './advice.types.js';
import { getShiftMinutes } from './week-profile.js';

const MINUTES_PER_DAY = 1440;
const MINUTES_PER_WEEK = 7 * MINUTES_PER_DAY;
const NIGHT = { from: 23 * 60, to: 6 * 60 };

/** Returns the minutes of the week, from Monday 00:00, in which `person` is on shift. */
function listShiftMinutes({ weeklyHours }: Interpreter, { start, end }: SiteSettings['horizon']): number[] {
  return WEEKDAYS.flatMap((weekday, day) =>
    (weeklyHours ? (weeklyHours[weekday] ?? []) : [{ from: start, to: end }]).flatMap((hours) =>
      Array.from(
        { length: getShiftMinutes(hours) },
        (_, offset) => (MINUTES_PER_DAY * day + toMinuteOfDay(hours.from) + offset) % MINUTES_PER_WEEK,
      ),
    ),
  );
}

function toWeeklyHours(minutes: Set<number>): WeeklyHours {
  const weeklyHours: WeeklyHours = {};
  const includes = (minute: number) => minutes.has((minute + MINUTES_PER_WEEK) % MINUTES_PER_WEEK);
  for (const first of [...minutes].filter((minute) => !includes(minute - 1)).sort((left, right) => left - right)) {
    let end = first;
    while (includes(end)) end++;
    (weeklyHours[WEEKDAYS[Math.floor(first / MINUTES_PER_DAY)]] ??= []).push({
      from: formatMinuteOfDay(first % MINUTES_PER_DAY),
      to: formatMinuteOfDay(end % MINUTES_PER_DAY || MINUTES_PER_DAY),
    });
  }
  return weeklyHours;
}

/**
 * Returns the hours, by language, that lose their last staff interpreter when `before[index]` becomes `after[index]`.
 * A colleague covers only the minutes worked in both rosters, so the result holds for any subset of the changes.
 */
export function findLostCover(
  index: number,
  [before, after]: [Interpreter[], Interpreter[]],
  horizon: SiteSettings['horizon'],
): LostCover[] {
  const [oldMinutes, newMinutes] = [before, after].map((roster) =>
    roster.map((person) => new Set(person.employment === 'full-time' ? listShiftMinutes(person, horizon) : [])),
  );
  return before[index].languages.flatMap((language) => {
    let lost = oldMinutes[index];
    for (const [colleague, { languages }] of before.entries()) {
      if (languages.some((spokenLanguage) => canServe(spokenLanguage, language)))
        lost = lost.difference(oldMinutes[colleague].intersection(newMinutes[colleague]));
    }
    if (lost.size === 0) return [];
    const isNight = [...lost].some(
      (minute) => minute % MINUTES_PER_DAY >= NIGHT.from || minute % MINUTES_PER_DAY < NIGHT.to,
    );
    return { language, hours: formatWeeklyHours(toWeeklyHours(lost)), isNight };
  });
}
