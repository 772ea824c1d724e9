import { getLanguageName, resolveLanguage } from '#languages';
import { createFieldError } from '../http/api-error.js';
import { toSentence } from '../http/validation-messages.js';

/** For pages opened by a link, which are not authorized to call `GET /languages`. */
export function getLanguageNames(codes: string[]): Record<string, string> {
  return Object.fromEntries(codes.map((code) => [code, getLanguageName(code)]));
}

/** Returns the code for `input`, a language's code or name, or rejects the request's `language` field. */
export function parseLanguageField(input: string): string {
  const { language, warnings } = resolveLanguage(input);
  if (!language) throw createFieldError('language', toSentence(warnings.at(0) ?? 'Enter a language'));
  return language;
}
