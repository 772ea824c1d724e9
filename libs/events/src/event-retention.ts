import type { DataSource } from 'typeorm';
import { DAY_MS } from '#time';
import { RELAY_CONSUMER } from './outbox.reader.js';

const BATCH_SIZE = 5000;

/** Kafka keeps events this long. */
export const TOPIC_RETENTION_DAYS = 7;

/** Deletes a batch of old events that every consumer has handled. Returns whether there may be more. */
export async function purgeEvents(dataSource: DataSource, now: Date, retainDays: number): Promise<boolean> {
  const getCutOff = (days: number) => new Date(now.getTime() - days * DAY_MS);
  const [, events] = await dataSource.query<[unknown, number]>(
    `DELETE FROM event_outbox WHERE sequence IN (
       SELECT sequence FROM (
         SELECT sequence, time FROM event_outbox
         WHERE position <= (SELECT min(position) FROM event_cursor WHERE consumer <> $3) ORDER BY position LIMIT $2) oldest
       WHERE time < $1)`,
    [getCutOff(retainDays), BATCH_SIZE, RELAY_CONSUMER],
  );
  // An `event_handled` row must outlast every copy of its event, in the outbox and on a topic, or a duplicate would
  // apply twice.
  const [, records] = await dataSource.query<[unknown, number]>(
    `DELETE FROM event_handled WHERE (event_id, consumer) IN (
       SELECT event_id, consumer FROM event_handled
       WHERE handled_at < $1 AND handled_at < coalesce((SELECT time FROM event_outbox ORDER BY position LIMIT 1), 'infinity')
       LIMIT $2)`,
    [getCutOff(retainDays + 2 * TOPIC_RETENTION_DAYS), BATCH_SIZE],
  );
  return events === BATCH_SIZE || records === BATCH_SIZE;
}
