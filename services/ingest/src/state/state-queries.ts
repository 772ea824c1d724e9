import { RowStatement, type SqlStatement } from '../storage/row-statement.js';
import type { StateLookups } from './state.types.js';

export const formatUuidArray = (ids: string[]) => `{${ids.join()}}`;

/** Selects the records for `lookups`, with all encounters of each patient, as one `LoadedState` row. */
export function buildSelectStateQuery(siteId: string, lookups: StateLookups): SqlStatement {
  const { keys, encounterIds, patientIds, seriesKeys, parentIds, languageValues } = lookups;
  return {
    text: `WITH found AS (SELECT key, owner_id FROM ingest_identifier WHERE key = ANY($2::uuid[])),
      named AS (
        SELECT patient_id, state FROM ingest_encounter
        WHERE id = ANY($3::uuid[] || ARRAY(SELECT owner_id FROM found)) AND site_id || '' = $1
        UNION ALL SELECT patient_id, state FROM ingest_encounter WHERE series_key = ANY($5::uuid[])
        UNION ALL SELECT patient_id, state FROM ingest_encounter WHERE parent_id = ANY($6::uuid[])
      ),
      patients AS (
        SELECT id, state FROM ingest_patient
        WHERE id = ANY($4::uuid[] || ARRAY(SELECT owner_id FROM found UNION ALL SELECT patient_id FROM named))
      )
      SELECT
        (SELECT json_agg(ARRAY[key, owner_id]) FROM found) AS owners,
        (SELECT json_agg(state) FROM patients) AS patients,
        (SELECT json_agg(state) FROM (
          SELECT state FROM named WHERE patient_id IS NULL OR patient_id NOT IN (SELECT id FROM patients)
          UNION ALL SELECT state FROM ingest_encounter WHERE patient_id = ANY(ARRAY(SELECT id FROM patients))
        ) AS whole) AS encounters,
        (SELECT json_agg(ARRAY[value, language]) FROM ingest_language_review
         WHERE site_id = $1 AND value = ANY($7::text[]) AND language IS NOT NULL) AS mappings`,
    values: [siteId, ...[keys, encounterIds, patientIds, seriesKeys, parentIds].map(formatUuidArray), languageValues],
  };
}

/** `insert` is for rows known to be new, and skips the conflict check of `replace`. */
function buildWriteStatements<Name extends string>(table: string, types: Record<Name, string>) {
  const [key, , ...mutableColumns] = Object.keys(types);
  const update = mutableColumns.map((name) => `${name} = excluded.${name}`).join(', ');
  return {
    insert: RowStatement.insert(table, types),
    replace: RowStatement.insert(table, types, `ON CONFLICT (${key}) DO UPDATE SET ${update}`),
    remove: new RowStatement({ id: 'uuid' }, (rows) => `DELETE FROM ${table} WHERE ${key} = ANY(ARRAY(${rows}))`),
  };
}

export const PATIENTS = buildWriteStatements('ingest_patient', {
  id: 'uuid',
  site_id: 'text',
  review_value: 'text',
  active_on: 'date',
  state: 'json',
});

export const ENCOUNTERS = buildWriteStatements('ingest_encounter', {
  id: 'uuid',
  site_id: 'text',
  patient_id: 'uuid',
  series_key: 'uuid',
  parent_id: 'uuid',
  question: 'text',
  starts_at: 'timestamptz',
  expires_at: 'timestamptz',
  active_on: 'date',
  state: 'json',
});

export const IDENTIFIERS = buildWriteStatements('ingest_identifier', {
  key: 'uuid',
  site_id: 'text',
  owner_id: 'uuid',
});

export const SIGHTINGS = RowStatement.insert(
  'ingest_language_review',
  {
    site_id: 'text',
    value: 'text',
    candidates: 'jsonb',
    messages: 'integer',
    first_seen_at: 'timestamptz',
    last_seen_at: 'timestamptz',
  },
  `ON CONFLICT (site_id, value) DO UPDATE
   SET messages = known.messages + excluded.messages, last_seen_at = excluded.last_seen_at`,
);

export const MERGES = RowStatement.insert('ingest_merge', {
  id: 'uuid',
  site_id: 'text',
  patient_key: 'uuid',
  journal_id: 'bigint',
  survivor_language: 'text',
  retired_language: 'text',
  disputed: 'boolean',
  merged_at: 'timestamptz',
});
