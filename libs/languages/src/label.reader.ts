import { COMMON_LANGUAGES } from './common-languages-table.js';
import { isWithinOneEdit, toLabelKey, tokenizeLabel } from './label-key.js';
import { isVarietyOf } from './language-varieties.js';
import {
  ABBREVIATIONS,
  CONTESTED_CODES,
  ENGLISH_QUALIFIERS,
  GROUP_LABELS,
  NON_ANSWERS,
  QUALIFIERS,
  REPLACED_CODES,
} from './local-labels-table.js';
import { findStandardCodeByName, findStandardLanguage } from './standard-registry.js';

/** The interpretation of one code or name. A `guessed` one yields to a certain one in the same record. */
export type LabelInterpretation =
  | { kind: 'language'; code: string; guessed?: boolean }
  | { kind: 'ambiguous'; candidates: readonly string[] }
  | { kind: 'no-answer' }
  | { kind: 'unknown' };

const UNKNOWN: LabelInterpretation = { kind: 'unknown' };
const MAX_LABEL_LENGTH = 120;
const MAX_PHRASE_WORDS = 4;
const MIN_CORRECTED_WORD_LENGTH = 6;
const TAG = /^([a-z]{2,3})(?:-([a-z]{3}))?(?:-(?:hans|hant|latn|cyrl|arab|guru|deva))?(?:-([a-z]{2}|\d{3}))?$/;

let labelTable: Map<string, LabelInterpretation> | undefined;

function getLabelTable(): Map<string, LabelInterpretation> {
  if (labelTable) return labelTable;
  const table = new Map<string, LabelInterpretation>();
  const addLabels = (names: readonly string[], interpretation: LabelInterpretation): void => {
    for (const words of names.map(tokenizeLabel))
      table.set(toLabelKey(words), interpretation).set(words.join(''), interpretation);
  };
  for (const [code, names] of Object.entries(ABBREVIATIONS))
    addLabels(names, { kind: 'language', code, guessed: true });
  for (const [code, names] of COMMON_LANGUAGES) addLabels(names, { kind: 'language', code });
  for (const [names, candidates] of GROUP_LABELS) addLabels(names, { kind: 'ambiguous', candidates });
  addLabels(NON_ANSWERS, { kind: 'no-answer' });
  return (labelTable = table);
}

/** Reads one code, tag or name. `standardSystem` says that the sender declared it to be ISO 639 or BCP 47. */
export function readLabel(label: string, standardSystem: boolean): LabelInterpretation {
  if (label.length > MAX_LABEL_LENGTH) return UNKNOWN;
  const words = tokenizeLabel(label);
  return (
    readCode(label, standardSystem) ??
    getLabelTable().get(toLabelKey(words)) ??
    readTag(label.toLowerCase().replaceAll('_', '-')) ??
    readName(words)
  );
}

function readCode(label: string, standardSystem: boolean): LabelInterpretation | undefined {
  const code = label.toLowerCase();
  if (!/^[a-z]{2,3}$/.test(code)) return COMMON_LANGUAGES.has(code) ? { kind: 'language', code } : undefined;
  const writtenAsIso = standardSystem || code === label;
  // "Ga" and "Mon" are languages of Ghana and Myanmar, while `ga` is Irish and `mon` Mongolian.
  const isCode = (code === 'ga' && writtenAsIso) || (code === 'mon' && label !== 'Mon');
  const tableEntry = isCode ? undefined : getLabelTable().get(code);
  if (tableEntry) return standardSystem && code === 'man' ? { kind: 'language', code: 'mnk' } : tableEntry;
  const candidates = CONTESTED_CODES.get(code);
  if (candidates && !writtenAsIso) return { kind: 'ambiguous', candidates };
  const current = REPLACED_CODES.get(code) ?? code;
  if (COMMON_LANGUAGES.has(current)) return { kind: 'language', code: current };
  const standard = findStandardLanguage(current);
  if (!standard) return UNKNOWN;
  // `may` is Malay, but next to the text "Maay" it was not meant so.
  if (COMMON_LANGUAGES.has(standard.code)) return { kind: 'language', code: standard.code, guessed: code === 'may' };
  if (!writtenAsIso && !standard.major) return UNKNOWN;
  return { kind: 'language', code: standard.code, guessed: !standardSystem };
}

