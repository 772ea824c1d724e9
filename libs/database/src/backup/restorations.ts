import type { EntityManager } from 'typeorm';

/** A restore. Changes made between `backedUpAt` and `restoredAt` are lost. */
export interface Restoration {
  backedUpAt: Date;
  restoredAt: Date;
}

export async function recordRestoration(manager: EntityManager, restoration: Restoration): Promise<void> {
  await manager.query('INSERT INTO restoration (backed_up_at, restored_at) VALUES ($1, $2)', [
    restoration.backedUpAt,
    restoration.restoredAt,
  ]);
}

export async function findFirstRestorationSince(manager: EntityManager, since: Date): Promise<Restoration | undefined> {
  const rows = await manager.query<Restoration[]>(
    `SELECT backed_up_at AS "backedUpAt", restored_at AS "restoredAt"
     FROM restoration WHERE restored_at >= $1 ORDER BY restored_at LIMIT 1`,
    [since],
  );
  return rows.at(0);
}
