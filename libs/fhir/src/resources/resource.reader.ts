import {
  type ClinicalUpdate,
  toUpdateContent,
  type EncounterFacts,
  mentionsInterpreter,
  type ReadingContext,
  scheduleOrder,
  type UpdateContent,
} from '#clinical';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { readAppointmentFacts } from './appointment.reader.js';
import { readInstant, isTestData, readLabels, type ResourceContext } from './datatype-readers.js';
import { readEncounterFacts } from './encounter.reader.js';
import {
  findContainedResource,
  FHIR_SCHEME,
  isResourceType,
  createLogicalIdentifier,
  getReferencedId,
  listSubjectReferences,
} from './identity-readers.js';
import { isLanguageObservation, readObservedFacts } from './observation.reader.js';
import { readOrderTimings } from './order-timing.reader.js';
import { readOrderFacts } from './order.reader.js';
import { readPatientName, readPatient, type Subject, readSubject, type PatientFinder } from './patient.reader.js';

const MAX_PATIENTS = 100;
const READERS = { Appointment: readAppointmentFacts, Encounter: readEncounterFacts, ServiceRequest: readOrderFacts };

/** One resource, ready for the journal. */
export interface FhirMessage {
  /** As `Appointment/a1`. */
  controlId: string;
  type: string;
  body: Buffer;
  update: ClinicalUpdate;
}

export function toFhirMessage(resource: JsonObject, context: ReadingContext, find?: PatientFinder): FhirMessage {
  const type = asText(resource.resourceType);
  const body = Buffer.from(JSON.stringify(resource));
  return { controlId: `${type}/${asText(resource.id)}`, type, body, update: readUpdate(resource, context, find) };
}

/** Reads the body of a `FhirMessage` again, as when the journal is reprocessed. */
export function readFhirResource(body: Buffer, context: ReadingContext): ClinicalUpdate {
  let resource: unknown;
  try {
    resource = JSON.parse(body.toString());
  } catch {
    return { kind: 'rejected', reason: 'The resource is not valid JSON', stamp: null, warnings: [] };
  }
  return readUpdate(asObject(resource), context);
}

/** The patient's name in the body of a `FhirMessage`. It is patient data. */
export function readFhirName(body: Buffer): string | null {
  return readPatientName(asObject(JSON.parse(body.toString())));
}

function readUpdate(
  resource: JsonObject,
  { settings, siteTimeZone, now }: ReadingContext,
  find?: PatientFinder,
): ClinicalUpdate {
  const reading: ResourceContext = { settings, siteTimeZone, now, warnings: [] };
  const stamp = readInstant(asObject(resource.meta).lastUpdated, 'meta.lastUpdated', reading) ?? null;
  const references = resource.resourceType === 'Patient' ? [] : listSubjectReferences(resource).slice(0, MAX_PATIENTS);
  const subjects = references.flatMap((reference) => {
    const subject = readSubject(reference, resource, reading, find);
    return subject ? [{ ...subject, reference }] : [];
  });
  const content = readContent(resource, subjects, reading);
  const isSynthetic = [resource, ...subjects.map((subject) => subject.resource ?? {})].some(isTestData);
  // A deletion has only an id and a status, and nothing is wrong with that.
  if (resource.status === 'entered-in-error' && references.length === 0) reading.warnings = [];
  const warnings = content.kind === 'ignored' ? getIgnoredResourceWarnings(resource) : [...new Set(reading.warnings)];
  const version = readVersion(resource, reading);
  return { ...content, stamp, warnings, ...(version && { version }), ...(isSynthetic && { processing: 'synthetic' }) };
}

function readVersion(
  { resourceType: type, id, meta }: JsonObject,
  { settings }: ResourceContext,
): ClinicalUpdate['version'] {
  const versionId = asText(asObject(meta).versionId);
  if (!isResourceType(type) || asText(id) === '' || !/^\d{1,15}$/.test(versionId)) return undefined;
  return {
    kind: type === 'Patient' ? 'patient' : type === 'Encounter' ? 'visit' : 'appointment',
    resource: createLogicalIdentifier(type, asText(id), settings),
    versionId: Number(versionId),
  };
}

