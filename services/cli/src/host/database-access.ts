import {
  connectExistingDatabase,
  type Database,
  migrate,
  MissingDatabaseError,
  openDatabase,
  openReadableDatabase,
  openTemporaryDatabase,
} from '#database';
import type { Log, Settings } from '#platform';
import { schema } from './schema.js';

/**
 * What a command may do to the database before its own work.
 *
 * - `create`: create and migrate it, and apply `DRAGOMAN_TIMEZONE` to the default site.
 * - `update`: migrate it. It must exist.
 * - `read`: nothing. It must exist.
 * - `preview`: nothing. If it is missing, the command runs on a temporary empty one.
 */
export type DatabaseAccess = 'create' | 'update' | 'read' | 'preview';

export async function openDatabaseWithAccess(access: DatabaseAccess, settings: Settings, log: Log): Promise<Database> {
  if (access === 'create') return openDatabase(settings, schema, log);
  if (access === 'update') {
    const database = await connectExistingDatabase(settings, schema, log);
    await database.dataSource.transaction(migrate).catch(async (error: unknown) => {
      await database.close();
      throw error;
    });
    return database;
  }
  return openReadableDatabase(settings, schema, log).catch((error: unknown) => {
    if (access === 'preview' && error instanceof MissingDatabaseError) return openTemporaryDatabase(schema, log);
    throw error;
  });
}
