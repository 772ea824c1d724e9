import { formatDollars } from '#format';
import { sum } from '#statistics';
import type { BillCheckInput, BillLine, CheckedLine, LineCheck, LineFinding } from './bill.types.js';
import { findRepeatedLines } from './duplicate-lines.js';
import {
  AMOUNT_TOLERANCE,
  createDuplicateCheck,
  createFinding,
  createLineCheck,
  createUnmatchedFinding,
  formatQuantity,
} from './line-checks.js';
import {
  type ExpectedCharge,
  getPaidMinutes,
  hasSameStart,
  listOrderMatches,
  namesInterpreter,
} from './order-line-matcher.js';

/** Hours with two decimals are exact to less than this. */
const MINUTES_TOLERANCE = 1;

export interface AgencyBillInput extends BillCheckInput {
  charges: readonly ExpectedCharge[];
  /** Prices a line that has no order. `surcharge` may be added for short notice. Null if no rate applies. */
  getContractPrice: (line: BillLine) => { total: number; surcharge: number } | null;
}

const formatHours = (minutes: number) => formatQuantity(minutes / 60);
const describeBilledRate = ({ rate, amount }: BillLine) =>
  `Billed ${formatDollars(amount)}${rate === null ? '' : `, at ${formatDollars(rate)} an hour`}.`;

/** Splits `excess` dollars into the part that `excessMinutes` explain and the rest, which is a wrong rate. */
function explainExcess(line: BillLine, charge: ExpectedCharge, excess: number, excessMinutes: number): LineFinding[] {
  const orderTotal = `The order comes to ${formatDollars(charge.total)}`;
  if (line.fee !== null) return [createFinding('unmatched', excess, `${orderTotal}, without this ${line.fee}.`)];
  const minutesCost =
    excessMinutes > MINUTES_TOLERANCE ? Math.min(excess, (excessMinutes * charge.extraPerHour) / 60) : 0;
  // A stated rate that agrees with the order leaves only the hours to explain the excess.
  const isRateWrong =
    excess - minutesCost > (minutesCost > 0 ? charge.extraPerHour / 60 : 0) &&
    !(minutesCost > 0 && line.rate === charge.perHour && line.rate !== null);
  const hoursDetail = `Billed for ${formatHours(getPaidMinutes(charge) + excessMinutes)} hours. The order and our records support ${formatHours(getPaidMinutes(charge))}.`;
  const orderedRate = charge.perHour === null ? '' : `, at ${formatDollars(charge.perHour)} an hour`;
  return [
    isRateWrong &&
      createFinding('rate', excess - minutesCost, `${describeBilledRate(line)} ${orderTotal}${orderedRate}.`),
    minutesCost > 0 && createFinding('minutes', isRateWrong ? minutesCost : excess, hoursDetail),
  ].filter((finding) => finding !== false);
}

/** Allocates the total of `charge` to its `lines`, of which the first is the best match. */
function checkCharge(charge: ExpectedCharge, lines: CheckedLine[]): [CheckedLine, LineCheck][] {
  const [primary, ...extras] = lines;
  const hasOtherRate = primary.rate !== null && charge.perHour !== null && primary.rate !== charge.perHour;
  const isPrimaryWrong = !primary.billName && (hasOtherRate || primary.amount > charge.total + AMOUNT_TOLERANCE);
  const shortfall = charge.total - sum(lines.map(({ amount }) => amount));
  let remainingDollars = charge.total;
  let remainingMinutes = getPaidMinutes(charge);
  // A fee line is allowed only the part of the total that is not pay for time.
  const timeCost = charge.perHour === null ? 0 : (charge.perHour * remainingMinutes) / 60;
  let remainingFeeDollars = Math.max(0, charge.total - timeCost);
  // The line that is most likely wrong goes last, so that it receives the excess.
  return (isPrimaryWrong ? [...extras, primary] : lines).map((line) => {
    const allowedDollars = line.fee === null ? remainingDollars : Math.min(remainingDollars, remainingFeeDollars);
    const excess = line.amount - allowedDollars;
    const excessMinutes = (line.minutes ?? 0) - remainingMinutes;
    remainingDollars -= Math.min(line.amount, allowedDollars);
    if (line.fee !== null) remainingFeeDollars -= Math.min(line.amount, allowedDollars);
    remainingMinutes = Math.max(0, -excessMinutes);
    const findings = excess > AMOUNT_TOLERANCE ? explainExcess(line, charge, excess, excessMinutes) : [];
    if (line === primary && hasOtherRate && shortfall > AMOUNT_TOLERANCE) {
      const detail = `${describeBilledRate(line)} The order comes to ${formatDollars(charge.total)}.`;
      findings.push(createFinding('rate', -shortfall, detail));
    }
    return [line, createLineCheck(line, findings, { isMatched: true, interpreterId: charge.interpreterId })];
  });
}

