import type { MigrationInterface, QueryRunner } from 'typeorm';

export class PeriodClose1797724800030 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE closed_month (
        site_id text NOT NULL REFERENCES site (id) ON DELETE CASCADE,
        month text NOT NULL,
        closed_at timestamptz NOT NULL,
        closed_by text NOT NULL,
        units json NOT NULL,
        figures json NOT NULL,
        adjustments json NOT NULL,
        PRIMARY KEY (site_id, month)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE closed_month;
      UPDATE site SET settings = settings - 'monthEnd';
      UPDATE site SET settings = jsonb_set(settings, '{units}',
        (SELECT jsonb_agg(unit - 'costCenter') FROM jsonb_array_elements(settings -> 'units') AS unit))
      WHERE jsonb_array_length(settings -> 'units') > 0;
    `);
  }
}
