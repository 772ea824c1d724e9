import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Adds request receipts, each assignment's last action, and its assignee from before a substitution. */
export class RepeatableActions1797724800022 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE console_request_receipt (
        site_id text NOT NULL,
        request_id uuid NOT NULL,
        actor text NOT NULL,
        content_digest text NOT NULL,
        is_ended boolean NOT NULL,
        created_at timestamptz NOT NULL,
        PRIMARY KEY (site_id, request_id)
      );
      ALTER TABLE assignment ADD COLUMN last_action jsonb, ADD COLUMN former_assignee jsonb`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE assignment DROP COLUMN last_action, DROP COLUMN former_assignee;
      DROP TABLE console_request_receipt`);
  }
}
