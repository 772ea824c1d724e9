import type { EncounterFacts, PatientLocation, EncounterDetails } from './clinical-update.types.js';

const MAX_TEXT_LENGTH = 100;
const MIN_IDENTIFIER_LENGTH = 4;
const PHONE_DIGITS = 7;
const VIRTUAL =
  /^(VR|TH)$|tele-?(health|med)|\bvideo (visit|consult|appointment)|\bvirtual (visit|care|clinic)|^virtual$/i;
const INTERPRETER = /\b(interpret(er|or|ing)s?|interp|translator|int[eé]rprete|ASL|sign language)\b/i;
const NO_INTERPRETER =
  /\b(no|not|without|declin\w+|refus\w+)\W+((need|needs|want|wants|require|for|an?|the)\W+){0,3}(interp|transl)|(interp|transl)\w*(\W+(is|needed|required|services?))*\W+(no\W*$|not (needed|required)|declined|refused|none\b)|interpreting (physician|radiologist|provider|doctor)/i;

/** Patient data that must not appear in encounter details. */
export interface PersonalData {
  /** Each as its family and given name. */
  names: string[][];
  numbers: string[];
  phones: string[];
}

/**
 * Removes the entries of `details` that contain the patient's name, identifier or phone number. Returns undefined if
 * `details` has no values.
 */
export function redactDetails<Details extends Partial<Record<keyof Details, string>> = EncounterDetails>(
  details: Details,
  getPersonalData: () => PersonalData,
): Details | undefined {
  const entries = Object.entries<string | undefined>(details).filter((entry): entry is [string, string] => !!entry[1]);
  if (entries.length === 0) return undefined;
  const personal = getPersonalData();
  const clean = entries.filter(([, text]) => !containsPersonalData(text.toLowerCase(), personal));
  return Object.fromEntries(clean.map(([name, text]) => [name, text.slice(0, MAX_TEXT_LENGTH)])) as Details;
}

function containsPersonalData(text: string, { names, numbers, phones }: PersonalData): boolean {
  const splitWords = (phrase: string) => phrase.split(/[^\p{L}\p{N}]+/u);
  const hasWords = (part: string) =>
    splitWords(part.toLowerCase()).every((word) => text.includes(word) && splitWords(text).includes(word));
  return (
    names.some((parts) => parts.some(Boolean) && parts.filter(Boolean).every(hasWords)) ||
    numbers.some((number) => number.length >= MIN_IDENTIFIER_LENGTH && hasWords(number)) ||
    phones
      .map((phone) => phone.replace(/\D/g, '').slice(-PHONE_DIGITS))
      .some((phone) => phone.length === PHONE_DIGITS && text.replace(/\D/g, '').includes(phone))
  );
}

/** Returns the structured location and its display text, such as `4W 401 A, East Wing, MAIN`. */
export function buildLocation(
  parts: PatientLocation & { description?: string },
): Pick<EncounterFacts, 'location' | 'place'> {
  const truncate = (part: string | undefined) => part?.slice(0, MAX_TEXT_LENGTH) || undefined;
  const { unit, room, bed, description, building, facility } = parts;
  const unitRoomBed = truncate([unit, room, bed].filter(Boolean).join(' '));
  const location = [...new Set([unitRoomBed, truncate(description), truncate(building), truncate(facility)])]
    .filter(Boolean)
    .join(', ');
  if (location === '') return {};
  const place = {
    unit: truncate(unit || description),
    room: truncate(room),
    bed: truncate(bed),
    building: truncate(building),
    facility: truncate(facility),
  };
  return { location, place };
}

/** Returns true if one of `labels` denotes a video visit, and otherwise undefined. */
export function isVirtual(labels: (string | undefined)[]): true | undefined {
  return labels.some((label) => label && VIRTUAL.test(label)) || undefined;
}

/** Whether free text speaks of an interpreter, other than to say that none is needed. */
export function mentionsInterpreter(text: string): boolean {
  return text.split(/[.;\n]/).some((clause) => INTERPRETER.test(clause) && !NO_INTERPRETER.test(clause));
}
