import type { EntityManager, SelectQueryBuilder } from 'typeorm';
import { JournalRow, type JournalStatus } from '#tables/ingest';

const PAGE_SIZE = 2000;

export interface JournalFilter {
  site?: string;
  feed?: string;
  status?: JournalStatus;
  warned?: boolean;
  type?: string;
  controlId?: string;
  from?: string;
  to?: string;
}

export function buildJournalQuery(manager: EntityManager, filter: JournalFilter): SelectQueryBuilder<JournalRow> {
  const siteZone = '(SELECT time_zone FROM site WHERE site.id = entry.site_id)';
  const conditions: Record<keyof JournalFilter, string> = {
    site: 'entry.site_id = :site',
    feed: 'entry.feed_id = :feed',
    status: 'entry.status = :status',
    warned: "entry.warnings <> '[]'",
    type: `upper(:type) IN (upper(entry.type), split_part(entry.type, '^', 1), split_part(entry.type, '^', 2))`,
    controlId: 'entry.control_id = :controlId',
    from: `date(entry.received_at AT TIME ZONE ${siteZone}) >= :from`,
    to: `date(entry.received_at AT TIME ZONE ${siteZone}) <= :to`,
  };
  const query = manager.createQueryBuilder(JournalRow, 'entry');
  for (const [name, condition] of Object.entries(conditions)) {
    const value = filter[name as keyof JournalFilter];
    if (value !== undefined) query.andWhere(condition, { [name]: value });
  }
  return query;
}

/** Oldest first, a page at a time. With `latest`, only that many from the end. */
export async function* readPages(query: SelectQueryBuilder<JournalRow>, limit?: number): AsyncGenerator<JournalRow[]> {
  const queryNewest = () => query.clone().orderBy('entry.id', 'DESC').limit(1);
  // A busy feed would otherwise keep the list from ending.
  const last = (await queryNewest().getOne())?.id ?? '0';
  const queryUpToLast = () => query.clone().andWhere('entry.id <= :last', { last });
  let after = (limit && (await queryUpToLast().orderBy('entry.id', 'DESC').limit(1).offset(limit).getOne())?.id) || '0';
  while (after !== last) {
    const rows = await queryUpToLast()
      .andWhere('entry.id > :after', { after })
      .orderBy('entry.id')
      .limit(PAGE_SIZE)
      .getMany();
    if (rows.length > 0) yield rows;
    after = rows.at(-1)?.id ?? last;
  }
}
