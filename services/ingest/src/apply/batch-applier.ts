import { type DataKeys, getErrorCode, isTransientDatabaseError } from '#database';
import type { Outbox } from '#events';
import { getErrorMessage } from '#input';
import { APPLY_FAILURE_REASON } from '#tables/ingest';
import type { IntakeReceipt, ParsedMessage } from '../intake/intake.types.js';
import { filterTestMessage } from '../intake/test-message-filter.js';
import { buildReserveIdsQuery, JournalWriter, type LoadedJournal } from '../journal/journal-writer.js';
import { StateCache } from '../state/state-cache.js';
import { buildSelectStateQuery } from '../state/state-queries.js';
import { StateStore } from '../state/state.store.js';
import type { LoadedState } from '../state/state.types.js';
import type { SqlTransaction } from '../storage/sql-transaction.js';
import { MessageBatch } from './message-batch.js';

const UNSTORABLE_REASON = 'It holds a value that Dragoman cannot store';

export interface ApplyContext {
  siteId: string;
  dataKeys: DataKeys;
  outbox: Outbox;
  now: Date;
}

/** Journals and applies one site's messages, with one read and one write for the whole batch. */
export class BatchApplier {
  /** Resolves when a write has been sent, which leaves this thread idle until the database replies. */
  readonly writeSent = Promise.withResolvers<void>();
  private readonly preparedBatches = new Map<ParsedMessage[], MessageBatch>();

  constructor(private readonly context: ApplyContext) {}

  /** Optional: hashes and encrypts `messages` before the site is locked. */
  prepare(messages: ParsedMessage[]): void {
    try {
      this.preparedBatches.set(messages, this.createBatch(messages));
    } catch {
      // `apply` fails in the same way, and isolates the message.
    }
  }

  /**
   * `transaction` must hold the site's lock. A batch that fails because of a message is bisected, and that message is
   * journalled as rejected. Throws only on a failure of the database.
   */
  async apply(transaction: SqlTransaction, messages: ParsedMessage[]): Promise<IntakeReceipt[]> {
    try {
      return await transaction.withSavepoint(() =>
        this.write(transaction, this.preparedBatches.get(messages) ?? this.createBatch(messages)),
      );
    } catch (error) {
      if (!isCausedByMessage(error)) throw error;
      if (messages.length === 1) return [await this.reject(transaction, messages[0], error)];
      const middle = messages.length >> 1;
      const receipts = await this.apply(transaction, messages.slice(0, middle));
      return receipts.concat(await this.apply(transaction, messages.slice(middle)));
    }
  }

  private createBatch(messages: ParsedMessage[]): MessageBatch {
    return new MessageBatch(this.context.siteId, this.context.dataKeys, messages);
  }

  private async reject(transaction: SqlTransaction, message: ParsedMessage, error: unknown): Promise<IntakeReceipt> {
    if (message.update.kind === 'rejected') throw error;
    const reason = message.source === 'mllp' ? APPLY_FAILURE_REASON : UNSTORABLE_REASON;
    const update = { kind: 'rejected' as const, reason, stamp: null, warnings: [] };
    const [receipt] = await this.apply(transaction, [{ ...message, update }]);
    // A database error's text can quote the value that it refused.
    return { ...receipt, failure: getErrorCode(error) ?? getErrorMessage(error) };
  }

  private async write(transaction: SqlTransaction, { items, keys }: MessageBatch): Promise<IntakeReceipt[]> {
    const { siteId, outbox, now } = this.context;
    const cache = new StateCache();
    const lookups = cache.findMissing(keys.query);
    const loaded = await transaction.read<{ ids: number[] | null } & LoadedJournal & LoadedState>(
      buildReserveIdsQuery(items.length),
      JournalWriter.select(items),
      buildSelectStateQuery(siteId, lookups),
    );
    cache.fill(lookups, loaded);
    const journal = new JournalWriter(siteId, loaded.ids ?? [], loaded.entries);
    const store = new StateStore(transaction, cache, keys, now);
    store.state.addLoadedState(cache.lookUp(keys.query));
    const receipts = items.map((item) => {
      const { settings, receivedAt, format = 'fhir' } = item.message;
      const update = filterTestMessage(item.message.update, settings);
      return journal.addMessage(item, update, (journalId) =>
        store.state.apply(update, { journalId, receivedAt, format, settings }),
      );
    });
    await store.save(outbox);
    journal.save(transaction);
    const flushed = transaction.flush();
    this.writeSent.resolve();
    await flushed;
    return receipts;
  }
}

/**
 * SQLSTATE classes 22, 23 and 54 are bad values, violated constraints and values too large. An error with no SQLSTATE
 * is from ingest's own code. Any other, such as a missing privilege, would reject every message.
 */
function isCausedByMessage(error: unknown): boolean {
  const code = getErrorCode(error) ?? '';
  return !isTransientDatabaseError(error) && (!/^[0-9A-Z]{5}$/.test(code) || /^(22|23|54)/.test(code));
}
