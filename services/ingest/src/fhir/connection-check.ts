import { feedSettingsSchema, type FeedSettings } from '#clinical';
import {
  FhirClient,
  FhirError,
  asObject,
  getSubjectPatientId,
  buildSmartScope,
  asText,
  type FhirSource,
  type JsonObject,
  type SecretStore,
} from '#fhir';
import { DAY_MS } from '#time';
import { getPolledTypes, getReadAccess } from './poll-schedule.js';
import type { FeedSource, PolledType } from './poll.types.js';
import {
  findPatientByRecordNumber,
  fetchFirstPage,
  readFhirRecordNumbers,
  type RecordNumber,
} from './record-numbers.js';
import { createLastUpdatedFilter, getSearchScopes } from './resource-search.js';
import { isSearchRejected, NarrowingSearch, toSearchParameters } from './search-narrowing.js';

export interface FhirFinding {
  check: string;
  status: 'ok' | 'warning' | 'failed';
  /** May quote the server, so it is for a person and not for a log. */
  detail: string;
}

export type CheckResult = [FhirFinding['status'], string];

export interface CheckContext {
  settings?: FeedSettings;
  /** The record numbers in recent HL7 messages. */
  recordNumbers?: RecordNumber[];
}

const DISABLE_INSTRUCTIONS = {
  Appointment: 'turn off appointments',
  Encounter: 'turn off encounters',
  ServiceRequest: "empty this feed's orderCodes",
};

/** Makes each kind of request that the poller would, and stores nothing. */
export async function checkFhirFeed(
  source: FhirSource,
  secrets: SecretStore,
  now: Date,
  { settings = feedSettingsSchema.parse({}), recordNumbers = [] }: CheckContext = {},
): Promise<FhirFinding[]> {
  const feed = { fhir: source, settings };
  const client = new FhirClient(source, secrets, getReadAccess(feed));
  const findings = [await runCheck('server', () => checkVersion(client))];
  if (findings[0].status === 'failed') return findings;
  if (source.auth.type === 'smart') findings.push(await runCheck('scopes', () => checkScopes(client, source)));
  const patients: JsonObject[] = [];
  for (const type of getPolledTypes(feed)) {
    const advice = `give it the locations or query that it requires. If it wants a patient, as Epic and Oracle Health do, ${DISABLE_INSTRUCTIONS[type]} and send these by HL7`;
    findings.push(await runCheck(`${type} search`, () => checkSearch(client, feed, type, now, patients), advice));
  }
  if (source.lookUpPatients) {
    const numbers =
      recordNumbers.length > 0 ? recordNumbers : patients.flatMap((patient) => readFhirRecordNumbers(patient, source));
    findings.push(await runCheck('Patient search', () => checkLookUp(client, source, numbers)));
  }
  return findings;
}

export async function runCheck(
  check: string,
  run: () => Promise<CheckResult>,
  rejectionAdvice = '',
): Promise<FhirFinding> {
  try {
    const [status, detail] = await run();
    return { check, status, detail };
  } catch (error) {
    if (!(error instanceof FhirError)) throw error;
    const diagnostics = error.diagnostics && `it says ${JSON.stringify(error.diagnostics)}`;
    return {
      check,
      status: 'failed',
      detail: [error.message, diagnostics, isSearchRejected(error) && rejectionAdvice].filter(Boolean).join('; '),
    };
  }
}

export async function checkScopes(client: FhirClient, { auth }: FhirSource): Promise<CheckResult> {
  const unmet = await client.findMissingAccess();
  if (unmet.length === 0) return ['ok', 'the token allows all that is needed'];
  const missing = buildSmartScope(unmet, auth.type === 'smart' ? auth.scopeVersion : undefined);
  return unmet.every(({ optional }) => optional)
    ? ['warning', `the token lacks ${missing}, which Dragoman uses if it may`]
    : ['failed', `the token lacks ${missing}; check the client's registration, scope and scopeVersion`];
}

async function checkVersion(client: FhirClient): Promise<CheckResult> {
  const { fhirVersion, software } = await client.fetchCapabilities();
  const version = asText(fhirVersion);
  const name = asText(asObject(software).name).slice(0, 60);
  return version.startsWith('4.')
    ? ['ok', `FHIR ${version}${name && ` (${name})`}`]
    : ['warning', `FHIR ${version || 'of no stated version'}; only R4 is supported`];
}

/** Reads to the last page, since that is where paging fails. Adds the first match's patient to `patients`. */
async function checkSearch(
  client: FhirClient,
  feed: FeedSource,
  type: PolledType,
  at: Date,
  patients: JsonObject[],
): Promise<CheckResult> {
  const { horizonDays, pageSize, useLastUpdated } = feed.fhir;
  const now = at.getTime();
  const [scope] = getSearchScopes(feed, type);
  const range = { from: now - DAY_MS, to: now + horizonDays * DAY_MS };
  const search = new NarrowingSearch({ client, now, pageSize }, type, scope);
  let onFirstPage: number | undefined;
  let patientId: string | undefined;
  for await (const { resources } of search.fetchPages(
    type === 'ServiceRequest' ? { authored: range } : { date: range },
  )) {
    const matches = resources.filter(({ resourceType }) => resourceType === type);
    onFirstPage ||= matches.length;
    patientId ??= matches.map(getSubjectPatientId).find(Boolean);
  }
  const patient = patientId && (await client.read('Patient', patientId));
  if (patient === null) return ['warning', 'the patient of the first match cannot be found'];
  if (patient) patients.push(patient);
  const changes = toSearchParameters(createLastUpdatedFilter(now + 365 * DAY_MS).query);
  const listsChanges = await fetchFirstPage(client, type, [...changes, ...scope]).then(
    (matches) => matches.length === 0,
    (error: unknown) => (isSearchRejected(error) ? false : Promise.reject(error as Error)),
  );
  const pollingMode =
    listsChanges && useLastUpdated ? 'changes are found by _lastUpdated' : 'each poll reads the whole window';
  return onFirstPage
    ? ['ok', `${onFirstPage} on the first page; ${pollingMode}`]
    : ['warning', `nothing was found; ${pollingMode}`];
}

/** Only a search for a real record number proves that look-ups work. */
async function checkLookUp(client: FhirClient, source: FhirSource, numbers: RecordNumber[]): Promise<CheckResult> {
  if (numbers.length === 0) {
    const probe = await findPatientByRecordNumber(
      { client, source },
      { value: 'dragoman-connection-check', names: [] },
    );
    const refusal = !probe.patient && probe.isRefused ? ` A made-up one was refused: ${probe.reason}` : '';
    return ['warning', `not proven, since no record number is known yet. Run this again after an HL7 visit.${refusal}`];
  }
  const patients: JsonObject[] = [];
  const reasons = new Set<string>();
  for (const number of numbers) {
    const found = await findPatientByRecordNumber({ client, source }, number);
    if (found.patient) patients.push(found.patient);
    else reasons.add(found.reason);
  }
  const count = `${patients.length} of ${numbers.length} record numbers found their patient`;
  if (reasons.size > 0) return [patients.length > 0 ? 'warning' : 'failed', [count, ...reasons].join('; ')];
  return patients.some(({ communication }) => communication)
    ? ['ok', count]
    : ['warning', `${count}, but none of them has a language`];
}
