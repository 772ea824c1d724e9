import { Client } from 'pg';

/** Every row of every table as text, by table, to compare two databases. */
export async function readTableContents(url: string): Promise<Record<string, string[]>> {
  const client = new Client(url);
  await client.connect();
  try {
    const tables = await client.query(
      `SELECT tablename FROM pg_tables WHERE schemaname = 'public' AND tablename NOT IN ('migrations', 'heartbeat', 'restoration')`,
    );
    const contents = {};
    for (const { tablename } of tables.rows) {
      const { rows } = await client.query(`SELECT each::text FROM ${tablename} each ORDER BY 1`);
      contents[tablename] = rows.map(({ each: rowText }) => rowText);
    }
    return contents;
  } finally {
    await client.end();
  }
}
