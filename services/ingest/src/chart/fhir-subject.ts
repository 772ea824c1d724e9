import {
  hasStatus,
  asObjects,
  getSubjectPatientId,
  getReferencedId,
  asText,
  type FhirClient,
  type FhirSource,
  type JsonObject,
} from '#fhir';
import { findPatientByRecordNumber, fetchFirstPage, type RecordNumber } from '../fhir/record-numbers.js';
import { escapeToken } from '../fhir/resource-search.js';
import { ChartWriteError } from './chart.types.js';
import type { ObservationSubject } from './result-observation.js';

/** A resource from the server itself, or the numbers that an HL7 message gave. */
export type SubjectSource = { resource: JsonObject } | { recordNumbers: RecordNumber[]; visitNumber: string };

/** The Patient and Encounter that a result belongs to on a server. */
export async function resolveSubject(
  server: { client: FhirClient; source: FhirSource },
  patient: SubjectSource,
  visit: SubjectSource | null,
): Promise<ObservationSubject> {
  const patientId =
    'resource' in patient
      ? await resolveCurrentPatientId(server.client, patient.resource)
      : await findPatientIdByRecordNumber(server, patient.recordNumbers);
  if (!patientId) throw new ChartWriteError('refused', 'The visit names no Patient by id');
  const subject = { patient: `Patient/${patientId}` };
  if (!visit) return subject;
  if (!('resource' in visit))
    return { ...subject, ...(await findEncounterByNumber(server.client, patientId, visit.visitNumber)) };
  const { resourceType, id, encounter } = visit.resource;
  const encounterId = resourceType === 'Encounter' ? asText(id) : getReferencedId('Encounter', encounter);
  return {
    ...subject,
    ...(encounterId && { encounter: `Encounter/${encounterId}` }),
    ...(resourceType === 'ServiceRequest' && { order: `ServiceRequest/${asText(id)}` }),
  };
}

/** Re-reads the Patient, since the feed may now point to another server, where the id names someone else. */
async function resolveCurrentPatientId(client: FhirClient, journalled: JsonObject): Promise<string | undefined> {
  if (journalled.resourceType !== 'Patient') return getSubjectPatientId(journalled);
  const current = await client.read('Patient', asText(journalled.id));
  const survivor = asObjects(current?.link).find(({ type }) => type === 'replaced-by');
  const [before, now] = [journalled, current].map((patient) =>
    asObjects(patient?.identifier).map(({ system, value }) => `${asText(system)}|${asText(value)}`),
  );
  // A merged record may have given up its numbers.
  const isSame =
    before.length === 0 || before.some((identifier) => now.includes(identifier)) || (survivor && now.length === 0);
  if (!current || !isSame)
    throw new ChartWriteError('refused', "The server no longer has the visit's patient under that id");
  return getReferencedId('Patient', survivor?.other) ?? asText(current.id);
}

async function findPatientIdByRecordNumber(
  server: { client: FhirClient; source: FhirSource },
  numbers: RecordNumber[],
): Promise<string> {
  let reason = 'its message has no record number';
  for (const number of numbers) {
    const found = await findPatientByRecordNumber(server, number);
    if (found.patient) return asText(found.patient.id);
    reason = found.reason;
  }
  throw new ChartWriteError('deferred', `The patient was not found: ${reason}`);
}

/** Returns no reference unless exactly one Encounter matches. The result is then filed on the patient alone. */
async function findEncounterByNumber(
  client: FhirClient,
  patientId: string,
  number: string,
): Promise<Partial<ObservationSubject>> {
  if (number === '') return {};
  const parameters = [['subject', `Patient/${patientId}`] as const, ['identifier', escapeToken(number)] as const];
  const found = await fetchFirstPage(client, 'Encounter', parameters).catch((error: unknown) => {
    if (hasStatus(error, 400, 403, 404, 422, 501)) return [];
    throw error;
  });
  const matches = found.filter(
    (encounter) =>
      getSubjectPatientId(encounter) === patientId &&
      asObjects(encounter.identifier).some((identifier) => asText(identifier.value) === number),
  );
  return matches.length === 1 ? { encounter: `Encounter/${asText(matches[0].id)}` } : {};
}
