import { parseProvisionalLanguage } from './provisional-language.js';

/** A broad code, with the varieties that an interpreter listed under it is expected to speak. */
const VARIETIES: Readonly<Record<string, readonly string[]>> = {
  ak: ['tw', 'fat'],
  ar: ['arb', 'acm', 'afb', 'ajp', 'apc', 'apd', 'ayn', 'arz', 'ars', 'acq'],
  az: ['azj'],
  et: ['ekk'],
  fa: ['pes'],
  ff: ['fuc', 'fuf', 'fuv', 'fub'],
  hmn: ['mww', 'hnj'],
  kar: ['ksw'],
  lv: ['lvs'],
  mn: ['khk'],
  ms: ['zsm', 'zlm'],
  ne: ['npi'],
  no: ['nb', 'nn'],
  om: ['gaz', 'hae', 'gax'],
  or: ['ory'],
  ps: ['pbt', 'pbu', 'pst'],
  sh: ['bs', 'hr', 'sr', 'cnr'],
  sq: ['als', 'aln'],
  sw: ['swh', 'swc'],
  tl: ['fil'],
  uz: ['uzn'],
  yi: ['ydd'],
};

/** Languages that are often recorded under another's name but need their own interpreter. */
const RECORDED_UNDER: Readonly<Record<string, readonly string[]>> = {
  ar: ['ary', 'arq', 'pga', 'mey'],
  bn: ['syl'],
  fa: ['prs'],
  kar: ['pwo', 'kjp', 'eky', 'kyu'],
  ku: ['kmr', 'ckb', 'sdh'],
  pt: ['kea'],
  so: ['ymm'],
  yue: ['yue-x-toishan'],
};

function buildParentMap(table: Readonly<Record<string, readonly string[]>>): Map<string, string> {
  return new Map(Object.entries(table).flatMap(([broad, members]) => members.map((member) => [member, broad])));
}

const BROAD_CODE = buildParentMap(VARIETIES);
const RECORDED_AS = buildParentMap(RECORDED_UNDER);

/** A broad code and one of its varieties serve each other; two varieties of one language do not. */
export function canServe(interpreterLanguage: string, patientLanguage: string): boolean {
  return (
    interpreterLanguage === patientLanguage ||
    BROAD_CODE.get(patientLanguage) === interpreterLanguage ||
    BROAD_CODE.get(interpreterLanguage) === patientLanguage
  );
}

/** Whether `spokenLanguages` serve `patientLanguage`. A provisional language needs each of its candidates. */
export function speaksLanguage(spokenLanguages: readonly string[], patientLanguage: string): boolean {
  const isServed = (language: string) => spokenLanguages.some((spoken) => canServe(spoken, language));
  return isServed(patientLanguage) || (parseProvisionalLanguage(patientLanguage)?.every(isServed) ?? false);
}

/** Whether `specific` is a variety of `general`, or is commonly recorded under it. */
export function isVarietyOf(specific: string, general: string): boolean {
  return BROAD_CODE.get(specific) === general || RECORDED_AS.get(specific) === general;
}
