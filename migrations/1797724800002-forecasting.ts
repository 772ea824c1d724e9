import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Forecasting1797724800002 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE forecast_fact (
        site_id text NOT NULL,
        kind text NOT NULL,
        id uuid NOT NULL,
        version integer NOT NULL,
        pending jsonb,
        counted jsonb NOT NULL DEFAULT '[]',
        received_at timestamptz NOT NULL,
        PRIMARY KEY (site_id, kind, id)
      );
      CREATE INDEX forecast_fact_pending ON forecast_fact (site_id) WHERE pending IS NOT NULL;
      CREATE INDEX forecast_fact_age ON forecast_fact (site_id, received_at) WHERE pending IS NULL;

      CREATE TABLE forecast_count (
        site_id text NOT NULL,
        date date NOT NULL,
        source text NOT NULL,
        measure text NOT NULL,
        class text NOT NULL,
        language text NOT NULL,
        hour smallint NOT NULL,
        booked_minutes smallint NOT NULL,
        minutes smallint NOT NULL,
        count double precision NOT NULL,
        PRIMARY KEY (site_id, date, source, measure, class, language, hour, booked_minutes, minutes)
      );

      CREATE TABLE forecast_day (
        site_id text NOT NULL,
        date date NOT NULL,
        visit_spans jsonb NOT NULL DEFAULT '[]',
        appointment_spans jsonb NOT NULL DEFAULT '[]',
        imported boolean NOT NULL DEFAULT false,
        sealed boolean NOT NULL DEFAULT false,
        PRIMARY KEY (site_id, date)
      );

      CREATE TABLE forecast_state (
        site_id text PRIMARY KEY,
        model json,
        model_before date,
        changed_from date,
        updated_on date,
        setting text,
        drifting boolean NOT NULL DEFAULT false
      );

      CREATE TABLE forecast_published (
        site_id text NOT NULL,
        date date NOT NULL,
        version integer NOT NULL,
        from_priors boolean NOT NULL,
        published_at timestamptz NOT NULL,
        report json NOT NULL,
        PRIMARY KEY (site_id, date, version)
      );

      CREATE TABLE forecast_score (
        site_id text NOT NULL,
        date date NOT NULL,
        forecast_version integer,
        from_priors boolean NOT NULL,
        score json NOT NULL,
        PRIMARY KEY (site_id, date)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(
      'DROP TABLE forecast_score, forecast_published, forecast_state, forecast_day, forecast_count, forecast_fact',
    );
  }
}
