import { type Kafka, Partitioners, type Producer } from 'kafkajs';
import type { DataSource } from 'typeorm';
import { withAdvisoryLock } from '#database';
import { type Environment, JobScheduler, type Log, type NextRun, type TableChanges } from '#platform';
import { type OutboxEntry, OutboxReader, RELAY_CONSUMER } from '../outbox.reader.js';
import type { OutboxWatcher } from '../outbox-watcher.js';
import { EVENT_TYPES } from '../schemas/index.js';
import { createKafka } from './kafka.client.js';
import { ensureTopics, getTopicName, findTopicProblems, withAdmin } from './kafka-topics.js';

const MAX_POSITIONS_PER_POLL = 1000;
/** Under the broker's default limit of 1 MB for one batch. */
const MAX_BATCH_BYTES = 800_000;
const ALL_REPLICAS = -1;

/** Copies the outbox to Kafka in order. Every process runs one, and a lock lets one of them work at a time. */
export class KafkaRelay {
  private readonly kafka: Kafka;
  private readonly outbox: OutboxReader;
  private readonly jobs: JobScheduler;
  private producer: Producer | null = null;

  constructor(
    private readonly env: Environment,
    private readonly dataSource: DataSource,
    changes: TableChanges,
    private readonly log: Log,
  ) {
    this.kafka = createKafka(env, log);
    this.outbox = new OutboxReader(dataSource);
    this.jobs = new JobScheduler(log, { changes });
  }

  async start(watcher: OutboxWatcher): Promise<void> {
    // An installation that began embedded sends only what some consumer has yet to handle.
    await this.dataSource.query(
      `INSERT INTO event_cursor (consumer, types, position) SELECT $1, $2, coalesce(min(position), 0) FROM event_cursor
       ON CONFLICT (consumer) DO UPDATE SET types = excluded.types`,
      [RELAY_CONSUMER, EVENT_TYPES],
    );
    const options = { tables: ['event_outbox'], intervalMs: 500, isThrottled: true } as const;
    watcher.wakeOnEvents(this.jobs.watch('relay events to Kafka', options, () => this.relayBatch()));
    this.jobs.start();
  }

  async stop(): Promise<void> {
    await this.jobs.stop();
    await this.disconnect();
  }

  private async relayBatch(): Promise<NextRun> {
    try {
      // Connecting comes before the lock, so that a process that cannot reach Kafka holds up no other.
      const producer = (this.producer ??= await this.connect());
      const head = await this.outbox.refreshHead();
      if ((await this.outbox.getCursor(RELAY_CONSUMER)) >= head) return 'idle';
      const nextRun = await withAdvisoryLock(this.dataSource, RELAY_CONSUMER, async () => {
        const cursor = await this.outbox.getCursor(RELAY_CONSUMER);
        const through = Math.min(head, cursor + MAX_POSITIONS_PER_POLL);
        const entries = await this.outbox.read(RELAY_CONSUMER, EVENT_TYPES, cursor, through);
        for (const chunk of splitIntoChunks(entries)) await this.send(producer, chunk);
        await this.outbox.advanceCursor(RELAY_CONSUMER, through);
        return 'again' as const;
      });
      return nextRun ?? 'poll';
    } catch (error) {
      await this.disconnect();
      throw error;
    }
  }

  private async connect(): Promise<Producer> {
    await withAdmin(this.kafka, async (admin) => {
      // An account may be allowed to use topics but not to read their settings.
      const problems = await findTopicProblems(admin, this.env).catch(() => []);
      for (const problem of problems) this.log.warn(`topic ${problem}`);
      await ensureTopics(admin, this.env);
    });
    const producer = this.kafka.producer({
      allowAutoTopicCreation: false,
      createPartitioner: Partitioners.DefaultPartitioner,
    });
    await producer.connect();
    return producer;
  }

  private async send(producer: Producer, entries: OutboxEntry[]): Promise<void> {
    const headers = { 'content-type': 'application/cloudevents+json' };
    const topicMessages = [...Map.groupBy(entries, ({ type }) => type)].map(([type, typeEntries]) => ({
      topic: getTopicName(this.env, type),
      messages: typeEntries.map(({ key, envelope }) => ({ key, value: envelope, headers })),
    }));
    await producer.sendBatch({ acks: ALL_REPLICAS, topicMessages });
  }

  private async disconnect(): Promise<void> {
    const { producer } = this;
    this.producer = null;
    await producer?.disconnect().catch(() => undefined);
  }
}

/** Omits an event larger than `MAX_BATCH_BYTES`, so that it blocks nothing. Its consumers read it from the outbox. */
function* splitIntoChunks(entries: OutboxEntry[]): Generator<OutboxEntry[]> {
  let chunk: OutboxEntry[] = [];
  let bytes = 0;
  for (const entry of entries) {
    const size = Buffer.byteLength(entry.envelope) + Buffer.byteLength(entry.key) + 100;
    if (size > MAX_BATCH_BYTES) continue;
    if (bytes + size > MAX_BATCH_BYTES) {
      yield chunk;
      [chunk, bytes] = [[], 0];
    }
    chunk.push(entry);
    bytes += size;
  }
  if (chunk.length > 0) yield chunk;
}
