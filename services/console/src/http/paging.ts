export interface PageQuery {
  limit: number;
  cursor?: string;
}

/**
 * Pages by cursor and never by offset, so that the last page is as cheap as the first. `listRows` is asked for one row
 * more than `query.limit`, which shows whether another page follows.
 */
export async function readPage<Query extends PageQuery, Row extends { id: string }>(
  query: Query,
  listRows: (query: Query) => Promise<Row[]>,
  getCursor = (row: NoInfer<Row>) => row.id,
) {
  const { limit } = query;
  const rows = await listRows({ ...query, limit: limit + 1 });
  return { items: rows.slice(0, limit), next: rows.length > limit ? getCursor(rows[limit - 1]) : null };
}
