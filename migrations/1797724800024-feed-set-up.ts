import type { MigrationInterface, QueryRunner } from 'typeorm';

export class FeedSetUp1797724800024 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE ingest_feed_status ADD has_accepted_message boolean NOT NULL DEFAULT true,
        ADD last_test_at timestamptz, ADD last_production_at timestamptz, ADD header_offset jsonb;
      UPDATE ingest_feed_status SET last_production_at = last_message_at
        WHERE (site_id, feed_id) IN (SELECT site_id, feed_id FROM ingest_production_feed);
      UPDATE ingest_feed_status AS status SET has_accepted_message = false
        WHERE NOT carries_visits AND NOT carries_appointments AND NOT EXISTS (
          SELECT FROM ingest_feed_minute
          WHERE site_id = status.site_id AND feed_id = status.feed_id AND applied + ignored > 0);
      DROP TABLE ingest_production_feed;

      CREATE TABLE ingest_sender (sender text PRIMARY KEY, site_id text NOT NULL);
      INSERT INTO ingest_sender
        SELECT DISTINCT ON (sender) sender, site_id
        FROM (
          SELECT left(sender, 500) AS sender, site_id, feed_id, max(id) AS last_id FROM ingest_journal
          WHERE source = 'mllp' AND status = 'applied' GROUP BY 1, 2, 3
        ) AS entry
        WHERE NOT EXISTS (
          SELECT FROM feed WHERE feed.site_id = entry.site_id AND feed.id = entry.feed_id
            AND (document #> '{route,senders}' <> '[]' OR document #>> '{route,port}' IS NOT NULL))
        ORDER BY sender, last_id DESC;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      UPDATE feed SET document = document #- '{settings,offsetConfirmed}';
      DROP TABLE ingest_sender;
      CREATE TABLE ingest_production_feed (site_id text, feed_id text, PRIMARY KEY (site_id, feed_id));
      INSERT INTO ingest_production_feed
        SELECT site_id, feed_id FROM ingest_feed_status WHERE last_production_at IS NOT NULL;
      ALTER TABLE ingest_feed_status
        DROP has_accepted_message, DROP last_test_at, DROP last_production_at, DROP header_offset;
    `);
  }
}
