import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Clock, Metrics } from '#platform';
import { SiteRepository, type StoredSite } from '#reference';
import { ConditionRow } from '#tables/console';
import { countOverdueOrders } from '#tables/optimizer';
import { addMinutes } from '#time';
import { FeedMonitor, type MonitoredFeed } from '../monitoring/feed-monitor.js';
import { SystemReader } from '../monitoring/system.reader.js';
import { countRecentApplyFailures } from './backlog-findings.js';
import { PlanCheck } from './plan-check.js';

const RATE_MINUTES = 5;

type GaugeValue = number | null | Promise<number | null>;

/** Gauges of the whole installation, read from the database. Every console instance reports the same values. */
@Injectable()
export class WatchdogMetrics implements OnModuleInit {
  private loadingFeeds: Promise<MonitoredFeed[]> | null = null;

  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly metrics: Metrics,
    private readonly sites: SiteRepository,
    private readonly monitor: FeedMonitor,
    private readonly system: SystemReader,
    private readonly plans: PlanCheck,
  ) {}

  onModuleInit(): void {
    const { manager } = this.dataSource;
    const getAgeSeconds = (instant: Date | null | undefined) =>
      instant ? (this.clock.now().getTime() - instant.getTime()) / 1000 : null;
    const isFiring =
      (kind: string) =>
      async ({ siteId, id }: MonitoredFeed) =>
        Number(await manager.existsBy(ConditionRow, { siteId, key: `${kind}:${id}`, firing: true }));
    // The current minute is incomplete and would lower the rate, so it is excluded.
    const getRecentTraffic = (feed: MonitoredFeed) =>
      this.monitor.sumTraffic(
        feed,
        addMinutes(this.clock.now(), -(RATE_MINUTES + 1)),
        addMinutes(this.clock.now(), -1),
      );

    this.registerFeedGauge(
      'feed_silent',
      '1 while a feed is silent for longer than is normal at this hour',
      isFiring('feed-silent'),
    );
    this.registerFeedGauge(
      'feed_errors_rising',
      "1 while a feed's share of errors is well above its usual",
      isFiring('feed-errors'),
    );
    this.registerFeedGauge(
      'feed_failing',
      "1 while a feed's polls fail or its port cannot be opened",
      isFiring('feed-failing'),
    );
    this.registerFeedGauge('feed_quiet_seconds', "Time since a feed's last message", (feed) =>
      getAgeSeconds(feed.lastMessageAt),
    );
    this.registerFeedGauge('feed_cursor_age_seconds', 'How far a FHIR feed is behind', (feed) =>
      getAgeSeconds(feed.cursor?.cursor),
    );
    this.registerFeedGauge(
      'feed_messages_per_minute',
      'Mean of the last five minutes',
      async (feed) => (await getRecentTraffic(feed)).messages / RATE_MINUTES,
    );
    this.registerFeedGauge(
      'feed_errors_per_minute',
      'Mean of the last five minutes',
      async (feed) => (await getRecentTraffic(feed)).errors / RATE_MINUTES,
    );

    this.registerSiteGauge(
      'plans_overdue',
      'Dates past their cut-off with no order',
      async (site) => (await this.plans.listOverdueDates(site)).length,
    );
    this.registerSiteGauge('ingest_failed_messages', 'Acknowledged messages of seven days that failed', ({ id }) =>
      countRecentApplyFailures(manager, id, this.clock.now()),
    );
    this.registerSiteGauge('orders_overdue', 'Orders that an agency has left unanswered for too long', ({ id }) =>
      countOverdueOrders(manager, id),
    );

    this.metrics.getGauge(
      'lag_seconds',
      'Age of the oldest event that waits for a service, or for Kafka',
      ['consumer'],
      async (gauge) => {
        for (const { name, lagSeconds } of await this.system.listServices()) gauge.set({ consumer: name }, lagSeconds);
        gauge.set({ consumer: 'kafka' }, await this.system.getRelayLagSeconds());
      },
    );
  }

  private registerSiteGauge(name: string, help: string, read: (site: StoredSite) => Promise<number>): void {
    this.metrics.getGauge(name, help, ['site'], async (gauge) => {
      for (const site of await this.sites.list()) gauge.set({ site: site.id }, await read(site));
    });
  }

  private registerFeedGauge(name: string, help: string, read: (feed: MonitoredFeed) => GaugeValue): void {
    this.metrics.getGauge(name, help, ['site', 'feed'], async (gauge) => {
      for (const feed of await this.listEnabledFeeds()) {
        const value = await read(feed);
        if (value !== null) gauge.set({ site: feed.siteId, feed: feed.id }, value);
      }
    });
  }

  /** The gauges of one scrape are collected together, and share one query. */
  private listEnabledFeeds(): Promise<MonitoredFeed[]> {
    const load = async () => {
      const feeds: MonitoredFeed[] = [];
      for (const { id } of await this.sites.list()) feeds.push(...(await this.monitor.listFeeds(id)));
      return feeds.filter(({ enabled }) => enabled);
    };
    return (this.loadingFeeds ??= load().finally(() => (this.loadingFeeds = null)));
  }
}
