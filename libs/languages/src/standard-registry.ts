import { createRequire } from 'node:module';
import { COMMON_LANGUAGES } from './common-languages-table.js';
import { toLabelKey, tokenizeLabel } from './label-key.js';

export interface StandardLanguage {
  /** The shortest code, as BCP 47 asks. */
  code: string;
  name: string;
  /** Large enough to have a code in ISO 639-2. */
  major: boolean;
}

interface IsoEntry {
  name: string;
  type: string;
  iso6393: string;
  iso6392B?: string;
  iso6391?: string;
}

/** Shorter names of small languages ("As", "Bo", "Are") are far more often something else. */
const MIN_NAME_LENGTH = 4;

function memoize<Value>(build: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= build());
}

const getLanguagesByCode = memoize(() => {
  // Loaded on demand, since most commands never need these 780 kB.
  const { iso6393 } = createRequire(import.meta.url)('iso-639-3') as { iso6393: IsoEntry[] };
  const languages = new Map<string, StandardLanguage>();
  for (const { name, type, iso6393: part3, iso6392B: part2, iso6391: part1 } of iso6393) {
    if (type !== 'living' && type !== 'extinct' && part1 === undefined) continue;
    const language = {
      code: part1 ?? part3,
      name: name.replace(/ \((macro|individual )language\)/, ''),
      major: !!part2,
    };
    for (const code of [part1, part2, part3]) if (code) languages.set(code, language);
  }
  return languages;
});

const getCodesByName = memoize(() => {
  const codes = new Map<string, string>();
  const addName = (name: string | undefined, code: string, minLength: number): void => {
    const key = toLabelKey(tokenizeLabel(name ?? ''));
    if (key.length >= minLength && key !== code && !codes.has(key)) codes.set(key, code);
  };
  for (const code of COMMON_LANGUAGES.keys()) addName(getNativeName(code), code, 2);
  const english = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });
  const languages = [...new Set(getLanguagesByCode().values())];
  for (const { code, name, major } of languages.sort((left, right) => Number(right.major) - Number(left.major))) {
    addName(name, code, MIN_NAME_LENGTH);
    if (major && isKnownToIntl(code)) addName(english.of(code), code, MIN_NAME_LENGTH);
  }
  return codes;
});

/** Intl rewrites some codes (`cmn` to `zh`, `prs` to `fa-AF`), and would then name another language. */
function isKnownToIntl(code: string): boolean {
  return Intl.getCanonicalLocales(code)[0] === code;
}

export function getNativeName(code: string): string | undefined {
  if (code.includes('-') || !isKnownToIntl(code) || Intl.DisplayNames.supportedLocalesOf(code).length === 0) return;
  return new Intl.DisplayNames(code, { type: 'language', fallback: 'none' }).of(code);
}

export function findStandardLanguage(code: string): StandardLanguage | undefined {
  return getLanguagesByCode().get(code);
}

/** Looks up an ISO 639-3 reference name, a CLDR English name or a native name by its key. */
export function findStandardCodeByName(key: string): string | undefined {
  return getCodesByName().get(key);
}
