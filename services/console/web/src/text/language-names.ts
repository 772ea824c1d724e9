export interface LanguageFormatter {
  getName: (code: string) => string;
  formatList: (codes: string[]) => string;
}

/** Begins the code of an ambiguous language, which lists its two likeliest candidates. */
const PROVISIONAL_PREFIX = 'mul-x-';
const browserNames = new Intl.DisplayNames('en', { type: 'language' });

function getBrowserLanguageName(code: string): string {
  try {
    return browserNames.of(code) ?? code;
  } catch {
    return code;
  }
}

/** Creates a language formatter that uses the server's names and falls back to `Intl.DisplayNames`. */
export function createLanguageFormatter(serverNames: Iterable<readonly [string, string]>): LanguageFormatter {
  const names = new Map([...serverNames, ['und', 'Unknown language']]);
  const getName = (code: string): string =>
    names.get(code) ??
    (code.startsWith(PROVISIONAL_PREFIX)
      ? code.slice(PROVISIONAL_PREFIX.length).split('-').map(getName).join(' or ')
      : getBrowserLanguageName(code));
  return { getName, formatList: (codes) => codes.map(getName).join(', ') };
}
