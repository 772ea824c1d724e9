import type { MigrationInterface, QueryRunner } from 'typeorm';

const BATCH_ROW_COUNT = 1000;
const NIL_UUID = '00000000-0000-0000-0000-000000000000';

type Register<Value> = [value: Value, time: number, journalId: number];

interface PatientState {
  issuers?: string[];
  hasUnknownIssuers?: true;
  parts?: { issuers?: string[] }[];
}

interface EncounterFacts {
  location?: Register<string | null>;
  place?: Register<{ unit?: string } | null>;
}

interface EncounterState {
  owner: { patientId?: Register<string>; patientKey?: Register<string> };
  visit?: EncounterFacts;
  appointment?: EncounterFacts;
}

/**
 * Adds the properties that release 1.0.0 did not store to ingest's JSON state. Release 1.1.0 added them only to the
 * records that it rewrote, so a database of either release can hold such records.
 */
export class IngestState1797724800015 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await invalidateCaches(runner);
    await updateStates<{ state: PatientState }>(runner, 'ingest_patient', 'state', ({ state }) => {
      // Identifiers are stored as keyed hashes, so their assigning authorities cannot be recovered.
      if (!state.issuers) state.hasUnknownIssuers = true;
      for (const part of [state, ...(state.parts ?? [])]) part.issuers ??= [];
    });
    await updateStates<{ state: EncounterState; patientKey: string | null }>(
      runner,
      'ingest_encounter',
      `state, (SELECT state -> 'keys' ->> 0 FROM ingest_patient WHERE id = patient_id) AS "patientKey"`,
      ({ state: { owner, visit = {}, appointment = {} }, patientKey }) => {
        if (owner.patientId && patientKey) owner.patientKey ??= [patientKey, owner.patientId[1], owner.patientId[2]];
        for (const facts of [visit, appointment]) {
          if (!facts.location || facts.place?.[0]) continue;
          // A unit name can contain spaces, so `location` cannot be split into unit, room and bed.
          const [unit, ...timestamp] = facts.location;
          if (unit) facts.place = [{ unit }, ...timestamp];
        }
      },
    );
  }

  /** `patientKey` and `place` stay, because release 1.1.0 reads them. */
  async down(runner: QueryRunner): Promise<void> {
    await invalidateCaches(runner);
    await updateStates<{ state: PatientState }>(runner, 'ingest_patient', 'state', ({ state }) => {
      if (state.hasUnknownIssuers) delete state.issuers;
      delete state.hasUnknownIssuers;
    });
  }
}

/** Also locks each site's state against an ingest process that is still running. */
async function invalidateCaches(runner: QueryRunner): Promise<void> {
  await runner.query('UPDATE ingest_revision SET revision = revision + 1');
}

/** Writes back the rows whose `state` `mutate` changes. A cast to jsonb would reorder keys, which ingest compares. */
async function updateStates<Row extends { state: object }>(
  runner: QueryRunner,
  table: string,
  columns: string,
  mutate: (row: Row) => void,
): Promise<void> {
  for (let lastId = NIL_UUID; ;) {
    const rows = await runner.manager.query<(Row & { id: string })[]>(
      `SELECT id, ${columns} FROM ${table} WHERE id > $1 ORDER BY id LIMIT $2`,
      [lastId, BATCH_ROW_COUNT],
    );
    if (rows.length === 0) return;
    const changes = rows.flatMap((row) => {
      const original = JSON.stringify(row.state);
      mutate(row);
      const state = JSON.stringify(row.state);
      return state === original ? [] : [{ id: row.id, state }];
    });
    await runner.query(
      `UPDATE ${table} SET state = changed.state::json
       FROM unnest($1::uuid[], $2::text[]) AS changed (id, state) WHERE ${table}.id = changed.id`,
      [changes.map(({ id }) => id), changes.map(({ state }) => state)],
    );
    lastId = rows[rows.length - 1].id;
  }
}
