import type { RecordedLanguage, PatientFacts, UpdateContent } from '#clinical';
import { resolveLanguage } from '#languages';
import { DAY_MS } from '#time';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import {
  readCodings,
  readExtensions,
  readInstant,
  readInterpreterExtension,
  readLabels,
  readHumanNames,
  type ResourceContext,
} from './datatype-readers.js';
import {
  findContainedResource,
  FHIR_SCHEME,
  readResourceIdentity,
  createLogicalIdentifier,
  getReferencedId,
} from './identity-readers.js';

const YEAR_MS = 365.25 * DAY_MS;
const GUARDIANS = /^(N?MTH|N?FTH|PRN|NPRN|GUARD|(step|foster )?(mother|father|parent)|(legal )?guardian)$/i;

/** Finds the Patient that a reference names, among the resources that came with the one being read. */
export type PatientFinder = (reference: string) => JsonObject | undefined;

/** One patient of an Appointment, Encounter or ServiceRequest, with the Patient resource if it is available. */
export interface Subject {
  facts: PatientFacts;
  resource?: JsonObject;
}

export function readPatient(resource: JsonObject, reading: ResourceContext): UpdateContent {
  const patient = readPatientWithSource(resource, reading);
  if (patient.identifiers.length === 0)
    return { kind: 'rejected', reason: 'The Patient has neither an id nor an identifier' };
  const getLinkedIds = (type: string): string[] =>
    asObjects(resource.link).flatMap((link) => (link.type === type && getReferencedId('Patient', link.other)) || []);
  const [survivor] = getLinkedIds('replaced-by');
  if (survivor)
    return { kind: 'merge', merges: [{ survivor: createPatientStub(survivor, reading), retired: patient }] };
  const merges = getLinkedIds('replaces').map((id) => ({ survivor: patient, retired: createPatientStub(id, reading) }));
  return merges.length > 0 ? { kind: 'merge', merges } : { kind: 'patient', patient };
}

/** Reads the patient of `reference`: all facts if the Patient resource is available, otherwise only the identity. */
export function readSubject(
  reference: JsonObject,
  container: JsonObject,
  reading: ResourceContext,
  find?: PatientFinder,
): Subject | null {
  const text = asText(reference.reference);
  const contained = text.startsWith('#') && findContainedResource(container, 'Patient', reference);
  if (contained) {
    // A contained id means nothing outside its container.
    const id = `${asText(container.resourceType)}/${asText(container.id)}${text}`;
    return { facts: readPatientWithSource({ ...contained, id }, reading), resource: contained };
  }
  const id = getReferencedId('Patient', reference);
  const resource = id && find?.(`Patient/${id}`);
  if (resource) {
    const stamp = readInstant(asObject(resource.meta).lastUpdated, 'Patient.meta.lastUpdated', reading) ?? 0;
    return { facts: { ...readPatientFacts(resource, reading), stamp }, resource };
  }
  if (id) return { facts: createPatientStub(id, reading) };
  const facts = readResourceIdentity(
    'Patient',
    { identifier: readReferenceIdentifier(reference, container) },
    reading.settings,
  );
  return facts.identifiers.length > 0 ? { facts } : null;
}

/** The name in a Patient, or in the one that another resource contains. It is patient data. */
export function readPatientName(resource: JsonObject): string | null {
  const patients = [resource, ...asObjects(resource.contained)].filter(
    ({ resourceType }) => resourceType === 'Patient',
  );
  const [name = []] = patients.length === 1 || patients[0] === resource ? readHumanNames(patients[0]) : [];
  return name.toReversed().filter(Boolean).join(' ') || null;
}

/** The identifier in a conditional or logical reference to a Patient. */
function readReferenceIdentifier(subject: JsonObject, resource: JsonObject): unknown {
  const reference = asText(subject.reference);
  if (reference.startsWith('Patient?')) {
    const [system, value] = (new URLSearchParams(reference.slice('Patient'.length)).get('identifier') ?? '').split('|');
    return { system, value };
  }
  return subject.type === 'Patient' || (subject === resource.subject && !subject.type) ? subject.identifier : undefined;
}

function createPatientStub(id: string, { settings }: ResourceContext): PatientFacts {
  return { scheme: FHIR_SCHEME, identifiers: [createLogicalIdentifier('Patient', id, settings)], looseIds: [] };
}

