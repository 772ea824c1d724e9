import {
  type EncounterFacts,
  type EncounterStatus,
  type Instant,
  lookUpEncounterClass,
  mentionsInterpreter,
  readEncounterStatus,
} from '#clinical';
import { findLanguageInText } from '#languages';
import { MINUTE_MS } from '#time';
import { asObject, asObjects, asText, type JsonObject } from '../json-access.js';
import {
  readDisplayText,
  readInstant,
  readInterpreterExtension,
  readLabels,
  type ResourceContext,
} from './datatype-readers.js';
import { isReferenceTo, readLocationAndDetails } from './details.reader.js';
import { readResourceIdentity } from './identity-readers.js';

const MAX_DURATION_MINUTES = 24 * 60;
const STATUSES = new Map<string, EncounterStatus>([
  ['proposed', 'booked'],
  ['pending', 'booked'],
  ['booked', 'booked'],
  ['arrived', 'active'],
  ['checked-in', 'active'],
  ['fulfilled', 'finished'],
  ['cancelled', 'cancelled'],
  // It holds no slot, and may have held one before.
  ['waitlist', 'cancelled'],
  ['noshow', 'noshow'],
  ['entered-in-error', 'deleted'],
]);

export function readAppointmentFacts(
  resource: JsonObject,
  reading: ResourceContext,
  patient?: JsonObject,
): EncounterFacts {
  const { settings, warnings } = reading;
  const identity = readResourceIdentity('Appointment', resource, settings);
  const id = asText(resource.id);
  const status =
    STATUSES.get(asText(resource.status).toLowerCase()) ?? readEncounterStatus([asText(resource.status)], settings);
  if (!status) warnings.push('Appointment.status is missing or not an R4 code');
  if (resource.status === 'waitlist') warnings.push('The appointment is on a waiting list, which is read as cancelled');
  const start = readInstant(resource.start, 'Appointment.start', reading);
  if (resource.start === undefined && status === 'booked') warnings.push('The appointment has no start');
  const participants = asObjects(resource.participant).filter((participant) => participant.status !== 'declined');
  const interpreters = participants.filter(
    (participant) => isInterpreter(participant) && !isReferenceTo('Patient', resource, asObject(participant.actor)),
  );
  const actors = participants
    .filter((participant) => !interpreters.includes(participant))
    .map(({ actor }) => asObject(actor));
  const types = [resource.appointmentType, resource.serviceType, resource.serviceCategory].flatMap(readLabels);
  const local = lookUpEncounterClass(types, settings);
  return {
    ...identity,
    looseIds: [...identity.looseIds, ...(id ? [`Appointment/${id}`] : [])],
    status,
    start,
    minutes: readDurationMinutes(resource, start, reading),
    // `created` is often a date alone, which is no fault.
    bookedAt: readInstant(resource.created, 'Appointment.created', { ...reading, warnings: [] }),
    class: local === 'inpatient' || local === 'outpatient' ? local : undefined,
    excluded: types.length > 0 ? local === 'ignore' : undefined,
    ...readLocationAndDetails(resource, {
      places: actors.filter((actor) => isReferenceTo('Location', resource, actor)).slice(0, 1),
      people: actors,
      details: {
        department: readDisplayText(resource.specialty),
        visitType: readDisplayText(resource.appointmentType) || readDisplayText(resource.serviceType),
      },
      notes: [resource.comment, resource.description, resource.patientInstruction],
      patient,
    }),
    interpreterFlag: interpreters.length > 0 || readInterpreterExtension(resource, settings),
    language: findLanguageInText(interpreters.map(getRoleText).join(' ')),
    listsAllPatients: true,
    implied: { class: 'outpatient', status: 'booked', minutes: settings.defaultMinutes ?? undefined },
  };
}

function isInterpreter(participant: JsonObject): boolean {
  return readLabels(participant.type).includes('translator') || mentionsInterpreter(getRoleText(participant));
}

/** A person's name can look like a language's, so a display counts only if it speaks of an interpreter. */
function getRoleText({ type, actor }: JsonObject): string {
  return [...readLabels(type), ...[asText(asObject(actor).display)].filter(mentionsInterpreter)].join(' ');
}

/** R4 lets `minutesDuration` be shorter than the span, which is then only the window that the visit falls in. */
function readDurationMinutes(
  resource: JsonObject,
  start: Instant | undefined,
  reading: ResourceContext,
): number | undefined {
  const end = readInstant(resource.end, 'Appointment.end', reading);
  const lengths = {
    'The time from start to end': start === undefined || end === undefined ? undefined : (end - start) / MINUTE_MS,
    'Appointment.minutesDuration':
      resource.minutesDuration == null ? undefined : Number(asText(resource.minutesDuration)),
  };
  const plausible = Object.entries(lengths).flatMap(([name, minutes]) => {
    if (minutes === undefined) return [];
    if (minutes > 0 && minutes <= MAX_DURATION_MINUTES) return [minutes];
    reading.warnings.push(`${name} is not a plausible length`);
    return [];
  });
  if (plausible[1] > plausible[0])
    reading.warnings.push('Appointment.minutesDuration is longer than the time from start to end');
  return plausible.length > 0 ? Math.min(...plausible) : undefined;
}
