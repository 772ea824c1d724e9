import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Dispatcher1797724800004 implements MigrationInterface {
  async up(_runner: QueryRunner): Promise<void> {}

  async down(_runner: QueryRunner): Promise<void> {}
}
