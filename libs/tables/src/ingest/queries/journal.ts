import { And, type EntityManager, In, LessThan, LessThanOrEqual, Like, MoreThanOrEqual, Raw } from 'typeorm';
import { JournalRow, type JournalStatus } from '../journal.entity.js';
import { LanguageReviewRow } from '../language-review.entity.js';

const MAX_LANGUAGE_REVIEWS = 500;

export interface JournalSearch {
  feedId?: string;
  status?: JournalStatus;
  /** `controlId` and `type` match by prefix. */
  controlId?: string;
  type?: string;
  hasWarnings?: boolean;
  /** ISO instants, both inclusive. */
  from?: string;
  to?: string;
  cursor?: string;
  limit: number;
}

const matchPrefix = (prefix: string) => Like(`${prefix.replace(/[\\%_]/g, '\\$&')}%`);

/** Returns up to `limit` entries, newest first, whose `id` is below `cursor`. */
export function searchJournal(manager: EntityManager, siteId: string, search: JournalSearch): Promise<JournalRow[]> {
  const { feedId, status, controlId, type, hasWarnings, from, to, cursor, limit } = search;
  const bounds = [...(from ? [MoreThanOrEqual(new Date(from))] : []), ...(to ? [LessThanOrEqual(new Date(to))] : [])];
  return manager.find(JournalRow, {
    where: {
      siteId,
      ...(feedId && { feedId }),
      ...(status && { status }),
      ...(controlId && { controlId: matchPrefix(controlId) }),
      ...(type && { type: matchPrefix(type) }),
      ...(hasWarnings && { warnings: Raw((column) => `${column} <> '[]'`) }),
      ...(bounds.length > 0 && { receivedAt: And(...bounds) }),
      ...(cursor && { id: LessThan(cursor) }),
    },
    order: { id: 'DESC' },
    take: limit,
  });
}

export function findJournalEntry(manager: EntityManager, siteId: string, id: string): Promise<JournalRow | null> {
  return manager.findOneBy(JournalRow, { siteId, id });
}

export async function findEncryptedJournalBody(manager: EntityManager, id: string): Promise<Buffer | null> {
  return (await manager.findOne(JournalRow, { select: { id: true, body: true }, where: { id } }))?.body ?? null;
}

export function hasJournalEntries(manager: EntityManager, siteId: string): Promise<boolean> {
  return manager.existsBy(JournalRow, { siteId });
}

export function countJournalEntries(manager: EntityManager, siteId: string, ids: string[]): Promise<number> {
  return manager.countBy(JournalRow, { siteId, id: In(ids) });
}

/** Counts the messages of the seven days before `now` that were ignored with a warning, by feed, type and warning. */
export function countIgnoredMessages(
  manager: EntityManager,
  siteId: string,
  now: Date,
): Promise<{ feedId: string; type: string; warning: string; messages: number; lastAt: Date }[]> {
  return manager.query(
    `SELECT feed_id AS "feedId", type, warnings ->> 0 AS warning, count(*)::int AS messages, max(received_at) AS "lastAt"
     FROM ingest_journal
     WHERE site_id = $1 AND status = 'ignored' AND warnings <> '[]' AND received_at > $2::timestamptz - interval '7 days'
     GROUP BY 1, 2, 3 ORDER BY messages DESC, type LIMIT 100`,
    [siteId, now],
  );
}

/** Lists unmapped values first. `patients` counts those whose language depends on an unmapped value. */
export async function listLanguageReviews(manager: EntityManager, siteId: string) {
  const reviews = await manager.find(LanguageReviewRow, {
    where: { siteId },
    order: { mappedAt: { direction: 'DESC', nulls: 'FIRST' }, messages: 'DESC' },
    take: MAX_LANGUAGE_REVIEWS,
  });
  const rows = await manager.query<{ value: string; count: number }[]>(
    `SELECT review_value AS value, count(*)::int FROM ingest_patient
     WHERE site_id = $1 AND review_value = ANY($2) GROUP BY review_value`,
    [siteId, reviews.filter(({ language }) => language === null).map(({ value }) => value)],
  );
  const patientCounts = new Map(rows.map(({ value, count }) => [value, count]));
  return reviews.map((review) => ({ ...review, patients: patientCounts.get(review.value) ?? 0 }));
}
