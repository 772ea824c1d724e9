import type { MigrationInterface, QueryRunner } from 'typeorm';

/** What each order line requires and where it starts. The new keys of stored documents are optional. */
export class LocationsAndCredentials1797724800027 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`ALTER TABLE order_line ADD requires jsonb, ADD report_to jsonb`);
  }

  /** Earlier versions reject a document with unknown keys. */
  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE order_line DROP requires, DROP report_to;
      UPDATE interpreter SET document = document - 'credentialExpirations' - 'placeId' - 'staysThere' - 'weekdayHomes';
      UPDATE site SET settings = settings - 'credentialRules';
    `);
  }
}
