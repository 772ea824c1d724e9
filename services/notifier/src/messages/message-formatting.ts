import { getLanguageName } from '#languages';
import type { Site } from '#reference';
import { toLocalDate, toLocalTime } from '#time';

/** Inputs common to all messages. */
export interface MessageContext {
  site: Site;
  /** Where the recipient can act on the message. */
  url: string;
  createdAt: Date;
  from: string;
  to: string;
}

export function formatSenderName(site: Site): string {
  return `${site.name} language services`;
}

/** Formats `date` as `Tuesday, January 12, 2027`. */
export function formatLongDate(date: string): string {
  return Temporal.PlainDate.from(date).toLocaleString('en-US', { dateStyle: 'full' });
}

/** Formats `date` as `Tue Jan 12`. */
export function formatShortDate(date: string): string {
  return Temporal.PlainDate.from(date)
    .toLocaleString('en-US', { weekday: 'short', month: 'short', day: 'numeric' })
    .replace(',', '');
}

export function formatSiteTime(instant: string, site: Site): string {
  return toLocalTime(new Date(instant), site.timeZone);
}

export function getSiteDate(instant: string, site: Site): string {
  return toLocalDate(new Date(instant), site.timeZone);
}

/** A night shift reads `23:00-07:30 next day`, and one that ends at midnight `16:00-24:00`. */
export function formatIntervals(windows: { from: string; to: string }[], site: Site): string {
  const formatEnd = (from: string, to: string) => {
    const time = formatSiteTime(to, site);
    if (getSiteDate(to, site) === getSiteDate(from, site)) return time;
    return time === '00:00' ? '24:00' : `${time} next day`;
  };
  return windows.map(({ from, to }) => `${formatSiteTime(from, site)}-${formatEnd(from, to)}`).join(', ');
}

export function formatLanguageNames(codes: string[]): string {
  return codes.map((code) => getLanguageName(code)).join(', ');
}
