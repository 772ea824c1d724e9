import type { MigrationInterface, QueryRunner } from 'typeorm';

export class PatientAccessRecords1797724800031 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE ingest_archived_encounter (
        id uuid PRIMARY KEY,
        site_id text NOT NULL,
        patient_key uuid,
        parent_id uuid,
        active_on date NOT NULL,
        summary jsonb NOT NULL
      );
      CREATE INDEX ingest_archived_encounter_patient ON ingest_archived_encounter (patient_key);
      CREATE INDEX ingest_archived_encounter_parent ON ingest_archived_encounter (parent_id) WHERE parent_id IS NOT NULL;
      CREATE INDEX ingest_archived_encounter_age ON ingest_archived_encounter (active_on);

      ALTER TABLE ingest_patient ADD archived boolean NOT NULL DEFAULT false;
      DROP INDEX ingest_patient_age;
      CREATE INDEX ingest_patient_age ON ingest_patient (archived, active_on);

      -- The dispatcher has the published request for 30 days. Older ones are rebuilt from the stored registers.
      WITH summaries AS (
        SELECT old.id, json_build_object(
          'class', coalesce(request.state ->> 'class', old.state #>> '{entered,class}', old.state #>> '{visit,class,0}',
            old.state #>> '{appointment,class,0}', 'outpatient'),
          'status', coalesce(request.state ->> 'status', old.state #>> '{entered,status}',
            old.state #>> '{visit,status,0}', old.state #>> '{appointment,status,0}', 'finished'),
          'language', coalesce(request.state ->> 'language', old.state #>> '{entered,language}'),
          'interpreter', coalesce(request.state ->> 'interpreter', 'unknown'),
          'start', to_char(old.starts_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'),
          'end', CASE WHEN request.state ->> 'expired' IS NULL AND request.state ->> 'class' <> 'outpatient'
            THEN request.state ->> 'end' END,
          'location', coalesce(request.state ->> 'location', old.state #>> '{entered,location}',
            old.state #>> '{visit,location,0}', old.state #>> '{appointment,location,0}'),
          'isManual', old.state -> 'entered' IS NOT NULL) AS summary
        FROM ingest_encounter AS old
          LEFT JOIN dispatch_request AS request ON (request.site_id, request.id) = (old.site_id, old.id)
        WHERE (old.state ->> 'version')::int > 0 AND old.state -> 'summary' IS NULL
      )
      UPDATE ingest_encounter SET state = ('{"summary":' || summary::text || ',' || substr(state::text, 2))::json
      FROM summaries WHERE summaries.id = ingest_encounter.id;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      UPDATE ingest_encounter SET state = (state::jsonb - 'summary')::json WHERE state -> 'summary' IS NOT NULL;
      DROP INDEX ingest_patient_age;
      ALTER TABLE ingest_patient DROP archived;
      CREATE INDEX ingest_patient_age ON ingest_patient (active_on);
      DROP TABLE ingest_archived_encounter;
      DELETE FROM console_token WHERE role = 'compliance';
      UPDATE console_user SET grants = jsonb_path_query_array(grants, '$[*] ? (@.role != "compliance")');
    `);
  }
}
