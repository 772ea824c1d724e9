import { Injectable } from '@nestjs/common';
import { listChangedPatients, listClinicalChanges } from '#clinical';
import {
  FhirClient,
  FhirError,
  hasStatus,
  asObject,
  asObjects,
  getReferencedId,
  asText,
  type ResourceAccess,
  type FhirSource,
  type JsonObject,
} from '#fhir';
import { Settings } from '#platform';
import type { MessagePointer } from '#tables/ingest';
import { fetchFirstPage, readHl7RecordNumbers } from '../fhir/record-numbers.js';
import { SourceMessages } from '../fhir/source-messages.js';
import { ChartSources } from './chart-sources.js';
import {
  ChartWriteError,
  createManualReviewError,
  type BeforeWriteHook,
  type ChartWriteContext,
} from './chart.types.js';
import { resolveSubject, type SubjectSource } from './fhir-subject.js';
import { buildObservation, RESULT_SYSTEM } from './result-observation.js';
import { findPatientSegment } from './result-message.js';

/** The writer has a token of its own, so a server that grants no writing still lets the feed read. */
export const WRITE_ACCESS: ResourceAccess[] = [
  { type: 'Observation', letters: 'crus' },
  { type: 'Patient', letters: 'rs' },
  { type: 'Encounter', letters: 'rs', optional: true },
];

/** Writes an entry as one Observation, which it finds again by its identifier. */
@Injectable()
export class FhirWriter {
  private readonly clients = new Map<string, { source: string; client: FhirClient }>();

  constructor(
    private readonly sources: ChartSources,
    private readonly messages: SourceMessages,
    private readonly settings: Settings,
  ) {}

  /** Returns the Observation's id, if the server tells it. */
  async write(context: ChartWriteContext, source: FhirSource, beforeWriting: BeforeWriteHook): Promise<string | null> {
    const { feed, draft } = context;
    const client = this.getClient(`${feed.siteId} ${feed.id}`, source);
    try {
      const visit = draft.visit && (await this.loadSubjectSource(draft.visit));
      const subject = await resolveSubject({ client, source }, await this.loadSubjectSource(draft.patient), visit);
      return await upsertObservation(client, context, buildObservation(context, subject), beforeWriting);
    } catch (error) {
      throw error instanceof FhirError ? toChartWriteError(error) : error;
    }
  }

  private async loadSubjectSource(pointer: MessagePointer): Promise<SubjectSource> {
    const row = await this.sources.loadJournalRow(pointer);
    if (row.format === 'fhir') return { resource: asObject(await this.messages.decryptJson(row)) };
    const parsed = await this.messages.decryptHl7(row);
    const [pid, pv1] = ['PID', 'PV1'].map((name) => findPatientSegment({ parsed, pid: pointer.pid }, name));
    const recordNumberValues = listClinicalChanges(parsed.update)
      .flatMap(listChangedPatients)
      .flatMap(({ looseIds }) => looseIds)
      .filter((number) => pid?.getValues(3).some((value) => value.getText() === number));
    return { recordNumbers: readHl7RecordNumbers(parsed, recordNumberValues), visitNumber: pv1?.getText(19) ?? '' };
  }

  private getClient(key: string, source: FhirSource): FhirClient {
    const cached = this.clients.get(key);
    if (cached?.source === JSON.stringify(source)) return cached.client;
    const client = new FhirClient(source, this.settings, WRITE_ACCESS);
    this.clients.set(key, { source: JSON.stringify(source), client });
    return client;
  }
}

/** Null when the server cannot search Observations by identifier. */
export async function searchObservations(client: FhirClient, reference: string): Promise<JsonObject[] | null> {
  try {
    const found = await fetchFirstPage(client, 'Observation', [...buildIdentifierQuery(reference), ['_count', '2']]);
    const matchesReference = ({ system, value }: JsonObject) => system === RESULT_SYSTEM && value === reference;
    return found.every(({ identifier }) => asObjects(identifier).some(matchesReference)) ? found : null;
  } catch (error) {
    if (hasStatus(error, 400, 403, 405, 422, 501)) return null;
    throw error;
  }
}

async function upsertObservation(
  client: FhirClient,
  { entry, draft }: ChartWriteContext,
  observation: JsonObject,
  beforeWriting: BeforeWriteHook,
): Promise<string | null> {
  const replaceObservation = async ({ id, meta }: JsonObject) => {
    await beforeWriting();
    await client.update(observation, asText(id), asText(asObject(meta).versionId));
    return asText(id);
  };
  const found = await searchObservations(client, entry.reference);
  // The search index may lag behind a write, so fall back to a read by id.
  const existing = found?.at(0) ?? (await readStoredObservation(client, entry.resourceId, observation));
  if (existing) return replaceObservation(existing);

  if (entry.written && !entry.isReleased)
    throw createManualReviewError('The result was written before, but cannot be found now');
  if (entry.unanswered && !found && !entry.isReleased)
    throw createManualReviewError(
      'An earlier try may have written it, and the server cannot search Observations by identifier',
    );
  if (draft.status === 'withdrawn') return null;
  await beforeWriting();
  // A server that ignores the identifier would take any Observation for this one.
  const { id, isNew } = await client.create(observation, found ? buildIdentifierQuery(entry.reference) : []);
  const earlier =
    found && !isNew && (await searchObservations(client, entry.reference).catch(rethrowAsUnanswered))?.at(0);
  return earlier ? replaceObservation(earlier).catch(rethrowAsUnanswered) : id;
}

/** The feed may have been pointed at another server since, where the id means something else. */
async function readStoredObservation(
  client: FhirClient,
  id: string | null,
  expected: JsonObject,
): Promise<JsonObject | null> {
  const stored = id === null ? null : await client.read('Observation', id);
  const getMatchKey = ({ subject, code }: JsonObject) =>
    `${getReferencedId('Patient', subject)} ${asText(asObjects(asObject(code).coding).at(0)?.code)}`;
  return stored && getMatchKey(stored) === getMatchKey(expected) ? stored : null;
}

function buildIdentifierQuery(reference: string) {
  return [['identifier', `${RESULT_SYSTEM}|${reference}`] as const];
}

/** After a successful create, any failure leaves the result written, so it is reported as `unanswered`. */
function rethrowAsUnanswered(error: unknown): never {
  throw error instanceof FhirError ? new ChartWriteError('unanswered', error.message) : error;
}

function toChartWriteError(error: FhirError): ChartWriteError {
  const { message, retryAfterMs, issues } = error;
  if (error.mayHaveWritten) return new ChartWriteError('unanswered', message, retryAfterMs);
  if (hasStatus(error, 409, 412)) return new ChartWriteError('deferred', message);
  const codes = issues.filter((code) => /^[a-z-]{1,20}$/.test(code)).join(', ');
  if (hasStatus(error, 400, 403, 404, 405, 410, 422))
    return new ChartWriteError('refused', `${message}${codes && ` (${codes})`}`);
  return new ChartWriteError('unreachable', message, retryAfterMs);
}
