import type { DataSource, EntityManager } from 'typeorm';

/** Waits for a named lock that is held until the manager's transaction ends. */
export async function lockForTransaction(manager: EntityManager, name: string): Promise<void> {
  await manager.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [name]);
}

/**
 * Runs `work` under the advisory lock `name`, or returns undefined at once if it is held. The lock is lost with its
 * connection, so it only avoids duplicate work: correctness must rest on constraints.
 */
export async function withAdvisoryLock<T>(
  dataSource: DataSource,
  name: string,
  work: () => Promise<T>,
): Promise<T | undefined> {
  const queryRunner = dataSource.createQueryRunner();
  try {
    const [{ locked }] = await queryRunner.manager.query<{ locked: boolean }[]>(
      'SELECT pg_try_advisory_lock(hashtextextended($1, 0)) AS locked',
      [name],
    );
    if (!locked) return undefined;
    try {
      return await work();
    } finally {
      await queryRunner.query('SELECT pg_advisory_unlock(hashtextextended($1, 0))', [name]).catch(() => undefined);
    }
  } finally {
    await queryRunner.release();
  }
}
