import { type RecordedLanguage, mentionsInterpreter } from '#clinical';
import { findLanguageInText, resolveLanguage } from '#languages';
import type { Hl7Segment, Hl7Value } from '../syntax/hl7-segment.js';
import type { MessageContext } from './message-context.js';

const MAX_LANGUAGE_LENGTH = 80;
/** Table 0063, and the words that sites send in its place. */
const GUARDIANS = /^(MTH|FTH|PAR|GRD|CGV|M|F|(STEP|FOSTER )?(MOTHER|FATHER|PARENT)|(LEGAL )?GUARDIAN)$/i;
const LANGUAGE_QUESTION =
  /^(patient'?s? )?((preferred|primary|spoken|interpreter) )*language( (spoken|needed|preference))?\??$/i;
/** Segments that repeat for unrelated things, so that a field of theirs is only sometimes a language. */
const MIXED_SEGMENTS = ['OBX', 'AIG', 'AIP', 'AIS', 'NTE'];

export interface FieldReference {
  segment: Hl7Segment;
  field: number;
  component?: number;
  name: string;
}

type LanguageValue = RecordedLanguage | null | undefined;

export function findFields({ message }: MessageContext, paths: string[]): FieldReference[] {
  const fields: FieldReference[] = [];
  for (const name of paths) {
    for (const segment of message.findSegments(name.slice(0, 3))) {
      const dot = name.indexOf('.', 4);
      const component = dot < 0 ? undefined : parseInt(name.slice(dot + 1));
      fields.push({ segment, field: parseInt(name.slice(4)), component, name });
    }
  }
  return fields;
}

/** Returns the OBX-5 fields whose OBX-3 is in `codes` or matches `question`. */
export function findObservations({ message }: MessageContext, codes: string[], question?: RegExp): FieldReference[] {
  if (!message.findSegment('OBX')) return [];
  const matchesLabel = (label: string) => codes.includes(label) || question?.test(label);
  return (
    message.segments
      .filter(
        ({ name, line }) =>
          name === 'OBX' && (codes.some((code) => line.includes(code)) || (question && /language/i.test(line))),
      )
      .slice(0, 50)
      .filter((obx) => [1, 2, 4].some((component) => matchesLabel(obx.getText(3, component))))
      // Table 0085: deleted, posted in error, could not be obtained.
      .filter((obx) => !['D', 'W', 'X'].includes(obx.getText(11)))
      .map((segment) => ({ segment, field: 5, name: 'OBX-5' }))
  );
}

/** Where the feed's fields and an observation disagree, the one that is not English counts. */
export function readPatientLanguage(reading: MessageContext): {
  language: LanguageValue;
  observedLanguage: LanguageValue;
} {
  const stated = readFirstLanguage(reading, findFields(reading, reading.settings.languageFields));
  const flags = findObservations(reading, reading.settings.interpreterFlag.observations);
  const named = flags.length > 0 && findLanguageInText(flags.map(({ segment }) => joinFieldText(segment, 5)).join(' '));
  const answer = readObservedLanguage(reading);
  const observed = !answer && named ? { language: named, raw: '' } : answer;
  // A language that is stated, or erased, replaces what was observed. English may be only a default.
  const replaces = observed !== undefined || stated === null || (!!stated && stated.language !== 'en');
  const observedLanguage = observed?.language ? observed : replaces ? null : undefined;
  if (!stated || !observed)
    return { language: stated ?? (observed === undefined ? stated : observed), observedLanguage };
  return {
    language: preferNonEnglish(reading, [stated, observed], 'The language fields and an OBX'),
    observedLanguage,
  };
}

export function readObservedLanguage(reading: MessageContext): LanguageValue {
  const fields = findObservations(reading, reading.settings.languageObservations, LANGUAGE_QUESTION);
  return fields.map((field) => readLanguageField(reading, field)).find((answer) => answer !== undefined);
}

export function readGuardianLanguage(reading: MessageContext): LanguageValue {
  const nextOfKin = reading.message.findSegments('NK1');
  const guardians = nextOfKin.filter((nk1) => GUARDIANS.test(nk1.getText(3)) || GUARDIANS.test(nk1.getText(3, 2)));
  const fields = [
    ...(guardians.length > 0 ? guardians : nextOfKin).map((segment) => ({ segment, field: 20, name: 'NK1-20' })),
    ...findFields(reading, ['GT1-36']),
  ];
  // Either parent may be the one who comes, so the one who does not speak English decides.
  const languages = fields.map((field) => readLanguageField(reading, field));
  const stated = languages.filter((language) => language != null);
  return (
    stated.find(({ language }) => language !== 'en') ?? stated.at(0) ?? languages.find((language) => language === null)
  );
}

/** Joins the text components of `fields` with spaces. */
export function joinFieldText(segment: Hl7Segment, ...fields: number[]): string {
  const values = fields.flatMap((field) => segment.getValues(field));
  return values
    .flatMap((value) => [1, 2, 3, 5].map((component) => value.getText(component)))
    .filter(Boolean)
    .join(' ');
}

export function readNotes({ message }: MessageContext): string {
  return message
    .findSegments('NTE')
    .map((nte) => joinFieldText(nte, 3))
    .join('\n');
}

function readFirstLanguage(reading: MessageContext, fields: FieldReference[]): LanguageValue {
  let erased: null | undefined;
  for (const field of fields) {
    const answer = MIXED_SEGMENTS.includes(field.segment.name)
      ? readLanguageFromMixedSegment(reading, field)
      : readLanguageField(reading, field);
    if (answer) return answer;
    if (answer === null) erased = null;
  }
  return erased;
}

/**
 * Reads a language from a general-purpose segment, ignoring unrelated values so that they do not reach the review
 * queue.
 */
function readLanguageFromMixedSegment(reading: MessageContext, field: FieldReference): LanguageValue {
  const { segment } = field;
  const words = joinFieldText(segment, field.field);
  const named = findLanguageInText(words);
  if (named) return { language: named, raw: '' };
  const isLanguage = resolveLanguageValue(reading, segment.getValue(field.field), field.component).language !== null;
  const isAboutLanguage = /lang|54899-0/i.test(segment.line) && !mentionsInterpreter(words);
  const isAlone = segment.name === 'OBX' && reading.message.findSegments('OBX').length === 1 && !/^[\d.]*$/.test(words);
  return isAboutLanguage || (isLanguage && (isAlone || words.length > 2))
    ? readLanguageField(reading, field)
    : undefined;
}

function readLanguageField(
  reading: MessageContext,
  { segment, field, component, name }: FieldReference,
): LanguageValue {
  const values = segment.getValues(field);
  const languages = values
    .map((value) => resolveLanguageValue(reading, value, component))
    .filter(({ raw }) => raw !== '');
  if (languages.length === 0) return values.at(0)?.isErased(component) ? null : undefined;
  const chosen = preferNonEnglish(reading, languages, `The repetitions of ${name}`);
  chosen.warnings.forEach((warning) => reading.message.warn(warning));
  return { language: chosen.language, raw: chosen.raw, candidates: chosen.candidates };
}

function resolveLanguageValue({ settings }: MessageContext, value: Hl7Value, component?: number) {
  const getComponentText = (position: number) => value.getText(position).slice(0, MAX_LANGUAGE_LENGTH);
  const readCoding = (first: number) => ({
    code: getComponentText(first),
    text: getComponentText(first + 1),
    system: getComponentText(first + 2),
  });
  const codings = component
    ? [{ code: getComponentText(component) }]
    : [readCoding(1), readCoding(4), { text: getComponentText(9) }];
  return resolveLanguage(codings, settings.languageCodes);
}

function preferNonEnglish<Stated extends RecordedLanguage>(
  { message }: MessageContext,
  stated: Stated[],
  sourceDescription: string,
): Stated {
  const nonEnglish = stated.filter(({ language }) => language !== 'en');
  const chosen = nonEnglish.find(({ language }) => language !== null) ?? nonEnglish.at(0) ?? stated[0];
  if (stated.some(({ language }) => language !== chosen.language)) {
    message.warn(`${sourceDescription} give different languages; the first that is not English was taken`);
  }
  return chosen;
}
