import type { Readable } from 'node:stream';
import type { DataSource } from 'typeorm';
import { BackupReader } from './backup.reader.js';

/**
 * Returns true if `source` is a backup of this installation. The identity is the creation time of the site `siteId`,
 * which backups of every version contain and a restore preserves. Throws if `source` is not a readable backup.
 */
export async function isBackupOfInstallation(
  dataSource: DataSource,
  siteId: string,
  source: Readable,
  sourceName: string,
): Promise<boolean> {
  const reader = new BackupReader(source, sourceName);
  for (const { name, columns } of (await reader.readManifest()).tables) {
    for await (const row of reader.readNextTableRows()) {
      const cells = name === 'site' ? row.split('\t') : null;
      if (cells?.[columns.indexOf('id')] !== siteId) continue;
      const matches = await dataSource.query<unknown[]>('SELECT FROM site WHERE id = $1 AND created_at = $2', [
        siteId,
        cells[columns.indexOf('created_at')],
      ]);
      return matches.length > 0;
    }
  }
  return false;
}
