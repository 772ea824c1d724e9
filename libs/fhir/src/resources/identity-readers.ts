import { createIdentifier, isPlaceholder, type FeedSettings, type Identifier, type Identity } from '#clinical';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { readLabels } from './datatype-readers.js';

export type ResourceType = 'Patient' | 'Appointment' | 'Encounter' | 'ServiceRequest';

export const FHIR_SCHEME = 'fhir';

/** Numbers that several people or visits can share, or that hold placeholders such as 999-99-9999. */
const SHARED_TYPES =
  /^(SS|SSN|SB|DL|PPN|TAX|MB|MA|MC|SN|HC|NIIP|AN|GI)$|social security|licen[cs]e|passport|member|insur|account/i;
const SHARED_SYSTEMS = /us-ssn|passport|medicare|us-mbi|^urn:oid:2\.16\.840\.1\.113883\.4\.(1|3\.\d+)$/i;
const RECORD_NUMBER = /^(MR|MRN|EPI)$|medical record/i;

export function isResourceType(type: unknown): type is ResourceType {
  return type === 'Patient' || type === 'Appointment' || type === 'Encounter' || type === 'ServiceRequest';
}

export function createLogicalIdentifier(type: ResourceType, id: string, settings: FeedSettings): Identifier {
  return createIdentifier(`fhir:${type}`, id, settings, 'resource');
}

export function readResourceIdentity(type: ResourceType, resource: JsonObject, settings: FeedSettings): Identity {
  const stated = asObjects(resource.identifier)
    .filter(({ use }) => use !== 'old')
    .map(({ system, value, type: kind }) => ({ system: asText(system), value: asText(value), kinds: readLabels(kind) }))
    .filter(({ system, kinds }) => !SHARED_SYSTEMS.test(system) && !kinds.some((kind) => SHARED_TYPES.test(kind)))
    .map(({ system, value, kinds }) =>
      createIdentifier(system, value, settings, type === 'Patient' ? classifyIdentifier(kinds) : undefined),
    );
  const numbers = stated.filter((number) => !isPlaceholder(number));
  const recordNumbers = numbers.filter(({ role }) => !role);
  const loose = recordNumbers.length > 0 ? recordNumbers : numbers.filter(({ role }) => role === 'untyped');
  const id = asText(resource.id);
  return {
    scheme: FHIR_SCHEME,
    identifiers: [
      ...(id ? [createLogicalIdentifier(type, id, settings)] : []),
      ...numbers.filter(({ system }) => system),
    ],
    looseIds: [...new Set(loose.map(({ value }) => value))],
    ...(numbers.length < stated.length && { placeholders: stated.filter(isPlaceholder) }),
  };
}

function classifyIdentifier(kinds: string[]): Identifier['role'] {
  if (kinds.length === 0) return 'untyped';
  return kinds.some((kind) => RECORD_NUMBER.test(kind)) ? undefined : 'other';
}

/** The id in a relative, absolute or versioned reference to a resource of this type. */
export function getReferencedId(type: string, reference: unknown): string | undefined {
  const [, referencedType, id] =
    /(?:^|\/)([A-Za-z]+)\/([^/?#]+)(?:\/_history\/[^/]+)?$/.exec(asText(asObject(reference).reference)) ?? [];
  return referencedType === type ? id : undefined;
}

/** The references that may be to the patient of an Appointment or Encounter. */
export function listSubjectReferences(resource: JsonObject): JsonObject[] {
  return asObjects([resource.subject, resource.patient, ...asObjects(resource.participant).map(({ actor }) => actor)]);
}

export function getSubjectPatientId(resource: JsonObject): string | undefined {
  return listSubjectReferences(resource)
    .map((subject) => getReferencedId('Patient', subject))
    .find(Boolean);
}

/** Finds the resource that `reference`, as `#id` or `Type/id`, names in `container.contained`. */
export function findContainedResource(container: JsonObject, type: string, reference: unknown): JsonObject | undefined {
  const id = getReferencedId(type, reference) ?? /^#(.+)/.exec(asText(asObject(reference).reference))?.[1];
  return asObjects(container.contained).find(
    (resource) => resource.resourceType === type && asText(resource.id) === id,
  );
}
