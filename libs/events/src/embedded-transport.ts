import { type CustomTransportStrategy, Server } from '@nestjs/microservices';
import { EventDelivery } from './delivery/event-delivery.js';
import { type ConsumerDependencies, OutboxConsumer } from './delivery/outbox-consumer.js';

/** Feeds a service's `@EventPattern` handlers from the outbox table, with no broker. */
export class EmbeddedTransport extends Server implements CustomTransportStrategy {
  private readonly consumer: OutboxConsumer;

  constructor(dependencies: ConsumerDependencies) {
    super();
    this.consumer = new OutboxConsumer(dependencies, new EventDelivery(dependencies, this.messageHandlers), 0);
  }

  listen(ready: (error?: unknown) => void): void {
    this.consumer.start([...this.messageHandlers.keys()]).then(() => ready(), ready);
  }

  close(): Promise<void> {
    return this.consumer.stop();
  }

  on(): never {
    throw new Error('EmbeddedTransport does not support on(): it has no connection events');
  }

  unwrap(): never {
    throw new Error('EmbeddedTransport does not support unwrap(): it has no client');
  }
}
