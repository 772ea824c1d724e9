import type { Adjustment } from '../adjustment.js';
import type { BillLine, LineCheck } from './bill.types.js';
import { AMOUNT_TOLERANCE } from './line-checks.js';

/**
 * Clears the findings of each unmatched line that has the date and amount of one of the payee's `adjustments`. An
 * adjustment covers one line. `checks` and the result are parallel to `lines`.
 */
export function acceptAdjustedLines(lines: BillLine[], checks: LineCheck[], adjustments: Adjustment[]): LineCheck[] {
  const unused = new Set(adjustments);
  return checks.map((check, index) => {
    const line = lines[index];
    if (check.isCall || !check.findings.some(({ kind }) => kind === 'unmatched')) return check;
    const adjustment = unused
      .values()
      .find(({ date, amount }) => date === line.date && Math.abs(amount - line.amount) <= AMOUNT_TOLERANCE);
    if (!adjustment) return check;
    unused.delete(adjustment);
    return { ...check, expected: line.amount, findings: [] };
  });
}
