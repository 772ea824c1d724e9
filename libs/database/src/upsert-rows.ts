import type { EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';

/**
 * Writes whole rows by their primary key, in one statement of one parameter. TypeORM's own upsert binds each field, at
 * many times the cost. Every field must survive JSON, and a null one becomes SQL's null.
 */
export async function upsertRows<Row extends ObjectLiteral>(
  manager: EntityManager,
  entity: EntityTarget<Row>,
  rows: readonly Row[],
): Promise<void> {
  if (rows.length === 0) return;
  const { tableName, columns, primaryColumns } = manager.connection.getMetadata(entity);
  const formatColumnList = (selectedColumns: typeof columns, table = '') =>
    selectedColumns.map(({ databaseName }) => `${table}"${databaseName}"`).join();
  const nonKeyColumns = columns.filter(({ isPrimary }) => !isPrimary);
  const records = rows.map((row) =>
    Object.fromEntries(columns.map(({ databaseName, propertyName }) => [databaseName, row[propertyName]])),
  );
  await manager.query(
    `INSERT INTO "${tableName}" (${formatColumnList(columns)})
     SELECT ${formatColumnList(columns)} FROM jsonb_populate_recordset(NULL::"${tableName}", $1)
     ON CONFLICT (${formatColumnList(primaryColumns)}) DO UPDATE SET (${formatColumnList(nonKeyColumns)}) = ROW(${formatColumnList(nonKeyColumns, 'excluded.')})`,
    [JSON.stringify(records)],
  );
}
