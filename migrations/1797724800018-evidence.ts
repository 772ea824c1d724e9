import type { MigrationInterface, QueryRunner } from 'typeorm';

const formatIsoSql = (column: string) => `to_char(${column} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;

const PROVIDER_SQL = `jsonb_build_object(
  'mode', visit.mode, 'interpreterId', visit.interpreter_id, 'interpreterName', visit.interpreter_name,
  'vendor', visit.vendor)`;

/** Separates each visit's evidence from its estimate, and withdraws the proofs that have no evidence. */
export class Evidence1797724800018 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE dispatch_visit ADD estimate jsonb, ADD closed_at timestamptz, ADD evidence jsonb NOT NULL DEFAULT '[]';
      UPDATE dispatch_visit AS visit SET closed_at = ended_at, estimate = CASE WHEN mode IS NOT NULL THEN
        ${PROVIDER_SQL} || jsonb_build_object(
          'start', ${formatIsoSql('coalesce(started_at, due_at)')}, 'end', ${formatIsoSql('ended_at')}) END;

      -- A check-out that came too late to be the session's end was stored with an estimated end.
      UPDATE dispatch_visit AS visit SET evidence =
        CASE WHEN checked_in_at IS NULL THEN '[]' ELSE jsonb_build_array(jsonb_build_object(
          'kind', 'check-in', 'by', NULL, 'at', ${formatIsoSql('checked_in_at')},
          'start', ${formatIsoSql('checked_in_at')}, 'provider', ${PROVIDER_SQL})) END ||
        CASE WHEN checked_out_at IS NULL THEN '[]' ELSE jsonb_build_array(jsonb_build_object(
          'kind', 'check-out', 'by', NULL, 'at', ${formatIsoSql('checked_out_at')}, 'provider', ${PROVIDER_SQL},
          'outcome', CASE WHEN visit.status = 'waived' THEN visit.state ELSE 'interpreted' END
        ) || CASE WHEN checked_out_at = ends_at THEN jsonb_build_object('end', ${formatIsoSql('ends_at')}) ELSE '{}' END) END
      FROM assignment
      WHERE visit_id = visit.id AND assignment.status NOT IN ('declined', 'cancelled') AND visit.confirmed;

      -- Only the audit log tells a unit's confirmation from a discharge or a timeout. A coordinator's "End" has "stay".
      UPDATE dispatch_visit AS visit SET evidence = jsonb_build_array(
        jsonb_build_object('kind', 'unit', 'by', audit.actor, 'at', ${formatIsoSql('audit.at')}) ||
        CASE WHEN visit.mode <> 'in-person' OR EXISTS (
          SELECT FROM assignment JOIN shift USING (site_id, date, interpreter_id)
          WHERE visit_id = visit.id AND assignment.status = 'completed' AND answered_at IS NOT NULL
            AND duty ->> 'unnamed' IS DISTINCT FROM 'true'
        ) THEN jsonb_build_object('provider', ${PROVIDER_SQL}) ELSE '{}' END)
      FROM (
        SELECT DISTINCT ON (site_id, lower(subject)) site_id, lower(subject) AS request_id, actor, at FROM console_audit
        WHERE action = 'request.enter' AND detail @> '{"status": "finished", "origin": "unit"}' AND NOT detail ? 'stay'
        ORDER BY site_id, lower(subject), at
      ) AS audit
      WHERE (audit.site_id, audit.request_id) = (visit.site_id, visit.request_id::text)
        AND visit.state = 'served' AND visit.seat = 1 AND visit.evidence = '[]';

      UPDATE dispatch_visit SET confirmed = false,
        state = CASE status WHEN 'in-session' THEN 'presumed-in-session' ELSE 'presumed' END,
        status = CASE status WHEN 'in-session' THEN status ELSE 'unconfirmed' END
      WHERE evidence = '[]' AND (confirmed OR status = 'served');

      UPDATE dispatch_visit SET interpreter_id = NULL, interpreter_name = NULL, mode = NULL, vendor = NULL
      WHERE mode IS NOT NULL AND NOT evidence @? '$[*].provider';
      UPDATE dispatch_visit SET started_at = NULL, wait_minutes = NULL
      WHERE started_at IS NOT NULL AND NOT evidence @? '$[*].start';
      UPDATE dispatch_visit SET ended_at = NULL
      WHERE status IN ('served', 'unconfirmed', 'waived') AND NOT evidence @? '$[*].end';

      ALTER TABLE dispatch_visit ADD CONSTRAINT confirmed_by_evidence CHECK (NOT confirmed OR evidence <> '[]');
      CREATE INDEX dispatch_visit_unconfirmed ON dispatch_visit (site_id, date, due_at) WHERE status = 'unconfirmed';

      -- A withdrawn proof is also taken back from the chart, as if a later visit.ended had corrected it.
      WITH corrected AS (
        UPDATE dispatch_visit AS visit SET outcome_version = outcome_version + 1 FROM ingest_chart_entry AS entry
        WHERE entry.id = visit.id AND visit.state = 'presumed'
          AND entry.outcome @> '{"outcome": "interpreted", "presumed": false}'
        RETURNING visit.id, outcome_version
      )
      UPDATE ingest_chart_entry AS entry SET version = outcome_version, revision = outcome_version,
        outcome = outcome || '{"presumed": true, "mode": null, "interpreterId": null, "interpreterName": null,
          "vendorName": null, "start": null, "minutes": null}',
        status = CASE WHEN written IS NULL AND unanswered IS NULL THEN status ELSE 'pending' END,
        attempt_count = 0, queued_at = now(), is_released = false
      FROM corrected WHERE corrected.id = entry.id;

      ALTER TABLE alert ADD expired boolean NOT NULL DEFAULT false;
      UPDATE alert SET expired = true FROM dispatch_visit AS visit
      WHERE alert.state = 'resolved' AND split_part(key, ':', 2) = visit.id::text
        AND visit.status IN ('unserved', 'unconfirmed') AND resolved_at >= visit.closed_at;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      UPDATE dispatch_visit SET
        interpreter_id = estimate ->> 'interpreterId', interpreter_name = estimate ->> 'interpreterName',
        mode = estimate ->> 'mode', vendor = nullif(estimate -> 'vendor', 'null')
      WHERE mode IS NULL AND estimate IS NOT NULL AND status NOT IN ('unserved', 'no-show', 'withdrawn');
      UPDATE dispatch_visit SET started_at = (estimate ->> 'start')::timestamptz,
        wait_minutes = greatest(0, extract(epoch FROM (estimate ->> 'start')::timestamptz - due_at) / 60)
      WHERE started_at IS NULL AND estimate IS NOT NULL AND status NOT IN ('unserved', 'no-show', 'withdrawn');
      UPDATE dispatch_visit SET ended_at = closed_at WHERE ended_at IS NULL;
      UPDATE dispatch_visit SET status = 'served' WHERE status = 'unconfirmed';
      ALTER TABLE alert DROP expired;
      DROP INDEX dispatch_visit_unconfirmed;
      ALTER TABLE dispatch_visit DROP estimate, DROP closed_at, DROP evidence;
    `);
  }
}
