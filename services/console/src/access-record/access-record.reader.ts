import type { DataSource, EntityManager } from 'typeorm';
import { type AccessRecordSearch, type AccessRecordSession, describeEvidence, type PatientAccessRecord } from '#api';
import type { Keyring } from '#database';
import type { Clock, Settings } from '#platform';
import type { Site } from '#reference';
import { type DispatchVisit, findShiftCredentials, getSessionFacts, listPatientVisits } from '#tables/dispatcher';
import {
  findPatientsByRecordNumber,
  listPatientEncounters,
  listStoredEncounterIds,
  type MatchedPatient,
} from '#tables/ingest';
import { AuditLog } from '../access/audit-log.js';
import type { Actor } from '../access/caller.js';
import { getLanguageNames } from '../reference/languages.js';
import { readSessionRecords } from '../reports/session-records.js';
import { buildEncounters } from './encounter-builder.js';

interface Dependencies {
  dataSource: DataSource;
  keyring: Keyring;
  clock: Clock;
  settings: Settings;
}

/** Reads the record of `search.recordNumber`, and audits the search. The number is only hashed, and is never stored. */
export async function searchAccessRecord(
  { dataSource, keyring, clock, settings: { env } }: Dependencies,
  actor: Actor,
  site: Site,
  { recordNumber, from, to }: AccessRecordSearch,
): Promise<PatientAccessRecord> {
  const [dataKeys, now] = [await keyring.getKeys(), clock.now()];
  // One snapshot, so that an encounter which is being archived appears exactly once.
  return dataSource.transaction('REPEATABLE READ', async (manager) => {
    const { patients: matches, isExact } = await findPatientsByRecordNumber(manager, dataKeys, site.id, recordNumber);
    const patients = [];
    for (const match of matches) {
      const sources = await readPatientSources(manager, site, match);
      const { id, issuers, recordCount } = match;
      patients.push({
        ...{ id, recordCount, issuers: issuers.filter((issuer) => issuer && !issuer.startsWith('fhir')) },
        encounters: buildEncounters(sources, { from, to, now, timeZone: site.timeZone }),
      });
    }
    const subject = matches.map(({ id }) => id).join(', ') || 'no match';
    const auditEvent = { siteId: site.id, action: 'access-record.view', subject, detail: { from, to } };
    await new AuditLog(dataSource, clock).record(actor, auditEvent, manager);
    const languages = patients
      .flatMap(({ encounters }) => encounters.flatMap((encounter) => [encounter, ...encounter.sessions]))
      .flatMap(({ language }) => language ?? []);
    return {
      ...{ siteName: site.name, timeZone: site.timeZone, createdAt: now.toISOString(), from, to, patients },
      retentionDays: Math.max(env.DRAGOMAN_RETAIN_ACCESS_RECORD_DAYS, env.DRAGOMAN_RETAIN_IDENTITY_DAYS),
      isExactMatch: isExact,
      languageNames: getLanguageNames(languages),
    };
  });
}

async function readPatientSources(manager: EntityManager, site: Site, patient: MatchedPatient) {
  const encounters = await listPatientEncounters(manager, site.id, patient);
  const requestIds = encounters.map(({ id }) => id);
  const candidates = await listPatientVisits(manager, site.id, { patientId: patient.id, requestIds });
  // A visit's `patientId` does not follow a later split or move, so it counts only if ingest lacks the request.
  const otherIds = candidates.map(({ requestId }) => requestId).filter((id) => !requestIds.includes(id));
  const movedIds = new Set(await listStoredEncounterIds(manager, otherIds));
  const visits = candidates.filter(({ requestId }) => !movedIds.has(requestId));
  return { encounters, visits, sessions: await readSessions(manager, site, visits) };
}

async function readSessions(manager: EntityManager, site: Site, visits: DispatchVisit[]) {
  if (visits.length === 0) return [];
  const visitsById = new Map(visits.map((visit) => [visit.id, visit]));
  const dates = visits.map(({ date }) => date).sort();
  const range = { from: dates[0], to: dates[dates.length - 1], visitIds: [...visitsById.keys()] };
  const sessions: AccessRecordSession[] = [];
  for (const record of await readSessionRecords(manager, site, range)) {
    const { id, date, status, waiver, minutes, language, location, seat, mode, interpreterId } = record;
    const visit = visitsById.get(id);
    const outcome = status === 'waived' ? waiver : status;
    if (!visit || !outcome || outcome === 'cancelled') continue;
    const facts = getSessionFacts(visit.evidence);
    sessions.push({
      ...{ id, date, outcome, minutes, language, location, seat, mode, interpreterId },
      dueAt: record.dueAt.toISOString(),
      startedAt: facts?.start?.toISOString() ?? null,
      endedAt: facts?.end?.toISOString() ?? null,
      type: visit.directions.visitType ?? null,
      interpreterName: record.interpreterName,
      credentials: facts?.provider?.credentials ?? (await findShiftCredentials(manager, visit)),
      vendorName: record.vendorName,
      vendorInterpreterId: facts?.vendorInterpreterId ?? null,
      evidence: visit.evidence.map((entry) => ({ ...entry, description: describeEvidence(entry) })),
    });
  }
  return sessions;
}
