import type { ClinicalUpdate } from '#clinical';
import type { JournalStatus } from '#tables/ingest';
import { type IntakeReceipt, type ParsedMessage, getJournalStatus } from '../intake/intake.types.js';
import { formatUuidArray } from '../state/state-queries.js';
import { RowStatement, type SqlStatement } from '../storage/row-statement.js';
import { type SqlTransaction, sanitizeText } from '../storage/sql-transaction.js';

const MAX_LABEL_LENGTH = 200;

export interface EncryptedMessage {
  message: ParsedMessage;
  /** Keyed hash of the content, which identifies duplicates. */
  digest: string;
  /** Encrypted, under the key `keyId`. */
  body: Buffer;
  keyId: number;
}

/** The columns of a row that can change after it is stored. */
interface JournalEntry {
  id: number;
  site_id: string;
  feed_id: string;
  status: JournalStatus;
  reason: string | null;
  /** As JSON. */
  warnings: string;
  repeats: number;
  digest: string;
  character_set: string;
}

export interface LoadedJournal {
  entries: JournalEntry[] | null;
}

const MUTABLE_COLUMNS = {
  id: 'bigint',
  site_id: 'text',
  feed_id: 'text',
  status: 'text',
  reason: 'text',
  warnings: 'jsonb',
  repeats: 'integer',
  digest: 'uuid',
  character_set: 'text',
};
const INSERT = RowStatement.insert('ingest_journal', {
  ...MUTABLE_COLUMNS,
  source: 'text',
  format: 'text',
  sender: 'text',
  control_id: 'text',
  type: 'text',
  received_at: 'timestamptz',
  key_id: 'integer',
  body: 'bytea',
});
const UPDATE = new RowStatement(
  MUTABLE_COLUMNS,
  (rows, names) => `UPDATE ingest_journal AS entry SET (${names}) = ROW(now.*) FROM (${rows}) AS now
    WHERE entry.id = now.id AND entry.id = ANY($1::text[]::bigint[])`,
);

/** Selects `count` new journal ids as the column `ids`, which is null if `count` is 0. */
export function buildReserveIdsQuery(count: number): SqlStatement {
  return {
    text: `SELECT (SELECT json_agg(nextval('ingest_journal_id_seq')) FROM generate_series(1, $1)) AS ids`,
    values: [count],
  };
}

/** One transaction's part of a site's journal. It tells new messages from repeats. */
export class JournalWriter {
  private readonly byDigest = new Map<string, JournalEntry>();
  private readonly added = new Map<JournalEntry, EncryptedMessage>();
  private readonly changed = new Set<JournalEntry>();

  constructor(
    private readonly siteId: string,
    private readonly reservedIds: readonly number[],
    entries: LoadedJournal['entries'],
  ) {
    for (const entry of entries ?? []) this.byDigest.set(entry.digest, entry);
  }

  /** A polled resource is a snapshot, so going back to an earlier content is a change and no repeat. */
  static select(items: EncryptedMessage[]): SqlStatement {
    // The comparisons with the later entry are written so that only the index on control ids can serve them.
    return {
      text: `SELECT json_agg(found ORDER BY id) AS entries FROM (
          SELECT id, site_id, feed_id, status, reason, warnings::text, repeats, digest, character_set
          FROM ingest_journal AS entry
          WHERE digest = ANY($1::uuid[]) AND (source <> 'fhir' OR NOT EXISTS (
            SELECT FROM ingest_journal WHERE control_id = entry.control_id
              AND (site_id || ' ' || feed_id) = (entry.site_id || ' ' || entry.feed_id) AND id - entry.id > 0 OFFSET 0
          ))
        ) AS found`,
      values: [formatUuidArray(items.map(({ digest }) => digest))],
    };
  }

  /**
   * Adds a message to the journal. Unless it is a duplicate, `apply` is called and returns further warnings. A message
   * that was not applied before and can be now is not a duplicate.
   */
  addMessage(item: EncryptedMessage, update: ClinicalUpdate, apply: (journalId: number) => string[]): IntakeReceipt {
    const { journalled, source } = item.message;
    const status = getJournalStatus(update);
    const existing = journalled ? this.buildEntry(item, update, journalled, []) : this.byDigest.get(item.digest);
    if (!existing) {
      const id = this.reservedIds[this.added.size];
      const entry = this.buildEntry(item, update, { id, repeats: 0 }, apply(id));
      this.added.set(entry, item);
      this.byDigest.set(item.digest, entry);
      return buildReceipt(entry, false);
    }
    // What was applied stays applied, however it is read later.
    if (journalled?.status === 'applied' && status !== 'applied') {
      return { journalId: String(existing.id), status: 'applied', reason: null, repeat: true };
    }
    const repeat = !journalled && (existing.status === 'applied' || existing.status === status);
    if (!repeat) Object.assign(existing, this.buildEntry(item, update, existing, apply(existing.id)));
    // A poller reads resources again by design.
    if (repeat && source === 'fhir') return buildReceipt(existing, true);
    if (!journalled) existing.repeats++;
    if (!this.added.has(existing)) this.changed.add(existing);
    return buildReceipt(existing, repeat);
  }

  save(transaction: SqlTransaction): void {
    transaction.stage(INSERT, Array.from(this.added, buildInsertRow));
    transaction.stage(UPDATE, [...this.changed]);
  }

  private buildEntry(
    { message, digest }: EncryptedMessage,
    update: ClinicalUpdate,
    { id, repeats }: Pick<JournalEntry, 'id' | 'repeats'>,
    stateWarnings: string[],
  ): JournalEntry {
    return {
      id,
      site_id: this.siteId,
      feed_id: message.feedId,
      status: getJournalStatus(update),
      reason: 'reason' in update ? sanitizeText(update.reason) : null,
      warnings: JSON.stringify(update.warnings.concat(stateWarnings).map(sanitizeText)),
      repeats,
      digest,
      character_set: message.characterSet ?? 'utf-8',
    };
  }
}

function buildInsertRow([entry, { message, body, keyId }]: [JournalEntry, EncryptedMessage]) {
  return Object.assign(entry, {
    source: message.source,
    format: message.format ?? 'fhir',
    sender: sanitizeText(message.sender ?? ''),
    control_id: sanitizeText(message.controlId.slice(0, MAX_LABEL_LENGTH)),
    type: sanitizeText(message.type.slice(0, MAX_LABEL_LENGTH)),
    received_at: new Date(message.receivedAt).toISOString(),
    key_id: keyId,
    body,
  });
}

/** Normalizes `body` for duplicate detection. Line endings differ between a file and a socket. */
export function normalizeMessageBody(body: Buffer): string {
  return body
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/[\r\n]{2,}|\n/g, '\r')
    .trim();
}

function buildReceipt({ id, status, reason, warnings }: JournalEntry, repeat: boolean): IntakeReceipt {
  return { journalId: String(id), status, reason, repeat, hasWarnings: warnings !== '[]' };
}
