import type { SessionClass, SessionMode } from '#forecast';
import { normalizeWords } from '#tabular';

/** `unfilled`: the patient came and had no interpreter, which is still demand. */
export type SessionOutcome = 'held' | 'unfilled' | 'no-show' | 'cancelled';

function createKeywordParser<Meaning>(patterns: [RegExp, Meaning][]): (text: string) => Meaning | null {
  return (text) => {
    const words = normalizeWords(text);
    return patterns.find(([pattern]) => pattern.test(words))?.[1] ?? null;
  };
}

export const parseSessionClass = createKeywordParser<SessionClass>([
  [/^(?:e|e ?d|e ?r|a ?e|emerg?|urgent care)$|\bemergency\b/, 'emergency'],
  [
    /^(?:o|o ?p|amb|clinic|out ?pt|day surgery|recurring)$|\b(?:out ?patients?|ambulatory|office visit)\b/,
    'outpatient',
  ],
  [/^(?:i|i ?p|imp|ward|in ?pt|obs|observation|admitted)$|\bin ?patients?\b/, 'inpatient'],
]);

/** Infers the patient class from a unit's name. */
export const inferClassFromUnit = createKeywordParser<SessionClass>([
  [/(?<!(?:diabetes|patient|pt|health|childbirth) )\b(?:ed|er|emerg\w*|trauma|triage|urgent)\b/, 'emergency'],
  [/\b(?:clinic|out ?patient|op|ambulatory|office)\b/, 'outpatient'],
  [
    /\b(?:\w?icu|ccu|pacu|ward|floor|in ?patient|ip|med surg|labor|l d)\b|^\d+ ?(?:[nsew]|north|south|east|west)\b/,
    'inpatient',
  ],
]);

export const parseSessionMode = createKeywordParser<SessionMode>([
  [/\b(?:video|vri|ipad|telehealth|zoom|virtual)\b/, 'video'],
  [/\b(?:(?:tele)?phon(?:e|ic)|opi|audio|voice|call|language line)\b/, 'phone'],
  [/\b(?:in ?person|on ?site|face to face|f ?2 ?f|ftf|osi|live)\b/, 'in-person'],
]);

export const parseSessionOutcome = createKeywordParser<SessionOutcome>([
  [/^(?:complete|completed|done) resched\w* from\b|^not? (?:cancel\w*|no ?show)$/, 'held'],
  [/\bno interp\w* (?:needed|required)\b/, 'cancelled'],
  [/\b(?:patient|pt) (?:not |un)available\b|^failed app/, 'no-show'],
  [
    /\b(?:interp\w*|int|terp|agency|vendor) (?:no ?show|ns|cancel\w*|cxl\w*|unavailable)\b|\bby (?:interp\w*|agency|vendor)\b/,
    'unfilled',
  ],
  [
    /\bun(?:filled|met|able|served)\b|\bnot (?:filled|covered|connected)\b|\bno (?:interp\w*|answer)\b|\b(?:abandoned|missed call|lwbs|left w\w*)\b/,
    'unfilled',
  ],
  [/\b(?:not|never) (?:seen|arrived?|present|there|attended|kept|showed|came)\b/, 'no-show'],
  [
    /\bno ?show\w*|\b(?:n ?s|ncns|dna|dnka|fta|missed|absent)\b|\b(?:did not|didn t|failed to) (?:attend|show|come|arrive|keep)\b/,
    'no-show',
  ],
  [
    /cancel|\b(?:can[cx]|cx|cxl\w*|cncl\w*|lc|deleted|void\w*|duplicate|resched\w*|r s|postponed|bumped|withdrawn)\b|^entered in error/,
    'cancelled',
  ],
  [/\b(?:declined|refused|waived|not (?:needed|required)|speaks english)\b/, 'cancelled'],
  [
    /\b(?:not|never) (?:complete\w*|done|finished|fulfilled|served|provided|interpreted|answered|available|held)\b|\b(?:incomplete|unsuccessful|unfulfilled|unanswered|unavailable|failed)\b|\b(?:family|friend) interpreted\b/,
    'unfilled',
  ],
  [
    /^(?!not? )(?:\w+ )?(?:comp(?:l\w*)?|done|finished|fulfilled|filled|attended|arrived|seen|kept|show(?:ed)?|served|serviced|provided|interpreted|connected|answered|success\w*|closed|billed|invoiced|paid|ok|held|checked (?:in|out)|discharged|admitted|active)\b/,
    'held',
  ],
]);

export const parseBookedAhead = createKeywordParser<boolean>([
  [
    /^(?:n|no|false|0)$|\b(?:on ?demand|same day|walk ?in|stat|urgent|ad ?hoc|asap|unscheduled|emergen\w+|add ?on)\b/,
    false,
  ],
  [/^(?:y|yes|true|1|x)$|\b(?:(?:pre ?)?scheduled|(?:pre ?)?booked|routine|advance|appointment|planned)\b/, true],
]);
