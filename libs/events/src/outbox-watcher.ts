import { type JobHandle, type JobScheduler, sleep, type NextRun } from '#platform';
import { sum } from '#statistics';
import type { OutboxReader } from './outbox.reader.js';

const POLL_INTERVAL_MS = 50;
const BACKLOG_POLL_INTERVAL_MS = 200;
/** The event types that feeds publish per message. Other types are latency-sensitive. */
const FEED_EVENT_TYPES = new Set(['request.changed', 'feed.observed']);
/**
 * A backlog is at least `events` of those within `withinMs`, lasting `forMs`, with no gap of `gapMs`. A busy ED is far
 * slower.
 */
const BACKLOG_THRESHOLDS = { events: 20, withinMs: 2000, forMs: 500, gapMs: 400 };

/**
 * Numbers new events once for the whole process, and wakes the readers. A read costs a dozen round
 * trips regardless of size, so during a feed backlog readers are left to poll at their own interval.
 */
export class OutboxWatcher {
  private readonly readers = new Map<JobHandle, string[] | undefined>();
  private readonly job: JobHandle;
  private lastHead: number | null = null;
  /** The recent polls that found feed events, since the last gap. */
  private recentPolls: { at: number; events: number }[] = [];

  constructor(
    private readonly outbox: OutboxReader,
    jobs: JobScheduler,
  ) {
    const options = { tables: ['event_outbox'], intervalMs: POLL_INTERVAL_MS, isUnguarded: true } as const;
    this.job = jobs.watch('watch the outbox', options, (signal) => this.poll(signal));
  }

  /**
   * During a backlog, a reader with `types` is woken only for non-feed events of those types. Returns a function that
   * unsubscribes.
   */
  wakeOnEvents(reader: JobHandle, types?: string[]): () => void {
    this.readers.set(reader, types);
    this.job.wake();
    return () => this.readers.delete(reader);
  }

  private get hasBacklog(): boolean {
    const { recentPolls } = this;
    return (
      sum(recentPolls.map(({ events }) => events)) >= BACKLOG_THRESHOLDS.events &&
      recentPolls[recentPolls.length - 1].at - recentPolls[0].at >= BACKLOG_THRESHOLDS.forMs
    );
  }

  private async poll(signal: AbortSignal): Promise<NextRun> {
    if (this.readers.size === 0) return 'idle';
    const head = await this.outbox.refreshHead();
    const last = this.lastHead ?? head;
    const counts = head > last ? await this.outbox.countByType(last, head) : [];
    const hasMoved = head !== this.lastHead;
    this.lastHead = head;
    const hadBacklog = this.hasBacklog;
    this.recordPoll(sum(counts.map(({ type, count }) => (FEED_EVENT_TYPES.has(type) ? count : 0))));
    if (!hadBacklog || !this.hasBacklog) {
      if (hasMoved || hadBacklog) for (const reader of this.readers.keys()) reader.wake();
      // Feed events are collected for one interval, since more are likely to follow.
      if (counts.some(({ type }) => FEED_EVENT_TYPES.has(type))) await sleep(POLL_INTERVAL_MS, signal);
      // `number_events()` numbers a limited batch per call, and a backlog ends without a notification.
      return hasMoved || this.hasBacklog ? 'poll' : 'idle';
    }
    for (const [reader, types] of this.readers) {
      if (counts.some(({ type }) => !types || (types.includes(type) && !FEED_EVENT_TYPES.has(type)))) reader.wake();
    }
    await sleep(BACKLOG_POLL_INTERVAL_MS, signal);
    return 'poll';
  }

  private recordPoll(feedEventCount: number): void {
    const now = performance.now();
    if (feedEventCount > 0) this.recentPolls.push({ at: now, events: feedEventCount });
    const hasGap = now - (this.recentPolls.at(-1)?.at ?? now) >= BACKLOG_THRESHOLDS.gapMs;
    this.recentPolls = hasGap ? [] : this.recentPolls.filter(({ at }) => now - at < BACKLOG_THRESHOLDS.withinMs);
  }
}