function readContent(
  resource: JsonObject,
  subjects: (Subject & { reference: JsonObject })[],
  reading: ResourceContext,
): UpdateContent {
  const type = resource.resourceType;
  if (type === 'Patient') return readPatient(resource, reading);
  if (subjects.length > 0 && isLanguageObservation(resource, reading.settings)) {
    return { kind: 'patient', patient: readObservedFacts(resource, subjects[0].facts, reading) };
  }
  if (!isResourceType(type) || type === 'Patient') {
    return { kind: 'ignored', reason: 'Only Patient, Appointment, Encounter and ServiceRequest are read' };
  }
  const encounter = READERS[type](resource, reading, subjects.at(0)?.resource);
  if (!encounter) return { kind: 'ignored', reason: "The order's code is not in orderCodes" };
  if (encounter.identifiers.length === 0)
    return { kind: 'rejected', reason: `The ${type} has neither an id nor an identifier` };
  const kind = type === 'Encounter' ? 'visit' : 'appointment';
  if (kind === 'visit' && encounter.excluded) {
    const reason = "The feed's classCodes ignore this class of encounter";
    const appointments = asObjects(resource.appointment)
      .flatMap((reference) => getReferencedId('Appointment', reference) ?? [])
      .map((id) => [createLogicalIdentifier('Appointment', id, reading.settings)])
      .map((identifiers) => ({ identifiers, looseIds: [], scheme: FHIR_SCHEME, excluded: true }))
      .map((appointment) => ({ kind: 'appointment' as const, patient: null, encounter: appointment }));
    return { kind: 'ignored', reason, also: [{ kind, patient: null, encounter }, ...appointments] };
  }
  if (subjects.length === 0) reading.warnings.push(`The ${type} names no patient`);
  const { order } = encounter;
  if (order) {
    const zone = reading.settings.timeZone ?? reading.siteTimeZone;
    const change = { kind, patient: subjects.at(0)?.facts ?? null, encounter: { ...encounter, order } } as const;
    const warn = (warning: string) => void reading.warnings.push(warning);
    return toUpdateContent(scheduleOrder(change, readOrderTimings(resource, reading), { zone, warn }));
  }
  if (type !== 'Appointment' || subjects.length < 2) {
    const patient = subjects.at(0)?.facts ?? null;
    // A newborn's stay is part of the mother's.
    const parentEncounter =
      reading.settings.guardianLanguageUnderAge > 0 && findContainedResource(resource, 'Encounter', resource.partOf);
    if (patient && parentEncounter)
      patient.mother = readSubject(asObject(parentEncounter.subject), parentEncounter, reading)?.facts;
    const died = readLabels(asObject(resource.hospitalization).dischargeDisposition).includes('exp');
    return {
      kind,
      patient: patient && died ? { ...patient, stamp: undefined, died: encounter.end ?? true } : patient,
      encounter,
    };
  }
  const declined = asObjects(resource.participant).flatMap(({ actor, status }) =>
    status === 'declined' ? [actor] : [],
  );
  const getParticipantFacts = (reference: JsonObject): EncounterFacts =>
    declined.includes(reference) ? { ...encounter, status: 'cancelled' } : encounter;
  return toUpdateContent(
    subjects.map(({ facts, reference }) => ({ kind, patient: facts, encounter: getParticipantFacts(reference) })),
  );
}

function getIgnoredResourceWarnings({ resourceType, code }: JsonObject): string[] {
  const isAboutInterpreter = resourceType === 'ServiceRequest' && readLabels(code).some(mentionsInterpreter);
  return isAboutInterpreter ? ['An order that speaks of an interpreter was ignored; add its code to orderCodes'] : [];
}
