import { isTimeZone } from '#time';

const MAX_OFFSET_HOURS = 14;
const ZONES: [RegExp, string][] = [
  [/\b(?:utc|gmt|zulu)\b/i, 'UTC'],
  [/\be[sd]t\b|\(et\)|\bet$|\beastern\b/i, 'America/New_York'],
  [/\bc[sd]t\b|\(ct\)|\bct$|\bcentral\b/i, 'America/Chicago'],
  [/\bm[sd]t\b|\(mt\)|\bmt$|\bmountain\b/i, 'America/Denver'],
  [/\bp[sd]t\b|\(pt\)|\bpt$|\bpacific\b/i, 'America/Los_Angeles'],
  [/\bak[sd]t\b|\balaska\b/i, 'America/Anchorage'],
  [/\bhst\b|\bhawaii\b/i, 'Pacific/Honolulu'],
  [/\barizona\b/i, 'America/Phoenix'],
];

/**
 * Returns the zone in a header such as "Call Time (PST)", as an IANA name or an offset such as `-05:00`.
 * People write PST all year for Pacific time.
 */
export function parseHeaderZone(header: string): string | null {
  const named = /[A-Z][a-z]+\/[A-Za-z_]+/.exec(header)?.[0];
  if (named && isTimeZone(named)) return named;
  const offset = /\b(?:UTC|GMT) ?([+-]) ?0?(\d{1,2})(?::?([0-5]\d))?/i.exec(header.replace('−', '-'));
  if (offset)
    return Number(offset[2]) > MAX_OFFSET_HOURS
      ? null
      : `${offset[1]}${offset[2].padStart(2, '0')}:${offset[3] ?? '00'}`;
  const spaced = header.replaceAll('_', ' ').replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2');
  return ZONES.find(([pattern]) => pattern.test(spaced))?.[1] ?? null;
}
