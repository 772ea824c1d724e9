import {
  type Identity,
  type RecordedLanguage,
  resolveInterpreterRequirement,
  type PatientFacts,
  type PatientMerge,
} from '#clinical';
import { sanitizeText } from '../storage/sql-transaction.js';
import { findPartByKeys, recomputeMergedPatient } from './merged-patients.js';
import { listIssuers, scorePatientMatch, hasCommonIssuer } from './patient-matching.js';
import { PatientMerges } from './patient-merges.js';
import { addMissing, addIdentityKeys, RecordSet } from './record-set.js';
import { writeRegisters, type LwwTimestamp, getRegisterValues } from './lww-registers.js';
import type { PatientPart, PatientRecord, MessageContext, StoredLanguage, StoredPatientFacts } from './state.types.js';
import type { IdentityKeys, IdentifierHasher } from './identifier-hasher.js';
import { getMaxPlausibleTime, correctFutureTimestamps, demoteTestTimestamps, getMessageTime } from './clock-skew.js';

/** Finds and updates the patients of one transaction. */
export class PatientResolver {
  readonly records: RecordSet<PatientRecord>;
  readonly merges: PatientMerges;
  /** Language code by raw feed value, from the review queue. */
  readonly mappings = new Map<string, string>();
  readonly sightings = new Map<string, { candidates: readonly string[]; messages: number }>();
  private readonly loadedRequirements = new Map<PatientRecord, string>();

  constructor(
    private readonly keys: IdentifierHasher,
    today: string,
  ) {
    this.records = new RecordSet(today);
    this.merges = new PatientMerges(this.records);
  }

  load(patients: PatientRecord[], owners: [string, string][]): void {
    for (const patient of this.records.load(patients, owners))
      this.loadedRequirements.set(patient, serializeRequirement(patient));
  }

  apply(facts: PatientFacts, source: MessageContext): PatientRecord {
    const mother = facts.mother && this.findOrCreate(facts.mother, source);
    const patient = this.findOrCreate(facts, source);
    const part = findPartByKeys(patient, this.keys.hashIdentity('patient', facts).keys);
    demoteTestTimestamps(patient, [part.facts], source);
    for (const target of patient.parts ?? [patient]) correctPartTimestamps(target, source);
    const timestamp: LwwTimestamp = facts.stamp === undefined ? source.stamp : [facts.stamp, 0];
    // A Patient resource is a full snapshot, so one without a death clears a death that an earlier resource reported.
    const died =
      facts.died === undefined && facts.source?.format === 'fhir' && !part.facts.diedByHl7?.[0] ? null : facts.died;
    const stated = {
      language: this.toStoredLanguage(facts.language),
      observedLanguage: this.toStoredLanguage(facts.observedLanguage),
      guardianLanguage: this.toStoredLanguage(facts.guardianLanguage),
      interpreterFlag: facts.interpreterFlag,
      communicationBarrier: facts.communicationBarrier,
      mentionsInterpreter: facts.mentionsInterpreter,
      diedAt: died === true ? (part.facts.diedAt?.[0] ?? getMessageTime(source)) : died,
      diedByHl7: source.format === 'hl7' && died ? true : died === null && part.facts.diedByHl7 ? false : undefined,
      motherKey: mother && mother !== patient ? mother.keys[0] : mother === null ? null : undefined,
      motherLanguage: mother === null && part.facts.motherLanguage ? null : undefined,
    };
    const wasNeeded = needsInterpreter(patient);
    writeRegisters(part.facts, stated, timestamp);
    if (facts.source) recordLastMessage(part, facts.source, source.stamp[1]);
    recomputeMergedPatient(patient);
    if (wasNeeded && !needsInterpreter(patient))
      source.warn('The patient needed an interpreter, and by this message no longer does');
    if (mother && mother !== patient) {
      addMissing((mother.childKeys ??= []), [patient.keys[0]]);
      this.propagateLanguageToChildren(mother);
    }
    return patient;
  }

  /** Writes facts that do not come from a PID segment or Patient resource to the part that `key` identifies. */
  writeFacts(
    patient: PatientRecord,
    key: string | undefined,
    facts: Partial<StoredPatientFacts>,
    timestamp: LwwTimestamp,
  ): void {
    writeRegisters(findPartByKeys(patient, key ? [key] : []).facts, facts, timestamp);
    recomputeMergedPatient(patient);
    this.records.markChanged(patient);
  }

  /** Returns the patient that `identity` matches. An unknown one is created, so a merge may precede its patients. */
  findOrCreate(identity: Identity, source: MessageContext): PatientRecord {
    const identityKeys = this.keys.hashIdentity('patient', identity);
    const candidates = [
      ...new Set([...this.records.findByKeys(identityKeys), ...this.records.findByLooseKeys(identityKeys)]),
    ]
      .map((patient) => ({ patient, score: scorePatientMatch(identityKeys, patient) }))
      .sort((left, right) => right.score - left.score);
    let found: PatientRecord | undefined;
    for (const { patient, score } of candidates) {
      if (score === 0)
        this.markKeysShared(
          patient,
          identityKeys.keys.filter((key) => patient.keys.includes(key)),
          source,
        );
      else if (!found) found = patient;
      else if (!hasCommonIssuer(found, patient)) found = this.merges.join(found, patient);
      else source.warn('The identifiers name two patients, and no merge has joined them; the likelier was taken');
    }
    return this.assignKeys(found ?? this.records.create({ facts: {}, issuers: [] }), identityKeys);
  }

  merge({ survivor, retired }: PatientMerge, source: MessageContext): PatientRecord {
    const [kept, dropped] = [this.apply(survivor, source), this.apply(retired, source)];
    return this.merges.merge(
      this.records.get(kept.id) ?? kept,
      this.keys.hashIdentity('patient', survivor).keys,
      dropped,
      source,
    );
  }

