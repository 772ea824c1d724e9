import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import type { DataSource } from 'typeorm';
import { InputError } from '#input';
import { type Log, Settings } from '#platform';
import { restoreBackup } from './backup/backup-restorer.js';
import { writeBackup } from './backup/backup-writer.js';
import { connectDatabase, type Database, openDatabase, type Schema } from './database.js';
import { PostgresCluster } from './embedded/postgres-cluster.js';
import { hasPendingMigrations, listExecutedMigrations } from './migrator.js';

export class MissingDatabaseError extends InputError {
  constructor({ env, dataDir }: Settings) {
    super(
      `there is no Dragoman database ${env.DATABASE_URL ? 'at DATABASE_URL' : `in ${dataDir}`}. ` +
        "Set DRAGOMAN_DATA_DIR or DATABASE_URL to the installation's, or create one with: dragoman serve",
    );
  }
}

/** Connects without creating or migrating anything. Throws `MissingDatabaseError` if there is no installation. */
export async function connectExistingDatabase(settings: Settings, schema: Schema, log: Log): Promise<Database> {
  if (!settings.env.DATABASE_URL && !new PostgresCluster(settings.dataDir).exists())
    throw new MissingDatabaseError(settings);
  const database = await connectDatabase(settings, schema, log);
  try {
    const migrations = await listExecutedMigrations(database.dataSource.manager);
    if (migrations.length === 0) throw new MissingDatabaseError(settings);
    return database;
  } catch (error) {
    await database.close();
    throw error;
  }
}

/** Returns the existing database or, if its schema is outdated, a migrated temporary copy of it. */
export async function openReadableDatabase(settings: Settings, schema: Schema, log: Log): Promise<Database> {
  const database = await connectExistingDatabase(settings, schema, log);
  let isCurrent = false;
  try {
    isCurrent = !(await hasPendingMigrations(database.dataSource.manager));
    return isCurrent ? database : await openTemporaryDatabase(schema, log, database.dataSource);
  } finally {
    if (!isCurrent) await database.close();
  }
}

/** Creates an embedded database that `close` deletes. It is empty, or a migrated copy of `source`. */
export async function openTemporaryDatabase(schema: Schema, log: Log, source?: DataSource): Promise<Database> {
  const directory = await mkdtemp(join(tmpdir(), 'dragoman-temporary-'));
  let database: Database | undefined;
  const close = async () => {
    await database?.close();
    await rm(directory, { recursive: true, force: true });
  };
  try {
    database = await openDatabase(new Settings({ DRAGOMAN_DATA_DIR: directory }), schema, log);
    if (source) await copyDatabase(source, database.dataSource);
    return { dataSource: database.dataSource, close, temporary: source ? 'copy' : 'empty' };
  } catch (error) {
    await close();
    throw error;
  }
}

async function copyDatabase(source: DataSource, target: DataSource): Promise<void> {
  const stream = new PassThrough();
  await Promise.all([
    writeBackup(source, stream, new Date()),
    target.transaction((manager) => restoreBackup(manager, stream, 'the database')),
  ]).finally(() => stream.destroy());
}
