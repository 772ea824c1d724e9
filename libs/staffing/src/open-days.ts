import { isOpenOn, type Site } from '#reference';
import { addDays, toInstant } from '#time';

function findOpenDay(site: Site, date: string, step: 1 | -1): string {
  let day = addDays(date, step);
  while (!isOpenOn(site, day)) day = addDays(day, step);
  return day;
}

export function getNextOpenDay(site: Site, date: string): string {
  return findOpenDay(site, date, 1);
}

/** When a date's hires are decided: at the cut-off of the open day before it, so Friday can order for Monday. */
export function getCutOffTime(site: Site, date: string): Date {
  return toInstant(findOpenDay(site, date, -1), site.settings.cutOff, site.timeZone);
}

/** When on-site interpreting ends on a date. */
export function getClosingTime(site: Site, date: string): Date {
  return toInstant(date, site.settings.horizon.end, site.timeZone);
}
