import { statfs } from 'node:fs/promises';
import type { DataSource, EntityManager } from 'typeorm';
import { getErrorMessage } from '#input';
import type { Settings } from '#platform';
import { getErrorCode } from './database-errors.js';
import { MasterKeys, canDecryptDataKeys } from './keys/master-keys.js';

const MB = 2 ** 20;
/** PostgreSQL stops when it cannot make its next log file, which is this large. */
const MIN_FREE_MB = 16;
/** SQLSTATE: a full disk, an I/O fault, a read-only server, a right that was taken away. */
const WRITE_FAILURE_SQL_STATES = /^(53100|58...|25006|42501)$/;

/** Like the other checks, returns a message with the problem and its remedy, or null. */
export async function checkDiskFull(directory: string): Promise<string | null> {
  const freeMb = await getFreeMegabytes(directory);
  return freeMb < MIN_FREE_MB ? `the disk of ${directory} is full (${freeMb} MB free). Make room on it` : null;
}

/** The disk of an external database cannot be seen from here. */
export async function checkDiskLow({ env, dataDir }: Settings): Promise<string | null> {
  const freeMb = env.DATABASE_URL ? Infinity : await getFreeMegabytes(dataDir);
  if (freeMb >= env.DRAGOMAN_DISK_WARNING_MB) return null;
  return `the disk of ${dataDir} has ${freeMb} MB free. Make room: once it is full, no message can be stored`;
}

/** Detects a database that is reachable but rejects writes. A connection failure returns null. */
export async function checkStorageWritable(dataSource: DataSource, { env, dataDir }: Settings): Promise<string | null> {
  const diskError = env.DATABASE_URL ? null : await checkDiskFull(dataDir);
  if (diskError) return diskError;
  try {
    // An update could reuse a table's free space, but a truncated table must allocate a new file.
    await dataSource.query(
      `SET LOCAL lock_timeout = 200; SET LOCAL statement_timeout = 3000; SET LOCAL synchronous_commit = off;
       TRUNCATE storage_probe; INSERT INTO storage_probe SELECT generate_series(1, 500); DELETE FROM storage_probe`,
    );
    return null;
  } catch (error) {
    return WRITE_FAILURE_SQL_STATES.test(getErrorCode(error) ?? '')
      ? `the database refuses writes: ${getErrorMessage(error)}`
      : null;
  }
}

export async function checkMasterKeys(manager: EntityManager, settings: Settings): Promise<string | null> {
  const masters = new MasterKeys(settings);
  const canDecrypt = async () => canDecryptDataKeys(manager, await masters.read().catch(() => []));
  // Twice, since a rotation may fall between reading the keys and trying them.
  if ((await canDecrypt()) || (await canDecrypt())) return null;
  return `no key in ${masters.sourceName} opens the stored messages. Give ingest and the console the installation's key`;
}

async function getFreeMegabytes(directory: string): Promise<number> {
  const disk = await statfs(directory).catch(() => null);
  return disk ? Math.floor((disk.bavail * disk.bsize) / MB) : Infinity;
}
