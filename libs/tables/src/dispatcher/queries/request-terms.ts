import type { EntityManager } from 'typeorm';

/** Lists the distinct names of places and kinds of visit in the retained requests that came from a feed. */
export async function listFeedTerms(manager: EntityManager, siteId: string): Promise<string[]> {
  const rows = await manager.query<{ term: string }[]>(
    `SELECT DISTINCT state ->> key AS term FROM dispatch_request, unnest($2::text[]) AS key
     WHERE site_id = $1 AND state ->> 'enteredBy' IS NULL AND state ->> key IS NOT NULL`,
    [siteId, ['location', 'unit', 'facility', 'building', 'room', 'department', 'visitType']],
  );
  return rows.map(({ term }) => term);
}
