import { resolveInterpreterRequirement, type PatientFacts, readFlag } from '#clinical';
import { DAY_MS } from '#time';
import type { Hl7Segment } from '../syntax/hl7-segment.js';
import { readPatientIdentity } from './identity.reader.js';
import {
  type FieldReference,
  findFields,
  findObservations,
  readGuardianLanguage,
  readPatientLanguage,
} from './language.reader.js';
import { type MessageContext, quoteShortCode } from './message-context.js';
import { parseHl7Timestamp } from './time.reader.js';

const YEAR_MS = 365.25 * DAY_MS;
/** Table 0009: hearing impaired, non-English speaking. */
const BARRIERS = ['A6', 'A8'];
const OPENING_EVENTS = ['A01', 'A04', 'A05', 'A14', 'S12'];
/** Table 0112, and the words that sites send in its place. */
const DIED = /^(20|4[0-2]|exp|expired|died|deceased|dead)$/i;

/** Returns null if PID is missing or has no usable identifier. */
export function readPatient(reading: MessageContext): PatientFacts | null {
  const { message, position } = reading;
  const pid = message.findSegment('PID');
  if (!pid) return null;
  const identity =
    readPatientIdentity(pid.getValues(3), reading) ?? readPatientIdentity([pid.getValue(2), pid.getValue(4)], reading);
  if (!identity) return null;
  const { language, observedLanguage } = readPatientLanguage(reading);
  const facts: PatientFacts = {
    language,
    observedLanguage,
    interpreterFlag: readInterpreterFlag(reading),
    communicationBarrier: readBarrier(message.findSegment('PV1')),
    died: readDeath(reading, pid),
    source: { format: 'hl7', position, hasName: /\p{L}/u.test(pid.getRaw(5)) },
    identifiers: identity.identifiers,
    looseIds: identity.looseIds,
    scheme: identity.scheme,
    placeholders: identity.placeholders,
  };
  Object.assign(facts, readGuardians(reading, pid));
  if (facts.died && OPENING_EVENTS.includes(reading.event)) {
    message.warn('The message books or admits a patient who is recorded as dead, so no interpreter is requested');
  }
  const { spoken, interpreter } = resolveInterpreterRequirement(facts);
  if (interpreter === 'needed' && spoken?.language === 'en') {
    message.warn('An interpreter is needed but the language is given as English');
  }
  return facts;
}

function readGuardians(reading: MessageContext, pid: Hl7Segment): Pick<PatientFacts, 'guardianLanguage' | 'mother'> {
  const { settings, times } = reading;
  if (settings.guardianLanguageUnderAge === 0) return {};
  const birthDate = parseHl7Timestamp(pid.getText(7));
  const age = birthDate && times.timestamp !== null ? times.timestamp - birthDate.wall : null;
  if (age !== null && age >= settings.guardianLanguageUnderAge * YEAR_MS)
    return { guardianLanguage: null, mother: null };
  // Only a newborn's record names a mother, so that needs no date of birth.
  const mother = readPatientIdentity(pid.getValues(21), reading) ?? (pid.getValue(21).isErased() ? null : undefined);
  return { guardianLanguage: age === null ? undefined : readGuardianLanguage(reading), mother };
}

function readDeath({ message, event, settings, times }: MessageContext, pid: Hl7Segment): PatientFacts['died'] {
  const indicator = pid.getRaw(30) === '' ? null : readFlag([pid.getText(30)], settings);
  if (indicator === false || pid.getValue(30).isErased()) return null;
  const written = parseHl7Timestamp(pid.getText(29));
  // 19000101 and the like stand for no date.
  const stated =
    written && written.wall >= (parseHl7Timestamp(pid.getText(7))?.wall ?? 0) && written.wall > 0 ? written : null;
  const diedAt = stated?.hasTime ? times.readInstant(pid, 29) : undefined;
  if (stated) return diedAt != null && diedAt <= (times.timestamp ?? Infinity) ? diedAt : true;
  const wasFatal = DIED.test(message.findSegment('PV1')?.getText(36) ?? '');
  if (indicator || (wasFatal && event === 'A03')) return true;
  // Undoing a discharge undoes a death that it reported.
  return pid.getValue(29).isErased() || event === 'A13' ? null : undefined;
}

function readInterpreterFlag(reading: MessageContext): boolean | null | undefined {
  const { message, settings } = reading;
  const fields: FieldReference[] = [
    ...findFields(reading, settings.interpreterFlag.fields),
    ...findObservations(reading, settings.interpreterFlag.observations),
  ];
  let flag: null | undefined;
  for (const { segment, field, name, component } of fields) {
    const value = segment.getValue(field);
    const labels = (component ? [component] : [1, 2, 4, 5]).map((position) => value.getText(position)).filter(Boolean);
    const answer = readFlag(labels, settings);
    if (answer !== null) return answer;
    if (labels.length > 0)
      message.warn(`The interpreter flag${quoteShortCode(labels[0])} in ${name} is neither yes nor no`);
    if (labels.length > 0 || value.isErased(component)) flag = null;
  }
  return flag;
}

function readBarrier(pv1: Hl7Segment | undefined): boolean | null | undefined {
  const codes = pv1?.getValues(15).map((value) => value.getText().toUpperCase()) ?? [];
  if (codes.some(Boolean)) return codes.some((code) => BARRIERS.includes(code));
  return pv1?.getValue(15).isErased() ? null : undefined;
}
