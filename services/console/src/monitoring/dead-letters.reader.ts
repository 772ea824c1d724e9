import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import type { DeadLetter } from '#events';
import { type Caller, getAuthorizedSites } from '../access/caller.js';

/** An unparsable event has no site, so only callers with the role for every site see it. */
const SITE_FILTER_SQL = '($1::text[] IS NULL OR site_id = ANY($1))';

/** The dead letters of a caller's sites. */
@Injectable()
export class DeadLettersReader {
  constructor(private readonly dataSource: DataSource) {}

  listBefore(caller: Caller, id: string | undefined, limit: number): Promise<DeadLetter[]> {
    return this.select(caller, '($2::bigint IS NULL OR id < $2)', id, limit);
  }

  async find(caller: Caller, id: string): Promise<DeadLetter | undefined> {
    return (await this.select(caller, 'id = $2', id, 1)).at(0);
  }

  async count(caller: Caller): Promise<number> {
    const [{ count }] = await this.dataSource.query<{ count: number }[]>(
      `SELECT count(*)::int FROM event_dead_letter WHERE ${SITE_FILTER_SQL}`,
      [getSiteFilter(caller)],
    );
    return count;
  }

  private select(caller: Caller, condition: string, id: string | undefined, limit: number): Promise<DeadLetter[]> {
    return this.dataSource.query(
      `SELECT id, consumer, site_id AS "siteId", type, reason, attempts, parked_at AS "parkedAt", retrying
       FROM event_dead_letter WHERE ${SITE_FILTER_SQL} AND ${condition} ORDER BY id DESC LIMIT $3`,
      [getSiteFilter(caller), id ?? null, limit],
    );
  }
}

function getSiteFilter(caller: Caller): string[] | null {
  const authorizedSites = getAuthorizedSites(caller, 'it');
  return authorizedSites === 'all' ? null : authorizedSites;
}
