import pg from 'pg';

const MAX_CONNECTIONS = 4;

/** Creates a pool apart from TypeORM's, so that feeds wait for no other service's connection. */
export function createConnectionPool(options: pg.PoolConfig): pg.Pool {
  // A lost connection fails its queries, which is where it is handled.
  const ignoreError = () => undefined;
  return new pg.Pool({ ...options, max: MAX_CONNECTIONS })
    .on('error', ignoreError)
    .on('connect', (client) => client.on('error', ignoreError));
}
