import type { Feed, Site } from '#reference';
import { createEveningWarning, type EveningWarning, type PlanningFeed } from '#tables/optimizer';
import { HOUR_MS, toLocalDate, toLocalTime } from '#time';

const LIVE_STALE_MS = HOUR_MS;
const FILE_STALE_MS = 24 * HOUR_MS;
/** A feed that is not in the settings and has been silent this long is taken to be retired. */
const RETIRED_MS = 14 * 24 * HOUR_MS;

/** Returns a warning for each feed that is stale at `asOf`. Imported files count only when there is no live feed. */
export function getStaleFeedWarnings(
  site: Site,
  observedFeeds: PlanningFeed[],
  feeds: Feed[],
  asOf: Date,
): EveningWarning[] {
  const getAgeMs = ({ observedUntil }: PlanningFeed) => asOf.getTime() - observedUntil.getTime();
  const formatObservedUntil = ({ observedUntil: at }: PlanningFeed) =>
    `${toLocalDate(at, site.timeZone)} ${toLocalTime(at, site.timeZone)}`;
  const findFeedSettings = ({ feedId }: PlanningFeed) => feeds.find(({ id }) => id === feedId);
  const createStaleWarning = (cause: string) =>
    createEveningWarning(
      'stale-feed',
      `${cause}, so appointments and admissions may be missing. Ask IT to check the feed.`,
    );

  const live = observedFeeds.filter(
    (feed) => feed.source !== 'file' && (findFeedSettings(feed)?.enabled ?? getAgeMs(feed) < RETIRED_MS),
  );
  if (live.length > 0) {
    return live
      .filter((feed) => getAgeMs(feed) > LIVE_STALE_MS)
      .map((feed) =>
        createStaleWarning(
          `The feed ${findFeedSettings(feed)?.name ?? feed.feedId} has been silent since ${formatObservedUntil(feed)}`,
        ),
      );
  }
  const newest = observedFeeds.toSorted((left, right) => getAgeMs(left) - getAgeMs(right)).at(0);
  if (!newest) return [createStaleWarning('No feed has been received')];
  return getAgeMs(newest) > FILE_STALE_MS
    ? [createStaleWarning(`The newest feed message is from ${formatObservedUntil(newest)}`)]
    : [];
}
