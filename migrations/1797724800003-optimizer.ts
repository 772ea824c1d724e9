import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Plans, orders, and the optimizer's copies of what it plans from. */
export class Optimizer1797724800003 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE evening (
        site_id text,
        date date,
        status text NOT NULL DEFAULT 'draft',
        plan_id uuid,
        approved_plan_id uuid,
        pinned_in text[] NOT NULL DEFAULT '{}',
        pinned_out text[] NOT NULL DEFAULT '{}',
        send_at timestamptz,
        postponed_until timestamptz,
        ordered_at timestamptz,
        overdue boolean NOT NULL DEFAULT false,
        version integer NOT NULL DEFAULT 0,
        PRIMARY KEY (site_id, date)
      );
      CREATE INDEX evening_open ON evening (date) WHERE status IN ('deciding', 'held') OR overdue;

      CREATE TABLE plan (
        id uuid PRIMARY KEY,
        site_id text NOT NULL,
        date date NOT NULL,
        revision integer NOT NULL,
        purpose text NOT NULL,
        status text NOT NULL,
        requested_by text NOT NULL,
        requested_at timestamptz NOT NULL,
        correlation_id text NOT NULL,
        attempts integer NOT NULL DEFAULT 0,
        team text[],
        day_file json,
        options json,
        forecast_version integer,
        result json,
        warnings jsonb NOT NULL DEFAULT '[]',
        failure text,
        solved_at timestamptz,
        approved_at timestamptz,
        approved_by text,
        UNIQUE (site_id, date, revision),
        FOREIGN KEY (site_id, date) REFERENCES evening
      );
      CREATE UNIQUE INDEX plan_one_queued ON plan (site_id, date) WHERE status = 'queued';

      CREATE TABLE plan_sweep (
        plan_id uuid PRIMARY KEY REFERENCES plan ON DELETE CASCADE,
        site_id text NOT NULL,
        status text NOT NULL,
        requested_at timestamptz NOT NULL,
        result json,
        failure text
      );
      CREATE INDEX plan_sweep_queued ON plan_sweep (requested_at) WHERE status = 'queued';

      CREATE TABLE agency_order (
        id uuid PRIMARY KEY,
        site_id text NOT NULL,
        date date NOT NULL,
        agency_id text NOT NULL,
        reference text NOT NULL,
        revision integer NOT NULL,
        ordered_at timestamptz NOT NULL,
        awaited_since timestamptz,
        reminded_at timestamptz,
        overdue boolean NOT NULL,
        CONSTRAINT agency_order_once UNIQUE (site_id, date, agency_id),
        FOREIGN KEY (site_id, date) REFERENCES evening
      );
      CREATE INDEX agency_order_awaited ON agency_order (awaited_since) WHERE awaited_since IS NOT NULL;

      CREATE TABLE order_line (
        id uuid PRIMARY KEY,
        order_id uuid NOT NULL REFERENCES agency_order,
        site_id text NOT NULL,
        date date NOT NULL,
        agency_id text NOT NULL,
        number integer NOT NULL,
        interpreter_id text NOT NULL,
        interpreter_name text NOT NULL,
        languages text[] NOT NULL,
        shifts jsonb NOT NULL,
        terms jsonb NOT NULL,
        status text NOT NULL,
        substitute jsonb,
        replaces_line_id uuid,
        ordered_at timestamptz NOT NULL,
        answered_at timestamptz,
        answered_by text,
        UNIQUE (order_id, number)
      );
      CREATE INDEX order_line_day ON order_line (site_id, date);
      CREATE UNIQUE INDEX order_line_once ON order_line (site_id, date, interpreter_id)
        WHERE status IN ('ordered', 'accepted', 'timed-out');

      CREATE TABLE planning_request (
        id uuid PRIMARY KEY,
        site_id text NOT NULL,
        version integer NOT NULL,
        patient_id uuid,
        kind text NOT NULL,
        class text NOT NULL,
        status text NOT NULL,
        language text,
        interpreter text NOT NULL,
        language_in_review boolean NOT NULL,
        starts_at timestamptz,
        minutes double precision,
        gender text,
        credential text,
        in_person_only boolean NOT NULL,
        changed_at timestamptz NOT NULL
      );
      CREATE INDEX planning_request_start ON planning_request (site_id, starts_at);
      CREATE INDEX planning_request_staying ON planning_request (site_id) WHERE class = 'inpatient' AND status = 'active';

      CREATE TABLE planning_feed (
        site_id text,
        feed_id text,
        source text,
        observed_until timestamptz NOT NULL,
        PRIMARY KEY (site_id, feed_id, source)
      );
      CREATE TABLE planning_forecast (
        site_id text,
        date date,
        version integer NOT NULL,
        forecast json NOT NULL,
        PRIMARY KEY (site_id, date)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(
      'DROP TABLE planning_forecast, planning_feed, planning_request, order_line, agency_order, plan_sweep, plan, evening',
    );
  }
}
