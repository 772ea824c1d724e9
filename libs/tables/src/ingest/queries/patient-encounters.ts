import { Any, type EntityManager } from 'typeorm';
import type { EncounterSummary } from '../archived-encounter.entity.js';
import { computeRecordNumberKey, type Pseudonymizer } from '../identifier-keys.js';
import { IdentifierRow } from '../patient.entity.js';

const MAX_PADDED_LENGTH = 20;

export interface MatchedPatient {
  id: string;
  keys: string[];
  /** The assigning authorities of its record numbers. */
  issuers: string[];
  /** The number of records that were merged into it, plus one. */
  recordCount: number;
}

export interface PatientEncounter extends EncounterSummary {
  id: string;
  parentId: string | null;
}

/** Returns the spellings of `recordNumber` that differ in letter case, separators or leading zeros. */
function listSpellings(recordNumber: string): string[] {
  const compact = recordNumber.normalize('NFKC').replace(/[\s.\p{Pd}\p{Cf}]/gu, '');
  const digits = /^\d+$/.test(compact) ? compact.replace(/^0+(?=.)/, '') : null;
  const padded = digits ? Array.from({ length: MAX_PADDED_LENGTH }, (_, index) => digits.padStart(index + 1, '0')) : [];
  const cased = [recordNumber, compact].flatMap((text) => [text, text.toUpperCase(), text.toLowerCase()]);
  return [...new Set([...cased, ...padded])];
}

/**
 * Finds the patients with `recordNumber` under any assigning authority. Other spellings are tried only if no patient
 * has that exact number, and `isExact` is then false.
 */
export async function findPatientsByRecordNumber(
  manager: EntityManager,
  dataKeys: Pseudonymizer,
  siteId: string,
  recordNumber: string,
): Promise<{ patients: MatchedPatient[]; isExact: boolean }> {
  const computeKey = (spelling: string) => computeRecordNumberKey(dataKeys, siteId, spelling);
  const exactMatches = await findPatientsByKeys(manager, siteId, [computeKey(recordNumber)]);
  if (exactMatches.length > 0) return { patients: exactMatches, isExact: true };
  const identifiers = await manager.findBy(IdentifierRow, { key: Any(listSpellings(recordNumber).map(computeKey)) });
  const keys = identifiers.map(({ key }) => key);
  const patients = keys.length > 0 ? await findPatientsByKeys(manager, siteId, keys) : [];
  return { patients, isExact: patients.length === 0 };
}

/** Scans the site's patients, because `ingest_identifier` has only the last owner of a number that two authorities issued. */
function findPatientsByKeys(manager: EntityManager, siteId: string, keys: string[]): Promise<MatchedPatient[]> {
  return manager.query(
    `SELECT id, state -> 'keys' AS keys, coalesce(state -> 'issuers', '[]') AS issuers,
       coalesce(json_array_length(state -> 'parts'), 1) AS "recordCount"
     FROM ingest_patient WHERE site_id = $1 AND state::text LIKE ANY($2) ORDER BY active_on DESC, id`,
    [siteId, keys.map((key) => `%${key}%`)],
  );
}

const ALL_ENCOUNTERS = `
  SELECT id, site_id, patient_id AS owner, parent_id, (state -> 'summary')::jsonb AS summary FROM ingest_encounter
  UNION ALL SELECT id, site_id, patient_key, parent_id, summary FROM ingest_archived_encounter`;

/** Lists the published encounters of `patient`, live and archived, with the requests that were entered for them. */
export async function listPatientEncounters(
  manager: EntityManager,
  siteId: string,
  patient: MatchedPatient,
): Promise<PatientEncounter[]> {
  const rows = await manager.query<{ id: string; parentId: string | null; summary: EncounterSummary }[]>(
    `WITH owned AS (SELECT * FROM (${ALL_ENCOUNTERS}) AS encounter WHERE owner = ANY($2::uuid[]))
     SELECT id, parent_id AS "parentId", summary FROM (
       SELECT * FROM owned
       UNION SELECT * FROM (${ALL_ENCOUNTERS}) AS child
       WHERE parent_id = ANY(ARRAY(SELECT id FROM owned)) AND (summary ->> 'isManual')::boolean
     ) AS found WHERE site_id = $1 AND summary IS NOT NULL`,
    [siteId, [patient.id, ...patient.keys]],
  );
  return rows.map(({ summary, ...ids }) => ({ ...summary, ...ids }));
}

/** Returns those of `requestIds` that are a live or archived encounter. */
export async function listStoredEncounterIds(manager: EntityManager, requestIds: string[]): Promise<string[]> {
  const rows = await manager.query<{ id: string }[]>(
    `SELECT id FROM (${ALL_ENCOUNTERS}) AS encounter WHERE id = ANY($1::uuid[])`,
    [requestIds],
  );
  return rows.map(({ id }) => id);
}
