import { hash } from 'node:crypto';
import {
  type AccountMove,
  type ClinicalUpdate,
  type FeedSettings,
  type Instant,
  listChangedPatients,
  type ClinicalChange,
  listClinicalChanges,
} from '#clinical';
import { EncounterResolver } from './encounter-resolver.js';
import { applyOrderRelations } from './order-relations.js';
import { listChangedParentIds, refreshChildRequests } from './parent-encounters.js';
import { PatientResolver } from './patient-resolver.js';
import { isAfter, writeRegisters } from './lww-registers.js';
import { summarizeRequest } from './encounter-summary.js';
import { projectRequest } from './request-projection.js';
import { orderVersion } from './resource-versions.js';
import type {
  CoordinatorQuestion,
  EncounterRecord,
  LoadedState,
  PatientRecord,
  InterpreterRequest,
  MessageContext,
  StateQuery,
} from './state.types.js';
import type { IdentifierHasher } from './identifier-hasher.js';

const QUESTION_WARNINGS: Partial<Record<CoordinatorQuestion, string>> = {
  note: 'A note speaks of an interpreter for a patient with no recorded need; a coordinator is asked',
  language: "The order's text names a language that is not the patient's; a coordinator is asked",
  proposal: 'The order is only a proposal, so nobody is booked; a coordinator is asked',
  'as-needed': 'The order is as needed, so nobody is booked; a coordinator is asked',
};

export interface UpdateOrigin {
  journalId: number;
  receivedAt: Instant;
  format: MessageContext['format'];
  settings: Pick<FeedSettings, 'expiryHours'>;
}

export interface RequestChange {
  request: InterpreterRequest & { version: number };
  /** Id of the last journal entry that changed it. */
  cause?: number;
}

/**
 * The part of a site's state that one transaction loads, changes in memory and then resolves into request changes. It
 * has no database dependency, so a file preview uses the same rules.
 */
export class SiteState {
  readonly patients: PatientResolver;
  readonly encounters: EncounterResolver;
  private readonly causes = new Map<string, number>();

  constructor(
    readonly keys: IdentifierHasher,
    readonly now: Date,
    private readonly read: (query: StateQuery) => Promise<LoadedState> = () => Promise.resolve({}),
  ) {
    const today = now.toISOString().slice(0, 10);
    this.patients = new PatientResolver(keys, today);
    this.encounters = new EncounterResolver(keys, this.patients, now.getTime(), today);
  }

  addLoadedState({ owners, patients, encounters, mappings }: LoadedState): void {
    this.patients.load(patients ?? [], owners ?? []);
    this.encounters.records.load(encounters ?? [], owners ?? []);
    for (const [value, language] of mappings ?? []) this.patients.mappings.set(value, language);
  }

  async loadByIds(query: StateQuery): Promise<void> {
    this.addLoadedState(await this.read(query));
  }

  /** Returns the warnings about conflicts between `update` and the existing state. */
  apply(update: ClinicalUpdate, { journalId, receivedAt, format, settings }: UpdateOrigin): string[] {
    const warnings = new Set<string>();
    const changes = listClinicalChanges(update);
    const version = this.orderResourceVersion(update, receivedAt);
    const source: MessageContext = {
      stamp: [version?.time ?? update.stamp ?? receivedAt, journalId],
      receivedAt,
      format,
      hasSinglePatient: changes.length === 1 || new Set(changes.flatMap(listChangedPatients)).size <= 1,
      warn: (warning) => warnings.add(warning),
    };
    for (const change of changes) {
      for (const { id } of this.applyChange(change, source, settings)) this.causes.set(id, journalId);
    }
    version?.save();
    return [...warnings];
  }

  /** Propagates the changes to dependent records and returns the requests that changed. */
  async resolveChanges(): Promise<RequestChange[]> {
    const { patients, encounters } = this;
    const { records } = encounters;
    // Few transactions need any of these reads.
    const mothers = [...patients.records.changed].filter(({ childKeys }) => childKeys);
    if (mothers.length > 0) {
      await this.loadByIds({
        patientKeys: patients.listCorrectedPatients().flatMap(({ childKeys }) => childKeys ?? []),
      });
      for (const mother of mothers) patients.propagateLanguageToChildren(mother);
    }
    const patientIds = patients.listCorrectedPatients().map(({ id }) => id);
    if (patientIds.length > 0) await this.loadByIds({ patientIds });
    if (patients.records.listAll().some(({ moves }) => moves)) await this.applyAccountMoves();
    encounters.writer.joinDuplicates(patients.records.retired.values());
    const changedOrders = [...records.changed].filter(({ isOrder }) => isOrder);
    if (changedOrders.length > 0) {
      await this.loadByIds({ patientIds: this.listStoredPatientIds(changedOrders) });
      applyOrderRelations(records);
    }
    const parentIds = listChangedParentIds(records);
    if (parentIds.length > 0) await this.loadByIds({ parentIds });
    refreshChildRequests(records);

    const withdrawn = [...records.retired.keys()]
      .filter(({ version }) => version > 0)
      .map((encounter) =>
        this.createChange(encounter, { ...this.projectEncounter(encounter).request, status: 'deleted' }),
      );
    return [...withdrawn, ...records.listAll().flatMap((encounter) => this.refreshRequest(encounter))];
  }

  projectEncounter(encounter: EncounterRecord) {
    return projectRequest(encounter, this.encounters.records.getPatient(encounter), this.now.getTime());
  }

  private listStoredPatientIds(encounters: EncounterRecord[]): string[] {
    const owners = new Set(encounters.flatMap((encounter) => this.encounters.records.getPatient(encounter) ?? []));
    return [...owners].filter((patient) => !this.patients.records.isNew(patient)).map(({ id }) => id);
  }

