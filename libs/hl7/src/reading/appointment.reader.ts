import {
  type EncounterFacts,
  type EncounterChange,
  type EncounterStatus,
  createIdentifier,
  mentionsInterpreter,
  type PatientFacts,
  readEncounterStatus,
} from '#clinical';
import { findLanguageInText } from '#languages';
import { Hl7Error } from '../syntax/hl7-message.js';
import type { Hl7Segment } from '../syntax/hl7-segment.js';
import { readCodedLabel, readPersonName, readPhoneNumber, readLocationAndDetails } from './details.reader.js';
import { joinFieldText } from './language.reader.js';
import { type MessageContext, quoteShortCode } from './message-context.js';
import { readRecurrence, expandOccurrences } from './recurrence.reader.js';
import { readTiming, type Timing } from './timing.reader.js';
import { readAccounts, readEncounterClass } from './encounter.reader.js';

/** The appointment status that each SIU event implies. SCH-25 overrides it only for a booking or an edit. */
export const APPOINTMENT_EVENTS = new Map<string, EncounterStatus | undefined>([
  ['S12', 'booked'],
  ['S13', 'booked'],
  ['S14', undefined],
  ['S15', 'cancelled'],
  ['S16', 'cancelled'],
  ['S17', 'deleted'],
  ['S18', undefined],
  ['S19', undefined],
  ['S20', undefined],
  ['S21', undefined],
  ['S22', undefined],
  ['S26', 'noshow'],
]);
/** Events that remove a resource without cancelling the appointment. */
const RESOURCE_REMOVAL_EVENTS = ['S20', 'S21', 'S22'];
/** The status field of each resource segment. */
const RESOURCE_STATUSES = new Map(Object.entries({ AIS: 10, AIG: 14, AIL: 12, AIP: 12 }));

export function readAppointment(fullReading: MessageContext, patient: PatientFacts | null): EncounterChange[] {
  const { event, settings, times } = fullReading;
  const status = readAppointmentStatus(fullReading);
  const removed = findRemovedResources(fullReading, status);
  const message =
    removed.length === 0
      ? fullReading.message
      : fullReading.message.withSegments(fullReading.message.segments.filter((segment) => !removed.includes(segment)));
  const reading = removed.length === 0 ? fullReading : { ...fullReading, message };
  if (
    removed.some(({ name }) => name === 'AIS') &&
    !message.findSegment('AIS') &&
    !RESOURCE_REMOVAL_EVENTS.includes(event)
  ) {
    message.warn('Every AIS service is cancelled but the appointment is not; the appointment was kept');
  }
  const sch = message.findSegment('SCH');
  const repetition = readRecurrence(reading, sch?.getValue(11));
  const timing = readTiming(reading, repetition !== null);
  if (status === 'booked' && timing.start == null && event <= 'S14') message.warn('The appointment has no start time');
  if (!patient && status === 'booked' && event === 'S12') message.warn('The appointment names no patient');
  const { visitClass, excluded } = readEncounterClass(reading, message.findSegment('PV1'));
  // A resource that is added or kept may be needed for only a part of the appointment.
  const isPartial =
    (event === 'S18' || RESOURCE_REMOVAL_EVENTS.includes(event)) && !message.findSegment('TQ1') && !sch?.getRaw(11);
  const details = {
    provider: readPersonName(
      message.findSegments('AIP').find((aip) => !isInterpreter(aip)),
      3,
    ),
    visitType:
      readCodedLabel(sch, 8) ||
      readCodedLabel(
        message.findSegments('AIS').find((ais) => !isInterpreter(ais)),
        3,
      ),
    callBack: readPhoneNumber(sch, 17),
  };
  const { identifiers, looseIds, scheme, visitNumber, placerId, series, bookedUnder } = readAppointmentIdentity(
    reading,
    patient,
    timing,
  );
  const encounter: EncounterFacts = {
    namespace: sch?.getText(sch.getText(2) ? 2 : 1, 2).toLowerCase() || undefined,
    identifiers,
    looseIds,
    scheme,
    visitNumber,
    placerId,
    series,
    bookedUnder,
    start: isPartial ? undefined : timing.start,
    minutes: isPartial ? undefined : timing.minutes,
    status,
    // A booked visit is no emergency arrival, even for a patient who is in the ED when it is booked.
    class: visitClass === 'inpatient' || visitClass === 'outpatient' ? visitClass : undefined,
    excluded,
    bookedAt: event === 'S12' ? (times.timestamp ?? undefined) : undefined,
    opens: event === 'S12',
    stopsSeries: event === 'S16',
    moved: event === 'S13',
    account: readAccounts(reading, message.findSegment('PID'), 18).at(0)?.value,
    implied: {
      class: 'outpatient',
      status: 'booked',
      start: isPartial ? (timing.start ?? undefined) : undefined,
      minutes: settings.defaultMinutes ?? undefined,
    },
  };
  const locationValues = message.findSegments('AIL').map((ail) => ail.getValue(3));
  // Spreading these into the literal takes several times as long.
  Object.assign(
    encounter,
    readLocationAndDetails(reading, details, locationValues),
    readBookedInterpreter(message.segments, removed),
  );
  return expandOccurrences(reading, { kind: 'appointment', patient, encounter }, repetition);
}

