import { roundToCents } from '#format';
import type { BillLine, CheckedLine, FindingKind, LineCheck, LineFinding } from './bill.types.js';

/** Differences up to this many dollars are rounding. */
export const AMOUNT_TOLERANCE = 0.011;

export function createFinding(kind: FindingKind, amount: number, detail: string): LineFinding {
  return { kind, amount: roundToCents(amount), detail };
}

/** Derives `expected` from `findings`, so that their amounts always sum to the difference. */
export function createLineCheck(line: BillLine, findings: LineFinding[], facts: Partial<LineCheck> = {}): LineCheck {
  const expected = roundToCents(findings.reduce((rest, { amount }) => rest - amount, line.amount));
  return { isMatched: false, isCall: false, interpreterId: null, ...facts, expected, findings };
}

export function createDuplicateCheck(line: BillLine, { row, sheet, billName }: CheckedLine): LineCheck {
  const location = [`row ${row}`, sheet && `sheet ${sheet}`, billName].filter(Boolean).join(' of ');
  return createLineCheck(line, [createFinding('duplicate', line.amount, `This line repeats ${location}.`)]);
}

/** `amount` is disputed only if the site has records that could have matched `line`. */
export function createUnmatchedFinding(
  line: BillLine,
  amount: number,
  firstRecordDate: string | null,
  detail: string,
): LineFinding {
  return firstRecordDate !== null && firstRecordDate <= line.date
    ? createFinding('unmatched', amount, detail)
    : createFinding('unmatched', 0, 'The site has no records of this date, so only the price was checked.');
}

export const formatQuantity = (value: number) => String(Number(value.toFixed(2)));
