import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock } from '#platform';
import { DEFAULT_FEED_ID, type Feed, FeedRepository, feedSchema } from '#reference';
import {
  countActiveFeedMinutes,
  type FeedListenerRow,
  type FeedStatusRow,
  type FhirCursorRow,
  listHourlyFeedTraffic,
  listNeedQuestions,
  listUnroutedSenders,
  readFeedStates,
  sumFeedTraffic,
} from '#tables/ingest';
import { DAY_MS, HOUR_MS } from '#time';

const LISTENER_TIMEOUT_MS = 30_000;
const IMPLICIT_FEED = feedSchema.parse({ id: DEFAULT_FEED_ID, name: 'Default HL7 feed', kind: 'hl7' });

export interface MonitoredFeed extends Feed {
  siteId: string;
  lastMessageAt: Date | null;
  status: FeedStatusRow | null;
  listeners: FeedListenerRow[];
  cursor: FhirCursorRow | null;
}

/** What ingest has recorded about each feed. */
@Injectable()
export class FeedMonitor {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly feeds: FeedRepository,
  ) {}

  /** Returns the configured feeds, and the default feed once it is in use. */
  async listFeedDocuments(siteId: string, manager = this.dataSource.manager): Promise<Feed[]> {
    const feeds = await this.feeds.list(siteId, manager);
    if (feeds.some(({ id }) => id === DEFAULT_FEED_ID)) return feeds;
    const now = this.clock.now().getTime();
    const { statuses, listeners } = await readFeedStates(manager, siteId, new Date(now - LISTENER_TIMEOUT_MS));
    // Stray frames are journalled under the default feed, which they show only while they are recent.
    const isInUse = [
      ...statuses.filter((status) => status.hasAcceptedMessage || status.lastMessageAt.getTime() > now - HOUR_MS),
      ...listeners.filter(({ connections }) => connections > 0),
    ].some(({ feedId }) => feedId === DEFAULT_FEED_ID);
    return isInUse ? [...feeds, IMPLICIT_FEED] : feeds;
  }

  async listFeeds(siteId: string): Promise<MonitoredFeed[]> {
    const renewedAfter = new Date(this.clock.now().getTime() - LISTENER_TIMEOUT_MS);
    const feeds = await this.listFeedDocuments(siteId);
    const { statuses, listeners, cursors } = await readFeedStates(this.dataSource.manager, siteId, renewedAfter);
    const findStatus = ({ id }: Feed) => statuses.find(({ feedId }) => feedId === id) ?? null;
    return feeds.map((feed) => ({
      ...feed,
      siteId,
      status: findStatus(feed),
      lastMessageAt: findStatus(feed)?.lastMessageAt ?? null,
      listeners: listeners.filter(({ feedId }) => feedId === feed.id),
      cursor: (feed.kind === 'fhir' && cursors.find(({ feedId }) => feedId === feed.id)) || null,
    }));
  }

  listUnroutedSenders(siteId: string): Promise<string[]> {
    return listUnroutedSenders(this.dataSource.manager, siteId, new Date(this.clock.now().getTime() - 7 * DAY_MS));
  }

  async countOrdersToReview(siteId: string): Promise<number> {
    const startsAfter = new Date(this.clock.now().getTime() - DAY_MS);
    const questions = await listNeedQuestions(this.dataSource.manager, siteId, startsAfter);
    return questions.filter(({ question }) => question !== 'note' && question !== 'merge').length;
  }

  sumTraffic(feed: MonitoredFeed, from: Date, to: Date) {
    return sumFeedTraffic(this.dataSource.manager, feed, from, to);
  }

  listHourlyTraffic(feed: MonitoredFeed) {
    return listHourlyFeedTraffic(this.dataSource.manager, feed, this.clock.now());
  }

  countActiveMinutes(feed: MonitoredFeed, intervals: { from: Date; to: Date }[], maxCount: number) {
    return countActiveFeedMinutes(this.dataSource.manager, feed, intervals, maxCount);
  }
}
