import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import type { Instant } from '#clinical';
import { Outbox } from '#events';
import { JobScheduler, Metrics } from '#platform';
import { MINUTE_MS } from '#time';
import type { ActiveFeed } from '../feeds/feed-directory.js';
import type { MessageOutcome } from '../intake/intake.types.js';
import { buildPointObservation, FeedActivity } from './feed-activity.js';
import { FeedSignals } from './feed-signals.js';

const FLUSH_INTERVAL_MS = 5000;
/** A live feed's coverage is published in pieces of about this length. */
const OBSERVATION_MS = 2 * MINUTE_MS;

type Outcome = 'applied' | 'ignored' | 'rejected' | 'repeated' | 'failed';
type MinuteCounts = Record<Outcome | 'latency_ms' | 'longest_latency_ms', number>;

interface FeedTraffic {
  feed: ActiveFeed;
  lastMessageAt: Instant;
  minutes: Map<number, MinuteCounts>;
  activity: FeedActivity;
  signals: FeedSignals;
}

interface StoredStatus {
  observed_to: Date | null;
  carries_visits: boolean;
  carries_appointments: boolean;
}

/** Counts each live feed's messages in memory and writes the counts every few seconds, off the path of any message. */
@Injectable()
export class FeedMonitor implements OnModuleInit {
  private traffic = new Map<string, FeedTraffic>();
  private readonly unwritten: FeedTraffic[] = [];
  private lastFlush = Promise.resolve();
  private readonly messages: ReturnType<Metrics['getCounter']>;
  private readonly latency: ReturnType<Metrics['getHistogram']>;
  private readonly lastMessage: ReturnType<Metrics['getGauge']>;

  constructor(
    private readonly dataSource: DataSource,
    private readonly outbox: Outbox,
    private readonly jobs: JobScheduler,
    metrics: Metrics,
  ) {
    const labels = ['site', 'feed'];
    this.messages = metrics.getCounter('ingest_messages_total', 'Messages received', [...labels, 'outcome']);
    this.latency = metrics.getHistogram('ingest_commit_seconds', 'From the arrival of a message to its commit', labels);
    this.lastMessage = metrics.getGauge('ingest_last_message_timestamp_seconds', 'When a message last came', labels);
  }

  onModuleInit(): void {
    this.jobs.scheduleUnguarded('feed traffic', FLUSH_INTERVAL_MS, () => this.flush());
  }

  /** Records the commit that a sender waited for. */
  recordArrival(feed: ActiveFeed, receivedAt: Instant, latencyMs: number, isStored: boolean): void {
    const labels = { site: feed.siteId, feed: feed.id };
    this.latency.observe(labels, latencyMs / 1000);
    const counts = getMinuteCounts(this.getTraffic(feed, receivedAt), receivedAt);
    counts.latency_ms += latencyMs;
    counts.longest_latency_ms = Math.max(counts.longest_latency_ms, latencyMs);
    if (isStored) return;
    counts.failed++;
    this.messages.inc({ outcome: 'failed', ...labels });
  }

  /** A feed's coverage counts only applied messages, so that no forecast or plan relies on those in the backlog. */
  recordOutcomes(feed: ActiveFeed, outcomes: MessageOutcome[]): void {
    const totals = new Map<Outcome, number>();
    for (const outcome of outcomes) {
      const { source, receivedAt, stamp, receipt } = outcome;
      const name = receipt.repeat ? 'repeated' : receipt.status;
      const traffic = this.getTraffic(feed, receivedAt);
      totals.set(name, (totals.get(name) ?? 0) + 1);
      getMinuteCounts(traffic, receivedAt)[name]++;
      traffic.signals.record(feed, outcome);
      if (source === 'mllp' && name === 'applied')
        traffic.activity.recordUpdate(outcome, Math.min(stamp ?? Infinity, receivedAt));
    }
    const labels = { site: feed.siteId, feed: feed.id };
    for (const [outcome, count] of totals) this.messages.inc({ outcome, ...labels }, count);
    if (outcomes.length > 0) this.lastMessage.set(labels, outcomes[outcomes.length - 1].receivedAt / 1000);
  }

  /** Calls run one after another, because the periodic job can overlap the flush at shutdown. */
  flush(): Promise<void> {
    const writeAll = () => this.writeAll();
    return (this.lastFlush = this.lastFlush.then(writeAll, writeAll));
  }

