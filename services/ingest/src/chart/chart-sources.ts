import { Injectable } from '@nestjs/common';
import { DataSource, In, type EntityManager } from 'typeorm';
import {
  EncounterRow,
  JournalRow,
  PatientRow,
  type ChartDraft,
  type ChartEntryRow,
  type MessagePointer,
} from '#tables/ingest';
import { SourceMessages } from '../fhir/source-messages.js';
import type { EncounterRecord } from '../state/state.types.js';
import { ChartWriteError, type WriteBackFeed } from './chart.types.js';

/** A journalled message that named a visit or its patient. */
export type SourceMessage = MessagePointer & Pick<JournalRow, 'feedId' | 'format' | 'sender'>;

export interface EntrySources {
  /** The request's messages, followed by those of its parent encounter. */
  visit: SourceMessage[];
  patient: SourceMessage[];
}

/** Finds the messages that say who a request's patient is and which visit it was. */
@Injectable()
export class ChartSources {
  constructor(
    private readonly dataSource: DataSource,
    private readonly messages: SourceMessages,
  ) {}

  async findSources(
    { siteId, requestId, parentRequestId }: Pick<ChartEntryRow, 'siteId' | 'requestId' | 'parentRequestId'>,
    manager: EntityManager = this.dataSource.manager,
  ): Promise<EntrySources> {
    const ids = parentRequestId ? [requestId, parentRequestId] : [requestId];
    const encounters = await manager.findBy(EncounterRow, { siteId, id: In(ids) });
    encounters.sort((left, right) => ids.indexOf(left.id) - ids.indexOf(right.id));
    const patientId = encounters.find((encounter) => encounter.patientId)?.patientId;
    const patients = patientId ? await manager.findBy(PatientRow, { siteId, id: patientId }) : [];
    const loadLatestMessages = async (records: { state: object }[]) => {
      const pointers = records.flatMap(({ state }) => listMessagePointers(state));
      const rows = await manager.findBy(JournalRow, { siteId, id: In(pointers.map(({ journalId }) => journalId)) });
      return pointers.flatMap((pointer) =>
        rows
          .filter(({ id }) => Number(id) === pointer.journalId)
          .map(({ feedId, format, sender }) => ({ ...pointer, feedId, format, sender })),
      );
    };
    return { visit: await loadLatestMessages(encounters), patient: await loadLatestMessages(patients) };
  }

  async loadJournalRow({ journalId }: MessagePointer): Promise<JournalRow> {
    const row = (await this.messages.findRows({ where: { id: String(journalId) } })).at(0);
    if (!row) throw new ChartWriteError('refused', 'The message that named the patient is no longer in the journal');
    return row;
  }
}

/** Selects at most one feed, so that a chart with two feeds receives a result once. */
export function selectWriteBackFeed(
  { visit, patient }: EntrySources,
  feeds: WriteBackFeed[],
): WriteBackFeed | undefined {
  const origins = (visit.length > 0 ? visit : patient).map(({ feedId }) => feedId);
  return (
    feeds.find(({ id }) => origins.includes(id)) ??
    feeds.find(({ writeBack }) => writeBack.alsoFor.some((id) => origins.includes(id)))
  );
}

/** Selects the messages that supply the identifiers. They must come from the chart that `feed` writes to. */
export function selectMessagePointers(
  sources: EntrySources,
  feed: WriteBackFeed,
): Pick<ChartDraft, 'patient' | 'visit'> | null {
  // A FHIR id is valid only on its own server, but a record number can be searched on another.
  const isUsable = ({ feedId, format }: SourceMessage) =>
    feedId === feed.id
      ? format === 'hl7' || feed.kind === 'fhir'
      : format === 'hl7' && feed.writeBack.alsoFor.includes(feedId);
  const selectBest = (candidates: SourceMessage[]) =>
    candidates.filter(isUsable).find(({ format }) => format === feed.kind) ?? candidates.find(isUsable);
  const visit = selectBest(sources.visit);
  // The patient's latest message reflects merges, but is usable only if it is from the encounter's facility.
  const isOfSameFacility = ({ format, sender }: SourceMessage) =>
    format === 'fhir' ||
    !visit ||
    (visit.format === 'hl7' && getSendingFacility(sender) === getSendingFacility(visit.sender));
  const patient = selectBest(sources.patient.filter(isOfSameFacility)) ?? visit;
  const toPointer = ({ journalId, pid }: SourceMessage) => ({ journalId, pid });
  return patient ? { patient: toPointer(patient), visit: visit ? toPointer(visit) : null } : null;
}

function listMessagePointers({ lastMessages }: Pick<EncounterRecord, 'lastMessages'>): MessagePointer[] {
  const { hl7, fhir, pid = 0 } = lastMessages ?? {};
  return [hl7, fhir].flatMap((journalId) => (journalId === undefined ? [] : [{ journalId, pid }]));
}

function getSendingFacility(sender: string): string {
  return sender.slice(sender.indexOf('|') + 1);
}
