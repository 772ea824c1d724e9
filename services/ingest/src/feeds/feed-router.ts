import { type Hl7Header, parseHl7, type InterpretedHl7, readHl7, rejectHl7 } from '#hl7';
import { DEFAULT_FEED_ID, DEFAULT_SITE_ID } from '#reference';
import { UNROUTED_REASON } from '#tables/ingest';
import type { IncomingMessage } from '../intake/intake.types.js';
import { chooseFallbackFeed } from './fallback-routing.js';
import type { ActiveFeed } from './feed-directory.js';
import { toIncomingMessage } from './incoming-message.js';

/** Routing information that does not come from the message header. */
export interface RoutingHints {
  /** A feed's own port. */
  port?: number;
  siteId?: string;
  feedId?: string;
  isFile?: boolean;
}

export interface RoutedHl7 {
  feed: ActiveFeed;
  read: InterpretedHl7;
  message: IncomingMessage;
}

/** Finds a message's feed and reads it by that feed's settings. With `fault` it is rejected unread. */
export function routeHl7(
  bytes: Buffer,
  feeds: ActiveFeed[],
  hints: RoutingHints,
  now: Date,
  frameError?: string,
): RoutedHl7 {
  const parsed = parseHl7(bytes);
  const chosen = chooseFeed(feeds, parsed.header, hints);
  const feed = chosen ?? feeds.find(({ route }) => route.port === hints.port) ?? getDefaultFeed(feeds, DEFAULT_SITE_ID);
  const reason = frameError ?? (chosen || !parsed.message ? null : UNROUTED_REASON);
  const read = reason ? rejectHl7(parsed, reason) : readHl7(parsed, feed, now.getTime());
  if (!feed.enabled && !reason) {
    read.update = { kind: 'ignored', reason: 'The feed is switched off', stamp: null, warnings: [] };
  }
  return { feed, read, message: toIncomingMessage(read) };
}

export function getDefaultFeed(feeds: ActiveFeed[], siteId: string): ActiveFeed {
  const feed = feeds.find((candidate) => candidate.siteId === siteId && candidate.id === DEFAULT_FEED_ID);
  if (!feed) throw new Error(`there is no site ${siteId}`);
  return feed;
}

function chooseFeed(
  allFeeds: ActiveFeed[],
  header: Hl7Header,
  { port, siteId, feedId, isFile = false }: RoutingHints,
): ActiveFeed | undefined {
  const feeds = allFeeds.filter(
    (feed) =>
      feed.kind === 'hl7' && feed.siteId === (siteId ?? feed.siteId) && feed.route.port === (port ?? feed.route.port),
  );
  const requestedFeed = feeds.find(({ id }) => id === feedId);
  if (requestedFeed) return requestedFeed;

  const scored = feeds.map((feed) => ({ feed, score: scoreSender(feed, header) })).filter(({ score }) => score > 0);
  if (scored.length > 0)
    return scored.reduce((best, candidate) => (candidate.score > best.score ? candidate : best)).feed;

  const unrestrictedFeeds = feeds.filter(({ route }) => route.senders.length === 0);
  if (port !== undefined) return unrestrictedFeeds.at(0);
  if (!siteId) return chooseFallbackFeed(allFeeds, header, isFile);
  return unrestrictedFeeds.find(({ id }) => id !== DEFAULT_FEED_ID) ?? getDefaultFeed(allFeeds, siteId);
}

/** 0 for no match. A rule that names both parts beats one that names either. */
function scoreSender({ route }: ActiveFeed, header: Hl7Header): number {
  const scores = route.senders.map((rule) => {
    const parts = (['application', 'facility'] as const).filter((part) => rule[part] !== undefined);
    return parts.every((part) => rule[part]?.toLowerCase() === header[part].toLowerCase()) ? 1 + parts.length : 0;
  });
  return Math.max(0, ...scores);
}
