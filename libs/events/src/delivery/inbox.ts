import { createHash } from 'node:crypto';
import type { EntityManager } from 'typeorm';
import type { Clock } from '#platform';
import type { CommandOutcome } from '../command-bus.js';
import type { EventEnvelope } from '../envelope.js';

/** One consumer's record of handled events and dead letters. Call each method in the handler's transaction. */
export class Inbox {
  constructor(
    private readonly consumer: string,
    private readonly clock: Clock,
  ) {}

  /** Records the events, and returns the ids that are new. If another process is handling one, this waits for it. */
  async claim(manager: EntityManager, eventIds: string[]): Promise<Set<string>> {
    const rows = await manager.query<{ id: string }[]>(
      `INSERT INTO event_handled (event_id, consumer, handled_at) SELECT unnest($1::uuid[]), $2, $3
       ON CONFLICT DO NOTHING RETURNING event_id AS id`,
      [eventIds, this.consumer, this.clock.now()],
    );
    return new Set(rows.map(({ id }) => id));
  }

  async release(manager: EntityManager, eventIds: string[]): Promise<void> {
    if (eventIds.length === 0) return;
    await manager.query('DELETE FROM event_handled WHERE event_id = ANY($1) AND consumer = $2', [
      eventIds,
      this.consumer,
    ]);
  }

  /** Clears the `parked` outcome of `eventId`. Returns false if it has another outcome. */
  async reopen(manager: EntityManager, eventId: string): Promise<boolean> {
    const [, changed] = await manager.query<[unknown, number]>(
      `UPDATE event_handled SET outcome = NULL WHERE event_id = $1 AND consumer = $2 AND outcome->>'status' = 'parked'`,
      [eventId, this.consumer],
    );
    return changed === 1;
  }

  async recordOutcome(manager: EntityManager, eventId: string, outcome: CommandOutcome): Promise<void> {
    await manager.query('UPDATE event_handled SET outcome = $3 WHERE event_id = $1 AND consumer = $2', [
      eventId,
      this.consumer,
      JSON.stringify('reason' in outcome ? { ...outcome, reason: sanitizeText(outcome.reason) } : outcome),
    ]);
  }

  /** Stores `text` unchanged, so that the event can be retried after a fix or an upgrade. */
  async moveToDeadLetters(
    manager: EntityManager,
    text: string,
    event: EventEnvelope | null,
    reason: string,
    attempts: number,
  ): Promise<void> {
    const payload = Buffer.from(text);
    await manager.query(
      `INSERT INTO event_dead_letter (consumer, digest, payload, site_id, type, reason, attempts, parked_at)
       VALUES ($1, $2, $3, $4, $5, $6, $7, $8)
       ON CONFLICT (consumer, digest) DO UPDATE
       SET reason = excluded.reason, attempts = event_dead_letter.attempts + excluded.attempts, retrying = false`,
      [
        this.consumer,
        createHash('sha256').update(payload).digest(),
        payload,
        event ? sanitizeText(event.siteid) : null,
        event?.type ?? null,
        sanitizeText(reason),
        attempts,
        this.clock.now(),
      ],
    );
  }

  /** Also marks the outbox row that holds `text` as handled, or the consumer's cursor could never pass it. */
  async moveUnreadableToDeadLetters(manager: EntityManager, text: string, reason: string): Promise<void> {
    await this.moveToDeadLetters(manager, text, null, reason, 1);
    if (text.includes('\0')) return;
    await manager.query(
      `INSERT INTO event_handled (event_id, consumer, handled_at, outcome)
       SELECT id, $1, $2, $3 FROM event_outbox
       WHERE position > (SELECT position FROM event_cursor WHERE consumer = $1) AND envelope = $4
       ON CONFLICT DO NOTHING`,
      [this.consumer, this.clock.now(), JSON.stringify({ status: 'parked', reason: sanitizeText(reason) }), text],
    );
  }

  async findNextRetry(manager: EntityManager): Promise<{ id: string; payload: Buffer } | undefined> {
    const rows = await manager.query<{ id: string; payload: Buffer }[]>(
      'SELECT id, payload FROM event_dead_letter WHERE consumer = $1 AND retrying ORDER BY id LIMIT 1',
      [this.consumer],
    );
    return rows[0];
  }

  /** Returns false if another process has already deleted dead letter `id`. */
  async removeDeadLetter(manager: EntityManager, id: string): Promise<boolean> {
    const [, deleted] = await manager.query<[unknown, number]>('DELETE FROM event_dead_letter WHERE id = $1', [id]);
    return deleted === 1;
  }
}

/** PostgreSQL text cannot hold a NUL byte, and a failed dead-letter insert would block the consumer. */
function sanitizeText(text: string): string {
  return text.replaceAll('\0', '').slice(0, 1000);
}
