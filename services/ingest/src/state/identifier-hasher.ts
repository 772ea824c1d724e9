import {
  type EncounterFacts,
  type EncounterChange,
  type Identifier,
  type Identity,
  type Instant,
  listChangedPatients,
  type ClinicalChange,
} from '#clinical';
import { computeIdentifierKey, computeRecordNumberKey, type Pseudonymizer } from '#tables/ingest/identifier-keys';
import { sanitizeText } from '../storage/sql-transaction.js';
import type { StateQuery } from './state.types.js';

export interface IdentityKeys {
  /** One for each of `identifiers`. */
  keys: string[];
  identifiers: Identifier[];
  looseKeys: string[];
  scheme: string;
}

type BatchQuery = Required<
  Pick<StateQuery, 'keys' | 'seriesKeys' | 'languageValues' | 'nearby' | 'openOf' | 'patientKeys'>
>;
type Namespace = 'patient' | 'visit' | 'appointment';

/** Hashes one site's identifiers into keys, and collects the lookups that a batch requires. */
export class IdentifierHasher {
  readonly query: BatchQuery = {
    keys: [],
    seriesKeys: [],
    languageValues: [],
    nearby: [],
    openOf: [],
    patientKeys: [],
  };
  private readonly cache = new Map<Identity, IdentityKeys>();

  constructor(
    private readonly dataKeys: Pseudonymizer,
    readonly siteId: string,
  ) {}

  hashIdentity(namespace: Namespace, identity: Identity): IdentityKeys {
    return this.cache.getOrInsertComputed(identity, () => ({
      keys: identity.identifiers.map((identifier) => this.hashIdentifier(namespace, identifier)),
      identifiers: identity.identifiers,
      looseKeys: [...new Set(identity.looseIds)].map((value) => this.hashLooseId(namespace, value)),
      scheme: `${namespace} ${sanitizeText(identity.scheme)}`,
    }));
  }

  hashIdentifier(namespace: Namespace, { system, value }: Identifier): string {
    return this.hash(namespace, system, value);
  }

  hashLooseId(namespace: Namespace, value: string): string {
    return namespace === 'patient'
      ? computeRecordNumberKey(this.dataKeys, this.siteId, value)
      : this.hash('loose encounter', value);
  }

  hashAccount(account: string): string {
    return this.hashLooseId('visit', `account ${account}`);
  }

  /** Collects the lookups that must be loaded before the changes can be applied. */
  collectLookups(changes: ClinicalChange[]): void {
    const { query } = this;
    for (const change of changes) {
      const patientKeys: string[] = [];
      for (const patient of listChangedPatients(change)) {
        for (const stated of [patient.language, patient.guardianLanguage]) {
          if (stated?.language === null) query.languageValues.push(sanitizeText(stated.raw));
        }
        if (patient.mother) this.addIdentityLookups('patient', patient.mother);
        patientKeys.push(...this.addIdentityLookups('patient', patient));
      }
      if (change.kind === 'move') {
        this.addIdentityLookups('patient', change.from);
        query.keys.push(this.hashAccount(change.account));
      }
      if ('encounter' in change) this.addEncounterLookups(change, patientKeys);
    }
  }

  private addEncounterLookups({ kind, encounter }: EncounterChange, patientKeys: string[]): void {
    const { query } = this;
    const [ownKey] = this.addIdentityLookups(kind, encounter);
    if (kind === 'appointment') query.seriesKeys.push(ownKey);
    if (encounter.series) {
      const seriesKey = this.hashIdentifier('appointment', encounter.series);
      query.keys.push(seriesKey);
      query.seriesKeys.push(seriesKey);
    }
    if (encounter.bookedUnder) query.keys.push(this.hashIdentifier('appointment', encounter.bookedUnder));
    if (encounter.order?.visit) this.addIdentityLookups('visit', encounter.order.visit);
    if (encounter.order && !encounter.series) query.patientKeys.push(...patientKeys);
    if (isKnownByPatientAlone(encounter)) query.openOf.push(...patientKeys);
    const anchor = getAnchorTime(encounter);
    if (anchor === null) return;
    const isAdmission = encounter.class === 'inpatient' && encounter.status === 'active';
    const unlessKey = isAdmission || encounter.unnumbered || canMatchCheckIn(kind, encounter) ? null : ownKey;
    for (const patientKey of patientKeys) query.nearby.push({ patientKey, at: anchor, unlessKey });
  }

  private addIdentityLookups(namespace: Namespace, identity: Identity): string[] {
    const { keys, looseKeys } = this.hashIdentity(namespace, identity);
    const all = keys.concat(looseKeys);
    this.query.keys.push(...all);
    return all;
  }

  private hash(...parts: string[]): string {
    return computeIdentifierKey(this.dataKeys, this.siteId, ...parts);
  }
}

/** Returns the time around which the patient's other encounters are loaded for matching. */
export function getAnchorTime({ start, expectedStart, implied, end }: EncounterFacts): Instant | null {
  return start ?? expectedStart ?? implied?.start ?? end ?? null;
}

/** True if an update to an existing record can match it with an appointment or check-in. */
export function canMatchCheckIn(kind: EncounterChange['kind'], { opens }: EncounterFacts): boolean {
  return kind === 'appointment' || !!opens;
}

export function isKnownByPatientAlone({ unnumbered, looseIds }: EncounterFacts): boolean {
  return !!unnumbered && looseIds.length === 0;
}

export function isCancelledOrDeleted(status: string | undefined): boolean {
  return status === 'cancelled' || status === 'deleted';
}
