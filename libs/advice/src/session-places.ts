import type { PastSession } from '#forecast';
import type { SiteSettings } from '#reference';
import { findPlaceId, UNPLACED } from '#staffing';

type SessionLocation = Pick<PastSession, 'unit' | 'facility'>;

/** The limit of the `places` setting. */
const MAX_PLACES = 50;

function findConfiguredPlaceId(settings: SiteSettings, { unit, facility }: SessionLocation): string | undefined {
  const placeId = findPlaceId(settings, { unit, facility, building: facility ?? unit });
  const fallbackId = placeId === UNPLACED ? findPlaceId(settings, { unit, building: unit }) : placeId;
  return fallbackId === null || fallbackId === UNPLACED ? undefined : fallbackId;
}

/** A session that no setting places is at the first place. Returns undefined at a site with no places. */
export function findSessionPlaceId(settings: SiteSettings, session: SessionLocation): string | undefined {
  return findConfiguredPlaceId(settings, session) ?? settings.places.at(0)?.id;
}

function groupByFrequency<Item>(items: Item[], getKey: (item: Item) => string | undefined): Item[][] {
  return [...Map.groupBy(items, getKey).values()].sort((left, right) => right.length - left.length);
}

/** If the log names several facilities, returns a place for each that `settings` lacks, the busiest first. */
export function inferPlaces(settings: SiteSettings, sessions: PastSession[]): SiteSettings['places'] {
  const getKey = ({ facility }: PastSession) => facility?.trim().toLowerCase();
  const located = sessions.filter(getKey);
  if (new Set(located.map(getKey)).size < 2) return [];
  const unplaced = located.filter((session) => findConfiguredPlaceId(settings, session) === undefined);
  return groupByFrequency(unplaced, getKey)
    .slice(0, MAX_PLACES - settings.places.length)
    .map(([{ facility }], index) => ({ id: `(facility ${index + 1})`, name: facility?.trim() ?? '' }));
}

/** Returns the place where most unannounced sessions occur, which is where a plan expects them. */
export function findArrivalPlaceId(settings: SiteSettings, sessions: PastSession[]): string | undefined {
  const placeIds = sessions.flatMap((session) =>
    session.bookedAhead ? [] : (findConfiguredPlaceId(settings, session) ?? []),
  );
  return groupByFrequency(placeIds, (id) => id).at(0)?.[0] ?? findSessionPlaceId(settings, { unit: 'ED' });
}
