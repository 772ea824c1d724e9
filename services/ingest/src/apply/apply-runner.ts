import type pg from 'pg';
import { DataKeys } from '#database';
import { Outbox } from '#events';
import { ManualClock } from '#platform';
import { type BacklogBatch, takeBacklogBatch } from '../backlog/backlog.reader.js';
import { type IntakeReceipt, type MessageOutcome, toMessageOutcome } from '../intake/intake.types.js';
import { createConnectionPool } from '../storage/connection-pool.js';
import { SqlTransaction } from '../storage/sql-transaction.js';
import { type ApplyContext, BatchApplier } from './batch-applier.js';
import { decodeMessages } from './message-codec.js';

/** Can be posted to a worker thread. */
export interface ApplyTask {
  siteId: string;
  keysById: ReadonlyMap<number, Uint8Array>;
  now: Date;
}

export type MessagesTask = ApplyTask & { encodedMessages: Uint8Array };
export type BacklogResult = Omit<BacklogBatch, 'messages'> & { outcomes: MessageOutcome[] };

/** Runs the transactions that apply messages, on its own connections. It works the same in any thread. */
export class ApplyRunner {
  private readonly pool: pg.Pool;
  private readonly lastCommits = new Map<string, Record<'writeSent' | 'commit', Promise<unknown>>>();

  constructor(options: pg.PoolConfig) {
    this.pool = createConnectionPool(options);
  }

  /** A site's calls commit in their order, and fail if a call that they waited for fails. */
  async applyMessages(task: MessagesTask): Promise<IntakeReceipt[]> {
    const { siteId } = task;
    const applier = new BatchApplier(createContext(task));
    const previous = this.lastCommits.get(siteId);
    const run = async () => {
      // This batch is prepared while the database writes the one before it.
      if (previous) await Promise.race([previous.writeSent, previous.commit]);
      const messages = decodeMessages(task.encodedMessages);
      applier.prepare(messages);
      await previous?.commit;
      return SqlTransaction.runLocked(this.pool, siteId, (transaction) => applier.apply(transaction, messages));
    };
    const commit = run();
    this.lastCommits.set(siteId, { commit, writeSent: applier.writeSent.promise });
    try {
      return await commit;
    } finally {
      if (this.lastCommits.get(siteId)?.commit === commit) this.lastCommits.delete(siteId);
    }
  }

  /** Applies the site's oldest batch and deletes it from the backlog in one transaction, so exactly once. */
  applyBacklog(task: ApplyTask): Promise<BacklogResult> {
    const context = createContext(task);
    return SqlTransaction.runLocked(this.pool, task.siteId, async (transaction) => {
      const { messages, lastId, hasMore } = await takeBacklogBatch(transaction, task.siteId, context.dataKeys);
      const receipts = messages.length > 0 ? await new BatchApplier(context).apply(transaction, messages) : [];
      return {
        lastId,
        hasMore,
        outcomes: messages.map((message, index) => toMessageOutcome(message, receipts[index])),
      };
    });
  }

  close(): Promise<void> {
    return this.pool.end();
  }
}

function createContext({ siteId, keysById, now }: ApplyTask): ApplyContext {
  const dataKeys = new DataKeys(new Map(Array.from(keysById, ([id, key]) => [id, Buffer.from(key)])));
  return { siteId, dataKeys, now, outbox: new Outbox('ingest', new ManualClock(now)) };
}
