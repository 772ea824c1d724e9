import pg from 'pg';

type QueryMethod = (...args: unknown[]) => unknown;

/**
 * A client whose results can be collected young. pg's promise interface assigns a closure to a property, which V8
 * allocates in the old generation, so every row would stay in memory until a major garbage collection.
 */
class PostgresClient extends pg.Client {
  override query(...args: unknown[]): never {
    const query = super.query.bind(this) as QueryMethod;
    const [text, values] = args;
    if (typeof text !== 'string' || args.some((argument) => typeof argument === 'function'))
      return query(...args) as never;
    return new Promise((resolve, reject) => {
      query(text, values, (error: Error | null, result: unknown) => (error ? reject(error) : resolve(result)));
    }) as never;
  }
}

/** Keeps the client class out of the connection options, which must be cloneable for worker threads. */
export class PostgresPool extends pg.Pool {
  constructor(config: pg.PoolConfig) {
    super({ ...config, Client: PostgresClient });
  }
}
