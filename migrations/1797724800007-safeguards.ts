import type { MigrationInterface, QueryRunner } from 'typeorm';

/** What keeps a restore from ordering twice, and a command from swallowing the server's mail. */
export class Safeguards1797724800007 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE restoration (
        restored_at timestamptz PRIMARY KEY,
        backed_up_at timestamptz NOT NULL
      );

      CREATE TABLE mail_route (
        only_row boolean PRIMARY KEY DEFAULT true CHECK (only_row),
        by_smtp boolean NOT NULL
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE mail_route, restoration');
  }
}
