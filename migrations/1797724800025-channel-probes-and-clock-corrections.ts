import type { MigrationInterface, QueryRunner } from 'typeorm';

export class ChannelProbesAndClockCorrections1797724800025 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE channel_probe (
        channel text PRIMARY KEY,
        failure_count integer NOT NULL,
        probed_at timestamptz NOT NULL
      );
      CREATE INDEX delivery_recent_alerts ON delivery (site_id, created_at) WHERE kind = 'alert';

      ALTER TABLE clock_record
        ADD COLUMN doubt_holds_work boolean NOT NULL DEFAULT true,
        ADD COLUMN downtime_ms double precision NOT NULL DEFAULT 0,
        ADD COLUMN downtime_ended_at timestamptz,
        ADD COLUMN rewound_from timestamptz;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE clock_record DROP doubt_holds_work, DROP downtime_ms, DROP downtime_ended_at, DROP rewound_from;
      DROP INDEX delivery_recent_alerts;
      DROP TABLE channel_probe;
    `);
  }
}
