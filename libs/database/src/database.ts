import 'reflect-metadata';
import pg from 'pg';
import { DataSource, type DataSourceOptions, DefaultNamingStrategy } from 'typeorm';
import { getErrorMessage } from '#input';
import type { Log, Settings } from '#platform';
import { EmbeddedPostgres } from './embedded/embedded-postgres.js';
import { migrate } from './migrator.js';
import { PostgresPool } from './postgres-client.js';

/** The oldest major version that Dragoman has been run on. */
export const MIN_POSTGRES_VERSION = 15;

export type Schema = Pick<DataSourceOptions, 'entities' | 'migrations'>;

export interface Database {
  dataSource: DataSource;
  /** Set for a stand-in that `close` deletes: an empty database, or a migrated copy of an outdated one. */
  temporary?: 'empty' | 'copy';
  close(): Promise<void>;
}

/** `siteId` in code is `site_id` in SQL. */
class SnakeCaseNaming extends DefaultNamingStrategy {
  override columnName(propertyName: string, customName: string | undefined): string {
    return customName ?? propertyName.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }
}

// A date is a day in the site's calendar. As a Date it would shift with the machine's zone.
pg.types.setTypeParser(pg.types.builtins.DATE, (text) => text);

/** Connects to `DATABASE_URL` or the embedded server, and brings the schema up to date. */
export async function openDatabase(settings: Settings, schema: Schema, log: Log): Promise<Database> {
  const database = await connectDatabase(settings, schema, log);
  try {
    await database.dataSource.transaction(migrate);
  } catch (error) {
    await database.close();
    throw error;
  }
  return database;
}

/** Connects and leaves the schema as it is. */
export async function connectDatabase(settings: Settings, schema: Schema, log: Log): Promise<Database> {
  const { DATABASE_URL, DATABASE_TLS_CA, DATABASE_POOL_SIZE } = settings.env;
  const embedded = DATABASE_URL ? null : await EmbeddedPostgres.acquire(settings.dataDir, log);
  const dataSource = new DataSource({
    ...schema,
    type: 'postgres',
    driver: { ...pg, Pool: PostgresPool },
    namingStrategy: new SnakeCaseNaming(),
    installExtensions: false,
    poolSize: DATABASE_POOL_SIZE,
    poolErrorHandler: (error: unknown) => log.debug('an idle database connection closed', { error }),
    extra: {
      ...buildConnectionOptions(DATABASE_URL ?? embedded?.url ?? '', embedded ? undefined : DATABASE_TLS_CA),
      application_name: 'dragoman',
      connectionTimeoutMillis: 15_000,
      // Longer than a minute, so that the jobs of each minute find their connections open.
      idleTimeoutMillis: 150_000,
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
    },
  });
  const close = async () => {
    if (dataSource.isInitialized) await dataSource.destroy();
    await embedded?.release();
  };
  try {
    await dataSource.initialize();
  } catch (error) {
    await close();
    const description = embedded ? 'the embedded database' : 'the database in DATABASE_URL';
    throw new Error(`cannot connect to ${description}: ${getErrorMessage(error)}`, { cause: error });
  }
  return { dataSource, close };
}

function buildConnectionOptions(url: string, ca: string | undefined): pg.PoolConfig {
  if (!ca) return { connectionString: url };
  // pg lets an `sslmode` in the URL replace the whole `ssl` option, authority included.
  const withoutMode = new URL(url);
  withoutMode.searchParams.delete('sslmode');
  return { connectionString: withoutMode.href, ssl: { ca, host: withoutMode.hostname } };
}
