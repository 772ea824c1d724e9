import type { MigrationInterface, QueryRunner } from 'typeorm';

const RATE_KEYS = `'{premiums,travelPay,rateChanges}'::text[]`;

/** SQL for `column` without the rate schedules of the items in its array `key`. */
const stripItems = (column: string, key: string) => `
  jsonb_set(${column}, '{${key}}', (
    SELECT coalesce(jsonb_agg(item - ${RATE_KEYS} ORDER BY position), '[]')
    FROM jsonb_array_elements(${column} -> '${key}') WITH ORDINALITY AS items (item, position)
  ), false)`;

/** Pay adjustments. Rate schedules are optional keys of stored documents, which only `down` has to remove. */
export class RateSchedules1797724800029 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE console_pay_adjustment (
        id uuid PRIMARY KEY,
        site_id text NOT NULL,
        key text,
        date date NOT NULL,
        payee text NOT NULL,
        payee_id text NOT NULL,
        payee_name text NOT NULL,
        amount double precision NOT NULL,
        reason text NOT NULL,
        created_by text NOT NULL,
        created_at timestamptz NOT NULL
      );
      CREATE UNIQUE INDEX console_pay_adjustment_key ON console_pay_adjustment (site_id, key);
      CREATE INDEX console_pay_adjustment_date ON console_pay_adjustment (site_id, date);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      UPDATE site SET settings = ${stripItems('settings', 'vendors')} - 'holidays';
      UPDATE agency SET document = ${stripItems('document', 'rateCard')} - ${RATE_KEYS};
      UPDATE interpreter SET document = document - ${RATE_KEYS};
      DROP TABLE console_pay_adjustment;
    `);
  }
}
