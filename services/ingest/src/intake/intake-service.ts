import { Injectable } from '@nestjs/common';
import { Clock } from '#platform';
import type { JournalSource } from '#tables/ingest';
import { ApplyExecutor } from '../apply/apply-executor.js';
import type { ActiveFeed } from '../feeds/feed-directory.js';
import { FeedMonitor } from '../monitoring/feed-monitor.js';
import { type IncomingMessage, type IntakeReceipt, toMessageOutcome, toParsedMessage } from './intake.types.js';

const MAX_BATCH_MESSAGES = 500;

/** Applies a polled feed's messages. No sender waits for them, so they bypass the backlog. */
@Injectable()
export class IntakeService {
  constructor(
    private readonly executor: ApplyExecutor,
    private readonly monitor: FeedMonitor,
    private readonly clock: Clock,
  ) {}

  /** Resolves once the messages are applied and committed, and rejects if any is not. */
  async receive(feed: ActiveFeed, source: JournalSource, messages: IncomingMessage[]): Promise<IntakeReceipt[]> {
    const receipts: IntakeReceipt[] = [];
    for (let offset = 0; offset < messages.length; offset += MAX_BATCH_MESSAGES)
      receipts.push(...(await this.applyBatch(feed, source, messages.slice(offset, offset + MAX_BATCH_MESSAGES))));
    return receipts;
  }

  private async applyBatch(
    feed: ActiveFeed,
    source: JournalSource,
    batch: IncomingMessage[],
  ): Promise<IntakeReceipt[]> {
    const [receivedAt, startedAt] = [this.clock.now(), performance.now()];
    const messages = batch.map((message) => toParsedMessage({ feed, source, message, receivedAt }));
    let isStored = false;
    try {
      const receipts = await this.executor.applyMessages(feed.siteId, messages);
      isStored = true;
      this.monitor.recordOutcomes(
        feed,
        messages.map((message, index) => toMessageOutcome(message, receipts[index])),
      );
      return receipts;
    } finally {
      const latencyMs = performance.now() - startedAt;
      for (const message of messages) this.monitor.recordArrival(feed, message.receivedAt, latencyMs, isStored);
    }
  }
}
