import type { DataSource } from 'typeorm';

/** The consumer name under which the Kafka relay stores its cursor. */
export const RELAY_CONSUMER = 'kafka-relay';

export interface OutboxEntry {
  position: number;
  type: string;
  key: string;
  envelope: string;
  handled: boolean;
}

/**
 * Reads the outbox in commit order. Rows are inserted without a position, since a sequence's order is not commit order.
 * `number_events()` gives positions to committed rows, one caller at a time, so nothing can appear behind a cursor.
 */
export class OutboxReader {
  constructor(private readonly dataSource: DataSource) {}

  /** Assigns positions to the committed events, and returns the last position. */
  async refreshHead(): Promise<number> {
    const [{ head }] = await this.dataSource.query<{ head: string }[]>('SELECT number_events() AS head');
    return Number(head);
  }

  countByType(after: number, through: number): Promise<{ type: string; count: number }[]> {
    return this.dataSource.query(
      'SELECT type, count(*)::int FROM event_outbox WHERE position > $1 AND position <= $2 GROUP BY type',
      [after, through],
    );
  }

  /**
   * Returns the last position and the cursor of `consumer` in one round trip. `OutboxWatcher` assigns the positions.
   */
  async getHeadAndCursor(consumer: string): Promise<{ head: number; cursor: number }> {
    const [positions] = await this.dataSource.query<{ head: number; cursor: number }[]>(
      `SELECT position::float8 AS head, coalesce((SELECT position FROM event_cursor WHERE consumer = $1), 0)::float8 AS cursor
       FROM event_head`,
      [consumer],
    );
    return positions;
  }

  /** Records what a consumer listens to, so that its lag shows and its events are kept while it is down. */
  async register(consumer: string, types: string[]): Promise<void> {
    await this.dataSource.query(
      `INSERT INTO event_cursor (consumer, types) VALUES ($1, $2)
       ON CONFLICT (consumer) DO UPDATE SET types = excluded.types`,
      [consumer, types],
    );
  }

  /** Every event up to this position has been handled by the consumer. */
  async getCursor(consumer: string): Promise<number> {
    const rows = await this.dataSource.query<{ position: string }[]>(
      'SELECT position FROM event_cursor WHERE consumer = $1',
      [consumer],
    );
    return Number(rows[0]?.position ?? 0);
  }

  async advanceCursor(consumer: string, position: number): Promise<void> {
    await this.dataSource.query('UPDATE event_cursor SET position = $2 WHERE consumer = $1 AND position < $2', [
      consumer,
      position,
    ]);
  }

  /** Returns the events of `types` with a position in (`after`, `through`]. Handled ones have a null `envelope`. */
  read(consumer: string, types: string[], after: number, through: number): Promise<OutboxEntry[]> {
    return this.dataSource.query(
      `SELECT position::float8, type, key, done IS NOT NULL AS handled, CASE WHEN done IS NULL THEN envelope END AS envelope
       FROM event_outbox
       LEFT JOIN LATERAL (SELECT true AS done FROM event_handled WHERE event_id = id AND consumer = $1 LIMIT 1) handled ON true
       WHERE position > $3 AND position <= $4 AND type = ANY($2) ORDER BY position`,
      [consumer, types, after, through],
    );
  }
}