/** Assigns lines to charges, and removes from `originals` each repeat that has an order line of its own. */
function groupLinesByCharge(
  lines: CheckedLine[],
  charges: readonly ExpectedCharge[],
  originals: Map<CheckedLine, CheckedLine>,
): Map<ExpectedCharge, CheckedLine[]> {
  const groups = new Map<ExpectedCharge, CheckedLine[]>();
  const assigned = new Set<CheckedLine>();
  const assignLines = (
    isCandidate: (line: CheckedLine) => boolean,
    accepts: (line: CheckedLine, charge: ExpectedCharge) => boolean,
  ) => {
    for (const { line, charge } of listOrderMatches(lines.filter(isCandidate), charges)) {
      if (assigned.has(line) || !accepts(line, charge)) continue;
      groups.getOrInsert(charge, []).push(line);
      assigned.add(line);
      originals.delete(line);
    }
  };
  const isUnique = (line: CheckedLine) => !originals.has(line);
  const hasRoom = (line: CheckedLine, charge: ExpectedCharge) =>
    sum([line, ...(groups.get(charge) ?? [])].map(({ amount }) => amount)) <= charge.total + AMOUNT_TOLERANCE;
  const isFree = (_line: CheckedLine, charge: ExpectedCharge) => !groups.has(charge);
  const isExact = (line: CheckedLine, charge: ExpectedCharge) =>
    isFree(line, charge) &&
    Math.abs(line.amount - charge.total) <= AMOUNT_TOLERANCE &&
    (line.interpreter === null || namesInterpreter(line, charge)) &&
    hasSameStart(line, charge);
  // Two unnamed interpreters for the same hours give two equal lines, so a repeat may have its own order line.
  const isUnnamedWork = (line: CheckedLine) => line.fee === null && line.interpreter === null;
  const isUniqueWork = (line: CheckedLine) => line.fee === null && isUnique(line);
  assignLines(isUniqueWork, isExact);
  assignLines(isUnnamedWork, isExact);
  assignLines(
    (line) => isUniqueWork(line) || isUnnamedWork(line),
    (line, charge) => isFree(line, charge) && (isUnique(line) || hasSameStart(line, charge)),
  );
  // Extra time, a second block and fees may have lines of their own.
  assignLines((line) => isUnique(line) || (line.fee !== null && line.interpreter === null), hasRoom);
  assignLines((line) => isUnique(line) && line.fee !== null, namesInterpreter);
  return groups;
}

/** Checks each line of an agency's bill against the charges of its orders. The result is parallel to `lines`. */
export function checkAgencyBill(input: AgencyBillInput): LineCheck[] {
  const { lines, earlierLines, charges, firstRecordDate, getContractPrice } = input;
  const allLines: CheckedLine[] = [...earlierLines, ...lines];
  const { originals, credited } = findRepeatedLines(allLines);
  const chargedLines = allLines.filter((line) => !credited.has(line) && line.amount > 0);
  const groups = groupLinesByCharge(chargedLines, charges, originals);
  const checks = new Map([...groups].flatMap(([charge, group]) => checkCharge(charge, group)));

  const checkUnorderedLine = (line: BillLine): LineCheck => {
    if (credited.has(line) || line.amount === 0) return createLineCheck(line, []);
    const original = originals.get(line);
    if (original) return createDuplicateCheck(line, original);
    const price = line.fee === null ? getContractPrice(line) : null;
    const isAgreed = (total: number) => Math.abs(line.amount - total) <= AMOUNT_TOLERANCE;
    const findings: LineFinding[] = [];
    if (price && !isAgreed(price.total) && !isAgreed(price.total + price.surcharge)) {
      const detail = `${describeBilledRate(line)} The contract gives ${formatDollars(price.total)}.`;
      findings.push(createFinding('rate', line.amount - price.total, detail));
    }
    const { expected } = createLineCheck(line, findings);
    findings.push(createUnmatchedFinding(line, expected, firstRecordDate, 'No order of ours covers this line.'));
    return createLineCheck(line, findings);
  };
  return lines.map((line) => checks.get(line) ?? checkUnorderedLine(line));
}
