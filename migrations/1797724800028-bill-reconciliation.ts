import type { MigrationInterface, QueryRunner } from 'typeorm';

export class BillReconciliation1797724800028 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE history_import ADD is_bill boolean NOT NULL DEFAULT false;
      ALTER TABLE logged_session ADD vendor_interpreter_id text;
      CREATE TABLE bill (
        id uuid PRIMARY KEY,
        site_id text NOT NULL,
        sequence integer NOT NULL,
        payee_kind text NOT NULL,
        payee_id text NOT NULL,
        payee_name text NOT NULL,
        import_id uuid REFERENCES history_import ON DELETE CASCADE,
        file_name text NOT NULL,
        file_hash text NOT NULL,
        uploaded_at timestamptz NOT NULL,
        uploaded_by text NOT NULL,
        checked_at timestamptz NOT NULL,
        first_date date NOT NULL,
        last_date date NOT NULL,
        line_count integer NOT NULL,
        matched_count integer NOT NULL,
        billed double precision NOT NULL,
        expected double precision NOT NULL,
        lines jsonb NOT NULL,
        findings jsonb NOT NULL,
        amounts jsonb NOT NULL,
        file_warnings jsonb NOT NULL,
        check_warnings jsonb NOT NULL,
        UNIQUE (site_id, sequence)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE bill;
      DELETE FROM column_choice WHERE kind = 'bill';
      ALTER TABLE logged_session DROP vendor_interpreter_id;
      ALTER TABLE history_import DROP is_bill;
    `);
  }
}
