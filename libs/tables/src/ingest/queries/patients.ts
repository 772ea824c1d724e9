import type { EntityManager } from 'typeorm';
import type { JournalRow } from '../journal.entity.js';
import { EncounterRow, MergeRow } from '../patient.entity.js';

const MAX_NEED_QUESTIONS = 500;

export interface NeedQuestionRow {
  requestId: string;
  question: NonNullable<EncounterRow['question']>;
  start: Date | null;
  location: string | null;
  language: string | null;
}

/** `controlId` and `type` are null once the message has been purged from the journal. */
export type MergeWithMessage = Omit<MergeRow, 'siteId' | 'patientKey'> & {
  controlId: string | null;
  type: string | null;
};

/** `position` is the index of the patient's PID segment. */
type PatientNameMessage = Pick<JournalRow, 'format' | 'body' | 'characterSet'> & { position: number };

export function hasEncounter(manager: EntityManager, siteId: string, id: string): Promise<boolean> {
  return manager.existsBy(EncounterRow, { siteId, id });
}

export function hasPatientMerge(manager: EntityManager, siteId: string, id: string): Promise<boolean> {
  return manager.existsBy(MergeRow, { siteId, id });
}

/** Lists the encounters with an open question that are active or start after `startsAfter`, soonest first. */
export function listNeedQuestions(
  manager: EntityManager,
  siteId: string,
  startsAfter: Date,
): Promise<NeedQuestionRow[]> {
  return manager.query(
    `SELECT encounter.id AS "requestId", question, starts_at AS start,
       coalesce(encounter.state #>> '{visit,location,0}', encounter.state #>> '{appointment,location,0}',
         encounter.state #>> '{visit,plannedLocation,0}') AS location,
       patient.state #>> '{facts,language,0,language}' AS language
     FROM ingest_encounter AS encounter JOIN ingest_patient AS patient ON patient.id = patient_id
     WHERE encounter.site_id = $1 AND question IS NOT NULL AND (starts_at > $2 OR expires_at IS NOT NULL)
     ORDER BY starts_at LIMIT $3`,
    [siteId, startsAfter, MAX_NEED_QUESTIONS],
  );
}

/** `cursor` is a journal id, so the result exceeds `limit` where that keeps the merges of one message together. */
export function listPatientMerges(
  manager: EntityManager,
  siteId: string,
  { cursor, limit }: { cursor?: string; limit: number },
): Promise<MergeWithMessage[]> {
  return manager.query(
    `SELECT merge.id, journal_id AS "journalId", control_id AS "controlId", type, survivor_language AS "survivorLanguage",
       retired_language AS "retiredLanguage", disputed, merged_at AS "mergedAt", undone_at AS "undoneAt",
       undone_by AS "undoneBy"
     FROM ingest_merge AS merge LEFT JOIN ingest_journal AS entry ON entry.id = journal_id
     WHERE merge.site_id = $1 AND ($2::bigint IS NULL OR journal_id < $2)
     ORDER BY journal_id DESC FETCH FIRST ($3::int) ROWS WITH TIES`,
    [siteId, cursor ?? null, limit],
  );
}

/** Finds the last message that contained the name of the patient of `requestId`. Its `body` is encrypted. */
export async function findPatientNameMessage(
  manager: EntityManager,
  siteId: string,
  requestId: string,
): Promise<PatientNameMessage | null> {
  const messages = await manager.query<PatientNameMessage[]>(
    `SELECT format, body, character_set AS "characterSet", (patient.state #>> '{lastMessages,name,1}')::int AS position
     FROM ingest_encounter AS encounter
     JOIN ingest_patient AS patient ON patient.id = encounter.patient_id
     JOIN ingest_journal AS entry ON entry.id = (patient.state #>> '{lastMessages,name,0}')::bigint
     WHERE encounter.site_id = $1 AND encounter.id = $2`,
    [siteId, requestId],
  );
  return messages.at(0) ?? null;
}
