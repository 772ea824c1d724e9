import { Injectable } from '@nestjs/common';
import type { ReadingContext } from '#clinical';
import { DEFAULT_FEED_ID, type Feed, FeedRepository, feedSchema, type Site, SiteRepository } from '#reference';
import { SenderRow } from '#tables/ingest';
import { DataSource, type EntityManager } from 'typeorm';

const CACHE_TTL_MS = 2000;
const IMPLICIT_FEED = feedSchema.parse({ id: DEFAULT_FEED_ID, name: 'Default feed', kind: 'hl7' });

export type ActiveFeed = Feed &
  ReadingContext & {
    siteId: string;
    /** The senders whose messages last came to this site without a route. */
    knownSenders?: string[];
  };

/** Every site's feeds, including its default feed, with the context required to parse their messages. */
@Injectable()
export class FeedDirectory {
  private cached: { feeds: Promise<ActiveFeed[]>; at: number } | null = null;

  constructor(
    private readonly feeds: FeedRepository,
    private readonly sites: SiteRepository,
    /** Without it, `knownSenders` is not loaded. Only routing needs that. */
    private readonly dataSource?: DataSource,
  ) {}

  /** Cheap enough to call for each message. */
  listCachedFeeds(): Promise<ActiveFeed[]> {
    if (this.cached && performance.now() - this.cached.at < CACHE_TTL_MS) return this.cached.feeds;
    const feeds = this.loadFeeds();
    this.cached = { feeds, at: performance.now() };
    feeds.catch(() => (this.cached = null));
    return feeds;
  }

  /** Reads the feeds from the database, bypassing the cache. */
  async loadFeeds(manager?: EntityManager): Promise<ActiveFeed[]> {
    const configured = await this.feeds.listForAllSites(manager);
    const getSiteFeeds = ({ id }: Site) => configured.filter(({ siteId }) => siteId === id);
    const sites = await this.sites.list(manager);
    const senders = (sites.length > 1 && (await (manager ?? this.dataSource?.manager)?.find(SenderRow))) || [];
    const getSiteSenders = ({ id }: Site) => senders.filter(({ siteId }) => siteId === id).map(({ sender }) => sender);
    return sites.flatMap((site) => buildActiveFeeds(site, getSiteFeeds(site), getSiteSenders(site)));
  }

  async loadSiteFeeds(site: Site): Promise<ActiveFeed[]> {
    return buildActiveFeeds(site, await this.feeds.list(site.id));
  }
}

function buildActiveFeeds(site: Site, configured: Feed[], knownSenders?: string[]): ActiveFeed[] {
  const siteFeeds = configured.some(({ id }) => id === DEFAULT_FEED_ID) ? configured : [...configured, IMPLICIT_FEED];
  return siteFeeds.map((feed) => ({ ...feed, siteId: site.id, siteTimeZone: site.timeZone, knownSenders }));
}
