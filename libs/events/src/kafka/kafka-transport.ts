import { ServerKafka } from '@nestjs/microservices';
import type { Consumer, EachBatchPayload, Kafka } from 'kafkajs';
import { type Environment, JobScheduler } from '#platform';
import { EventDelivery } from '../delivery/event-delivery.js';
import { type ConsumerDependencies, OutboxConsumer } from '../delivery/outbox-consumer.js';
import { createKafka } from './kafka.client.js';
import { ensureTopics, getTopicName, withAdmin } from './kafka-topics.js';

/**
 * Feeds a service's `@EventPattern` handlers from Kafka, as one consumer group. Nest's own loop is replaced because it
 * swallows a handler's errors, blocks a partition on a bad event, and fails at start-up if the broker is down.
 */
export class KafkaTransport extends ServerKafka {
  private readonly kafka: Kafka;
  private readonly delivery: EventDelivery;
  private readonly outboxConsumer: OutboxConsumer;
  private readonly jobs: JobScheduler;
  private member: Consumer | null = null;
  private closing = false;

  constructor(
    private readonly dependencies: ConsumerDependencies,
    private readonly env: Environment,
  ) {
    super({ postfixId: '', consumer: { groupId: `${env.KAFKA_PREFIX}.${dependencies.consumer}` } });
    this.kafka = createKafka(env, dependencies.log);
    this.delivery = new EventDelivery(dependencies, this.messageHandlers);
    this.outboxConsumer = new OutboxConsumer(dependencies, this.delivery, env.KAFKA_BYPASS_SECONDS * 1000);
    this.jobs = new JobScheduler(dependencies.log);
  }

  override async listen(ready: (error?: unknown) => void): Promise<void> {
    const types = [...this.messageHandlers.keys()];
    if (types.length > 0)
      this.jobs.schedule('consume from Kafka', 500, async () => this.member ?? (await this.joinConsumerGroup(types)));
    try {
      await this.outboxConsumer.start(types);
      this.jobs.start();
      ready();
    } catch (error) {
      ready(error);
    }
  }

  override async close(): Promise<void> {
    this.closing = true;
    await Promise.all([this.outboxConsumer.stop(), this.jobs.stop()]);
    await this.member?.disconnect().catch(() => undefined);
  }

  private async joinConsumerGroup(types: string[]): Promise<void> {
    await withAdmin(this.kafka, (admin) => ensureTopics(admin, this.env, types));
    const member = this.kafka.consumer({
      groupId: this.groupId,
      allowAutoTopicCreation: false,
      sessionTimeout: this.env.KAFKA_SESSION_SECONDS * 1000,
      heartbeatInterval: 1500,
      maxWaitTimeInMs: 500,
      maxBytesPerPartition: 256 * 1024,
      // kafkajs restarts after some crashes only, and on a timer that outlives a shutdown. The job above restarts after all.
      retry: { retries: 3, initialRetryTime: 200, maxRetryTime: 1000, restartOnFailure: () => Promise.resolve(false) },
    });
    member.on(member.events.CRASH, ({ payload }) => {
      if (!this.closing)
        this.dependencies.log.warn('lost the Kafka consumer group; joining again', { error: payload.error });
      if (this.member === member) this.member = null;
    });
    this.member = member;
    try {
      await member.connect();
      await member.subscribe({ topics: types.map((type) => getTopicName(this.env, type)), fromBeginning: true });
      await member.run({ eachBatchAutoResolve: false, eachBatch: (payload) => this.handleBatch(payload) });
    } catch (error) {
      this.member = null;
      await member.disconnect().catch(() => undefined);
      throw error;
    }
  }

  /** The offset moves only after the events' effects have committed. */
  private async handleBatch(payload: EachBatchPayload): Promise<void> {
    const { batch } = payload;
    const isAborted = () => this.closing || !payload.isRunning() || payload.isStale();
    const texts = batch.messages.map((message) => message.value?.toString() ?? '');
    try {
      await this.delivery.deliver(texts, () => {
        if (isAborted()) throw new Error('the consumer is stopping');
        return payload.heartbeat();
      });
      payload.resolveOffset(batch.lastOffset());
    } catch (error) {
      if (!isAborted()) throw error;
    }
  }
}
