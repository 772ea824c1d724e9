import { MATCH_WINDOW_MS } from './encounter-writer.js';
import type { EncounterRecord, LoadedState, StateLookups, PatientRecord, StateQuery } from './state.types.js';

const MAX_NEARBY_ENCOUNTERS = 100;
const NONE: readonly never[] = [];

interface CachedEncounter {
  record: EncounterRecord;
  /** Its patient's id, its series' key and its parent's id. */
  lists: (string | undefined)[];
  startsAt: number | null;
  isOpen: boolean;
  isConversation: boolean;
  /** Keys that resolve to other records, but that also load this one when its patient's messages contain them. */
  concerns: readonly string[];
}

/** The stored state that one transaction has read, as it was read. With a patient it holds all of their encounters. */
export class StateCache {
  /** Owner id by key. Null if the key is known to be absent from the database. */
  private readonly owners = new Map<string, string | null>();
  private readonly patients = new Map<string, PatientRecord>();
  private readonly encounters = new Map<string, CachedEncounter>();
  private readonly encounterIndex = new Map<string, CachedEncounter[]>();
  /** The series keys and parent ids whose encounters are all cached. */
  private readonly completeIndexKeys = new Set<string>();
  private readonly mappings = new Map<string, string | null>();

  /** Returns the lookups that are missing from the cache. */
  findMissing(query: StateQuery): StateLookups {
    const filterMissing = (cached: { has(key: string): boolean }, keys: readonly string[] = NONE) =>
      keys.filter((key) => !cached.has(key));
    return {
      keys: filterMissing(this.owners, query.patientKeys ? [...query.patientKeys, ...(query.keys ?? [])] : query.keys),
      encounterIds: filterMissing(this.encounters, query.encounterIds),
      patientIds: filterMissing(this.patients, query.patientIds),
      seriesKeys: filterMissing(this.completeIndexKeys, query.seriesKeys),
      parentIds: filterMissing(this.completeIndexKeys, query.parentIds),
      languageValues: filterMissing(this.mappings, query.languageValues),
    };
  }

  /** Caches the result of database lookups, including the keys that were not found. */
  fill(lookups: Partial<StateLookups>, { owners, patients, encounters, mappings }: LoadedState): void {
    for (const key of lookups.keys ?? NONE) this.owners.set(key, null);
    for (const key of lookups.seriesKeys ?? NONE) this.completeIndexKeys.add(key);
    for (const id of lookups.parentIds ?? NONE) this.completeIndexKeys.add(id);
    for (const value of lookups.languageValues ?? NONE) this.mappings.set(value, null);
    for (const [key, id] of owners ?? NONE) this.owners.set(key, id);
    for (const [value, language] of mappings ?? NONE) this.mappings.set(value, language);
    for (const patient of patients ?? NONE) this.patients.getOrInsert(patient.id, patient);
    for (const encounter of encounters ?? NONE) this.addEncounter(encounter);
  }

  /** True if `key` is known to be absent from the database. */
  isKnownAbsent(key: string): boolean {
    return this.owners.get(key) === null;
  }

  /** Returns the requested records. Records missing from the cache are treated as nonexistent. */
  lookUp(query: StateQuery): LoadedState {
    const owners: [string, string][] = [];
    const patientIds = new Set(query.patientIds);
    const found = new Set<CachedEncounter>();
    const add = (encounters: readonly CachedEncounter[]) => encounters.forEach((entry) => found.add(entry));
    const addById = (id: string) => this.encounters.has(id) && found.add(this.encounters.get(id) as CachedEncounter);
    const keys = new Set(query.keys);
    for (const key of query.patientKeys ?? NONE) keys.add(key);
    for (const key of keys) {
      const id = this.owners.get(key);
      if (!id) continue;
      owners.push([key, id]);
      if (!addById(id)) patientIds.add(id);
    }
    for (const id of patientIds)
      add(
        this.getIndexedEncounters(id).filter(({ concerns: relatedKeys }) => relatedKeys.some((key) => keys.has(key))),
      );
    for (const id of query.encounterIds ?? NONE) addById(id);
    for (const indexKeys of [query.patientIds, query.seriesKeys, query.parentIds]) {
      for (const indexKey of indexKeys ?? NONE) add(this.getIndexedEncounters(indexKey));
    }
    for (const key of query.patientKeys ?? NONE) add(this.getIndexedEncounters(this.owners.get(key)));
    for (const key of query.openOf ?? NONE)
      add(this.getIndexedEncounters(this.owners.get(key)).filter(({ isOpen }) => isOpen));
    for (const { patientKey, at, unlessKey } of query.nearby ?? NONE) {
      if (!unlessKey || !this.owners.get(unlessKey))
        add(filterNearby(this.getIndexedEncounters(this.owners.get(patientKey)), at));
    }
    for (const { lists: indexKeys } of found) if (indexKeys[0]) patientIds.add(indexKeys[0]);

    const patients = [...patientIds].flatMap((id) => this.patients.get(id) ?? []);
    const mappings = (query.languageValues ?? NONE).flatMap((value): [string, string][] => {
      const language = this.mappings.get(value);
      return language ? [[value, language]] : [];
    });
    return { owners, patients, encounters: Array.from(found, ({ record }) => record), mappings };
  }

  private getIndexedEncounters(indexKey: string | null | undefined): readonly CachedEncounter[] {
    return (indexKey && this.encounterIndex.get(indexKey)) || NONE;
  }

  private addEncounter(record: EncounterRecord): void {
    const { id, owner, seriesKey, parent, startsAt, expiresAt, bookedUnderKey, sharesNumber, keys } = record;
    if (this.encounters.has(id)) return;
    const stored = {
      record,
      lists: [owner.patientId?.[0], seriesKey, parent?.id],
      startsAt,
      isOpen: expiresAt !== null,
      isConversation: !!parent,
      concerns: sharesNumber || bookedUnderKey ? [...keys, bookedUnderKey ?? ''] : NONE,
    };
    this.encounters.set(id, stored);
    for (const indexKey of stored.lists)
      if (indexKey) this.encounterIndex.getOrInsertComputed(indexKey, () => []).push(stored);
  }
}

/** Child requests are included however late they start, because an admission affects them all. */
function filterNearby(encounters: readonly CachedEncounter[], at: number): readonly CachedEncounter[] {
  if (encounters.length === 0) return NONE;
  const isNear = ({ startsAt, isConversation: isChildRequest }: CachedEncounter) =>
    startsAt !== null && startsAt >= at - MATCH_WINDOW_MS && (isChildRequest || startsAt <= at + MATCH_WINDOW_MS);
  return encounters
    .filter(isNear)
    .sort((left, right) => (right.startsAt ?? 0) - (left.startsAt ?? 0))
    .slice(0, MAX_NEARBY_ENCOUNTERS);
}
