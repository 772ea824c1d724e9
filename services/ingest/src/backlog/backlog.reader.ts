import type { DataKeys } from '#database';
import { feedSettingsSchema } from '#clinical';
import { APPLY_FAILURE_REASON } from '#tables/ingest';
import { decodeMessages } from '../apply/message-codec.js';
import type { ParsedMessage } from '../intake/intake.types.js';
import type { SqlTransaction } from '../storage/sql-transaction.js';

const MAX_BATCH_MESSAGES = 500;
const MAX_BATCH_BYTES = 8 * 2 ** 20;

/** Deletes the oldest rows up to the limits. `has_more` is true if rows remain. */
const TAKE_ROWS_SQL = `
  WITH oldest AS (
    SELECT id, sum(message_count) OVER earlier AS message_count, sum(length(payload)) OVER earlier AS byte_count
    FROM ingest_backlog WHERE site_id = $1
    WINDOW earlier AS (ORDER BY id ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
    ORDER BY id LIMIT ${MAX_BATCH_MESSAGES + 1}
  ), chosen AS (
    SELECT id, coalesce(message_count < ${MAX_BATCH_MESSAGES} AND byte_count < ${MAX_BATCH_BYTES}, true) AS fits FROM oldest
  ), taken AS (
    DELETE FROM ingest_backlog WHERE site_id = $1 AND id = ANY(ARRAY(SELECT id FROM chosen WHERE fits))
    RETURNING id, received_at, payload
  )
  SELECT id::float8, (extract(epoch FROM received_at) * 1000)::float8 AS received_at, encode(payload, 'base64') AS payload,
         EXISTS (SELECT FROM chosen WHERE NOT fits) AS has_more
  FROM taken ORDER BY taken.id`;

interface TakenRow {
  id: number;
  received_at: number;
  payload: string;
  has_more: boolean;
}

export interface BacklogBatch {
  messages: ParsedMessage[];
  /** The greatest row id in the batch, or 0. */
  lastId: number;
  hasMore: boolean;
}

/** Removes the site's oldest messages from the backlog. They return to it unless `transaction` commits. */
export async function takeBacklogBatch(
  transaction: SqlTransaction,
  siteId: string,
  dataKeys: DataKeys,
): Promise<BacklogBatch> {
  const rows = await transaction.queryRows<TakenRow>({ text: TAKE_ROWS_SQL, values: [siteId] });
  return {
    messages: rows.flatMap((row) => decodeRow(row, dataKeys)),
    lastId: rows.at(-1)?.id ?? 0,
    hasMore: rows.at(0)?.has_more ?? false,
  };
}

/** A damaged row becomes one rejected journal entry, so that IT is alerted and the rows after it are applied. */
function decodeRow({ received_at: receivedAt, payload }: TakenRow, dataKeys: DataKeys): ParsedMessage[] {
  const encrypted = Buffer.from(payload, 'base64');
  const plaintext = dataKeys.decrypt(encrypted);
  if (plaintext) return decodeMessages(plaintext);
  const warnings = ['The stored data is damaged. Have the sender resend the messages of this time'];
  return [
    {
      feedId: 'default',
      source: 'mllp',
      format: 'hl7',
      controlId: '',
      type: '',
      receivedAt,
      settings: feedSettingsSchema.parse({}),
      body: encrypted,
      update: { kind: 'rejected', reason: APPLY_FAILURE_REASON, stamp: null, warnings },
    },
  ];
}
