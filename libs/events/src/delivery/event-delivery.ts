import type { MessageHandler } from '@nestjs/microservices';
import { isObservable, lastValueFrom } from 'rxjs';
import type { DataSource, EntityManager } from 'typeorm';
import { isTransientDatabaseError } from '#database';
import { getErrorMessage } from '#input';
import { type Clock, type Log, type Metrics, sleep, withCorrelation } from '#platform';
import { type EventEnvelope, parseEvent } from '../envelope.js';
import { type EventContext, CommandRejectedError } from '../event-handlers.js';
import { Inbox } from './inbox.js';

const MAX_ATTEMPTS = 4;
const FIRST_RETRY_MS = 100;
const OUTAGE_RETRY_MS = 500;
const MAX_EVENTS_PER_COMMIT = 500;
/** Handlers hold their locks until the commit, so a batch commits early after this long. */
const MAX_TRANSACTION_MS = 200;

export interface EventDeliveryDependencies {
  consumer: string;
  dataSource: DataSource;
  clock: Clock;
  log: Log;
  metrics: Metrics;
}

interface ReceivedEvent {
  text: string;
  event: EventEnvelope;
}

/** Called between the steps of a delivery. It throws to abort the delivery, as at shutdown. */
export type KeepAlive = () => Promise<void> | void;

/**
 * Applies each event to a service's handlers exactly once, on either transport. Events are batched in one transaction.
 * If a batch fails, its events are retried individually, and one that fails `MAX_ATTEMPTS` times becomes a dead letter.
 */
export class EventDelivery {
  private readonly inbox: Inbox;

  constructor(
    private readonly dependencies: EventDeliveryDependencies,
    private readonly handlers: ReadonlyMap<string, MessageHandler>,
  ) {
    this.inbox = new Inbox(dependencies.consumer, dependencies.clock);
  }

  /** Resolves when every event has been handled or moved to the dead letters. */
  async deliver(texts: string[], keepAlive: KeepAlive): Promise<void> {
    const pendingEvents = await this.parseOrMoveToDeadLetters(texts, keepAlive);
    while (pendingEvents.length > 0) {
      await keepAlive();
      const batch = pendingEvents.slice(0, MAX_EVENTS_PER_COMMIT);
      const handledCount = batch.length > 1 ? await this.applyBatch(batch).catch(() => 0) : 0;
      if (handledCount === 0) for (const received of batch) await this.deliverOne(received, keepAlive);
      pendingEvents.splice(0, handledCount || batch.length);
    }
  }

  /** Retries the oldest dead letter that is flagged for retry. Returns false if none is flagged. */
  async retryDeadLetter(): Promise<boolean> {
    const { dataSource } = this.dependencies;
    const deadLetter = await this.inbox.findNextRetry(dataSource.manager);
    if (!deadLetter) return false;
    const text = deadLetter.payload.toString();
    try {
      const event = parseEvent(text);
      await this.runInTransaction(async (context) => {
        if (!(await this.inbox.removeDeadLetter(context.manager, deadLetter.id))) return;
        // An unreadable event may have no record yet, and a copy of it may since have been handled.
        const isNew = (await this.inbox.claim(context.manager, [event.id])).size === 1;
        if (isNew || (await this.inbox.reopen(context.manager, event.id))) await this.handleEvent(event, context);
      });
    } catch (error) {
      if (isTransientDatabaseError(error)) throw error;
      await this.inbox.moveToDeadLetters(dataSource.manager, text, null, getErrorMessage(error), 1);
    }
    return true;
  }

  private async parseOrMoveToDeadLetters(texts: string[], keepAlive: KeepAlive): Promise<ReceivedEvent[]> {
    const readable: ReceivedEvent[] = [];
    for (const text of texts) {
      try {
        readable.push({ text, event: parseEvent(text) });
      } catch (error) {
        const moveToDeadLetters = (manager: EntityManager) =>
          this.inbox.moveUnreadableToDeadLetters(manager, text, getErrorMessage(error));
        await this.retryOnTransientError(() => this.dependencies.dataSource.transaction(moveToDeadLetters), keepAlive);
        this.reportDeadLetter(error);
      }
    }
    return readable;
  }

