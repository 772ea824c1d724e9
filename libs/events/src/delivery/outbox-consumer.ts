import { withAdvisoryLock } from '#database';
import { JobScheduler, sleep, type NextRun, type TableChanges } from '#platform';
import { OutboxReader } from '../outbox.reader.js';
import type { OutboxWatcher } from '../outbox-watcher.js';
import { isEventType } from '../schemas/index.js';
import type { EventDeliveryDependencies, EventDelivery } from './event-delivery.js';

const MAX_POSITIONS_PER_POLL = 1000;
/** `OutboxWatcher` wakes a consumer sooner, except during a feed backlog. */
const POLL_INTERVAL_MS = 1000;
/** The poll interval while Kafka or another process is delivering. */
const FOLLOW_INTERVAL_MS = 200;

export interface ConsumerDependencies extends EventDeliveryDependencies {
  watcher: OutboxWatcher;
  changes: TableChanges;
}

/**
 * Advances one consumer's cursor through the outbox, and retries its flagged dead letters.
 *
 * On the embedded transport it delivers the events itself. With Kafka it only advances past handled events, unless one
 * stays unhandled for `bypassAfterMs`: then it delivers too, so that a broker outage cannot block an order.
 */
export class OutboxConsumer {
  private readonly outbox: OutboxReader;
  private readonly jobs: JobScheduler;
  private stopWatching = () => {};
  private stall = { position: -1, since: 0 };
  private bypassThrough = 0;

  constructor(
    private readonly dependencies: ConsumerDependencies,
    private readonly delivery: EventDelivery,
    private readonly bypassAfterMs: number,
  ) {
    this.outbox = new OutboxReader(dependencies.dataSource);
    this.jobs = new JobScheduler(dependencies.log, { changes: dependencies.changes });
  }

  async start(types: string[]): Promise<void> {
    const unknown = types.find((type) => !isEventType(type));
    if (unknown)
      throw new Error(`${this.dependencies.consumer} has a handler for ${unknown}, which is not an event type`);
    await this.outbox.register(this.dependencies.consumer, types);
    const pollJob = this.jobs.watch(
      'read the outbox',
      { tables: ['event_outbox'], intervalMs: POLL_INTERVAL_MS, isThrottled: true },
      (signal) => this.poll(types, signal),
    );
    this.jobs.watch('retry dead letters', { tables: ['event_dead_letter'], intervalMs: POLL_INTERVAL_MS }, async () =>
      (await this.delivery.retryDeadLetter()) ? 'again' : 'idle',
    );
    this.stopWatching = this.dependencies.watcher.wakeOnEvents(pollJob, types);
    this.jobs.start();
  }

  async stop(): Promise<void> {
    this.stopWatching();
    await this.jobs.stop();
  }

  private async poll(types: string[], signal: AbortSignal): Promise<NextRun> {
    const { consumer, dataSource } = this.dependencies;
    const { head, cursor } = await this.outbox.getHeadAndCursor(consumer);
    if (cursor >= head) return 'idle';
    const through = Math.min(head, cursor + MAX_POSITIONS_PER_POLL);
    const unhandled = (await this.outbox.read(consumer, types, cursor, through)).filter((entry) => !entry.handled);
    if (unhandled.length > 0) {
      const deliver = async () => {
        await this.delivery.deliver(
          unhandled.map((entry) => entry.envelope),
          () => signal.throwIfAborted(),
        );
        return true;
      };
      const isDelivered =
        this.canDeliver(unhandled[0].position, head) &&
        (await withAdvisoryLock(dataSource, `consume ${consumer}`, deliver));
      if (!isDelivered) {
        await this.outbox.advanceCursor(consumer, unhandled[0].position - 1);
        await sleep(FOLLOW_INTERVAL_MS, signal);
        return 'again';
      }
    }
    await this.outbox.advanceCursor(consumer, through);
    return through < head ? 'again' : 'idle';
  }

  private canDeliver(firstUnhandled: number, head: number): boolean {
    if (this.bypassAfterMs === 0 || firstUnhandled <= this.bypassThrough) return true;
    if (firstUnhandled !== this.stall.position) this.stall = { position: firstUnhandled, since: performance.now() };
    if (performance.now() - this.stall.since < this.bypassAfterMs) return false;
    this.dependencies.log.warn('Kafka is not delivering; taking the waiting events straight from the outbox');
    this.bypassThrough = head;
    return true;
  }
}
