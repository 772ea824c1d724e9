import { randomUUID } from 'node:crypto';
import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { preloadHl7Dependencies } from '#hl7';
import { Clock, HostingContext, JobScheduler, Log, TableChanges } from '#platform';
import { FeedListenerRow } from '#tables/ingest';
import { BacklogApplier } from '../backlog/backlog-applier.js';
import { FeedDirectory, type ActiveFeed } from '../feeds/feed-directory.js';
import { FeedMonitor } from '../monitoring/feed-monitor.js';
import { MllpListener } from './mllp-listener.js';

const HEARTBEAT_INTERVAL_MS = 5000;

/** Starts and drains the listener, keeps its ports in line with the feeds, and reports its connections. */
@Injectable()
export class MllpSupervisor implements OnModuleInit, OnModuleDestroy {
  private readonly instance = randomUUID();
  private feeds: Promise<ActiveFeed[]> | null = null;

  constructor(
    private readonly listener: MllpListener,
    private readonly backlog: BacklogApplier,
    private readonly directory: FeedDirectory,
    private readonly monitor: FeedMonitor,
    private readonly dataSource: DataSource,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly changes: TableChanges,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    if (!this.hosting.serving) return;
    if (!this.clock.isSimulated) preloadHl7Dependencies();
    await this.listener.start();
    await this.listener.syncFeedPorts(await this.directory.loadFeeds());
    this.changes.subscribe(['feed', 'site'], () => (this.feeds = null));
    this.jobs.scheduleUnguarded('MLLP ports', HEARTBEAT_INTERVAL_MS, () => this.syncPortsAndReport());
  }

  async onModuleDestroy(): Promise<void> {
    if (!this.hosting.serving) return;
    await this.listener.stop();
    await this.backlog.stop();
    try {
      await this.monitor.flush();
      await this.dataSource.manager.delete(FeedListenerRow, { instance: this.instance });
    } catch (error) {
      this.log.warn('the last feed statistics were not saved', { error });
    }
  }

  private async syncPortsAndReport(): Promise<void> {
    if (!this.feeds || !this.changes.isConnected) {
      this.feeds = this.directory.loadFeeds();
      this.feeds.catch(() => (this.feeds = null));
    }
    const feeds = (await this.feeds).filter(({ kind }) => kind === 'hl7');
    await this.listener.syncFeedPorts(feeds);
    const rows = feeds.map((feed) => ({
      siteId: feed.siteId,
      feedId: feed.id,
      instance: this.instance,
      connections: this.listener.countConnections(feed),
      error: this.listener.portErrors.get(feed.route.port ?? 0) ?? null,
      renewedAt: this.clock.now(),
    }));
    await this.dataSource.manager.upsert(FeedListenerRow, rows, ['siteId', 'feedId', 'instance']);
  }
}
