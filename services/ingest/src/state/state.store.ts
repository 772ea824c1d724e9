import { type NewEvent, OUTBOX_COLUMNS, type Outbox } from '#events';
import { type Row, RowStatement } from '../storage/row-statement.js';
import type { SqlTransaction } from '../storage/sql-transaction.js';
import { getReviewValue } from './patient-resolver.js';
import { toIso } from './request-projection.js';
import { SiteState } from './site-state.js';
import type { StateCache } from './state-cache.js';
import { ENCOUNTERS, IDENTIFIERS, MERGES, PATIENTS, buildSelectStateQuery, SIGHTINGS } from './state-queries.js';
import type { EncounterRecord, LoadedState, PatientRecord } from './state.types.js';
import type { IdentifierHasher } from './identifier-hasher.js';

const EVENTS = RowStatement.insert('event_outbox', OUTBOX_COLUMNS);

/** A site's state in one database transaction. */
export class StateStore {
  readonly state: SiteState;
  private readonly siteId: string;

  constructor(
    private readonly transaction: SqlTransaction,
    private readonly cache: StateCache,
    keys: IdentifierHasher,
    now: Date,
  ) {
    this.siteId = keys.siteId;
    this.state = new SiteState(keys, now, async (query) => {
      const missing = cache.findMissing(query);
      if (Object.values<string[]>({ ...missing }).some((list) => list.length > 0))
        cache.fill(missing, await transaction.read<LoadedState>(buildSelectStateQuery(keys.siteId, missing)));
      return cache.lookUp(query);
    });
  }

  /** Stages the changed records, and an event for each request that has changed with them. */
  async save(outbox: Outbox): Promise<void> {
    const { transaction, siteId } = this;
    const events = (await this.state.resolveChanges()).map(({ request, cause }): NewEvent => ({
      type: 'request.changed',
      siteId,
      data: request,
      correlationId: cause === undefined ? undefined : `journal-${cause}`,
    }));
    const [patients, encounters] = [this.state.patients.records, this.state.encounters.records];
    this.write(PATIENTS, patients.changed, (patient) => patients.isNew(patient), toPatientRow);
    this.write(ENCOUNTERS, encounters.changed, (encounter) => encounters.isNew(encounter), toEncounterRow);
    const owners = [...patients.movedKeys, ...encounters.movedKeys];
    this.write(IDENTIFIERS, owners, ([key]) => this.cache.isKnownAbsent(key), toIdentifierRow);
    transaction.stage(PATIENTS.remove, [...patients.retired.keys()]);
    transaction.stage(ENCOUNTERS.remove, [...encounters.retired.keys()]);
    this.saveReviews();
    transaction.stage(EVENTS, outbox.buildRows(events));
  }

  private write<Item, Name extends string>(
    { insert, replace }: Record<'insert' | 'replace', RowStatement<Name>>,
    items: Iterable<Item>,
    isNew: (item: Item) => boolean,
    toRow: (item: Item, siteId: string) => Row<Name>,
  ): void {
    const [added, replaced]: Row<Name>[][] = [[], []];
    for (const item of items) (isNew(item) ? added : replaced).push(toRow(item, this.siteId));
    this.transaction.stage(insert, added);
    this.transaction.stage(replace, replaced);
  }

  /** Stages the rows for user review: unrecognized language values and merges. */
  private saveReviews(): void {
    const { sightings, merges } = this.state.patients;
    if (sightings.size + merges.createdMerges.length === 0) return;
    const [site_id, now] = [this.siteId, this.state.now.toISOString()];
    this.transaction.stage(
      SIGHTINGS,
      Array.from(sightings, ([value, { candidates, messages }]) => ({
        ...{ site_id, value, messages, first_seen_at: now, last_seen_at: now },
        candidates: JSON.stringify(candidates),
      })),
    );
    this.transaction.stage(
      MERGES,
      merges.createdMerges.map(({ id, disputed, ...merge }) => ({
        ...{ id, site_id, disputed, merged_at: now },
        patient_key: merge.patientKey,
        journal_id: merge.journalId,
        survivor_language: merge.survivorLanguage,
        retired_language: merge.retiredLanguage,
      })),
    );
  }
}

function toPatientRow(patient: PatientRecord, site_id: string) {
  const state = JSON.stringify(patient);
  return { id: patient.id, site_id, review_value: getReviewValue(patient), active_on: patient.activeOn, state };
}

function toEncounterRow(encounter: EncounterRecord, site_id: string) {
  return {
    id: encounter.id,
    site_id,
    patient_id: encounter.owner.patientId?.[0],
    series_key: encounter.seriesKey,
    parent_id: encounter.parent?.id,
    question: encounter.question,
    starts_at: toIso(encounter.startsAt),
    expires_at: toIso(encounter.expiresAt),
    active_on: encounter.activeOn,
    state: JSON.stringify(encounter),
  };
}

function toIdentifierRow([key, owner_id]: [string, string], site_id: string) {
  return { key, site_id, owner_id };
}
