import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Notifier1797724800005 implements MigrationInterface {
  async up(_runner: QueryRunner): Promise<void> {}

  async down(_runner: QueryRunner): Promise<void> {}
}