  /** During a database outage, counts accumulate in `traffic` and the retry queue does not grow. */
  private async writeAll(): Promise<void> {
    if (this.unwritten.length === 0) {
      this.unwritten.push(...this.traffic.values());
      this.traffic = new Map();
    }
    while (this.unwritten.length > 0) {
      await this.dataSource.transaction((manager) => this.write(manager, this.unwritten[0]));
      this.unwritten.shift();
    }
  }

  private getTraffic(feed: ActiveFeed, lastMessageAt: Instant): FeedTraffic {
    const key = `${feed.siteId}/${feed.id}`;
    const traffic = this.traffic.getOrInsertComputed(key, () => ({
      feed,
      lastMessageAt,
      minutes: new Map(),
      signals: new FeedSignals(),
      activity: new FeedActivity(feed.settings.longestQuietMinutes * MINUTE_MS),
    }));
    traffic.lastMessageAt = Math.max(traffic.lastMessageAt, lastMessageAt);
    return traffic;
  }

  private async write(manager: EntityManager, traffic: FeedTraffic): Promise<void> {
    const { feed, lastMessageAt, minutes, activity, signals } = traffic;
    const [status] = await manager.query<StoredStatus[]>(
      `INSERT INTO ingest_feed_status AS known
         (site_id, feed_id, last_message_at, carries_visits, carries_appointments, has_accepted_message)
       VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT (site_id, feed_id) DO UPDATE SET
         last_message_at = greatest(known.last_message_at, $3), has_accepted_message = known.has_accepted_message OR $6,
         carries_visits = known.carries_visits OR $4, carries_appointments = known.carries_appointments OR $5
       RETURNING observed_to, carries_visits, carries_appointments`,
      [
        feed.siteId,
        feed.id,
        new Date(lastMessageAt),
        activity.carries.has('visit'),
        activity.carries.has('appointment'),
        signals.hasAcceptedMessage,
      ],
    );
    await signals.save(manager, feed);
    await manager.query(
      `INSERT INTO ingest_feed_minute AS known
       SELECT $1, $2, minute, applied, ignored, rejected, repeated, failed, latency_ms, longest_latency_ms
       FROM json_populate_recordset(NULL::ingest_feed_minute, $3)
       ON CONFLICT (site_id, feed_id, minute) DO UPDATE SET
         applied = known.applied + excluded.applied, ignored = known.ignored + excluded.ignored,
         rejected = known.rejected + excluded.rejected, repeated = known.repeated + excluded.repeated,
         failed = known.failed + excluded.failed, latency_ms = known.latency_ms + excluded.latency_ms,
         longest_latency_ms = greatest(known.longest_latency_ms, excluded.longest_latency_ms)`,
      [feed.siteId, feed.id, JSON.stringify([...minutes].map(([at, counts]) => ({ minute: new Date(at), ...counts })))],
    );
    await this.publishObservations(manager, traffic, status);
  }

  /** Publishes the new intervals, joined to the end of the last interval that any process published. */
  private async publishObservations(
    manager: EntityManager,
    { feed, activity }: FeedTraffic,
    status: StoredStatus,
  ): Promise<void> {
    if (activity.intervals.length === 0) return;
    if (status.carries_visits) activity.carries.add('visit');
    if (status.carries_appointments) activity.carries.add('appointment');
    const observedTo = status.observed_to?.getTime();
    const isJustAfter = ({ from, to }: { from: number; to: number }) =>
      observedTo !== undefined && from >= observedTo && to < observedTo + OBSERVATION_MS;
    if (activity.intervals.every(isJustAfter)) return;
    if (observedTo !== undefined) activity.addInterval({ from: observedTo, to: observedTo, messages: 0 });
    const observations = activity.buildObservations(feed.id, 'mllp');
    const newest = activity.intervals.reduce((left, right) => (right.to > left.to ? right : left));
    const isUncovered = newest.from === newest.to && newest.to !== observedTo && activity.carries.size > 0;
    if (isUncovered) observations.push(buildPointObservation(feed.id, 'mllp', newest.to));
    for (const observation of observations) {
      await this.outbox.publish(manager, 'feed.observed', feed.siteId, observation);
    }
    await manager.query('UPDATE ingest_feed_status SET observed_to = $3 WHERE site_id = $1 AND feed_id = $2', [
      feed.siteId,
      feed.id,
      new Date(newest.to),
    ]);
  }
}

function getMinuteCounts({ minutes }: FeedTraffic, at: Instant): MinuteCounts {
  return minutes.getOrInsertComputed(Math.floor(at / MINUTE_MS) * MINUTE_MS, () => ({
    applied: 0,
    ignored: 0,
    rejected: 0,
    repeated: 0,
    failed: 0,
    latency_ms: 0,
    longest_latency_ms: 0,
  }));
}
