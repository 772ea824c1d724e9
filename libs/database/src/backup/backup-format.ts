import { escapeIdentifier } from 'pg';
import type { EntityManager } from 'typeorm';
import { z } from 'zod';

/**
 * A backup is gzipped text: this manifest on one line, then each table's rows in PostgreSQL's COPY format, ended by the
 * line `\.`. It opens on any PostgreSQL version, and in any later Dragoman, which migrates it.
 */
export const manifestSchema = z.object({
  format: z.literal('dragoman-backup'),
  version: z.int(),
  createdAt: z.iso.datetime(),
  migrations: z.array(z.string()),
  tables: z.array(z.object({ name: z.string(), columns: z.array(z.string()) })),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

export type BackupManifest = z.infer<typeof manifestSchema>;
export type TableLayout = BackupManifest['tables'][number];

export const BACKUP_VERSION = 1;
export const END_OF_TABLE = '\\.';

/** A restore rebuilds `migrations`, and has no running service for `heartbeat`. */
const EXCLUDED_TABLES = ['migrations', 'heartbeat'];

export function formatCopyTarget({ name, columns }: TableLayout): string {
  return `${escapeIdentifier(name)} (${columns.map(escapeIdentifier).join(', ')})`;
}

/** Returns the tables in topological order of their foreign keys, referenced tables first. */
export async function listTablesInDependencyOrder(manager: EntityManager): Promise<TableLayout[]> {
  const remaining = await manager.query<(TableLayout & { parents: string[] })[]>(
    `SELECT relname::text AS name,
            ARRAY(SELECT attname::text FROM pg_attribute
                  WHERE attrelid = class.oid AND attnum > 0 AND NOT attisdropped AND attgenerated = '' ORDER BY attnum) AS columns,
            ARRAY(SELECT parent.relname::text FROM pg_constraint JOIN pg_class parent ON parent.oid = confrelid
                  WHERE conrelid = class.oid AND confrelid <> class.oid) AS parents
     FROM pg_class class
     WHERE relkind = 'r' AND relnamespace = current_schema()::regnamespace AND relname <> ALL($1) ORDER BY relname`,
    [EXCLUDED_TABLES],
  );
  const ordered: TableLayout[] = [];
  while (remaining.length > 0) {
    const nextIndex = remaining.findIndex(({ parents }) => !remaining.some(({ name }) => parents.includes(name)));
    if (nextIndex < 0)
      throw new Error(`foreign-key cycle among the tables ${remaining.map(({ name }) => name).join(', ')}`);
    const [{ name, columns }] = remaining.splice(nextIndex, 1);
    ordered.push({ name, columns });
  }
  return ordered;
}
