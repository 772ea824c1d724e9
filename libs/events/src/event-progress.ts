import type { DataSource } from 'typeorm';
import { pollUntil } from '#platform';
import { OutboxReader, RELAY_CONSUMER } from './outbox.reader.js';

/** Counting stops here, so that a huge backlog does not slow the page that shows it. */
const MAX_LAG_COUNT = 100_000;

/** Selects the `time` of each event of `types` that `consumer` has yet to handle. Both arguments are SQL expressions. */
export function buildUnhandledEventsSql(consumer: string, types: string): string {
  // Each branch has an index of its own.
  return `
    (SELECT time FROM event_outbox
     WHERE position > (SELECT position FROM event_cursor WHERE consumer = ${consumer}) AND type = ANY(${types})
       AND NOT EXISTS (SELECT FROM event_handled WHERE event_id = event_outbox.id AND consumer = ${consumer})
     ORDER BY position)
    UNION ALL SELECT time FROM event_outbox WHERE position IS NULL AND type = ANY(${types})`;
}

export interface ConsumerLag {
  consumer: string;
  events: number;
  oldestAt: Date | null;
}

/** Reports consumer lag. The figures mean the same on both transports. */
export class EventProgress {
  private readonly outbox: OutboxReader;

  constructor(
    private readonly dataSource: DataSource,
    private readonly usesKafka: boolean,
  ) {
    this.outbox = new OutboxReader(dataSource);
  }

  /** Events that are published and not yet handled, for each consumer. */
  async getConsumerLag(): Promise<ConsumerLag[]> {
    return (await this.queryLags()).filter(({ consumer }) => consumer !== RELAY_CONSUMER);
  }

  /** Events that have not reached Kafka; on the embedded transport, those that the slowest consumer has not handled. */
  async getOutboxBacklog(): Promise<number> {
    const lags = (await this.queryLags()).filter(({ consumer }) => (consumer === RELAY_CONSUMER) === this.usesKafka);
    return Math.max(0, ...lags.map(({ events }) => events));
  }

  /** When the oldest event that has not reached Kafka was published. Null if there is none, or no Kafka. */
  async getOldestUnrelayedTime(): Promise<Date | null> {
    if (!this.usesKafka) return null;
    await this.outbox.refreshHead();
    const rows = await this.dataSource.query<{ time: Date }[]>(
      'SELECT time FROM event_outbox WHERE position > $1 ORDER BY position LIMIT 1',
      [await this.outbox.getCursor(RELAY_CONSUMER)],
    );
    return rows.at(0)?.time ?? null;
  }

  /** Returns true if `consumer` has an unhandled event of `types` that was published before `before`. */
  async hasUnhandledEvents(consumer: string, types: string[], before: Date): Promise<boolean> {
    const sql = `SELECT FROM (${buildUnhandledEventsSql('$1', '$2')}) unhandled WHERE time < $3 LIMIT 1`;
    return (await this.dataSource.query<unknown[]>(sql, [consumer, types, before])).length > 0;
  }

  /**
   * Waits until ingest has applied every message acknowledged before the call, and `consumers` have handled every event
   * published by then. Returns false after `timeoutMs`.
   */
  async waitUntilCaughtUp(consumers: string[], timeoutMs: number, signal?: AbortSignal): Promise<boolean> {
    const deadline = performance.now() + timeoutMs;
    const { last } = await this.getIngestBacklogIds();
    const isApplied = async () => ((await this.getIngestBacklogIds()).first ?? Infinity) > (last ?? 0);
    if (last !== null && !(await pollUntil(isApplied, timeoutMs, signal))) return false;
    const head = await this.getFinalHead();
    return pollUntil(() => this.hasReachedPosition(consumers, head), deadline - performance.now(), signal);
  }

  /**
   * Whether ingest's backlog is empty and these consumers have nothing left to handle, including what their own handlers
   * published.
   */
  async areIdle(consumers: string[]): Promise<boolean> {
    if ((await this.getIngestBacklogIds()).last !== null) return false;
    const head = await this.getFinalHead();
    return (await this.hasReachedPosition(consumers, head)) && (await this.outbox.refreshHead()) === head;
  }

  /** A message in the backlog is an event that is not published yet. Both ids are null if it is empty. */
  private async getIngestBacklogIds(): Promise<Record<'first' | 'last', number | null>> {
    const [ids] = await this.dataSource.query<Record<'first' | 'last', number | null>[]>(
      'SELECT min(id)::float8 AS first, max(id)::float8 AS last FROM ingest_backlog',
    );
    return ids;
  }

  /** Returns the head once every committed event has a position. `number_events()` numbers a limited batch per call. */
  private async getFinalHead(): Promise<number> {
    const [{ last }] = await this.dataSource.query<{ last: string | null }[]>(
      'SELECT max(sequence) AS last FROM event_outbox WHERE position IS NULL',
    );
    const unnumbered = 'SELECT 1 FROM event_outbox WHERE position IS NULL AND sequence <= $1 LIMIT 1';
    while (last !== null && (await this.dataSource.query<unknown[]>(unnumbered, [last])).length > 0)
      await this.outbox.refreshHead();
    return this.outbox.refreshHead();
  }

  private async hasReachedPosition(consumers: string[], position: number): Promise<boolean> {
    const cursors = await Promise.all(consumers.map((consumer) => this.outbox.getCursor(consumer)));
    return cursors.every((cursor) => cursor >= position);
  }

  /** Counts unnumbered events as they are, since `doctor` must change no row. */
  private queryLags(): Promise<ConsumerLag[]> {
    return this.dataSource.query(
      `SELECT consumer, count(waiting.time)::int AS events, min(waiting.time) AS "oldestAt"
       FROM event_cursor cursor
       LEFT JOIN LATERAL (${buildUnhandledEventsSql('cursor.consumer', 'cursor.types')} LIMIT $1) waiting ON true
       GROUP BY consumer ORDER BY consumer`,
      [MAX_LAG_COUNT],
    );
  }
}
