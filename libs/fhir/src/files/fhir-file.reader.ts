import { createHash } from 'node:crypto';
import type { ReadingContext } from '#clinical';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { readInterpreterExtension, isTestData } from '../resources/datatype-readers.js';
import { isResourceType, getReferencedId, listSubjectReferences } from '../resources/identity-readers.js';
import { isLanguageObservation } from '../resources/observation.reader.js';
import { toFhirMessage, type FhirMessage } from '../resources/resource.reader.js';
import { streamResources, type FileResource } from './resource-stream.js';
import { VersionOrder } from './version-order.js';

/** These are read only as a part of the resources that they belong to. */
const SUPPORTING_TYPES = ['Location', 'Practitioner', 'RelatedPerson'];
const MAX_LOCATION_DEPTH = 8;

/**
 * Each Patient, Appointment, Encounter and order for an interpreter in a file, in order, with references resolved
 * wherever their targets stand. The whole file is checked before the first is given, so `open` is called more than once.
 */
export async function* readFhirFile(
  open: () => AsyncIterable<Buffer>,
  sourceName: string,
  context: ReadingContext,
): AsyncGenerator<FhirMessage> {
  const testBundles = new Set<number>();
  async function* streamRelevantResources(): AsyncGenerator<FileResource> {
    for await (const entry of streamResources(open(), sourceName)) {
      const type = asText(entry.resource.resourceType);
      if (type === 'Bundle' && isTestData(entry.resource)) testBundles.add(entry.document);
      if (
        isResourceType(type) ||
        SUPPORTING_TYPES.includes(type) ||
        isLanguageObservation(entry.resource, context.settings)
      )
        yield entry.isDeletion ? entry : withId(entry);
    }
  }
  const types = new Set<unknown>();
  const versions = new VersionOrder();
  for await (const { resource } of streamRelevantResources()) {
    types.add(resource.resourceType);
    versions.countVersion(resource);
  }

  // A bulk export has one type per file, in which case no index is needed.
  const targets = new Map<string, string>();
  const resourcesByReference = new Map<string, JsonObject>();
  for await (const { resource, fullUrl } of types.size > 1 ? versions.sortEntries(streamRelevantResources()) : []) {
    const type = asText(resource.resourceType);
    const reference = `${type}/${asText(resource.id)}`;
    if (fullUrl) targets.set(fullUrl, reference);
    if (type === 'Patient' || SUPPORTING_TYPES.includes(type))
      resourcesByReference.set(reference, pruneResource(resource, context));
    if (type === 'Encounter' && context.settings.guardianLanguageUnderAge > 0) {
      resourcesByReference.set(reference, {
        resourceType: type,
        id: resource.id,
        subject: { ...asObject(resource.subject) },
      });
    }
  }
  // Rewrite references as a server does for a transaction, so the journal's copy can be read without its Bundle.
  const resolveReference = (link: JsonObject, type: string) => {
    link.reference = targets.get(asText(link.reference)) ?? link.reference;
    return resourcesByReference.get(`${type}/${getReferencedId(type, link)}`);
  };
  const relatedPersons = new Map<JsonObject | undefined, JsonObject[]>();
  for (const person of context.settings.guardianLanguageUnderAge > 0 ? resourcesByReference.values() : []) {
    const patient =
      person.resourceType === 'RelatedPerson' ? resolveReference(asObject(person.patient), 'Patient') : undefined;
    if (patient) relatedPersons.set(patient, (patient.contained = [...asObjects(patient.contained), person]));
  }

  for await (const { resource, document } of versions.sortEntries(streamRelevantResources())) {
    if (SUPPORTING_TYPES.includes(asText(resource.resourceType))) continue;
    if (testBundles.has(document)) resource.meta = { ...asObject(resource.meta), security: [{ code: 'HTEST' }] };
    const supportingResources = new Set(
      resource.resourceType === 'Patient'
        ? relatedPersons.get(resourcesByReference.get(`Patient/${asText(resource.id)}`))
        : [],
    );
    for (const link of listReferences(resource)) {
      const practitioner = resolveReference(link, 'Practitioner');
      if (practitioner && !link.display) supportingResources.add(practitioner);
      let location = resolveReference(link, 'Location');
      for (let depth = 0; location && depth < MAX_LOCATION_DEPTH; depth++) {
        supportingResources.add(location);
        location = resolveReference(asObject(location.partOf), 'Location');
      }
    }
    const parentEncounter = resolveReference(asObject(resource.partOf), 'Encounter');
    if (parentEncounter) resolveReference(asObject(parentEncounter.subject), 'Patient');
    if (parentEncounter) supportingResources.add(parentEncounter);
    if (supportingResources.size > 0) resource.contained = [...asObjects(resource.contained), ...supportingResources];
    const message = toFhirMessage(resource, context, (reference) => resourcesByReference.get(reference));
    const { kind, warnings } = message.update;
    if (message.type !== 'ServiceRequest' || kind !== 'ignored' || warnings.length > 0) yield message;
  }
}

function listReferences(resource: JsonObject): JsonObject[] {
  const { appointment, encounter, locationReference, requester, basedOn, replaces } = resource;
  const nested = [
    ...asObjects(resource.link).map(({ other }) => other),
    ...asObjects(resource.location).map(({ location }) => location),
    ...asObjects(resource.participant).map(({ individual }) => individual),
  ];
  return [
    ...listSubjectReferences(resource),
    ...[appointment, encounter, locationReference, requester, basedOn, replaces, nested].flatMap(asObjects),
  ];
}

/** A resource that no server has stored yet has no id: its `urn:uuid` stands in, or failing that its content. */
function withId({ resource, fullUrl, document }: FileResource): FileResource {
  const id =
    asText(resource.id) ||
    /[^:/]+$/.exec(fullUrl)?.[0] ||
    createHash('sha256').update(JSON.stringify(resource)).digest('hex').slice(0, 32);
  return { resource: { ...resource, id }, fullUrl, document };
}

const RETAINED_ELEMENTS = [
  ...['resourceType', 'id', 'identifier', 'name', 'telecom', 'communication', 'birthDate', 'deceasedBoolean'],
  ...['deceasedDateTime', 'description', 'physicalType', 'partOf', 'patient', 'relationship'],
];

/** Keeps only the elements that the readers use, to limit memory. */
function pruneResource(resource: JsonObject, { settings }: ReadingContext): JsonObject {
  const { lastUpdated, security, tag } = asObject(resource.meta);
  const extension = asObjects(resource.extension).filter(
    (candidate) =>
      readInterpreterExtension({ extension: candidate }, settings) !== undefined ||
      /Communication$/.test(asText(candidate.url)),
  );
  const elements = RETAINED_ELEMENTS.filter((name) => name in resource).map((name): [string, unknown] => [
    name,
    resource[name],
  ]);
  return { ...Object.fromEntries(elements), meta: { lastUpdated, security, tag }, extension };
}
