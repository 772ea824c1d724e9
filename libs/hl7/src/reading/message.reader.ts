import {
  type CharacterSet,
  type ClinicalUpdate,
  toUpdateContent,
  type Instant,
  mentionsInterpreter,
  type ReadingContext,
  type ClinicalChange,
  type UpdateContent,
} from '#clinical';
import { type Hl7Header, readHeader } from '../syntax/header.reader.js';
import { Hl7Error, Hl7Message } from '../syntax/hl7-message.js';
import { APPOINTMENT_EVENTS, readAppointment } from './appointment.reader.js';
import { readNotes, findObservations } from './language.reader.js';
import {
  ACCOUNT_EVENTS,
  MERGE_EVENTS,
  readAccountChanges,
  readMerges,
  readRenumberings,
  RENUMBERING_EVENTS,
} from './merge.reader.js';
import type { MessageContext } from './message-context.js';
import { ORDER_TYPES, hasInterpreterOrderText, readOrders } from './order.reader.js';
import { readPatient } from './patient.reader.js';
import { TimeReader } from './time.reader.js';
import { readEncounter, ENCOUNTER_EVENTS } from './encounter.reader.js';

const PATIENT_EVENTS = new Set(['A28', 'A31', ...ENCOUNTER_EVENTS.keys(), ...MERGE_EVENTS, ...ACCOUNT_EVENTS]);
/** The events whose every PID is read. */
const MULTI_PATIENT_EVENTS = new Set(['A17', ...MERGE_EVENTS, ...ACCOUNT_EVENTS]);
/** Ignored without a warning: bed status, pending transfers and discharges, doctors, allergies and blocked slots. */
const SILENTLY_IGNORED_TYPES = /^(ADT\^A(15|16|19|20|25|26|54|55|60|61|62)|SIU\^S2[34])$/;
const RESOURCES = /^(RGS|AI[SGLP])$/;
const PROCESSING = new Map<string, ClinicalUpdate['processing']>([
  ['P', 'production'],
  ['T', 'test'],
  ['D', 'test'],
]);
const MAX_WARNINGS = 20;
const MAX_CHANGES = 2000;

/** A message parsed far enough to route it to a feed. */
export interface ParsedHl7 {
  bytes: Buffer;
  header: Hl7Header;
  characterSet: string;
  message: Hl7Message | null;
  /** Set if the message is rejected. */
  error?: Hl7Error;
}

export interface InterpretedHl7 extends ParsedHl7 {
  update: ClinicalUpdate;
}

export function parseHl7(bytes: Buffer, characterSet: CharacterSet | null = null): ParsedHl7 {
  try {
    const message = Hl7Message.parse(bytes, characterSet);
    return { bytes, header: readHeader(message), characterSet: message.characterSet, message };
  } catch (error) {
    if (!(error instanceof Hl7Error)) throw error;
    return { bytes, header: readHeader(null), characterSet: 'windows-1252', message: null, error };
  }
}

/** Reads a message with a feed's settings. `receivedAt` disambiguates times in a repeated hour. */
export function readHl7(source: Buffer | ParsedHl7, context: ReadingContext, receivedAt?: Instant): InterpretedHl7 {
  const { settings } = context;
  const bytes = Buffer.isBuffer(source) ? source : source.bytes;
  const parsed = Buffer.isBuffer(source) || settings.characterSet ? parseHl7(bytes, settings.characterSet) : source;
  const { message, header } = parsed;
  if (!message) return rejectHl7(parsed, parsed.error?.message ?? '', 100);
  try {
    const times = new TimeReader(message, context, receivedAt);
    const reading = { message, header, event: header.type.split('^').at(1) ?? '', settings, times, position: 0 };
    const content = readContent(reading);
    if (header.controlId === '') message.warn('MSH-10 holds no control id');
    const warnings =
      content.kind === 'ignored' ? getIgnoredMessageWarnings(reading) : [...message.warnings].slice(0, MAX_WARNINGS);
    const processing = PROCESSING.get(message.header.getText(11).charAt(0).toUpperCase());
    const { statedTimestamp: stamp, unconfirmedOffsetMinutes } = times;
    const update = Object.assign({ stamp, warnings, processing, unconfirmedOffsetMinutes }, content);
    return { bytes, header, characterSet: parsed.characterSet, message, update };
  } catch (error) {
    if (!(error instanceof Hl7Error)) throw error;
    return rejectHl7(parsed, error.message, error.code);
  }
}

export function rejectHl7(parsed: ParsedHl7, reason: string, code: Hl7Error['code'] = 207): InterpretedHl7 {
  const warnings = [...(parsed.message?.warnings ?? [])].slice(0, MAX_WARNINGS);
  return { ...parsed, error: new Hl7Error(reason, code), update: { kind: 'rejected', reason, stamp: null, warnings } };
}

/** The name in one of a message's PID segments, counted from 0. It is patient data. */
export function readHl7Name(bytes: Buffer, characterSet: string, position: number): string | null {
  const pid = parseHl7(bytes, characterSet as CharacterSet)
    .message?.segments.filter(({ name }) => name === 'PID')
    .at(position);
  const names = pid?.getValues(5) ?? [];
  // Table 0200: the legal name.
  const name = names.find((candidate) => candidate.getText(7) === 'L') ?? names.at(0);
  return (
    [2, 1]
      .map((component) => name?.getText(component))
      .filter(Boolean)
      .join(' ') || null
  );
}

