import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager, In } from 'typeorm';
import { Clock, getCorrelationId } from '#platform';
import { Delivery, DELIVERY_KINDS_BY_PRIORITY } from '#tables/notifier';
import { queryNextDueTime } from '#database';

/** After a notifier crashes, another can claim its deliveries within this time. */
const LEASE_SECONDS = 12;

export const EXPIRED_DETAIL = 'too late to send';

export type NewDelivery = Pick<
  Delivery,
  'siteId' | 'kind' | 'subjectId' | 'version' | 'reference' | 'recipientKind' | 'recipientId' | 'content' | 'expiresAt'
>;

export type ClaimFilter = 'all' | 'no-briefings' | 'fresh-alerts';

/** Each notifier sends one message at a time per key, so a slow recipient occupies only one slot. */
export function getConcurrencyKey({ siteId, recipientKind, recipientId }: Delivery): string {
  return `${siteId}/${recipientKind}/${recipientId}`;
}

/** The queue of pending deliveries, shared by all notifier replicas. */
@Injectable()
export class DeliveryQueue {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
  ) {}

  /** Adding the same message again changes nothing. */
  async add(manager: EntityManager, delivery: NewDelivery, delayMs = 0): Promise<void> {
    const [id, now] = [randomUUID(), this.clock.now()];
    const nextAttemptAt = new Date(now.getTime() + delayMs);
    const row = { ...delivery, id, correlationId: getCorrelationId() ?? id, createdAt: now, nextAttemptAt };
    await manager.createQueryBuilder().insert().into(Delivery).values(row).orIgnore().execute();
  }

  /** Returns the ids of the `deliveries` that have an active lease. */
  async findInFlightIds(manager: EntityManager, deliveries: Delivery[]): Promise<Set<string>> {
    const leased = deliveries.filter(({ status, leasedUntil }) => status === 'pending' && leasedUntil !== null);
    if (leased.length === 0) return new Set();
    const rows = await manager.query<{ id: string }[]>(
      'SELECT id FROM delivery WHERE id = ANY($1) AND leased_until >= now()',
      [leased.map(({ id }) => id)],
    );
    return new Set(rows.map(({ id }) => id));
  }

  /** Includes leased deliveries, since a lease expires without a change to its row. */
  getNextAttemptTime(): Promise<Date | 'idle'> {
    return queryNextDueTime(this.dataSource, `SELECT min(next_attempt_at) FROM delivery WHERE status = 'pending'`);
  }

  /** Returns true if any delivery is due and not leased. */
  async hasDue(): Promise<boolean> {
    const due = await this.dataSource.query<unknown[]>(
      `SELECT FROM delivery
       WHERE status = 'pending' AND next_attempt_at <= $1 AND (leased_until IS NULL OR leased_until < now()) LIMIT 1`,
      [this.clock.now()],
    );
    return due.length > 0;
  }

  /**
   * Leases due messages, the urgent first. Messages about one subject keep their order, so an amendment waits for its
   * order even when that has failed.
   */
  async claim(limit: number, busyKeys: string[], filter: ClaimFilter): Promise<Delivery[]> {
    const [claimed] = await this.dataSource.query<[{ id: string }[]]>(
      `WITH due AS (
         SELECT DISTINCT ON (site_id, recipient_kind, recipient_id) id, sequence,
                array_position($6::text[], kind) AS rank
         FROM delivery
         WHERE status = 'pending' AND next_attempt_at <= $1 AND (leased_until IS NULL OR leased_until < now())
           AND site_id || '/' || recipient_kind || '/' || recipient_id <> ALL($2)
           AND CASE $5 WHEN 'fresh-alerts' THEN kind = 'alert' AND expires_at > $1
                       WHEN 'no-briefings' THEN kind NOT IN ('schedule', 'assignment') ELSE true END
           AND (expires_at <= $1 OR NOT EXISTS (
             SELECT FROM delivery earlier
             WHERE earlier.site_id = delivery.site_id AND earlier.subject_id = delivery.subject_id
               AND earlier.recipient_id = delivery.recipient_id AND earlier.sequence < delivery.sequence
               AND earlier.content #> '{data,substitute}' IS NOT DISTINCT FROM delivery.content #> '{data,substitute}'
               AND (earlier.status = 'pending' OR earlier.status = 'failed' AND earlier.kind IN ('order', 'amendment'))))
         ORDER BY site_id, recipient_kind, recipient_id, rank, sequence)
       UPDATE delivery SET leased_until = now() + make_interval(secs => $4)
       WHERE id IN (
         SELECT id FROM delivery WHERE id = ANY(ARRAY(SELECT id FROM due ORDER BY rank, sequence LIMIT $3))
           AND status = 'pending' AND next_attempt_at <= $1 AND (leased_until IS NULL OR leased_until < now())
         FOR UPDATE SKIP LOCKED)
       RETURNING id`,
      [this.clock.now(), busyKeys, limit, LEASE_SECONDS, filter, DELIVERY_KINDS_BY_PRIORITY],
    );
    if (claimed.length === 0) return [];
    return this.dataSource.manager.findBy(Delivery, { id: In(claimed.map(({ id }) => id)) });
  }

  /** Makes pending deliveries due, and reopens those that expired at a time that is now in the future. */
  async requeueAfterClockCorrection(): Promise<void> {
    // The dispatcher announces schedules and assignments again, so expired ones stay closed.
    await this.dataSource.query(
      `UPDATE delivery SET status = 'pending', next_attempt_at = $1
       WHERE status = 'pending' OR status IN ('skipped', 'failed') AND detail LIKE $2 || '%' AND expires_at > $1
         AND kind NOT IN ('schedule', 'assignment')`,
      [this.clock.now(), EXPIRED_DETAIL],
    );
  }

  async renewLeases(ids: string[]): Promise<void> {
    if (ids.length === 0) return;
    await this.dataSource.query(
      `UPDATE delivery SET leased_until = now() + make_interval(secs => $2)
       WHERE id IN (SELECT id FROM delivery WHERE id = ANY($1) AND leased_until IS NOT NULL FOR UPDATE SKIP LOCKED)`,
      [ids, LEASE_SECONDS],
    );
  }
}
