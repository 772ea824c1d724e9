import type { DataSource, EntityManager } from 'typeorm';

export interface DeadLetter {
  id: string;
  consumer: string;
  /** Null when the event could not be read. */
  siteId: string | null;
  type: string | null;
  reason: string;
  attempts: number;
  parkedAt: Date;
  retrying: boolean;
}

/** Events whose handler failed on every attempt. They are kept until a retry succeeds or they are discarded. */
export class DeadLetterRepository {
  constructor(private readonly dataSource: DataSource) {}

  list(limit = 500): Promise<DeadLetter[]> {
    return this.dataSource.query(
      `SELECT id, consumer, site_id AS "siteId", type, reason, attempts, parked_at AS "parkedAt", retrying
       FROM event_dead_letter ORDER BY id DESC LIMIT $1`,
      [limit],
    );
  }

  async count(): Promise<number> {
    const [{ count }] = await this.dataSource.query<{ count: number }[]>('SELECT count(*)::int FROM event_dead_letter');
    return count;
  }

  /** Flags dead letter `id` for its consumer to retry. Returns false if it does not exist. */
  retry(id: string, manager = this.dataSource.manager): Promise<boolean> {
    return modifyOneRow(manager, 'UPDATE event_dead_letter SET retrying = true WHERE id::text = $1', id);
  }

  discard(id: string, manager = this.dataSource.manager): Promise<boolean> {
    return modifyOneRow(manager, 'DELETE FROM event_dead_letter WHERE id::text = $1', id);
  }
}

async function modifyOneRow(manager: EntityManager, sql: string, id: string): Promise<boolean> {
  const [, changed] = await manager.query<[unknown, number]>(sql, [id]);
  return changed === 1;
}
