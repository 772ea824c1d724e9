import {
  lookUpEncounterClass,
  readEncounterStatus,
  type EncounterFacts,
  type EncounterStatus,
  type Instant,
  type EncounterClass,
} from '#clinical';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import {
  readDisplayText,
  readInstant,
  readInterpreterExtension,
  readLabels,
  type ResourceContext,
} from './datatype-readers.js';
import { readLocationAndDetails } from './details.reader.js';
import { readResourceIdentity, getReferencedId } from './identity-readers.js';

const STATUSES = new Map<string, EncounterStatus>([
  ['planned', 'booked'],
  ['arrived', 'active'],
  ['triaged', 'active'],
  ['in-progress', 'active'],
  ['onleave', 'active'],
  ['finished', 'finished'],
  ['cancelled', 'cancelled'],
  ['entered-in-error', 'deleted'],
]);

const CLASSES: [RegExp, EncounterClass][] = [
  [/^(EMER|E|ED|ER|emergency( .*)?)$/i, 'emergency'],
  [/^(IMP|I|ACUTE|NONAC|OBSENC|SS|inpatient( .*)?|observation( .*)?)$/i, 'inpatient'],
  [/^(AMB|O|PRENC|VR|HH|FLD|ambulatory|outpatient( .*)?|office visit|appointment)$/i, 'outpatient'],
];

export function readEncounterFacts(
  resource: JsonObject,
  reading: ResourceContext,
  patient?: JsonObject,
): EncounterFacts {
  const { settings, warnings } = reading;
  const labels = readLabels(resource.class);
  const encounterClass = readEncounterClass(labels, reading);
  const identity = readResourceIdentity('Encounter', resource, settings);
  if (encounterClass === 'ignore') return { ...identity, excluded: true };
  if (!encounterClass)
    warnings.push(`Encounter.class "${labels.at(0)?.slice(0, 40) ?? ''}" is not known; map it in classCodes`);
  const status =
    STATUSES.get(asText(resource.status).toLowerCase()) ?? readEncounterStatus([asText(resource.status)], settings);
  if (!status) warnings.push('Encounter.status is unknown');
  const period = asObject(resource.period);
  const end = readInstant(period.end, 'Encounter.period.end', reading);
  const emergencyStart = encounterClass === 'inpatient' ? readEmergencyStart(resource, reading) : null;
  const appointments = asObjects(resource.appointment).flatMap(
    (reference) => getReferencedId('Appointment', reference) ?? [],
  );
  // A place that is only planned counts while the visit is.
  const places = [undefined, 'active', ...(status === 'booked' ? ['planned', 'reserved'] : [])];
  return {
    ...identity,
    looseIds: [...identity.looseIds, ...appointments.map((id) => `Appointment/${id}`)],
    class: encounterClass,
    excluded: false,
    status,
    start: readInstant(period.start, 'Encounter.period.start', reading),
    // Until a visit is over, its end is only a plan.
    end: status === 'active' || status === 'booked' ? null : end,
    ...(emergencyStart !== null && { emergencyStart }),
    leaveUntil: resource.status === 'onleave',
    ...readLocationAndDetails(resource, {
      places: asObjects(resource.location)
        .filter((entry) => places.includes(entry.status as string | undefined))
        .map(({ location }) => asObject(location)),
      people: asObjects(resource.participant).map(({ individual }) => asObject(individual)),
      details: { department: readDisplayText(resource.serviceType), visitType: readDisplayText(resource.type) },
      patient,
    }),
    interpreterFlag: readInterpreterExtension(resource, settings),
    ...(!status && period.end != null && { implied: { status: 'finished' } }),
  };
}

function readEncounterClass(labels: string[], { settings }: ResourceContext) {
  return (
    lookUpEncounterClass(labels, settings) ??
    labels.map((label) => CLASSES.find(([names]) => names.test(label))?.[1]).find(Boolean)
  );
}

/** When the patient came to the ED, if the visit's history has an emergency part. */
function readEmergencyStart(resource: JsonObject, reading: ResourceContext): Instant | null {
  const parts = asObjects(resource.classHistory).filter(
    (part) => readEncounterClass(readLabels(part.class), reading) === 'emergency',
  );
  const starts = parts.flatMap(
    ({ period }) => readInstant(asObject(period).start, 'Encounter.classHistory.period.start', reading) ?? [],
  );
  return starts.length > 0 ? starts.reduce((left, right) => Math.min(left, right)) : null;
}
