import { hash } from 'node:crypto';
import type { BilledAmount, BillLine, LineCheck } from '#billing';
import { UNKNOWN_LANGUAGE } from '#forecast';
import type { ParsedRow } from '#forecasting-store';
import { roundToCents } from '#format';
import { sum } from '#statistics';
import type { BillFinding, BillRow } from '#tables/forecasting';
import { MINUTE_MS, toZonedDateTime } from '#time';

const FINDING_ID_LENGTH = 16;

/** Equal for the same work on two versions of a bill, even if its minutes or amount were corrected. */
export function getLineKey({ date, start, language, interpreter, reference, fee, minutes }: BillLine): string {
  return JSON.stringify([date, start ?? reference ?? minutes, language, interpreter, fee]);
}

/** Lists the findings of `checks`. One that `previous` also has keeps its settlement. */
export function buildFindings(lines: BillLine[], checks: LineCheck[], previous: BillFinding[]): BillFinding[] {
  const settlements = new Map(previous.map(({ id, settlement }) => [id, settlement]));
  const countByKey = new Map<string, number>();
  return checks.flatMap(({ findings }, lineIndex) =>
    findings.map((finding) => {
      const key = [getLineKey(lines[lineIndex]), finding.kind, finding.amount].join();
      const occurrence = countByKey.get(key) ?? 0;
      countByKey.set(key, occurrence + 1);
      const id = hash('sha256', `${key},${occurrence}`).slice(0, FINDING_ID_LENGTH);
      return { ...finding, id, lineIndex, settlement: settlements.get(id) ?? null };
    }),
  );
}

/** Sums the lines that are not calls, by date and interpreter. */
export function sumOtherAmounts(
  payee: BillRow['payeeKind'],
  payeeId: string,
  lines: BillLine[],
  checks: LineCheck[],
): BilledAmount[] {
  const amounts = lines.flatMap(({ date, amount, fee }, index) => {
    const { isCall, isMatched, interpreterId } = checks[index];
    const extraAmounts = fee !== null || amount < 0 || !isMatched ? [amount] : [];
    return isCall ? [] : { date, payee, payeeId, interpreterId, amount, extraAmounts };
  });
  return [...Map.groupBy(amounts, ({ date, interpreterId }) => `${date} ${interpreterId}`).values()].map((group) => ({
    ...group[0],
    amount: roundToCents(sum(group.map(({ amount }) => amount))),
    extraAmounts: group.flatMap(({ extraAmounts }) => extraAmounts),
  }));
}

/** Converts a call to the row of an import, on the site's clock. */
export function toImportRow(line: BillLine, timeZone: string, clockOffsetMinutes: number): ParsedRow {
  const { row, reference, start, language, unit, facility, mode, minutes, amount, interpreter } = line;
  const local = start === null ? null : toZonedDateTime(Date.parse(start) - clockOffsetMinutes * MINUTE_MS, timeZone);
  return {
    ...{ date: local?.toPlainDate().toString() ?? line.date, hour: local?.hour ?? null, minute: local?.minute ?? 0 },
    ...{ rowNumber: row, reference, language: language ?? UNKNOWN_LANGUAGE, class: 'emergency', unit, facility },
    ...{ mode, minutes, charge: amount, vendorInterpreterId: interpreter },
    ...{ bookedMinutes: null, bookedAhead: null, noShow: null, cancelled: false, unfilled: false },
  };
}
