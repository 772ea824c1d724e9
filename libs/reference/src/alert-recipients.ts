import { addDays, toLocalDate, toLocalTime } from '#time';
import { DEFAULT_SITE_ID, getWeekday, type Site } from './schemas/index.js';

type Audience = 'coordinator' | 'it';

/** Returns the alert contacts of `audience`, or those of the other audience if it has no address or webhook. */
export function getAlertContacts({ settings }: Site, audience: Audience) {
  const contacts = settings[audience];
  if (contacts.emails.length > 0 || contacts.webhookUrl) return contacts;
  const fallback = settings[audience === 'it' ? 'coordinator' : 'it'];
  return contacts.onCall.length > 0 ? { ...fallback, onCall: contacts.onCall } : fallback;
}

export function getOnCallPhones(site: Site, audience: Audience, now: Date): string[] {
  const [date, time] = [toLocalDate(now, site.timeZone), toLocalTime(now, site.timeZone)];
  const periods = getAlertContacts(site, audience).onCall.filter(({ weekdays, from, to }) => {
    const startsToday = weekdays.includes(getWeekday(date)) && from <= time;
    if (from < to) return startsToday && time < to;
    return startsToday || (weekdays.includes(getWeekday(addDays(date, -1))) && time < to);
  });
  return [...new Set(periods.map(({ phone }) => phone))];
}

/** Returns one site for each distinct set of IT recipients, so that each gets an installation-wide alert once. */
export function selectSitesToAlert(sites: Site[]): Site[] {
  const teams = new Map<string, Site>();
  for (const site of sites) {
    const { emails, webhookUrl, onCall } = site.settings.it;
    const team = JSON.stringify([emails.toSorted(), webhookUrl, onCall]);
    if (!teams.has(team) || site.id === DEFAULT_SITE_ID) teams.set(team, site);
  }
  return [...teams.values()];
}
