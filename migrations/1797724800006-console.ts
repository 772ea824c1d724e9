import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Console1797724800006 implements MigrationInterface {
  async up(_runner: QueryRunner): Promise<void> {}

  async down(_runner: QueryRunner): Promise<void> {}
}
