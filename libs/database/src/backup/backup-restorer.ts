import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { escapeIdentifier, type PoolClient } from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import type { EntityManager } from 'typeorm';
import { migrate, rebuildSchema } from '../migrator.js';
import { formatCopyTarget, type BackupManifest, listTablesInDependencyOrder } from './backup-format.js';
import { BackupReader } from './backup.reader.js';

const ROWS_PER_WRITE = 500;

/** Replaces the database's content in the caller's transaction, so that a damaged backup changes nothing. */
export async function restoreBackup(
  manager: EntityManager,
  source: Readable,
  sourceName: string,
): Promise<BackupManifest> {
  const reader = new BackupReader(source, sourceName);
  const manifest = await reader.readManifest();
  await rebuildSchema(manager, manifest.migrations);
  // Migrations seed a few rows that the backup also holds.
  await manager.query(
    `TRUNCATE ${(await listTablesInDependencyOrder(manager)).map(({ name }) => escapeIdentifier(name)).join(', ')}`,
  );
  const client = (await manager.queryRunner?.connect()) as PoolClient;
  for (const table of manifest.tables) {
    await pipeline(
      chunkRows(reader.readNextTableRows()),
      client.query(copyFrom(`COPY ${formatCopyTarget(table)} FROM STDIN`)),
    );
  }
  await reader.finish();
  for (const { name, value } of manifest.sequences)
    await manager.query('SELECT setval($1, $2)', [escapeIdentifier(name), value]);
  await migrate(manager);
  return manifest;
}

async function* chunkRows(rows: AsyncIterable<string>): AsyncGenerator<string> {
  let chunk: string[] = [];
  for await (const row of rows) {
    if (chunk.push(`${row}\n`) < ROWS_PER_WRITE) continue;
    yield chunk.join('');
    chunk = [];
  }
  if (chunk.length > 0) yield chunk.join('');
}
