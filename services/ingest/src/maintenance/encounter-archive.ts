import type { EntityManager } from 'typeorm';

export const HAS_NO_ENCOUNTER = 'NOT EXISTS (SELECT FROM ingest_encounter WHERE patient_id = old.id)';

/** Deletes the encounters in `batch`, and archives the published ones that a record number can lead to. */
export const EXPIRE_ENCOUNTERS = `
  gone AS (DELETE FROM ingest_encounter WHERE id = ANY(ARRAY(SELECT id FROM batch)) RETURNING *),
  archived AS (
    INSERT INTO ingest_archived_encounter (id, site_id, patient_key, parent_id, active_on, summary)
    SELECT gone.id, gone.site_id,
      coalesce(
        (SELECT key FROM json_array_elements_text(patient.state -> 'keys') AS key
         ORDER BY key IS DISTINCT FROM gone.state #>> '{owner,patientKey,0}' LIMIT 1)::uuid,
        patient.id),
      gone.parent_id, gone.active_on, (gone.state -> 'summary')::jsonb
    FROM gone LEFT JOIN ingest_patient AS patient ON patient.id = gone.patient_id
    WHERE gone.state -> 'summary' IS NOT NULL AND coalesce(patient.id, gone.parent_id) IS NOT NULL
    ON CONFLICT (id) DO NOTHING
  )`;

/** Deletes the patients in `batch`, except those with archived encounters, which are marked instead. */
export const EXPIRE_PATIENTS = `
  kept AS (
    UPDATE ingest_patient SET archived = true
    WHERE id = ANY(ARRAY(
      SELECT id FROM batch WHERE EXISTS (
        SELECT FROM ingest_archived_encounter
        WHERE patient_key = ANY(batch.id || ARRAY(SELECT json_array_elements_text(batch.state -> 'keys')::uuid)))))
    RETURNING id
  ),
  gone AS (
    DELETE FROM ingest_patient WHERE id = ANY(ARRAY(SELECT id FROM batch EXCEPT SELECT id FROM kept)) RETURNING id, state
  )`;

export const DELETE_PATIENTS = `
  gone AS (DELETE FROM ingest_patient WHERE id = ANY(ARRAY(SELECT id FROM batch)) RETURNING id, state)`;

/** Deletes up to `limit` archived encounters that were last active before the date `before`, and returns their count. */
export async function deleteArchivedEncounters(manager: EntityManager, before: string, limit: number): Promise<number> {
  const [, deletedCount] = await manager.query<[unknown, number]>(
    `DELETE FROM ingest_archived_encounter
     WHERE id = ANY(ARRAY(SELECT id FROM ingest_archived_encounter WHERE active_on < $1 LIMIT $2))`,
    [before, limit],
  );
  return deletedCount;
}
