import { Injectable, type OnModuleInit } from '@nestjs/common';
import { DataSource, type EntityManager, In } from 'typeorm';
import {
  type ClinicalUpdate,
  type Identifier,
  type PatientFacts,
  listChangedPatients,
  listClinicalChanges,
} from '#clinical';
import { Keyring } from '#database';
import { HostingContext, JobScheduler, Log } from '#platform';
import { IdentifierRow, PatientRow, RepairRow } from '#tables/ingest';
import { HOUR_MS } from '#time';
import type { InboundMessage } from '../intake/intake.types.js';
import { JournalReprocessor } from '../journal/journal-reprocessor.js';
import { SiteState } from '../state/site-state.js';
import { StateEditor } from '../state/state-editor.js';
import type { PatientRecord } from '../state/state.types.js';
import { IdentifierHasher } from '../state/identifier-hasher.js';
import { splitPatientByReplay } from './patient-split.js';

const KEY_BATCH_SIZE = 5000;

export interface RepairSummary {
  /** Number of records that held more than one patient. */
  joined: number;
  /** Number of patients that those records were split into. */
  patients: number;
}

const listUpdatePatients = (update: ClinicalUpdate): PatientFacts[] =>
  listClinicalChanges(update).flatMap(listChangedPatients);

/**
 * Splits patients that version 1.0.0 joined by a shared insurance, family or placeholder identifier. It finds such
 * identifiers in the journal, replays those patients' messages in memory, and splits the stored record to match.
 */
@Injectable()
export class PatientRepair implements OnModuleInit {
  constructor(
    private readonly dataSource: DataSource,
    private readonly journal: JournalReprocessor,
    private readonly editor: StateEditor,
    private readonly keyring: Keyring,
    private readonly hosting: HostingContext,
    private readonly jobs: JobScheduler,
    private readonly log: Log,
  ) {}

  onModuleInit(): void {
    if (!this.hosting.serving) return;
    this.jobs.schedule('patient repair', HOUR_MS, async () => {
      for (const { siteId } of await this.dataSource.manager.find(RepairRow)) {
        this.log.info('looked for patients who were joined by a shared number', {
          site: siteId,
          ...(await this.repair(siteId)),
        });
      }
    });
  }

  /** Idempotent, and safe to run while messages arrive. */
  async repair(siteId: string): Promise<RepairSummary> {
    const { manager } = this.dataSource;
    const keys = new IdentifierHasher(await this.keyring.getKeys(), siteId);
    const shared = (await this.findSharedIdentifiers(siteId)).map((identifier) =>
      keys.hashIdentifier('patient', identifier),
    );
    const suspects = new Set<string>();
    for (let offset = 0; offset < shared.length; offset += KEY_BATCH_SIZE) {
      const owners = await manager.findBy(IdentifierRow, { key: In(shared.slice(offset, offset + KEY_BATCH_SIZE)) });
      const rows = await manager.findBy(PatientRow, { id: In(owners.map(({ ownerId }) => ownerId)) });
      for (const { state } of rows) for (const key of (state as PatientRecord).keys) suspects.add(key);
    }

    const suspectMessages: (InboundMessage & { id: number })[] = [];
    let lastReadId = 0;
    const readNewEntries = async (reader: EntityManager) => {
      for await (const inbound of suspects.size > 0 ? this.journal.readApplied(reader, siteId, lastReadId) : []) {
        const patientKeys = listUpdatePatients(inbound.message.update).flatMap(
          (patient) => keys.hashIdentity('patient', patient).keys,
        );
        if (patientKeys.some((key) => suspects.has(key))) suspectMessages.push(inbound);
        lastReadId = inbound.id;
      }
    };
    // Most of the journal is read before the site is locked, so the lock covers only the messages that arrived since.
    await readNewEntries(manager);
    return this.dataSource.transaction((transaction) =>
      this.editor.edit(transaction, siteId, async (state) => {
        await readNewEntries(transaction);
        await transaction.delete(RepairRow, { siteId });
        const replay = new SiteState(keys, state.now);
        const involved = new Set<string>();
        const sharedKeys = new Set(shared);
        for (const { id, feed, message, receivedAt } of suspectMessages) {
          const origin = {
            receivedAt: receivedAt.getTime(),
            format: message.format ?? 'fhir',
            settings: feed.settings,
          };
          replay.apply(message.update, { journalId: id, ...origin });
          for (const patient of listUpdatePatients(message.update)) {
            const numbers = [...patient.identifiers, ...(patient.placeholders ?? [])].map((identifier) =>
              keys.hashIdentifier('patient', identifier),
            );
            if (numbers.some((key) => sharedKeys.has(key))) for (const key of numbers) involved.add(key);
          }
        }
        await replay.resolveChanges();
        await state.loadByIds({ patientKeys: shared });
        const evidence = { involved, shared: sharedKeys, journalIds: new Set(suspectMessages.map(({ id }) => id)) };
        const counts = state.patients.records
          .listAll()
          .map((patient) => splitPatientByReplay(state, patient, replay, evidence));
        const splitCounts = counts.filter((count) => count > 1);
        return { joined: splitCounts.length, patients: splitCounts.reduce((sum, count) => sum + count, 0) };
      }),
    );
  }

  /** Returns the identifiers that appear together with two different identifiers of one other assigning authority. */
  private async findSharedIdentifiers(siteId: string): Promise<Identifier[]> {
    const valuesByPair = new Map<string, string>();
    const shared = new Map<string, Identifier>();
    for await (const { message } of this.journal.readApplied(this.dataSource.manager, siteId)) {
      for (const { identifiers, placeholders = [] } of listUpdatePatients(message.update)) {
        for (const number of [...identifiers, ...placeholders]) {
          const name = `${number.system}\n${number.value}`;
          for (const { system, value } of identifiers.filter(
            (candidate) => candidate.role !== 'other' && candidate.system !== number.system,
          )) {
            const pair = `${name}\n${system}`;
            if (!valuesByPair.has(pair)) valuesByPair.set(pair, value);
            else if (valuesByPair.get(pair) !== value) shared.set(name, number);
          }
        }
      }
    }
    return [...shared.values()];
  }
}
