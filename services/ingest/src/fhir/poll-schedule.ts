import type { Instant } from '#clinical';
import type { ResourceAccess, FhirSource } from '#fhir';
import { isOpenOn, type Site } from '#reference';
import { addDays, DAY_MS, toInstant, toLocalDate, MINUTE_MS, getNextWholeMinute } from '#time';
import type { FeedSource, PolledType, PollState, TypeProgress } from './poll.types.js';

export interface TimeWindow {
  from: Instant;
  to: Instant;
}

/** Early enough that a slow server is done, or a failed read is tried again, before the evening decision. */
const MINUTES_BEFORE_CUT_OFF = 20;
/** A poll further in the future than machines' clocks differ means that the clock was set back. */
const CLOCK_SKEW_MS = 5 * MINUTE_MS;
const MAX_CLOSED_DAYS = 30;
export const MAX_CATCH_UP_MS = 30 * DAY_MS;

/** Encounters come first: a patient may be waiting, and orders refer to them. */
export function getPolledTypes({ fhir, settings }: FeedSource): PolledType[] {
  const isPolled = {
    Encounter: fhir.encounters.enabled,
    ServiceRequest: settings.orderCodes.length > 0,
    Appointment: fhir.appointments.enabled,
  };
  return (['Encounter', 'ServiceRequest', 'Appointment'] as const).filter((type) => isPolled[type]);
}

/** Returns the access that the poller's SMART token must grant. */
export function getReadAccess(feed: FeedSource): ResourceAccess[] {
  const types = getPolledTypes(feed);
  const searched = [...types.toSorted(), 'Patient'].map((type): ResourceAccess => ({ type, letters: 'rs' }));
  return types.length > 0 ? [...searched, { type: 'Location', letters: 'r', optional: true }] : searched;
}

export function isPollDue(
  source: FhirSource,
  site: Site,
  state: PollState,
  polledAt: Instant | null,
  now: Instant,
): boolean {
  if (polledAt === null || polledAt > now + CLOCK_SKEW_MS) return true;
  if (now < state.notBefore) return false;
  const failed = state.notBefore > polledAt;
  return failed || now >= polledAt + source.pollSeconds * 1000 || polledAt < getLastPreCutOffReadTime(site, now);
}

/** Returns the earliest time at which `isPollDue` can become true. */
export function getNextPollTime(source: FhirSource, state: PollState, polledAt: Instant, now: Instant): Instant {
  if (now < state.notBefore) return state.notBefore;
  // The read before the cut-off falls on a whole minute.
  return Math.min(polledAt + source.pollSeconds * 1000, getNextWholeMinute(new Date(now)).getTime());
}

export function isFullReadDue(source: FhirSource, site: Site, { fullReadAt }: TypeProgress, now: Instant): boolean {
  if (fullReadAt === undefined || fullReadAt > now + CLOCK_SKEW_MS) return true;
  return now >= fullReadAt + source.fullReadMinutes * MINUTE_MS || fullReadAt < getLastPreCutOffReadTime(site, now);
}

/** Returns the most recent time at which a full read before the cut-off was due. */
function getLastPreCutOffReadTime({ timeZone, settings }: Site, now: Instant): Instant {
  const today = toLocalDate(new Date(now), timeZone);
  const dueTimes = [-1, 0, 1].map(
    (days) => toInstant(addDays(today, days), settings.cutOff, timeZone).getTime() - MINUTES_BEFORE_CUT_OFF * MINUTE_MS,
  );
  return Math.max(...dueTimes.filter((dueTime) => dueTime <= now));
}

/** From the start of the day of the last good read, to the end of the next open day or of `days` days if later. */
export function getSearchWindow(site: Site, { readAt }: TypeProgress, now: Instant, days: number): TimeWindow {
  const { timeZone } = site;
  const getStartOfDay = (date: string): Instant => toInstant(date, '00:00', timeZone).getTime();
  const since = Math.max(Math.min(readAt ?? now, now), now - MAX_CATCH_UP_MS);
  const today = toLocalDate(new Date(now), timeZone);
  let daysAhead = 1;
  while (daysAhead < MAX_CLOSED_DAYS && !isOpenOn(site, addDays(today, daysAhead))) daysAhead++;
  return {
    from: getStartOfDay(toLocalDate(new Date(since), timeZone)),
    to: getStartOfDay(addDays(today, Math.max(daysAhead, days) + 1)),
  };
}