function readAppointmentStatus({ message, event, settings }: MessageContext): EncounterStatus | undefined {
  const byEvent = APPOINTMENT_EVENTS.get(event);
  const sch = message.findSegment('SCH');
  const labels = [1, 2].map((component) => sch?.getText(25, component) ?? '').filter(Boolean);
  const stated = readEncounterStatus(labels, settings);
  if (byEvent === undefined || byEvent === 'booked') {
    if (labels.length > 0 && !stated) {
      message.warn(`The status${quoteShortCode(labels[0])} in SCH-25 is not known; add it to statusCodes`);
    }
    if (!RESOURCE_REMOVAL_EVENTS.includes(event) || (stated !== 'cancelled' && stated !== 'deleted'))
      return stated ?? byEvent;
    message.warn(`SCH-25 says ${stated}, but ${event} is about one resource; the appointment was kept`);
    return undefined;
  }
  if (stated && stated !== byEvent) message.warn(`SCH-25 says ${stated}, but ${event} means ${byEvent}`);
  return byEvent;
}

/** Returns the resource segments that their action code, status, RGS group or the event marks as removed. */
function findRemovedResources(
  { message, event, settings }: MessageContext,
  status: EncounterStatus | undefined,
): Hl7Segment[] {
  // In a cancellation, the resources describe the cancelled appointment, so none counts as removed.
  if (status && status !== 'booked' && status !== 'active') return [];
  let groupAction = '';
  return message.segments.filter((segment) => {
    if (segment.name === 'RGS') groupAction = segment.getText(2);
    const statusField = RESOURCE_STATUSES.get(segment.name);
    if (statusField === undefined) return false;
    const action = (groupAction === 'D' ? 'D' : segment.getText(2)).toUpperCase();
    const resourceStatus =
      segment.getRaw(statusField) === '' ? undefined : readEncounterStatus([segment.getText(statusField)], settings);
    if (action === 'D' || resourceStatus === 'cancelled' || resourceStatus === 'deleted') return true;
    return RESOURCE_REMOVAL_EVENTS.includes(event) && resourceStatus === undefined && !['A', 'X'].includes(action);
  });
}

/** An interpreter booked as a resource sets `interpreterFlag`, and often gives the language. */
function readBookedInterpreter(
  kept: Hl7Segment[],
  removed: Hl7Segment[],
): Pick<EncounterFacts, 'interpreterFlag' | 'language'> {
  const booked = kept.filter(isInterpreter);
  if (booked.length === 0) return removed.some(isInterpreter) ? { interpreterFlag: null, language: null } : {};
  // A person's name can look like a language's, so of a person only the role is read.
  const words = booked.map((segment) =>
    segment.name === 'AIP' && segment.getText(3, 3) && !mentionsInterpreter(joinFieldText(segment, 3))
      ? joinFieldText(segment, 4, 5)
      : getResourceText(segment),
  );
  return { interpreterFlag: true, language: findLanguageInText(words.join(' ')) };
}

function isInterpreter(segment: Hl7Segment): boolean {
  const isCandidate =
    RESOURCE_STATUSES.has(segment.name) && segment.name !== 'AIL' && /interp|transl|asl|lang/i.test(segment.line);
  const isLanguageResource = () => segment.name === 'AIG' && /^lang(uage)?$/i.test(readCodedLabel(segment, 4));
  return isCandidate && (mentionsInterpreter(getResourceText(segment)) || isLanguageResource());
}

function getResourceText(segment: Hl7Segment): string {
  return (segment.name === 'AIS' ? joinFieldText(segment, 3) : joinFieldText(segment, 3, 4, 5)).replaceAll('_', ' ');
}

function readAppointmentIdentity(
  { message, header, settings }: MessageContext,
  patient: PatientFacts | null,
  { start }: Timing,
): Pick<EncounterFacts, 'identifiers' | 'looseIds' | 'scheme' | 'series' | 'visitNumber' | 'placerId' | 'bookedUnder'> {
  const sch = message.findSegment('SCH');
  const [placer, filler, occurrence] = [1, 2, 3].map((field) => sch?.getText(field) ?? '');
  const scheme = filler ? 'hl7-filler' : 'hl7-placer';
  const toIdentifier = (value: string) => {
    const { system } = createIdentifier(`${header.application}|${header.facility}`, value, settings);
    return { system: `${scheme} ${system}`, value };
  };
  if (!filler && !placer) {
    if (!patient || start == null) throw new Hl7Error('SCH-1 and SCH-2 hold no appointment id', 101);
    message.warn('SCH-1 and SCH-2 hold no appointment id; it is matched by its patient and start');
    return { identifiers: [toIdentifier(`${patient.identifiers[0].value}@${start}`)], looseIds: [], scheme };
  }
  const suffix = occurrence && `#${occurrence}`;
  // Several appointments can share a placer's id or a visit number, so these only help to find it under another scheme.
  const ids = [filler, placer].filter(Boolean).map((id) => id + suffix);
  const visit = message.findSegment('PV1')?.getText(19) ?? '';
  const visitNumber = visit === '' || ids.includes(visit) ? undefined : visit;
  const parent = (filler ? [24, 27] : [23, 26]).map((field) => sch?.getText(field)).find(Boolean);
  return {
    bookedUnder: parent && parent !== (filler || placer) ? toIdentifier(parent) : undefined,
    identifiers: [toIdentifier(ids[0])],
    looseIds: visitNumber ? [...ids, visitNumber] : ids,
    scheme,
    visitNumber,
    placerId: ids.at(1),
    series: occurrence ? toIdentifier(filler || placer) : undefined,
  };
}
