import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Dropped blocks, undo and withdrawal of proposals, replacement links, and lines booked for appointments. */
export class OrderControl1797724800021 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE evening
        ADD dropped_blocks jsonb NOT NULL DEFAULT '{}',
        ADD undo_states jsonb NOT NULL DEFAULT '{}',
        ADD choices_before_proposal jsonb,
        ADD withdrawal jsonb;
      ALTER TABLE order_line
        ADD replacement jsonb,
        ADD awaits_return boolean NOT NULL DEFAULT false,
        ADD request_ids uuid[] NOT NULL DEFAULT '{}',
        ADD appointment_change jsonb;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE order_line DROP replacement, DROP awaits_return, DROP request_ids, DROP appointment_change;
      ALTER TABLE evening DROP dropped_blocks, DROP undo_states, DROP choices_before_proposal, DROP withdrawal;
    `);
  }
}
