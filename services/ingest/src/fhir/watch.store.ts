import { Injectable } from '@nestjs/common';
import { And, DataSource, In, LessThan, MoreThanOrEqual, Not, type Repository } from 'typeorm';
import type { FhirMessage } from '#fhir';
import { FhirWatchRow } from '#tables/ingest';
import { MAX_CATCH_UP_MS, type TimeWindow } from './poll-schedule.js';
import type { FhirFeed, PollContext, PolledType } from './poll.types.js';

const BATCH_SIZE = 1000;

/** The appointments and visits that the server last showed as open. */
@Injectable()
export class WatchStore {
  private readonly rows: Repository<FhirWatchRow>;

  constructor(dataSource: DataSource) {
    this.rows = dataSource.getRepository(FhirWatchRow);
  }

  async record({ feed, state }: PollContext, type: PolledType, messages: FhirMessage[]): Promise<void> {
    const key = { siteId: feed.siteId, feedId: feed.id, type };
    const latest = [...new Map(messages.map(({ controlId, update }) => [controlId.slice(type.length + 1), update]))];
    for (let first = 0; first < latest.length; first += BATCH_SIZE) {
      const open: FhirWatchRow[] = [];
      const closed: string[] = [];
      for (const [id, update] of latest.slice(first, first + BATCH_SIZE)) {
        const { status, implied, start = implied?.start } = 'encounter' in update ? update.encounter : {};
        if (start && (status === 'booked' || status === 'active'))
          open.push({ ...key, id, start: new Date(start), round: state.round });
        else closed.push(id);
      }
      if (open.length > 0) await this.rows.upsert(open, ['siteId', 'feedId', 'type', 'id']);
      if (closed.length > 0) await this.rows.delete({ ...key, id: In(closed) });
    }
  }

  /** Returns the ids of open resources that start in the interval and that this poll has not seen. */
  async findUnseenIds({ feed, state }: PollContext, type: PolledType, { from, to }: TimeWindow): Promise<string[]> {
    const start = And(MoreThanOrEqual(new Date(from)), LessThan(new Date(to)));
    const rows = await this.rows.findBy({ siteId: feed.siteId, feedId: feed.id, type, start, round: Not(state.round) });
    return rows.map(({ id }) => id);
  }

  async deleteExpired({ feed, now }: PollContext): Promise<void> {
    await this.rows.delete({
      siteId: feed.siteId,
      feedId: feed.id,
      start: LessThan(new Date(now - MAX_CATCH_UP_MS)),
    });
  }

  async deleteAll(feed: FhirFeed): Promise<void> {
    await this.rows.delete({ siteId: feed.siteId, feedId: feed.id });
  }
}
