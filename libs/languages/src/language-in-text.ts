import { COMMON_LANGUAGES } from './common-languages-table.js';
import { tokenizeLabel } from './label-key.js';

const MAX_NAME_WORDS = 4;
const MAX_TEXT_WORDS = 200;
/** Shorter names, and these, are more often ordinary words. */
const MIN_NAME_LENGTH = 4;
const ORDINARY_WORDS = ['male', 'more', 'mine', 'bench', 'shan', 'karen', 'chin'];
/** Clinical terms that contain the name of a language. */
const CLINICAL_TERMS =
  /\b\d+[\s-]*french\b(?![\s-]*(interp|speak))|\bfrench[\s-]+(cath|foley|tube|drain|size|gauge|sheath|\d)|\b(german measles|spanish flu|japanese encephalitis|nail polish|russian stim|(chinese|tibetan) (medicine|herb))/gi;
const SIGN_LANGUAGE_ABBREVIATIONS = ['asl', 'bsl', 'lsm'];

let codes: Map<string, string> | undefined;

/** The one language besides English that a phrase such as "Somali interpreter" names, if there is just one. */
export function findLanguageInText(text: string): string | undefined {
  codes ??= new Map(
    [...COMMON_LANGUAGES].flatMap(([code, names]) =>
      names
        .map((name) => tokenizeLabel(name).join(' '))
        .filter(
          (name) =>
            SIGN_LANGUAGE_ABBREVIATIONS.includes(name) ||
            (name.length >= MIN_NAME_LENGTH && !ORDINARY_WORDS.includes(name)),
        )
        .map((name) => [name, code] as const),
    ),
  );
  const words = tokenizeLabel(text.replace(CLINICAL_TERMS, ' ')).slice(0, MAX_TEXT_WORDS);
  const found = new Set<string>();
  for (let index = 0; index < words.length; index++) {
    for (let length = MAX_NAME_WORDS; length > 0; length--) {
      const code = codes.get(words.slice(index, index + length).join(' '));
      if (!code || words[index + length] === 'sign') continue;
      if (code !== 'en') found.add(code);
      index += length - 1;
      break;
    }
  }
  return found.size === 1 ? [...found][0] : undefined;
}