function readPatientWithSource(resource: JsonObject, reading: ResourceContext): PatientFacts {
  const hasName = readHumanNames(resource).some(([family]) => family !== '');
  return { ...readPatientFacts(resource, reading), source: { format: 'fhir', position: 0, hasName } };
}

function readPatientFacts(resource: JsonObject, reading: ResourceContext): PatientFacts {
  const { deceasedBoolean, deceasedDateTime } = resource;
  const diedAt = readInstant(deceasedDateTime, 'Patient.deceasedDateTime', { ...reading, warnings: [] });
  return {
    ...readResourceIdentity('Patient', resource, reading.settings),
    language: readPreferredLanguage(resource, reading),
    guardianLanguage: readGuardianLanguage(resource, reading),
    interpreterFlag: readInterpreterExtension(resource, reading.settings),
    died:
      diedAt ??
      (deceasedBoolean === true || !!asText(deceasedDateTime) || (deceasedBoolean === false ? null : undefined)),
  };
}

/** From the RelatedPersons that the Patient contains. Either parent may come, so one who does not speak English decides. */
function readGuardianLanguage(patient: JsonObject, reading: ResourceContext): RecordedLanguage | null | undefined {
  const limit = reading.settings.guardianLanguageUnderAge;
  if (limit === 0) return undefined;
  const at = Date.parse(asText(asObject(patient.meta).lastUpdated)) || (reading.now ?? NaN);
  const age = at - Date.parse(asText(patient.birthDate));
  if (!(age < limit * YEAR_MS)) return Number.isNaN(age) ? undefined : null;
  const relatedPersons = asObjects(patient.contained).filter(({ resourceType }) => resourceType === 'RelatedPerson');
  const guardians = filterOrKeepAll(relatedPersons, ({ relationship }) =>
    readLabels(relationship).some((label) => GUARDIANS.test(label)),
  );
  const stated = guardians.flatMap((guardian) => readPreferredLanguage(guardian, reading) ?? []);
  return filterOrKeepAll(stated, ({ language }) => language !== 'en').at(0);
}

function readPreferredLanguage(
  patient: JsonObject,
  { settings, warnings }: ResourceContext,
): RecordedLanguage | undefined {
  const nhsCommunications = asObjects(patient.extension)
    .filter(({ url }) => asText(url).endsWith('NHSCommunication'))
    .flatMap(({ extension }) => asObjects(extension).filter(({ url }) => url === 'language'))
    .map((extension): JsonObject => ({ language: extension.valueCodeableConcept }));
  const stated = [...asObjects(patient.communication), ...nhsCommunications]
    .map((entry) => ({ entry, ...resolveLanguage(readCodings(entry.language), settings.languageCodes) }))
    .filter(({ raw }) => raw !== '');
  const spoken = filterOrKeepAll(stated, ({ entry }) => !isOnlyWritten(entry));
  const preferred = filterOrKeepAll(spoken, ({ entry }) => entry.preferred === true);
  const best = filterOrKeepAll(preferred, ({ entry }) => entry.preferred !== false);
  const nonEnglish = filterOrKeepAll(best, ({ language }) => language !== 'en');
  const chosen = filterOrKeepAll(nonEnglish, ({ language }) => language !== null).at(0);
  if (!chosen) return undefined;
  const { language, raw, candidates } = chosen;
  warnings.push(...chosen.warnings);
  if (best.some((candidate) => candidate.language !== language)) {
    warnings.push(`Patient.communication prefers no single language; "${raw}" was taken`);
  }
  return { language, raw, ...(candidates && { candidates }) };
}

/** The items that pass, or all of them if none does. */
function filterOrKeepAll<Item>(items: Item[], predicate: (item: Item) => boolean): Item[] {
  return items.some(predicate) ? items.filter(predicate) : items;
}

/** By the modes of the patient-proficiency extension: expressed or received, and spoken, signed or written. */
function isOnlyWritten(communication: JsonObject): boolean {
  const modes = readExtensions(communication)
    .flatMap(({ valueCoding }) => readLabels(valueCoding))
    .filter((code) => /^[ER](SP|SGN|WR)$/.test(code));
  return modes.length > 0 && modes.every((mode) => mode.endsWith('WR'));
}
