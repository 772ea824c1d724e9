import { feedSettingsSchema } from '#clinical';
import {
  hasStatus,
  readResourceIdentity,
  asObject,
  asObjects,
  asText,
  type FhirClient,
  type FhirSource,
  type JsonObject,
} from '#fhir';
import type { ParsedHl7 } from '#hl7';
import { escapeToken } from './resource-search.js';

export interface RecordNumber {
  value: string;
  /** What the sender calls its issuer and type: the parts of PID-3.4, and PID-3.5. */
  names: string[];
}

/** The reason holds no patient data. `isRefused` marks a search that the server would not make. */
export type PatientSearchResult = { patient: JsonObject } | { patient: null; reason: string; isRefused?: boolean };

/** Epic gives a type only as text, and sites choose the names. */
const RECORD_NUMBER_TYPE = /^(MR|EPI)$|MRN|medical record/i;
const MR = { system: 'http://terminology.hl7.org/CodeSystem/v2-0203', code: 'MR' };
const DEFAULT_SETTINGS = feedSettingsSchema.parse({});
const GENERIC_TYPES = ['', 'MR', 'PI', 'PT'];

/** Those of `values` that are in PID-3, with their names. */
export function readHl7RecordNumbers({ message }: ParsedHl7, values: string[]): RecordNumber[] {
  const fields = message?.findSegments('PID').flatMap((segment) => segment.getValues(3)) ?? [];
  return [...new Set(values)].map((value) => {
    const field = fields.find((candidate) => candidate.getText() === value);
    const [authority = '', oid = '', type = ''] = field
      ? [field.getText(4), field.getText(4, 2), field.getText(5)]
      : [];
    const system = /^\d+(\.\d+)+$/.test(oid) ? `urn:oid:${oid}` : oid;
    return { value, names: [system, authority, GENERIC_TYPES.includes(type) ? '' : type].filter(Boolean) };
  });
}

/** The record numbers of a Patient, as an HL7 feed might send them. */
export function readFhirRecordNumbers(patient: JsonObject, { recordNumberSystem }: FhirSource): RecordNumber[] {
  return selectRecordIdentifiers(patient, [], recordNumberSystem).map(({ value }) => ({
    value: asText(value),
    names: [],
  }));
}

/**
 * The one Patient with this record number, whose identifier is then typed MR so that it joins the HL7 patient. The
 * answer is checked, since a server may ignore the filter or match a number of another kind.
 */
export async function findPatientByRecordNumber(
  { client, source, signal }: { client: FhirClient; source: FhirSource; signal?: AbortSignal },
  { value, names }: RecordNumber,
): Promise<PatientSearchResult> {
  const { recordNumberSystem } = source;
  let refusal = '';
  let reason = '';
  // Oracle Health searches all systems for a bare number. Epic wants the ID type, which HL7 usually names.
  for (const system of recordNumberSystem ? [recordNumberSystem] : ['', ...new Set(names)]) {
    const token = system ? `${escapeToken(system)}|${escapeToken(value)}` : escapeToken(value);
    let patients: JsonObject[];
    try {
      patients = await fetchFirstPage(client, 'Patient', [['identifier', token]], signal);
    } catch (error) {
      if (!hasStatus(error, 400, 403, 422)) throw error;
      refusal ||= error.message;
      continue;
    }
    const hasValue = (identifier: JsonObject) => asText(identifier.value) === value;
    const findMatchingIdentifier = (patient: JsonObject) =>
      selectRecordIdentifiers(patient, names, recordNumberSystem).find(hasValue);
    const matchingPatients = patients.filter(findMatchingIdentifier);
    if (matchingPatients.length === 1) {
      const matchedIdentifier = findMatchingIdentifier(matchingPatients[0]);
      const identifier = asObjects(matchingPatients[0].identifier).map((candidate) =>
        candidate === matchedIdentifier ? withMrType(candidate) : candidate,
      );
      return { patient: { ...matchingPatients[0], identifier } };
    }
    const nonRecordIdentifier = patients.flatMap(({ identifier }) => asObjects(identifier)).find(hasValue);
    if (matchingPatients.length > 1) reason = 'several patients have the number; set recordNumberSystem';
    else if (nonRecordIdentifier)
      reason ||= `the number is held as ${describeIdentifier(nonRecordIdentifier)}; if that is right, set recordNumberSystem`;
    else if (patients.length > 0) reason ||= 'the server answers with patients who do not have the number';
  }
  if (!reason && refusal) return { patient: null, reason: `${refusal}; check recordNumberSystem`, isRefused: true };
  return { patient: null, reason: reason || 'the server knows no such number; check recordNumberSystem' };
}

export async function fetchFirstPage(
  client: FhirClient,
  ...[type, parameters, signal]: Parameters<FhirClient['search']>
): Promise<JsonObject[]> {
  for await (const { resources } of client.search(type, parameters, signal)) {
    const matches = resources.filter(({ resourceType }) => resourceType === type);
    // Continuing past an empty page surfaces any OperationOutcome error.
    if (matches.length > 0) return matches;
  }
  return [];
}

function selectRecordIdentifiers(patient: JsonObject, names: string[], configured: string | undefined): JsonObject[] {
  const all = asObjects(patient.identifier).filter(({ use }) => use !== 'old');
  const hasLabel = (identifier: JsonObject, name: string) =>
    [asText(identifier.system), ...readIdentifierTypes(identifier)].some(
      (label) => label.toLowerCase() === name.toLowerCase(),
    );
  if (configured) return all.filter((identifier) => hasLabel(identifier, configured));
  const typed = all.filter(
    (identifier) =>
      names.some((name) => hasLabel(identifier, name)) ||
      readIdentifierTypes(identifier).some((type) => RECORD_NUMBER_TYPE.test(type)),
  );
  if (typed.length > 0) return typed;
  // Where nothing has a type, the reader knows which systems hold numbers that people share.
  const { looseIds } = readResourceIdentity('Patient', patient, DEFAULT_SETTINGS);
  return all.filter(({ value }) => looseIds.includes(asText(value)));
}

function readIdentifierTypes({ type }: JsonObject): string[] {
  const { coding, text } = asObject(type);
  return [...asObjects(coding).flatMap(({ code, display }) => [code, display]), text].map(asText).filter(Boolean);
}

function withMrType(identifier: JsonObject): JsonObject {
  if (readIdentifierTypes(identifier).includes(MR.code)) return identifier;
  const type = asObject(identifier.type);
  return { ...identifier, type: { ...type, coding: [...asObjects(type.coding), MR] } };
}

function describeIdentifier(identifier: JsonObject): string {
  return JSON.stringify(
    (asText(identifier.system) || (readIdentifierTypes(identifier).at(0) ?? 'no type')).slice(0, 100),
  );
}
