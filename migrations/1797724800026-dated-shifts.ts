import type { MigrationInterface, QueryRunner } from 'typeorm';

export class DatedShifts1797724800026 implements MigrationInterface {
  /** The new keys of an interpreter's document are optional, so stored documents stay valid. */
  async up(): Promise<void> {}

  /** Earlier versions reject a document with unknown keys. */
  async down(queryRunner: QueryRunner): Promise<void> {
    await queryRunner.query(`UPDATE "interpreter" SET "document" = "document" - 'datedShifts' - 'maxWeeklyHours'`);
  }
}
