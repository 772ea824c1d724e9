import { isOpenOn, type StoredSite } from '#reference';
import { getClosingTime, getCutOffTime, getNextOpenDay } from '#staffing';
import type { Evening } from '#tables/optimizer';
import { toLocalDate, MINUTE_MS } from '#time';

const DRAFT_AHEAD_MS = 4 * 60 * MINUTE_MS;

/** No automatic order is sent this long after a site is created, so that its setup can finish. */
export const SETUP_GRACE_MS = 15 * MINUTE_MS;

export type EveningStep = 'draft' | 'decide';

/** Returns today, until it closes, and the next open day. */
export function getActiveDates(site: StoredSite, now: Date): string[] {
  const today = toLocalDate(now, site.timeZone);
  const isTodayActive = isOpenOn(site, today) && now < getClosingTime(site, today);
  return [...(isTodayActive ? [today] : []), getNextOpenDay(site, today)];
}

/**
 * Returns the step that is due for a date in `draft`. It depends on `now` and stored state only, so it survives
 * restarts.
 */
export function getDueStep(site: StoredSite, date: string, evening: Evening | null, now: Date): EveningStep | null {
  if (evening && evening.status !== 'draft') return null;
  const cutOff = getCutOffTime(site, date);
  const isBeingSetUp = now.getTime() < site.createdAt.getTime() + SETUP_GRACE_MS;
  if (now < cutOff)
    return !evening?.planId && !isBeingSetUp && cutOff.getTime() - now.getTime() <= DRAFT_AHEAD_MS ? 'draft' : null;

  // A cut-off before the site was ready does not count as missed: today was staffed without Dragoman.
  const isNew = site.createdAt > cutOff;
  if (date === toLocalDate(now, site.timeZone) && (isNew || evening?.postponedUntil)) return null;
  return isNew && isBeingSetUp ? null : 'decide';
}