  /** Returns the time at which a FHIR version is ordered. `save` records the version once it has been applied. */
  private orderResourceVersion({ version, stamp }: ClinicalUpdate, receivedAt: Instant) {
    if (!version) return undefined;
    const key = this.keys.hashIdentifier(version.kind, version.resource);
    const records = version.kind === 'patient' ? this.patients.records : this.encounters.records;
    const stored = records.findByKey(key)?.resourceVersions?.[key];
    const { time, newest } = orderVersion(version.versionId, stamp, receivedAt, stored);
    const save = () => {
      const record = records.findByKey(key);
      if (record) record.resourceVersions = { ...record.resourceVersions, [key]: newest };
    };
    return { time, save };
  }

  private applyChange(
    change: ClinicalChange,
    source: MessageContext,
    { expiryHours }: UpdateOrigin['settings'],
  ): { id: string }[] {
    if (change.kind === 'merge') return change.merges.map((merge) => this.patients.merge(merge, source));
    if (change.kind === 'move') return [this.recordAccountMove(change, source)];
    const patient = change.patient && this.patients.apply(change.patient, source);
    if (change.kind === 'patient') {
      if (change.patient.mentionsInterpreter) source.warn('A note about the patient speaks of an interpreter');
      return patient ? [patient] : [];
    }
    const { kind, encounter: facts } = change;
    const patientKeys = change.patient ? this.keys.hashIdentity('patient', change.patient).keys : [];
    const patientKey = patientKeys.find((key) => patient?.keys.includes(key));
    const position = change.patient?.source?.position;
    const touched = this.encounters.apply({ kind, facts, patient, patientKey, position, source, expiryHours });
    for (const encounter of facts.mentionsInterpreter || facts.order ? touched : []) {
      const { question } = this.projectEncounter(encounter);
      const warning = question && QUESTION_WARNINGS[question];
      if (warning) source.warn(warning);
    }
    return patient ? [patient, ...touched] : touched;
  }

  /** Stores the move on the account's former patient, so that it also applies to an encounter whose message is late. */
  private recordAccountMove({ patient, from, account }: AccountMove, source: MessageContext): PatientRecord {
    const [to, former] = [this.patients.findOrCreate(patient, source), this.patients.findOrCreate(from, source)];
    const accountKey = this.keys.hashAccount(account);
    if (to !== former) (former.moves ??= []).push({ accountKey, toKey: to.keys[0], at: source.stamp });
    if (!this.encounters.records.findByKey(accountKey))
      source.warn('No visit is known under the account that it moves');
    return to;
  }

  private async applyAccountMoves(): Promise<void> {
    const { records } = this.encounters;
    const due = records.listAll().flatMap((encounter) => {
      const hasAccountKey = (key: string) =>
        encounter.accountKey === key || encounter.looseKeys.some(([candidate]) => candidate === key);
      const moves = records.getPatient(encounter)?.moves ?? [];
      const move = moves.findLast(
        ({ accountKey, at }) => hasAccountKey(accountKey) && !isAfter(encounter.owner.patientId, at),
      );
      return move ? [{ encounter, ...move }] : [];
    });
    await this.loadByIds({ patientKeys: due.map(({ toKey }) => toKey) });
    let hasMoved = false;
    for (const { encounter, toKey, at } of due) {
      const to = this.patients.records.findByKey(toKey);
      if (!to || to === records.getPatient(encounter)) continue;
      // Half a step later, so that a move back in the same message cannot undo it.
      writeRegisters(encounter.owner, { patientId: to.id, patientKey: toKey }, [at[0], at[1] + 0.5]);
      if (encounter.checkIn) encounter.checkIn.owner = structuredClone(encounter.owner);
      records.addToIndex(encounter);
      records.markChanged(encounter);
      hasMoved = true;
    }
    if (hasMoved) await this.applyAccountMoves();
  }

  private refreshRequest(encounter: EncounterRecord): RequestChange[] {
    const { records } = this.encounters;
    const patient = records.getPatient(encounter);
    const { request, matters, startsAt, expiresAt, question } = this.projectEncounter(encounter);
    // An unpublished request that needs no interpreter has no fingerprint.
    const isPublic = matters || encounter.version > 0;
    const fingerprint = isPublic ? hash('sha256', JSON.stringify(request), 'base64').slice(0, 16) : undefined;
    const shouldPublish = isPublic && (encounter.version === 0 || fingerprint !== encounter.fingerprint);
    const isUnchanged =
      expiresAt === encounter.expiresAt &&
      question === encounter.question &&
      patient?.id === encounter.owner.patientId?.[0];
    if (!shouldPublish && isUnchanged && !records.changed.has(encounter)) return [];
    Object.assign(encounter, { fingerprint, startsAt, expiresAt, question });
    if (shouldPublish) encounter.summary = summarizeRequest(request);
    if (patient && encounter.owner.patientId) encounter.owner.patientId[0] = patient.id;
    records.markChanged(encounter, request.start?.slice(0, 10) ?? encounter.activeOn);
    // A patient is kept for as long as any of their encounters.
    if (patient && patient.activeOn < encounter.activeOn)
      this.patients.records.markChanged(patient, encounter.activeOn);
    return shouldPublish ? [this.createChange(encounter, request)] : [];
  }

  private createChange(encounter: EncounterRecord, request: InterpreterRequest): RequestChange {
    const cause = this.causes.get(encounter.id) ?? this.causes.get(request.patientId ?? '');
    return { request: { version: ++encounter.version, ...request }, cause };
  }
}
