import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Creates one import record for each source of stored rows, and one for the counts that 1.0.0 stored without rows. */
export class HistoryImports1797724800019 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE history_import (
        id uuid PRIMARY KEY,
        site_id text NOT NULL,
        sequence integer NOT NULL,
        file_name text,
        imported_at timestamptz,
        imported_by text,
        vendor text,
        file_hash text,
        rows_hash text,
        first_date date NOT NULL,
        last_date date NOT NULL,
        row_count integer NOT NULL,
        has_classes boolean NOT NULL,
        partial boolean NOT NULL,
        supplementary boolean NOT NULL DEFAULT false,
        coverage jsonb,
        reconciled_at timestamptz,
        evidence_hash text,
        summary jsonb,
        UNIQUE (site_id, sequence)
      );

      INSERT INTO history_import (id, site_id, sequence, vendor, first_date, last_date, row_count, has_classes, partial)
      SELECT gen_random_uuid(), site_id, row_number() OVER (PARTITION BY site_id ORDER BY min(id)), min(vendor),
        min(date), max(date), count(*), min(vendor) IS NULL OR bool_or(class <> 'emergency' AND NOT cancelled),
        min(vendor) IS NOT NULL
      FROM logged_session GROUP BY site_id, lower(vendor);

      ALTER TABLE logged_session
        ADD import_id uuid REFERENCES history_import ON DELETE CASCADE,
        ADD row_number integer,
        ADD reference text,
        ADD facility text,
        ADD unfilled boolean,
        ADD superseded boolean NOT NULL DEFAULT false,
        ADD duplicate_of bigint,
        ADD visit_id uuid,
        ADD resolved_class text;
      UPDATE logged_session AS logged
      SET import_id = source.id, resolved_class = CASE WHEN source.has_classes THEN logged.class END,
        unfilled = CASE WHEN logged.minutes IS NOT NULL OR logged.mode IS NOT NULL THEN false END
      FROM history_import AS source
      WHERE source.site_id = logged.site_id AND lower(source.vendor) IS NOT DISTINCT FROM lower(logged.vendor);
      ALTER TABLE logged_session ALTER import_id SET NOT NULL;
      CREATE INDEX logged_session_import ON logged_session (import_id);
      CREATE INDEX logged_session_duplicate ON logged_session (duplicate_of) WHERE duplicate_of IS NOT NULL;
      CREATE INDEX logged_session_visit ON logged_session (visit_id) WHERE visit_id IS NOT NULL;

      INSERT INTO history_import (id, site_id, sequence, first_date, last_date, row_count, has_classes, partial, summary)
      SELECT gen_random_uuid(), site_id, 0, min(date), max(date), 0, true, false, jsonb_build_object(
        'counts', jsonb_agg(to_jsonb(known) - 'site_id' - 'source' - 'booked_minutes'
          || jsonb_build_object('bookedMinutes', booked_minutes)),
        'observedDates', (
          SELECT coalesce(jsonb_agg(day.date), '[]') FROM forecast_day AS day
          WHERE day.site_id = known.site_id AND day.imported AND day.date BETWEEN min(known.date) AND max(known.date)))
      FROM forecast_count AS known
      WHERE source = 'file' AND NOT EXISTS (
        SELECT FROM logged_session AS logged WHERE (logged.site_id, logged.date, logged.class, logged.language)
          = (known.site_id, known.date, known.class, known.language))
      GROUP BY site_id;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DELETE FROM logged_session WHERE superseded;
      ALTER TABLE logged_session DROP import_id, DROP row_number, DROP reference, DROP facility, DROP unfilled,
        DROP superseded, DROP duplicate_of, DROP visit_id, DROP resolved_class;
      DROP TABLE history_import;
    `);
  }
}
