import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Keyring } from '#database';
import { HostingContext, JobScheduler } from '#platform';

const POLL_INTERVAL_MS = 60_000;
const MAX_BATCH_ROWS = 500;
const MAX_BATCH_BYTES = 16 * 2 ** 20;

/** After a key rotation, encrypts the journal again under the new key. */
@Injectable()
export class JournalRekeyer implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly keyring: Keyring,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    this.jobs.schedule('journal encryption', POLL_INTERVAL_MS, async () =>
      (await this.rekeyBatch()) > 0 ? 'again' : null,
    );
  }

  /** Returns the number of re-encrypted messages, which is 0 once none uses an old key. */
  async rekeyBatch(): Promise<number> {
    const keys = await this.keyring.getKeys();
    return this.dataSource.transaction(async (manager) => {
      const rows = await manager.query<{ id: string; body: Buffer }[]>(
        `SELECT id, body FROM (
           SELECT id, body, sum(length(body)) OVER (ORDER BY id) - length(body) AS bytes_before FROM (
             SELECT id, body FROM ingest_journal WHERE key_id < $1 ORDER BY key_id LIMIT $2 FOR UPDATE SKIP LOCKED
           ) AS old
         ) AS sized WHERE bytes_before < $3`,
        [keys.currentId, MAX_BATCH_ROWS, MAX_BATCH_BYTES],
      );
      if (rows.length === 0) return 0;
      const bodies = await Promise.all(rows.map(async ({ body }) => keys.encrypt(await this.keyring.decrypt(body))));
      await manager.query(
        `UPDATE ingest_journal SET key_id = $1, body = new.body
         FROM unnest($2::bigint[], $3::bytea[]) AS new (id, body) WHERE ingest_journal.id = new.id`,
        [keys.currentId, rows.map(({ id }) => id), bodies],
      );
      return rows.length;
    });
  }
}