  /** Gives a mother's language to those of her children who are loaded. */
  propagateLanguageToChildren(mother: PatientRecord): void {
    const { spoken, interpreter } = resolveInterpreterRequirement(getRegisterValues(mother.facts));
    const language = mother.facts.setLanguage?.[0]?.language ?? (interpreter === 'needed' ? spoken?.language : null);
    for (const key of mother.childKeys ?? []) {
      const child = this.records.findByKey(key);
      const link = child?.facts.motherKey;
      if (!child || !link?.[0] || !mother.keys.includes(link[0])) continue;
      this.writeFacts(child, key, { motherLanguage: language ? { language, raw: '' } : null }, [link[1], link[2]]);
    }
  }

  /** Applies `mappings` to every loaded patient. */
  applyLanguageMappings(): void {
    for (const patient of this.records.listAll()) {
      for (const statement of (patient.parts ?? [patient])
        .flatMap(listStoredLanguages)
        .filter(({ reviewed }) => reviewed)) {
        statement.language = this.mappings.get(statement.raw) ?? statement.language;
      }
      recomputeMergedPatient(patient);
      this.records.changed.add(patient);
    }
  }

  /**
   * Returns the loaded patients that were merged or whose requirement changed. Any of their requests may have changed.
   */
  listCorrectedPatients(): PatientRecord[] {
    const merged = new Set([...this.records.retired].flat());
    return [...this.loadedRequirements]
      .filter(([patient, need]) => merged.has(patient) || need !== serializeRequirement(patient))
      .map(([patient]) => patient);
  }

  /** Assigns the keys to `patient`, except those that another patient owns, which go to `sharedKeys`. */
  private assignKeys(patient: PatientRecord, identityKeys: IdentityKeys): PatientRecord {
    const foreign = identityKeys.keys.filter((key) => (this.records.findByKey(key) ?? patient) !== patient);
    if (foreign.length > 0) addMissing((patient.sharedKeys ??= []), foreign);
    const ownKeys =
      foreign.length > 0
        ? { ...identityKeys, keys: identityKeys.keys.filter((key) => !foreign.includes(key)) }
        : identityKeys;
    const part = findPartByKeys(patient, identityKeys.keys);
    const unseen = ownKeys.keys.filter((key) => !patient.keys.includes(key));
    // A message may list a retired number beside the survivor's, and each stays with its own part.
    if (part !== patient)
      addIdentityKeys(part, { ...ownKeys, keys: unseen, looseKeys: unseen.length > 0 ? ownKeys.looseKeys : [] });
    for (const target of [part, patient]) addMissing(target.issuers, listIssuers(identityKeys));
    patient.hasUnknownIssuers &&= undefined;
    this.records.assignKeys(patient, ownKeys);
    return patient;
  }

  private markKeysShared(patient: PatientRecord, keys: string[], source: MessageContext): void {
    if (keys.every((key) => patient.sharedKeys?.includes(key))) return;
    addMissing((patient.sharedKeys ??= []), keys);
    this.records.changed.add(patient);
    source.warn('Another patient has one of the same numbers but a different record number; they were kept apart');
  }

  private toStoredLanguage(statement: RecordedLanguage | null | undefined): StoredLanguage | null | undefined {
    if (!statement) return statement;
    if (statement.language !== null) return { language: statement.language, raw: '' };
    const raw = sanitizeText(statement.raw);
    const messages = (this.sightings.get(raw)?.messages ?? 0) + 1;
    this.sightings.set(raw, { candidates: statement.candidates ?? [], messages });
    return { language: this.mappings.get(raw) ?? null, raw, reviewed: true };
  }
}

export function getReviewValue(patient: PatientRecord): string | null {
  const reviewed = listStoredLanguages(patient).filter((statement) => statement.reviewed);
  return (reviewed.find(({ language }) => language === null) ?? reviewed.at(0))?.raw ?? null;
}

function needsInterpreter({ facts }: PatientRecord): boolean {
  return resolveInterpreterRequirement(getRegisterValues(facts)).interpreter === 'needed';
}

function correctPartTimestamps(part: PatientPart, source: MessageContext): void {
  correctFutureTimestamps(part.facts, source);
  if (part.merge && part.merge.at[0] > getMaxPlausibleTime(source))
    part.merge.at = [source.stamp[0] - 1, part.merge.at[1]];
}

function recordLastMessage(
  part: PatientPart,
  { format, position, hasName }: NonNullable<PatientFacts['source']>,
  id: number,
) {
  const last = (part.lastMessages ??= {});
  if (id >= (last[format] ?? 0))
    Object.assign(last, { [format]: id }, format === 'hl7' && { pid: position || undefined });
  if (hasName && id >= (last.name?.[0] ?? 0)) last.name = [id, position];
}

function listStoredLanguages({ facts }: PatientPart): StoredLanguage[] {
  return [facts.language?.[0], facts.guardianLanguage?.[0]].filter((statement) => statement != null);
}

function serializeRequirement({ facts, disputed, moves }: PatientRecord): string {
  const values = getRegisterValues(facts);
  const { spoken, interpreter } = resolveInterpreterRequirement(values);
  const { diedAt, mentionsInterpreter, setLanguage, preferredInterpreterId, barredInterpreterIds } = values;
  const choices = [values.admittedAt === 0, setLanguage?.language, preferredInterpreterId, barredInterpreterIds];
  return [`${spoken?.language}`, interpreter, diedAt, mentionsInterpreter, disputed, moves?.length, ...choices].join(
    ' ',
  );
}