function readTag(tag: string): LabelInterpretation | undefined {
  const replaced = REPLACED_CODES.get(tag);
  if (replaced) return { kind: 'language', code: replaced };
  const [, primary, extended, region] = TAG.exec(tag) ?? [];
  if (!primary || primary === tag) return undefined;
  const interpretation = readCode(primary, true);
  if (extended) {
    const variety = readCode(extended, true);
    const isCompatible =
      interpretation &&
      variety?.kind === 'language' &&
      (primary === 'sgn' || isNarrowerThan(variety.code, interpretation));
    return isCompatible ? variety : undefined;
  }
  if (interpretation?.kind !== 'language') return interpretation;
  if (interpretation.code === 'fa' && region === 'af') return { kind: 'language', code: 'prs' };
  return interpretation.code === 'en' && region && !ENGLISH_QUALIFIERS.has(region) ? UNKNOWN : interpretation;
}

/** Whether `code` is one of the candidates of `interpretation`, or a variety of its language. */
export function isNarrowerThan(code: string, interpretation: LabelInterpretation): boolean {
  if (interpretation.kind === 'ambiguous') return interpretation.candidates.includes(code);
  return interpretation.kind === 'language' && isVarietyOf(code, interpretation.code);
}

function readName(words: string[]): LabelInterpretation {
  const phraseMatch = readPhrases(words);
  if (phraseMatch?.kind === 'language') return phraseMatch;
  const code = findStandardCodeByName(toLabelKey(words));
  if (code) return { kind: 'language', code };
  if (phraseMatch) return phraseMatch;
  const corrected = words.map(correctSpelling);
  const guess = getLabelTable().get(toLabelKey(corrected)) ?? readPhrases(corrected);
  if (guess?.kind !== 'language') return guess ?? UNKNOWN;
  return guess.code === 'en' ? UNKNOWN : { ...guess, guessed: true };
}

/** Reads a label made of several: "Chinese - Mandarin", "Farsi (Persian)", "Spanish, Mexico". */
function readPhrases(words: string[]): LabelInterpretation | undefined {
  const interpretations: LabelInterpretation[] = [];
  const qualifiers: string[] = [];
  for (let start = 0; start < words.length;) {
    let end = Math.min(words.length, start + MAX_PHRASE_WORDS);
    while (end > start && !getLabelTable().has(toLabelKey(words.slice(start, end)))) end--;
    const interpretation = getLabelTable().get(toLabelKey(words.slice(start, end)));
    if (interpretation) interpretations.push(interpretation);
    else if (QUALIFIERS.has(words[start])) qualifiers.push(words[start]);
    else return undefined;
    start = Math.max(end, start + 1);
  }
  if (interpretations.length === 0 || interpretations.some(({ kind }) => kind === 'no-answer')) return undefined;
  const codes = [
    ...new Set(
      interpretations.flatMap((interpretation) => (interpretation.kind === 'language' ? [interpretation.code] : [])),
    ),
  ];
  const code = codes.find((candidate) =>
    interpretations.every(
      (interpretation) =>
        (interpretation.kind === 'language' && interpretation.code === candidate) ||
        isNarrowerThan(candidate, interpretation),
    ),
  );
  if (code === undefined) {
    const members = interpretations.flatMap((interpretation) =>
      interpretation.kind === 'ambiguous' ? interpretation.candidates : [],
    );
    return { kind: 'ambiguous', candidates: [...new Set([...codes, ...members])] };
  }
  if (code === 'en' && !qualifiers.every((word) => ENGLISH_QUALIFIERS.has(word))) return undefined;
  // A place can make it another language ("Northern Thai"), which the standard then knows by name.
  return { kind: 'language', code: (qualifiers.length > 0 && findStandardCodeByName(toLabelKey(words))) || code };
}

function correctSpelling(word: string): string {
  if (word.length < MIN_CORRECTED_WORD_LENGTH - 1 || getLabelTable().has(word) || QUALIFIERS.has(word)) return word;
  const similarEntries = [...getLabelTable()].filter(
    ([key]) =>
      key.length >= MIN_CORRECTED_WORD_LENGTH && key[0] === word[0] && !key.includes(' ') && isWithinOneEdit(word, key),
  );
  return new Set(similarEntries.map(([, interpretation]) => interpretation)).size === 1 ? similarEntries[0][0] : word;
}
