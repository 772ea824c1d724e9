import { LRUCache } from 'lru-cache';
import { isNarrowerThan, readLabel, type LabelInterpretation } from './label.reader.js';
import { getLanguageName } from './language-names.js';
import { isVarietyOf } from './language-varieties.js';

export interface LanguageCoding {
  code?: string | null;
  text?: string | null;
  system?: string | null;
}

export interface ResolvedLanguage {
  /** The shortest BCP 47 code of the spoken language; null when the value is empty or needs a person's review. */
  language: string | null;
  /** The value as sent, `code^text` if it had both. Used as a key of `localCodes`, it maps exactly this value. */
  raw: string;
  warnings: string[];
  /** What an ambiguous value may mean, likeliest first. */
  candidates?: readonly string[];
}

interface InterpretedLabel {
  label: string;
  reading: LabelInterpretation;
}

interface Resolution {
  resolved: ResolvedLanguage;
  /** The keys to look up in `localCodes`, most specific first. */
  labels: string[];
}

const STANDARD_SYSTEM = /iso.?639|bcp.?47|rfc.?(5646|4646|3066)|ietf/i;
const MAX_VALUE_LENGTH = 200;
const resolutionCache = new LRUCache<string, Resolution>({ max: 5000 });

/** Resolves a language value by `localCodes`, else by its first code, its text, then its alternate codings. */
export function resolveLanguage(
  value: string | readonly LanguageCoding[],
  localCodes?: Readonly<Record<string, string>>,
): ResolvedLanguage {
  const { resolved, labels } = resolveCached(value);
  const mapped = localCodes && lookUpLocalCode(localCodes, labels);
  if (mapped === undefined) return { ...resolved, warnings: [...resolved.warnings] };
  const { raw } = resolved;
  const { language } = resolveCached([{ code: mapped, system: 'BCP 47' }]).resolved;
  if (language !== null) return { language, raw, warnings: [] };
  return { language, raw, warnings: [`Language "${raw}" is mapped to "${mapped}", which is not one language`] };
}

function resolveCached(value: string | readonly LanguageCoding[]): Resolution {
  const key = typeof value === 'string' ? `"${value}` : JSON.stringify(value);
  const cached = resolutionCache.get(key);
  if (cached) return cached;
  const resolution = resolveCodings(typeof value === 'string' ? [{ text: value }] : value);
  if (key.length <= 2 * MAX_VALUE_LENGTH) resolutionCache.set(key, resolution);
  return resolution;
}

function resolveCodings(inputCodings: readonly LanguageCoding[]): Resolution {
  const codings = inputCodings
    .map(({ code, text, system }) => ({ code: normalizeText(code), text: normalizeText(text), system: system ?? '' }))
    .filter(({ code, text }) => code !== '' || text !== '');
  if (codings.length === 0) return { resolved: { language: null, raw: '', warnings: [] }, labels: [] };
  const raw = [...new Set([codings[0].code, codings[0].text])].filter(Boolean).join('^');
  const interpretedLabels = codings
    .flatMap(({ code, text, system }) => [
      { label: code, standard: STANDARD_SYSTEM.test(system) },
      { label: text, standard: false },
    ])
    .filter(({ label }) => label !== '')
    .map(({ label, standard }) => ({ label, reading: readLabel(label, standard) }));
  return {
    resolved: chooseLanguage(interpretedLabels, raw),
    labels: [raw, ...interpretedLabels.map(({ label }) => label)],
  };
}

function normalizeText(text: string | null | undefined): string {
  return (text ?? '').replace(/\s+/g, ' ').trim().slice(0, MAX_VALUE_LENGTH);
}

function lookUpLocalCode(localCodes: Readonly<Record<string, string>>, labels: string[]): string | undefined {
  const entries = Object.entries(localCodes);
  for (const label of labels) {
    const entry = entries.find(([key]) => normalizeText(key).toLowerCase() === label.toLowerCase());
    if (entry) return normalizeText(entry[1]);
  }
  return undefined;
}

function chooseLanguage(interpretedLabels: InterpretedLabel[], raw: string): ResolvedLanguage {
  const named = interpretedLabels.flatMap(({ label, reading }) =>
    reading.kind === 'language' ? [{ label, ...reading }] : [],
  );
  const certain = named.filter(({ guessed }) => !guessed);
  const [first] = certain.length > 0 ? certain : named;
  if (!first) return describeUnresolved(interpretedLabels, raw);
  const { code, label, guessed } = certain.find((candidate) => isVarietyOf(candidate.code, first.code)) ?? first;

  const others = certain.filter((candidate) => candidate.code !== code && !isVarietyOf(code, candidate.code));
  const ambiguities = interpretedLabels.filter(
    ({ reading }) => reading.kind === 'ambiguous' && !isNarrowerThan(code, reading),
  );
  if (code === 'en') {
    const conflict = interpretedLabels.find(({ reading }) =>
      reading.kind === 'language' ? reading.code !== 'en' : reading.kind !== 'unknown',
    );
    if (conflict)
      return { language: null, raw, warnings: [`Language is given both as English and as "${conflict.label}"`] };
  }
  const warnings = [...others, ...ambiguities].map(
    (candidate) => `Language is given both as "${label}" and as "${candidate.label}"; read as ${getLanguageName(code)}`,
  );
  if (guessed) warnings.push(`Language "${label}" was read as ${getLanguageName(code)}`);
  return { language: code, raw, warnings };
}

function describeUnresolved(interpretedLabels: InterpretedLabel[], raw: string): ResolvedLanguage {
  for (const { reading } of interpretedLabels) {
    if (reading.kind !== 'ambiguous') continue;
    const names = reading.candidates.slice(0, 3).map(getLanguageName).join(', ');
    const warnings = [`Language "${raw}" is ambiguous: it could be ${names} or another`];
    return { language: null, raw, warnings, candidates: reading.candidates };
  }
  const declined = interpretedLabels.every(({ reading }) => reading.kind === 'no-answer');
  return { language: null, raw, warnings: [`Language "${raw}" ${declined ? 'names no language' : 'is not known'}`] };
}
