import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import type { PoolClient } from 'pg';
import { to as copyTo } from 'pg-copy-streams';
import type { DataSource, EntityManager } from 'typeorm';
import { listExecutedMigrations } from '../migrator.js';
import {
  BACKUP_VERSION,
  formatCopyTarget,
  END_OF_TABLE,
  type BackupManifest,
  listTablesInDependencyOrder,
} from './backup-format.js';

/** Writes one consistent snapshot. Services may go on working meanwhile. */
export function writeBackup(dataSource: DataSource, destination: Writable, now: Date): Promise<BackupManifest> {
  return dataSource.transaction('REPEATABLE READ', async (manager) => {
    await manager.query(`SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex`);
    const manifest: BackupManifest = {
      format: 'dragoman-backup',
      version: BACKUP_VERSION,
      createdAt: now.toISOString(),
      migrations: await listExecutedMigrations(manager),
      tables: await listTablesInDependencyOrder(manager),
      sequences: await manager.query(
        `SELECT sequencename AS name, last_value::text AS value FROM pg_sequences
         WHERE schemaname = current_schema() AND last_value IS NOT NULL AND sequencename <> 'migrations_id_seq'`,
      ),
    };
    await pipeline(streamBackupContent(manager, manifest), createGzip(), destination);
    return manifest;
  });
}

async function* streamBackupContent(manager: EntityManager, manifest: BackupManifest): AsyncGenerator<Buffer | string> {
  const client = (await manager.queryRunner?.connect()) as PoolClient;
  yield `${JSON.stringify(manifest)}\n`;
  for (const table of manifest.tables) {
    const rows = client.query(copyTo(`COPY ${formatCopyTarget(table)} TO STDOUT`));
    try {
      yield* rows.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>;
    } finally {
      // After a write error, such as a full disk, the connection is unusable until its COPY stream is drained.
      rows.resume();
    }
    yield `${END_OF_TABLE}\n`;
  }
}