  private async deliverOne(received: ReceivedEvent, keepAlive: KeepAlive): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      const failure = await this.retryOnTransientError(() => this.tryApplyEvent(received), keepAlive);
      if (!failure) return;
      if (failure.error instanceof CommandRejectedError || attempt === MAX_ATTEMPTS) {
        return this.retryOnTransientError(() => this.recordFailure(received, failure.error), keepAlive);
      }
      await sleep(FIRST_RETRY_MS * 2 ** (attempt - 1));
    }
  }

  /** Returns the handler's error, or null on success. Throws transient database errors. */
  private async tryApplyEvent(received: ReceivedEvent): Promise<{ error: unknown } | null> {
    try {
      await this.applyBatch([received]);
      return null;
    } catch (error) {
      if (isTransientDatabaseError(error)) throw error;
      return { error };
    }
  }

  /** Handles a prefix of `batch` in one transaction, and returns its length. */
  private async applyBatch(batch: ReceivedEvent[]): Promise<number> {
    const ids = batch.map(({ event }) => event.id.toLowerCase());
    return this.runInTransaction(async (context, flushWrites) => {
      const claimedIds = await this.inbox.claim(context.manager, ids);
      const deadline = performance.now() + MAX_TRANSACTION_MS;
      let handledCount = 0;
      do {
        if (handledCount > 0 && batch[handledCount].event.type !== batch[handledCount - 1].event.type)
          await flushWrites();
        if (claimedIds.delete(ids[handledCount])) await this.handleEvent(batch[handledCount].event, context);
      } while (++handledCount < batch.length && performance.now() < deadline);
      await this.inbox.release(context.manager, [...claimedIds]);
      return handledCount;
    });
  }

  private async handleEvent(event: EventEnvelope, context: EventContext): Promise<void> {
    const handler = this.handlers.get(event.type);
    if (!handler) throw new Error(`${this.dependencies.consumer} does not handle ${event.type}`);
    const value = await withCorrelation(event.correlationid, async (): Promise<unknown> => {
      const result: unknown = await handler(event, context);
      return isObservable(result) ? lastValueFrom(result, { defaultValue: undefined }) : result;
    });
    if (value !== undefined && !handler.next)
      await this.inbox.recordOutcome(context.manager, event.id, { status: 'done', value });
    context.afterCommit(() => this.countEvent(event.type, 'handled'));
  }

  private async recordFailure({ text, event }: ReceivedEvent, error: unknown): Promise<void> {
    const status = error instanceof CommandRejectedError ? 'refused' : 'parked';
    await this.runInTransaction(async (context) => {
      if ((await this.inbox.claim(context.manager, [event.id])).size === 0) return;
      await this.inbox.recordOutcome(context.manager, event.id, { status, reason: getErrorMessage(error) });
      if (status === 'refused') return context.afterCommit(() => this.countEvent(event.type, status));
      await this.inbox.moveToDeadLetters(context.manager, text, event, getErrorMessage(error), MAX_ATTEMPTS);
      context.afterCommit(() => this.reportDeadLetter(error, event));
    });
  }

  private async runInTransaction<T>(
    work: (context: EventContext, flushWrites: () => Promise<void>) => Promise<T>,
  ): Promise<T> {
    const callbacks: (() => void)[] = [];
    const result = await this.dependencies.dataSource.transaction(async (manager: EntityManager) => {
      const beforeCommitSteps: (() => Promise<void>)[] = [];
      const context: EventContext = {
        manager,
        beforeCommit: (step) => beforeCommitSteps.push(step),
        afterCommit: (callback) => callbacks.push(callback),
      };
      const flushWrites = async () => {
        for (const step of beforeCommitSteps) await step();
        beforeCommitSteps.length = 0;
      };
      const value = await work(context, flushWrites);
      await flushWrites();
      // If a handler swallowed a failed statement, COMMIT would roll back silently. This query throws instead.
      await manager.query('SELECT 1');
      return value;
    });
    for (const callback of callbacks) callback();
    return result;
  }

  /** Retries `work` after transient database errors, which do not count toward an event's `MAX_ATTEMPTS`. */
  private async retryOnTransientError<T>(work: () => Promise<T>, keepAlive: KeepAlive): Promise<T> {
    for (let attempt = 0; ; attempt++) {
      await keepAlive();
      try {
        return await work();
      } catch (error) {
        if (!isTransientDatabaseError(error)) throw error;
        if (attempt === 1) this.dependencies.log.warn('waiting for the database', { error });
        await sleep(attempt === 0 ? 20 : OUTAGE_RETRY_MS);
      }
    }
  }

  private reportDeadLetter(error: unknown, event?: EventEnvelope): void {
    this.countEvent(event?.type ?? 'unreadable', 'parked');
    this.dependencies.log.error('event parked as a dead letter', {
      type: event?.type,
      correlationId: event?.correlationid,
      error,
    });
  }

  private countEvent(type: string, outcome: string): void {
    this.dependencies.metrics
      .getCounter('events_total', 'Events taken by a consumer', ['consumer', 'type', 'outcome'])
      .inc({ consumer: this.dependencies.consumer, type, outcome });
  }
}
