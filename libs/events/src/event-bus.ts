import type { CustomTransportStrategy } from '@nestjs/microservices';
import type { DataSource } from 'typeorm';
import type { ClockGuard } from '#database';
import { type Clock, JobScheduler, type Log, type Metrics, type Settings, type TableChanges } from '#platform';
import { purgeEvents } from './event-retention.js';
import type { KafkaRelay } from './kafka/kafka-relay.js';
import { OutboxReader } from './outbox.reader.js';
import { OutboxWatcher } from './outbox-watcher.js';

const PURGE_INTERVAL_MS = 600_000;

export interface EventBusDependencies {
  settings: Settings;
  dataSource: DataSource;
  clock: Clock;
  clockGuard?: ClockGuard;
  changes: TableChanges;
  log: Log;
  metrics: Metrics;
}

/** One process's event transport: Kafka if `KAFKA_BROKERS` is set, else the outbox table alone. */
export class EventBus {
  private readonly jobs: JobScheduler;
  private readonly watcher: OutboxWatcher;
  private relay: KafkaRelay | null = null;

  constructor(private readonly dependencies: EventBusDependencies) {
    const { log, changes, clockGuard } = dependencies;
    this.jobs = new JobScheduler(log, { changes, isClockTrusted: () => clockGuard?.isTrusted() ?? true });
    this.watcher = new OutboxWatcher(new OutboxReader(dependencies.dataSource), this.jobs);
  }

  async start(): Promise<void> {
    const { settings, dataSource, clock, changes, log } = this.dependencies;
    if (settings.env.KAFKA_BROKERS) {
      const { KafkaRelay } = await import('./kafka/kafka-relay.js');
      this.relay = new KafkaRelay(settings.env, dataSource, changes, log);
      await this.relay.start(this.watcher);
    }
    const purge = () => purgeEvents(dataSource, clock.now(), settings.env.DRAGOMAN_RETAIN_EVENT_DAYS);
    this.jobs.schedule('purge old events', PURGE_INTERVAL_MS, async () => (await purge()) && 'again');
    this.jobs.start();
  }

  async createTransport(consumer: string): Promise<CustomTransportStrategy> {
    const { settings, log } = this.dependencies;
    const dependencies = {
      ...this.dependencies,
      consumer,
      log: log.child({ service: consumer }),
      watcher: this.watcher,
    };
    if (!settings.env.KAFKA_BROKERS) {
      const { EmbeddedTransport } = await import('./embedded-transport.js');
      return new EmbeddedTransport(dependencies);
    }
    const { KafkaTransport } = await import('./kafka/kafka-transport.js');
    return new KafkaTransport(dependencies, settings.env);
  }

  async stop(): Promise<void> {
    await Promise.all([this.jobs.stop(), this.relay?.stop()]);
  }
}