function readContent(reading: MessageContext): UpdateContent {
  const { message, header, event } = reading;
  const [kind] = header.type.split('^');
  if (kind === '') throw new Hl7Error('MSH-9 holds no message type', 200);
  if (event === '' && (kind === 'ADT' || kind === 'SIU')) throw new Hl7Error('MSH-9 holds no trigger event', 200);
  const isOrder = ORDER_TYPES.includes(header.type);
  const isAppointment = kind === 'SIU' && APPOINTMENT_EVENTS.has(event);
  if (!isOrder && !isAppointment && !(kind === 'ADT' && PATIENT_EVENTS.has(event))) {
    return { kind: 'ignored', reason: `${header.type} is not a message type that Dragoman uses` };
  }

  if (!/^2\.[2-9]/.test(message.header.getText(12))) message.warn('MSH-12 is not a version from 2.2 to 2.9');
  if (isOrder) {
    const orders = readOrders(reading);
    if (orders.length > MAX_CHANGES) throw new Hl7Error(`The message books more than ${MAX_CHANGES} appointments`, 207);
    return orders.length > 0
      ? toUpdateContent(orders)
      : { kind: 'ignored', reason: "The order's code is not in orderCodes" };
  }
  const parts = message.splitAt('PID', RESOURCES);
  if (parts.length > 1 && !isAppointment && !MULTI_PATIENT_EVENTS.has(event)) {
    message.warn('There are several PID segments; the first was read');
    parts.length = 1;
  }
  const changes: ClinicalChange[] = [];
  for (const [position, part] of parts.entries()) {
    const partReading = parts.length === 1 && part === message ? reading : { ...reading, message: part, position };
    changes.push(...(isAppointment ? readAppointment(partReading, readPatient(partReading)) : readAdt(partReading)));
    if (changes.length > MAX_CHANGES)
      throw new Hl7Error(`The message books more than ${MAX_CHANGES} appointments`, 207);
  }
  if (isAppointment && parts.length > 1 && (event === 'S13' || event === 'S14')) markCompleteParticipantList(changes);
  const merges = changes.flatMap((change) => (change.kind === 'merge' ? change.merges : []));
  if (merges.length > 0)
    return toUpdateContent([{ kind: 'merge', merges }, ...changes.filter(({ kind }) => kind !== 'merge')]);
  const [first] = changes;
  const isExcluded = 'encounter' in first && first.encounter.excluded;
  return toUpdateContent(
    isExcluded && first.patient ? [{ kind: 'patient', patient: first.patient }, ...changes] : changes,
  );
}

/** An edit that names several patients lists all of them. An edit that names one may be partial. */
function markCompleteParticipantList(changes: ClinicalChange[]): void {
  const appointments = changes.filter((change) => 'encounter' in change);
  const isSingleSlot = appointments.every(
    ({ patient, encounter }) => patient && !encounter.occurrence && !encounter.occurrences,
  );
  if (isSingleSlot)
    for (const appointment of appointments)
      appointment.encounter.listsAllPatients = appointment === appointments.at(-1);
}

function readAdt(reading: MessageContext): ClinicalChange[] {
  const { message, event } = reading;
  const patient = readPatient(reading);
  if (!message.findSegment('PID')) throw new Hl7Error('There is no PID segment', 100);
  if (!patient) throw new Hl7Error('PID-3 holds no patient identifier', 101);
  const person: ClinicalChange = { kind: 'patient', patient };
  if (MERGE_EVENTS.includes(event)) {
    const merges = readMerges(reading, patient);
    return [
      merges.length > 0 ? { kind: 'merge', merges } : person,
      ...(event === 'A36' ? readAccountChanges(reading, patient) : []),
    ];
  }
  if (ACCOUNT_EVENTS.includes(event)) {
    const namesVisit =
      event === 'A44' && (message.findSegment('PV1')?.getText(19) || message.findSegment('MRG')?.getText(5));
    return [person, ...readAccountChanges(reading, patient), ...(namesVisit ? readEncounter(reading, patient) : [])];
  }
  const read = RENUMBERING_EVENTS.includes(event) ? readRenumberings : readEncounter;
  const encounters = ENCOUNTER_EVENTS.has(event) ? read(reading, patient) : [];
  if (encounters.length > 0) return encounters;
  if (mentionsInterpreter(readNotes(reading))) patient.mentionsInterpreter = true;
  return [person];
}

function getIgnoredMessageWarnings(reading: MessageContext): string[] {
  const { type } = reading.header;
  if (/^(ORM|OMG)/.test(type) && hasInterpreterOrderText(reading)) {
    return ['An order that speaks of an interpreter was ignored; add its code to orderCodes'];
  }
  const { languageObservations, interpreterFlag } = reading.settings;
  const isObserved = findObservations(reading, [...languageObservations, ...interpreterFlag.observations]).length > 0;
  return isObserved || (/^(ADT|SIU|SRM|SRR)\b/.test(type) && !SILENTLY_IGNORED_TYPES.test(type))
    ? [`${type} was ignored, though it could change an interpreter request`]
    : [];
}
