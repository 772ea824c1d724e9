import { COMMON_LANGUAGES } from './common-languages-table.js';
import { parseProvisionalLanguage } from './provisional-language.js';
import { getNativeName, findStandardLanguage } from './standard-registry.js';

export interface LanguageChoice {
  code: string;
  name: string;
  nativeName: string | null;
}

/** The English name of a language, or the code itself when it names none. */
export function getLanguageName(code: string): string {
  const candidates = parseProvisionalLanguage(code);
  if (candidates) return candidates.map(getLanguageName).join(' or ');
  return COMMON_LANGUAGES.get(code)?.[0] ?? findStandardLanguage(code)?.name ?? code;
}

/** Auslan and Vlaamse Gebarentaal, whose names do not say it in English or French. */
const OTHER_SIGN_LANGUAGES = ['asf', 'vgt'];

/** Whether `code` is a sign language, which cannot be interpreted by telephone. */
export function isSignLanguage(code: string | null): boolean {
  if (code && parseProvisionalLanguage(code)?.some(isSignLanguage)) return true;
  const [primary] = (code ?? '').toLowerCase().split('-');
  if (primary === '' || primary === 'und') return false;
  return primary === 'sgn' || OTHER_SIGN_LANGUAGES.includes(primary) || /\bsign(es)?\b/i.test(getLanguageName(primary));
}

/** The languages to offer in a picker, by English name. Any other ISO 639-3 code is valid too. */
export function listLanguages(): LanguageChoice[] {
  return [...COMMON_LANGUAGES]
    .map(([code, [name]]) => ({ code, name, nativeName: getNativeName(code) ?? null }))
    .sort((left, right) => left.name.localeCompare(right.name, 'en'));
}
