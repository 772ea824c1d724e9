import {
  redactDetails,
  type EncounterFacts,
  isVirtual,
  buildLocation,
  mentionsInterpreter,
  type PersonalData,
  type PatientLocation,
  type EncounterDetails,
} from '#clinical';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import { readLabels, readHumanNames } from './datatype-readers.js';
import { findContainedResource, getReferencedId, listSubjectReferences } from './identity-readers.js';

const MAX_LOCATION_DEPTH = 8;
/** Location.physicalType. */
const PARTS = new Map<string, keyof PatientLocation | 'floor'>(
  Object.entries({ bd: 'bed', ro: 'room', lvl: 'floor', bu: 'building', si: 'facility' } as const),
);

type LocationAndDetails = Pick<EncounterFacts, 'location' | 'place' | 'details' | 'virtual' | 'mentionsInterpreter'>;

interface DetailSources {
  /** References, of which the last to a Location counts. */
  places: JsonObject[];
  /** References, of which the first to a Practitioner counts. */
  people: JsonObject[];
  details: EncounterDetails;
  notes?: unknown[];
  patient?: JsonObject;
}

export function readLocationAndDetails(
  resource: JsonObject,
  { places, people, details, notes = [], patient }: DetailSources,
): LocationAndDetails {
  const chain = readLocationHierarchy(resource, places.at(-1));
  const parts: PatientLocation & { floor?: string } = {};
  for (const location of chain) {
    const name = asText(location.name) || asText(location.description);
    parts[classifyLocation(location, name, parts, location === chain.at(-1))] ||= name;
  }
  const display = asText(places.at(-1)?.display);
  const { location, place } = buildLocation(
    Object.values(parts).some(Boolean) ? { ...parts, description: parts.unit ? '' : display } : { unit: display },
  );
  const phones = chain.flatMap(({ telecom }) => asObjects(telecom)).filter(({ system }) => system === 'phone');
  const provider = people.map((reference) => readPractitionerName(resource, reference)).find(Boolean);
  const stated = { provider, callBack: asText(phones.at(0)?.value), ...details };
  const hasTypeAndLocation = !!details.visitType && !!location;
  return {
    location,
    place,
    details: redactDetails(stated, () => collectPersonalData(resource, patient)),
    virtual:
      isVirtual([...readLabels(resource.class), details.visitType, place?.unit]) ??
      (hasTypeAndLocation ? false : undefined),
    mentionsInterpreter: notes.some((note) => mentionsInterpreter(asText(note))) || undefined,
  };
}

export function isReferenceTo(type: string, container: JsonObject, reference: JsonObject): boolean {
  return (
    reference.type === type || !!getReferencedId(type, reference) || !!findContainedResource(container, type, reference)
  );
}

/** Classifies a Location by `physicalType`, else by its name, else by its position in the hierarchy. */
function classifyLocation(
  location: JsonObject,
  name: string,
  found: PatientLocation,
  isOutermost: boolean,
): keyof PatientLocation | 'floor' {
  const typed = readLabels(location.physicalType)
    .map((code) => PARTS.get(code))
    .find(Boolean);
  if (typed) return typed;
  if (!isOutermost && /^(bed|room|rm)\b/i.test(name)) return /^bed/i.test(name) ? 'bed' : 'room';
  return !found.unit ? 'unit' : isOutermost ? 'facility' : 'building';
}

/** Returns the referenced Location and its `partOf` ancestors, as far as `resource` contains them. */
function readLocationHierarchy(resource: JsonObject, reference: unknown): JsonObject[] {
  const chain: JsonObject[] = [];
  let location = findContainedResource(resource, 'Location', reference);
  while (location && chain.push(location) < MAX_LOCATION_DEPTH)
    location = findContainedResource(resource, 'Location', location.partOf);
  return chain;
}

function readPractitionerName(resource: JsonObject, reference: JsonObject): string {
  if (!['Practitioner', 'PractitionerRole'].some((type) => isReferenceTo(type, resource, reference))) return '';
  const [name = []] = readHumanNames(asObject(findContainedResource(resource, 'Practitioner', reference)));
  return asText(reference.display) || name.toReversed().filter(Boolean).join(' ');
}

function collectPersonalData(resource: JsonObject, patient: JsonObject = {}): PersonalData {
  const displays = listSubjectReferences(resource).filter((subject) => isReferenceTo('Patient', resource, subject));
  const readValues = (list: unknown) => asObjects(list).map(({ value }) => asText(value));
  return {
    names: [...readHumanNames(patient), ...displays.map(({ display }) => [asText(display)])],
    numbers: readValues(patient.identifier),
    phones: readValues(patient.telecom),
  };
}
