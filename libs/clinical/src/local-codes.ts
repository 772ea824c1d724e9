import type { EncounterStatus, Identifier, EncounterClass } from './clinical-update.types.js';
import type { FeedSettings } from './feed-settings.schema.js';

const YES = ['y', 'yes', 'true', 't', '1', 'needed', 'required', '373066001', 'la33-6'];
const NO = ['n', 'no', 'false', 'f', '0', 'not needed', 'not required', 'declined', 'refused', '373067005', 'la32-8'];

/** HL7 table 0278 and what senders write in its place, in lower case with no spaces. The first that fits counts. */
const STATUSES: [RegExp, EncounterStatus | undefined][] = [
  // A requested, denied or reversed cancellation is not a cancellation.
  [
    /(pending|request|not|un|tobe).*(cancel|delet)|(cancel|delet).*(pending|requested$|request$|denied|revers|list)/,
    undefined,
  ],
  [/noshow|^dna$|didnot(attend|arrive|show)|failedtoattend|^missed|^ns$/, 'noshow'],
  [/^delet|enteredinerror|^error$|^void/, 'deleted'],
  // A waiting-list entry holds no time.
  [/cancel|^(can|canc|cx|cxl|dc)$|^(discontinu|blocked|wait(ing)?list|bumped|lwbs|left(without|before))/, 'cancelled'],
  [/^(booked|pending|overbook|sch$|scheduled|(un)?confirmed|resched|tentative|proposed)/, 'booked'],
  [/^(started|arr$|(patient)?arrived|check(ed)?in|inprogress|inroom|roomed|present$)/, 'active'],
  [/^(comp$|complete|check(ed)?out|fulfilled|finished|seen$|attended|kept$)/, 'finished'],
];
const PLACEHOLDER_PATTERN = /^(0*|9{9,}|unk|unknown|none|null|na)$/i;
const LIKELY_PLACEHOLDER_PATTERN = /^((.)\2{4,}|0?123456789?0?|selfpay|pending|notknown|tbd)$/i;

/** An appointment's status in a code or in the sender's own words. The feed's own table comes first. */
export function readEncounterStatus(labels: string[], { statusCodes }: FeedSettings): EncounterStatus | undefined {
  const matchStatusText = (label: string) => {
    const letters = label.toLowerCase().replace(/[^a-z]/g, '');
    return STATUSES.find(([pattern]) => pattern.test(letters))?.[1];
  };
  return (
    labels.map((label) => lookUpCode(statusCodes, label)).find(Boolean) ?? labels.map(matchStatusText).find(Boolean)
  );
}

/** Whether an identifier is a placeholder. Only those with the role `other` are also tested for likely placeholders. */
export function isPlaceholder({ value, role }: Identifier): boolean {
  const bare = value.replace(/[^\p{L}\p{N}]/gu, '');
  return PLACEHOLDER_PATTERN.test(bare) || (role === 'other' && LIKELY_PLACEHOLDER_PATTERN.test(bare));
}

export function isOrderCode(labels: string[], { orderCodes }: FeedSettings): boolean {
  return orderCodes.some((code) => labels.some((label) => normalizeLabel(label) === normalizeLabel(code)));
}

/** The answer in a flag's code or text, or null if it is neither yes nor no. The feed's own answers come first. */
export function readFlag(labels: string[], { interpreterFlag }: FeedSettings): boolean | null {
  const normalizedLabels = labels.map(normalizeLabel);
  const matchesAny = (answers: string[]) => answers.some((answer) => normalizedLabels.includes(normalizeLabel(answer)));
  if (matchesAny(interpreterFlag.yes)) return true;
  if (matchesAny(interpreterFlag.no)) return false;
  // As in "Yes - Somali".
  normalizedLabels.push(...normalizedLabels.flatMap((label) => /^(yes|no)\s*[-,:;(]/.exec(label)?.[1] ?? []));
  const answer = normalizedLabels.find((label) => YES.includes(label) || NO.includes(label));
  return answer === undefined ? null : YES.includes(answer);
}

export function lookUpEncounterClass(
  labels: string[],
  { classCodes }: FeedSettings,
): EncounterClass | 'ignore' | undefined {
  return labels.map((label) => lookUpCode(classCodes, label)).find((found) => found !== undefined);
}

export function createIdentifier(
  system: string,
  value: string,
  { identifierSystems }: FeedSettings,
  role?: Identifier['role'],
): Identifier {
  const canonicalSystem = normalizeLabel(lookUpCode(identifierSystems, system) ?? system);
  return role ? { system: canonicalSystem, value, role } : { system: canonicalSystem, value };
}

function lookUpCode<Value>(table: Record<string, Value>, label: string): Value | undefined {
  for (const key in table) if (normalizeLabel(key) === normalizeLabel(label)) return table[key];
  return undefined;
}

function normalizeLabel(text: string): string {
  return text.trim().toLowerCase();
}
