/** Words for the parts of a hospital and for kinds of visit. */
const COMMON_WORDS = `
  a&e acute admission admissions admitting adult allergy ambulance ambulatory and annex area assessment at audiology
  basement bay bed behavioral bldg booth building burn by cafeteria campus cancer cardiac cardiology care cath ccu center
  centre chair check chemo children clinic consent consult consultation corridor ct cubicle day delivery dental
  department dept dermatology desk dialysis discharge east ed eeg elevator emergency endocrinology endoscopy ent entrance
  er exam ext eye family fast fifth first fl floor follow fourth front gastroenterology gi ground gyn gynecology hall
  hallway health heart hematology holding hospice hospital icu imaging in infusion inpatient intake intensive internal
  isolation l&d lab labor labour laboratory left level lobby lounge lower main mammography maternity med medical medicine
  meeting micu mri near nephrology neuro neurology neurosurgery new nicu north nursery ob obs observation obstetrics of
  office on oncology op ophthalmology or ortho orthopedics outpatient pacu pager palliative pavilion pediatric pediatrics
  peds pharmacy physical picu pod post postpartum pre prenatal primary procedure psych psychiatry pulmonary radiation
  radiology ray reception recovery registration rehab resus right rm room rounds second sicu south station ste suite surg
  surgery surgical teaching telehealth telemetry the theatre therapy third tower track transplant trauma triage
  ultrasound unit up upper urgent urology video visit waiting ward west wing women xray zone`;

const WORD = /[\p{L}\p{M}\p{N}&]+/gu;
/** A room or bed, such as `4W`, `ED12` or `3rd`. */
const ROOM_CODE = /^(\p{L}{0,3}\d+(\p{L}{1,2}\d*)?|\p{L}|&)$/u;
/** A run with more digits is a record number or a date. */
const MAX_DIGITS = 5;

const listWords = (text: string) => text.toLowerCase().match(WORD) ?? [];

/**
 * Removes from typed text every word that is not known to describe a place or a visit. A name cannot be recognized, so
 * this is an allowlist: common words, room codes, and the words of `siteTerms`.
 */
export class TypedTextFilter {
  /** What the calls so far have removed. */
  readonly omittedWords: string[] = [];
  private readonly allowedWords: Set<string>;

  constructor(siteTerms: string[]) {
    this.allowedWords = new Set([COMMON_WORDS, ...siteTerms].flatMap(listWords));
  }

  filterText(text: string | null | undefined): string | null {
    const withoutNumbers = text?.replace(/\b(MRN?|DOB)\W*\d\S*|\S+/gi, (token, label?: string) => {
      const isIdentifier = label !== undefined || token.replace(/\D/g, '').length > MAX_DIGITS;
      return isIdentifier && !listWords(token).every((word) => this.allowedWords.has(word)) ? this.omit(token) : token;
    });
    return this.filterWords(withoutNumbers, text);
  }

  /** Like `filterText`, but keeps long numbers. */
  filterPhone(text: string | null | undefined): string | null {
    return this.filterWords(text, text);
  }

  private filterWords(text: string | null | undefined, original: string | null | undefined): string | null {
    const filtered = text?.replace(WORD, (word) => (this.isAllowed(word.toLowerCase()) ? word : this.omit(word)));
    if (filtered === original) return original || null;
    const tokens = filtered?.split(/\s+/).filter((token) => /[\p{L}\p{N}]/u.test(token)) ?? [];
    return tokens.join(' ').replace(/^[,;:/-]+|[,;:/(-]+$/g, '') || null;
  }

  private isAllowed(word: string): boolean {
    const parts = word.split(/\d+/).filter(Boolean);
    return ROOM_CODE.test(word) || [[word], parts].some((words) => words.every((part) => this.allowedWords.has(part)));
  }

  private omit(word: string): string {
    this.omittedWords.push(word);
    return '';
  }
}
