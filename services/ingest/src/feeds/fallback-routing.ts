import type { Hl7Header } from '#hl7';
import { DEFAULT_FEED_ID, DEFAULT_SITE_ID } from '#reference';
import type { ActiveFeed } from './feed-directory.js';
import { formatSender } from './incoming-message.js';

/** True if `feed` receives messages only because no route matches them. */
export function isFallbackFeed({ kind, route }: ActiveFeed): boolean {
  return kind === 'hl7' && route.senders.length === 0 && route.port === null;
}

/**
 * Chooses the feed for a sender that no route matches. A known sender keeps its site. Returns undefined for a new
 * sender that could belong to more than one site.
 */
export function chooseFallbackFeed(feeds: ActiveFeed[], header: Hl7Header, isFile: boolean): ActiveFeed | undefined {
  const isMain = ({ siteId }: ActiveFeed) => siteId === DEFAULT_SITE_ID;
  const defaults = feeds.filter(({ id }) => id === DEFAULT_FEED_ID);
  const configured = feeds.filter(({ id }) => id !== DEFAULT_FEED_ID);
  const catchAlls = configured.filter(isFallbackFeed);
  const mainDefault = defaults.find(isMain);
  const mainFeed = catchAlls.find(isMain) ?? mainDefault;
  if (defaults.length === 1) return mainFeed;

  const knownSiteId = defaults.find(({ knownSenders }) => knownSenders?.includes(formatSender(header)))?.siteId;
  if (knownSiteId === DEFAULT_SITE_ID) return mainFeed;
  if (knownSiteId) return catchAlls.find(({ siteId }) => siteId === knownSiteId);

  const mainSenders = mainDefault?.knownSenders ?? [];
  const isMainFacility = header.facility !== '' && mainSenders.some((sender) => sender.endsWith(`|${header.facility}`));
  if (!isMainFacility && catchAlls.length > 1) return undefined;
  if (!isMainFacility && catchAlls.length === 1 && !isMain(catchAlls[0])) return catchAlls[0];

  const otherFeeds = configured.filter((feed) => !isMain(feed));
  const hasSiteWithoutFeed = defaults.some(
    (feed) => !isMain(feed) && !otherFeeds.some(({ siteId }) => siteId === feed.siteId),
  );
  const isOtherFacility = otherFeeds.some(({ route }) =>
    route.senders.some(({ facility }) => facility?.toLowerCase() === header.facility.toLowerCase()),
  );
  // A file that is imported without a site is for the main site, unless its sender suggests otherwise.
  if (isOtherFacility || (hasSiteWithoutFeed && !isFile)) return undefined;
  const isFirstMainSender = mainSenders.length === 0 && !configured.some((feed) => isMain(feed) && feed.kind === 'hl7');
  return isMainFacility || isFirstMainSender || catchAlls.length === 1 || otherFeeds.length === 0
    ? mainFeed
    : undefined;
}
