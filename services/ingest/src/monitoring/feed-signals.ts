import type { EntityManager } from 'typeorm';
import { isFallbackFeed } from '../feeds/fallback-routing.js';
import type { ActiveFeed } from '../feeds/feed-directory.js';
import type { MessageOutcome } from '../intake/intake.types.js';
import { sanitizeText } from '../storage/sql-transaction.js';

const MAX_SENDER_LENGTH = 500;

/** What a live feed's recent messages show about its set-up. Routing and the alerts to IT read it. */
export class FeedSignals {
  hasAcceptedMessage = false;
  private lastTestAt: Date | null = null;
  private lastProductionAt: Date | null = null;
  private headerOffset: { minutes: number; zone: string } | null = null;
  private readonly fallbackSenders = new Set<string>();

  record(feed: ActiveFeed, outcome: MessageOutcome): void {
    const { source, sender, processing, receivedAt, unconfirmedOffsetMinutes: minutes } = outcome;
    const { status } = outcome.receipt;
    if (status === 'rejected') return;
    this.hasAcceptedMessage = true;
    if (processing === 'test') this.lastTestAt = new Date(receivedAt);
    else this.lastProductionAt = new Date(receivedAt);
    if (minutes !== undefined) this.headerOffset = { minutes, zone: feed.siteTimeZone };
    if (source === 'mllp' && status === 'applied' && sender && isFallbackFeed(feed))
      this.fallbackSenders.add(sanitizeText(sender).slice(0, MAX_SENDER_LENGTH));
  }

  /** The feed's status row must exist. */
  async save(manager: EntityManager, { siteId, id }: ActiveFeed): Promise<void> {
    await manager.query(
      `UPDATE ingest_feed_status SET last_test_at = greatest(last_test_at, $3),
         last_production_at = greatest(last_production_at, $4), header_offset = coalesce($5, header_offset)
       WHERE site_id = $1 AND feed_id = $2`,
      [siteId, id, this.lastTestAt, this.lastProductionAt, this.headerOffset],
    );
    if (this.fallbackSenders.size === 0) return;
    await manager.query(
      `INSERT INTO ingest_sender AS known SELECT unnest($1::text[]), $2
       ON CONFLICT (sender) DO UPDATE SET site_id = $2 WHERE known.site_id <> $2`,
      [[...this.fallbackSenders].sort(), siteId],
    );
  }
}
