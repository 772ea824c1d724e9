import { createHash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import type { Instant } from '#clinical';
import { FhirCursorRow } from '#tables/ingest';
import { getPolledTypes } from './poll-schedule.js';
import type { FhirFeed, PollContext, PollState } from './poll.types.js';

/** Stores the polling progress of each feed. */
@Injectable()
export class CursorStore {
  constructor(private readonly dataSource: DataSource) {}

  /** `polledAt` is null for a new feed, and for one that now reads another server or part of it. */
  async load(feed: FhirFeed): Promise<{ state: PollState; polledAt: Instant | null }> {
    const row = await this.dataSource.manager.findOneBy(FhirCursorRow, { siteId: feed.siteId, feedId: feed.id });
    const stored = row?.state as Partial<PollState> | undefined;
    const scope = hashPollScope(feed);
    const types = {
      Appointment: { lacks: [] },
      Encounter: { lacks: [] },
      ServiceRequest: { lacks: [] },
      Patient: { lacks: [] },
    };
    if (row && stored?.scope === scope) {
      const state = { ...(stored as PollState), types: { ...types, ...stored.types } };
      return { state, polledAt: row.polledAt?.getTime() ?? null };
    }
    return { state: { scope, round: 0, notBefore: 0, types }, polledAt: null };
  }

  async save({ feed, state, now, problems }: PollContext, failed: boolean, manager: EntityManager): Promise<void> {
    const readAt = Math.min(now, ...getPolledTypes(feed).map((type) => state.types[type].readAt ?? 0));
    const row = {
      siteId: feed.siteId,
      feedId: feed.id,
      cursor: readAt > 0 ? new Date(readAt) : null,
      polledAt: new Date(now),
      ...(!failed && { succeededAt: new Date(now) }),
      error: [...problems].join('; ') || null,
      state,
    };
    await manager.upsert(FhirCursorRow, row, ['siteId', 'feedId']);
  }
}

function hashPollScope({ fhir: { baseUrl, appointments, encounters, locations }, settings }: FhirFeed): string {
  return createHash('sha256')
    .update(JSON.stringify([baseUrl, appointments, encounters, locations, ...settings.orderCodes]))
    .digest('hex');
}
