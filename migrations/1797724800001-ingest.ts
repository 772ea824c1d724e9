import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Ingest1797724800001 implements MigrationInterface {
  async up(_runner: QueryRunner): Promise<void> {}

  async down(_runner: QueryRunner): Promise<void> {}
}
