import { type EntityManager, IsNull } from 'typeorm';
import type { EventInput } from '#events';
import type { Site } from '#reference';
import { TokenRow } from '#tables/console';
import { listFeedTerms } from '#tables/dispatcher';
import { TypedTextFilter } from './typed-text-filter.js';

export type RequestEntry = Omit<EventInput<'request.enter'>, 'requestId'>;

const TEXT_FIELDS = ['location', 'unit', 'facility', 'building', 'room', 'department', 'visitType'] as const;

/** Removes the words that could name a patient from a typed request, whose text reaches events, mail and the audit log. */
export async function redactRequest(manager: EntityManager, site: Site, entry: RequestEntry) {
  // A request for a bed copies its text from the feed.
  if (entry.parentRequestId) return { entry, omittedWords: [] };
  const { places, units, modeRules, talkKinds } = site.settings;
  const configuredTerms = [
    site.name,
    ...[...places, ...talkKinds].map(({ name }) => name),
    ...units.flatMap(({ unit, facility, building }) => [unit, facility, building]),
    ...modeRules.flatMap(({ unit, visitType }) => [unit, visitType]),
    // A unit's page names its unit, and nobody types that.
    ...(entry.origin === 'unit' ? [entry.unit, entry.facility, entry.building] : []),
  ];
  const redacted = applyFilter(entry, configuredTerms);
  if (redacted.omittedWords.length === 0) return redacted;
  const links = await manager.findBy(TokenRow, { siteId: site.id, revokedAt: IsNull() });
  const linkTerms = links.flatMap(({ ward }) => [ward?.unit, ward?.facility, ward?.building]);
  return applyFilter(entry, [...configuredTerms, ...linkTerms, ...(await listFeedTerms(manager, site.id))]);
}

function applyFilter(original: RequestEntry, siteTerms: (string | null | undefined)[]) {
  const filter = new TypedTextFilter(siteTerms.filter((term) => typeof term === 'string'));
  const entry = { ...original };
  for (const field of TEXT_FIELDS) entry[field] &&= filter.filterText(entry[field]);
  entry.callBack &&= filter.filterPhone(entry.callBack);
  return { entry, omittedWords: [...new Set(filter.omittedWords)] };
}
