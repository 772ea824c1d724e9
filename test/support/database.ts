import { randomBytes } from 'node:crypto';
import { tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { Client } from 'pg';
import { EmbeddedPostgres } from '#database';
import { Log } from '#platform';

const serverDir = process.env.DRAGOMAN_TEST_POSTGRES_DIR ?? join(tmpdir(), `dragoman-test-${userInfo().uid}`);

/** An empty database of its own, on a real PostgreSQL server that all tests share. */
export async function createTestDatabase() {
  const { testPath } = expect.getState();
  if (!/\.integration\.spec\.ts$/.test(testPath) && !testPath.startsWith(join(import.meta.dirname, '..'))) {
    throw new Error(`${testPath} uses a database, so its name must end in .integration.spec.ts`);
  }
  const server = await EmbeddedPostgres.acquire(serverDir, Log.create('silent'));
  const name = `test_${randomBytes(8).toString('hex')}`;
  const runAdminSql = async (sql: string) => {
    const client = new Client(server.url);
    await client.connect();
    await client.query(sql).finally(() => client.end());
  };
  await runAdminSql(`CREATE DATABASE ${name}`);
  return {
    url: server.url.replace(/postgres$/, name),
    /** Cuts every connection and refuses new ones, as an outage would. */
    async startOutage() {
      await runAdminSql(`ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
      const sessions = `pg_stat_activity WHERE datname = '${name}'`;
      // Signal every backend before waiting for any, or the last would keep working for a second.
      await runAdminSql(`SELECT pg_terminate_backend(pid) FROM ${sessions}`);
      await runAdminSql(`SELECT pg_terminate_backend(pid, 5000) FROM ${sessions}`);
    },
    endOutage: () => runAdminSql(`ALTER DATABASE ${name} ALLOW_CONNECTIONS true`),
    async drop() {
      await runAdminSql(`DROP DATABASE ${name} WITH (FORCE)`);
      await server.release();
    },
  };
}
