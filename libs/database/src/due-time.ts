import type { DataSource } from 'typeorm';

/** Runs `sql`, which selects one `min(…)` of a time, and returns it as a watching job's next run. */
export async function queryNextDueTime(dataSource: DataSource, sql: string): Promise<Date | 'idle'> {
  const [{ min }] = await dataSource.query<{ min: Date | null }[]>(sql);
  return min ?? 'idle';
}
