import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { EventEnvelope } from '#events';
import { Clock } from '#platform';
import { addMinutes } from '#time';
import type { Board } from '../board/board.js';
import { isBackfilled, getActiveInterval } from './request-state.js';

const IMPORT_DEBOUNCE_MINUTES = 10 / 60;
const RETENTION_MINUTES = 30 * 24 * 60;
const PURGE_BATCH_SIZE = 5000;

/** The dispatcher's copy of the requests. */
@Injectable()
export class RequestStore {
  constructor(private readonly clock: Clock) {}

  /**
   * Upserts the requests and triggers a round for those that can affect an active day. Returns true if any is urgent.
   */
  async record(manager: EntityManager, events: EventEnvelope<'request.changed'>[]): Promise<boolean> {
    const now = this.clock.now();
    const rows = events.map(({ siteid, correlationid, data }) => {
      const interval = getActiveInterval(data);
      return {
        site_id: siteid,
        id: data.requestId,
        version: data.version,
        state: data,
        wanted_from: interval?.from,
        wanted_until: interval?.until,
        received_at: now,
        backfilled: isBackfilled(data, now),
        correlation_id: correlationid,
      };
    });
    const triggers = await manager.query<{ urgent: boolean }[]>(
      `WITH saved AS (
         INSERT INTO dispatch_request AS known
           (site_id, id, version, state, wanted_from, wanted_until, received_at, backfilled, correlation_id)
         SELECT site_id, id, version, state, wanted_from, wanted_until, received_at, backfilled, correlation_id
         FROM jsonb_populate_recordset(NULL::dispatch_request, $1)
         ON CONFLICT (site_id, id) DO UPDATE
         SET version = excluded.version, state = excluded.state, wanted_from = excluded.wanted_from,
             wanted_until = excluded.wanted_until, received_at = excluded.received_at,
             correlation_id = excluded.correlation_id
         WHERE known.version < excluded.version
         RETURNING site_id, id, wanted_from, wanted_until, backfilled, correlation_id,
                   (SELECT true FROM dispatch_visit WHERE request_id = known.id LIMIT 1) IS NOT NULL AS has_visit
       ), touching AS (
         SELECT * FROM saved
         WHERE has_visit OR (
           -- As it was before this statement: a board may remember it so.
           SELECT wanted_until > $2 FROM dispatch_request WHERE site_id = saved.site_id AND id = saved.id
         ) OR (wanted_until > $2 AND (wanted_from < $2 + interval '2 days' OR EXISTS (
           SELECT FROM dispatch_day WHERE site_id = saved.site_id AND plan_version > 0 AND date >= wanted_from::date - 1
         )))
       ), triggered AS (
         INSERT INTO dispatch_trigger (site_id, correlation_id, request_id) SELECT site_id, correlation_id, id FROM touching
       )
       SELECT has_visit OR NOT backfilled AS urgent FROM touching`,
      [JSON.stringify(rows), now],
    );
    return triggers.some(({ urgent }) => urgent);
  }

  /** Returns the instant until which backfilled requests are deferred, or null if no import is in progress. */
  async getImportDeferralEnd(manager: EntityManager, { site, now }: Board): Promise<Date | null> {
    const [{ last }] = await manager.query<{ last: Date | null }[]>(
      'SELECT max(received_at) AS last FROM dispatch_request WHERE site_id = $1 AND backfilled = true',
      [site.id],
    );
    const deferralEnd = last && addMinutes(last, IMPORT_DEBOUNCE_MINUTES);
    return deferralEnd && deferralEnd > now ? deferralEnd : null;
  }

  /** Who last interpreted in person for, or was sent to, each of these patients, however long ago. */
  async findLastInterpreters(
    manager: EntityManager,
    patientIds: (string | null)[],
  ): Promise<Map<string | null, string>> {
    if (patientIds.length === 0) return new Map();
    const rows = await manager.query<{ patient: string; interpreter: string }[]>(
      `SELECT DISTINCT ON (patient_id) patient_id AS patient, interpreter
       FROM dispatch_visit, coalesce(interpreter_id, estimate ->> 'interpreterId') AS interpreter
       WHERE patient_id = ANY($1) AND interpreter IS NOT NULL ORDER BY patient_id, due_at DESC`,
      [patientIds],
    );
    return new Map(rows.map(({ patient, interpreter }) => [patient, interpreter]));
  }

  /** Deletes one batch of requests past retention. Returns true if more may remain. */
  async purge(manager: EntityManager): Promise<boolean> {
    const cutoff = addMinutes(this.clock.now(), -RETENTION_MINUTES);
    const [, deleted] = await manager.query<[unknown, number]>(
      `DELETE FROM dispatch_request WHERE (site_id, id) IN (
         SELECT site_id, id FROM dispatch_request
         WHERE site_id = ANY(ARRAY(SELECT id FROM site)) AND backfilled IN (true, false)
           AND received_at < $1 AND (wanted_until IS NULL OR wanted_until < $1)
         LIMIT $2 FOR UPDATE SKIP LOCKED
       )`,
      [cutoff, PURGE_BATCH_SIZE],
    );
    return deleted === PURGE_BATCH_SIZE;
  }
}
