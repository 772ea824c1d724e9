import type { EntityManager } from 'typeorm';
import { type ImportContext, lockForecastState, removeImport } from '#forecasting-store';
import { InputError } from '#input';
import { getLanguageName } from '#languages';
import type { Site } from '#reference';
import { BillRow, type FindingSettlement, isDispute, toBillSummary } from '#tables/forecasting';
import { writeCsv } from '#tabular';
import { toLocalTime } from '#time';

export type BillDetail = ReturnType<typeof toBillDetail>;

export function toBillDetail(bill: BillRow) {
  const findings = bill.findings.map((finding) => {
    const { id, kind, amount, detail, settlement, lineIndex } = finding;
    const {
      row,
      sheet,
      reference,
      date,
      start,
      language,
      interpreter,
      minutes,
      amount: billed,
    } = bill.lines[lineIndex];
    const line = { sheet, reference, date, start, language, interpreter, minutes, billed };
    return { id, row, kind, amount, detail, ...line, settlement, isDispute: isDispute(finding) };
  });
  return { ...toBillSummary(bill), findings, warnings: [...bill.checkWarnings, ...bill.fileWarnings] };
}

export async function findBill(manager: EntityManager, siteId: string, id: string): Promise<BillDetail | null> {
  const bill = await manager.findOneBy(BillRow, { siteId, id });
  return bill && toBillDetail(bill);
}

/**
 * Sets the settlement of each of `findingIds`, or reopens them if it is null, in the transaction of `manager`. Returns
 * null if `id` is not the site's.
 */
export async function settleFindings(
  manager: EntityManager,
  siteId: string,
  id: string,
  findingIds: readonly string[],
  settlement: FindingSettlement | null,
): Promise<BillDetail | null> {
  await lockForecastState(manager, siteId);
  const bill = await manager.findOneBy(BillRow, { siteId, id });
  if (!bill) return null;
  const selectedIds = new Set(findingIds);
  const selected = bill.findings.filter((finding) => selectedIds.has(finding.id));
  if (selected.length < selectedIds.size)
    throw new InputError('The bill has been checked again, and no longer has one of these findings. Open it again.');
  for (const finding of selected) finding.settlement = settlement;
  await manager.update(BillRow, { id }, { findings: bill.findings });
  return toBillDetail(bill);
}

/** Removes a bill with its charges and evidence, in the transaction of `manager`. Returns null if `id` is not the site's. */
export async function removeBill(
  manager: EntityManager,
  site: Site,
  id: string,
  context: ImportContext,
): Promise<BillDetail | null> {
  await lockForecastState(manager, site.id);
  const bill = await findBill(manager, site.id, id);
  if (!bill) return null;
  await removeImport(manager, site, id, context);
  await manager.delete(BillRow, { id });
  return bill;
}

/** The file to send back to the payee. It omits the settlement notes, which are the department's own. */
export function formatDisputesCsv({ findings }: BillDetail, timeZone: string): string {
  return writeCsv(
    [
      'row',
      'sheet',
      'reference',
      'date',
      'time',
      'language',
      'interpreter',
      'minutes',
      'billed',
      'disputed',
      'kind',
      'reason',
    ],
    findings
      .filter((finding) => finding.isDispute)
      .map(({ row, sheet, reference, date, start, language, interpreter, minutes, billed, amount, kind, detail }) => [
        ...[row, sheet, reference, date, start && toLocalTime(new Date(start), timeZone)],
        ...[language && getLanguageName(language), interpreter, minutes, billed, amount, kind, detail],
      ]),
  );
}
