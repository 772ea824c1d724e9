import { canServe } from '#languages';
import { isUnnamedId } from '#staffing';
import { MINUTE_MS } from '#time';
import type { Charge } from '../charges.js';
import type { BillLine } from './bill.types.js';
import { AMOUNT_TOLERANCE } from './line-checks.js';

/** What an agency should bill for one order line. `languages` is empty if they are not known. */
export type ExpectedCharge = Charge & { languages: readonly string[] };

const OTHER_NAME_COST = 100;
const OTHER_ORDER_COST = 50;
const OTHER_AMOUNT_COST = 10;
const MAX_START_COST = 80;
const START_MINUTES_PER_COST = 1.5;
const START_TOLERANCE_MS = 15 * MINUTE_MS;
const LENGTH_MINUTES_PER_COST = 60;

const splitName = (name: string): string[] =>
  name
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .toLowerCase()
    .match(/[\p{L}\p{N}]+/gu) ?? [];

/** Ignores case, accents and word order, and accepts an initial or an omitted middle name. */
export function isSamePerson(left: string, right: string): boolean {
  const [shorter, longer] = [splitName(left), splitName(right)].sort((first, second) => first.length - second.length);
  const isSameWord = (word: string, other: string) =>
    word === other || (Math.min(word.length, other.length) === 1 && word[0] === other[0] && /\p{L}/u.test(word[0]));
  return (
    shorter.some((word) => word.length > 1 && longer.includes(word)) &&
    shorter.every((word) => longer.some((other) => isSameWord(word, other)))
  );
}

export function namesInterpreter({ interpreter }: BillLine, charge: Charge): boolean {
  return (
    interpreter !== null && (interpreter === charge.interpreterId || isSamePerson(interpreter, charge.interpreterName))
  );
}

/** Returns true also if either start is not known. */
export function hasSameStart({ start }: BillLine, { shifts }: Charge): boolean {
  if (start === null || shifts.length === 0) return true;
  return shifts.some(({ from }) => Math.abs(Date.parse(from) - Date.parse(start)) <= START_TOLERANCE_MS);
}

export const getPaidMinutes = ({ includedMinutes, extraMinutes }: Charge) => includedMinutes + extraMinutes;

/** Returns null if `line` cannot be for `charge`. Both have the same date. */
export function calculateOrderMatchCost(line: BillLine, charge: ExpectedCharge): number | null {
  const { language, interpreter, start, minutes } = line;
  const isNamed = namesInterpreter(line, charge);
  const isLanguageKnown = language !== null && charge.languages.length > 0;
  const hasSameOrder = [line.orderReference, line.reference].includes(charge.orderReference ?? '');
  if (!isNamed) {
    if (isLanguageKnown && !charge.languages.some((spoken) => canServe(spoken, language))) return null;
    if (!isLanguageKnown && interpreter !== null && !hasSameOrder && !isUnnamedId(charge.interpreterId)) return null;
  }
  const startDifferences = charge.shifts.map(({ from }) =>
    start === null ? 0 : Math.abs(Date.parse(from) - Date.parse(start)) / MINUTE_MS,
  );
  return (
    (isNamed ? 0 : OTHER_NAME_COST) +
    (hasSameOrder ? 0 : OTHER_ORDER_COST) +
    (Math.abs(line.amount - charge.total) <= AMOUNT_TOLERANCE ? 0 : OTHER_AMOUNT_COST) +
    Math.min(MAX_START_COST, ...startDifferences.map((difference) => difference / START_MINUTES_PER_COST)) +
    Math.abs((minutes ?? 0) - getPaidMinutes(charge)) / LENGTH_MINUTES_PER_COST
  );
}

/** Returns every possible pair of `lines` and `charges`, best first. Ties follow the order of `lines`. */
export function listOrderMatches<Line extends BillLine>(lines: readonly Line[], charges: readonly ExpectedCharge[]) {
  const chargesByDate = Map.groupBy(charges, ({ date }) => date);
  return lines
    .flatMap((line) =>
      (chargesByDate.get(line.date) ?? []).flatMap((charge) => {
        const cost = calculateOrderMatchCost(line, charge);
        return cost === null ? [] : [{ line, charge, cost }];
      }),
    )
    .sort((left, right) => left.cost - right.cost);
}
