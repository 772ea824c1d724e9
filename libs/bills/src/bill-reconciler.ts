import { randomUUID } from 'node:crypto';
import type { DataSource, EntityManager } from 'typeorm';
import { acceptAdjustedLines, type BillLine } from '#billing';
import { type BillFileOptions, parseUpload } from '#department-files';
import {
  calculateHash,
  type ImportContext,
  loadColumnChoices,
  lockForecastState,
  removeImport,
  saveBillImport,
  saveColumnChoices,
} from '#forecasting-store';
import { roundToCents } from '#format';
import { type Agency, AgencyRepository, type Interpreter, RosterRepository, type Site } from '#reference';
import { sum } from '#statistics';
import { listAdjustments } from '#tables/console';
import { BillRow, createBillRangeFilter } from '#tables/forecasting';
import { addDays, type DateRange, isInDateRange, toLocalDate } from '#time';
import { type BillDetail, toBillDetail } from './bill-records.js';
import { buildFindings, getLineKey, sumOtherAmounts, toImportRow } from './bill-results.js';
import { findPayee, listCompanyVendors, type PayeeReference } from './contract-prices.js';
import { checkAgencyLines, checkVendorLines } from './payee-checks.js';

/** A call number is compared with the bills of this many days before. */
const DUPLICATE_LOOKBACK_DAYS = 62;
/** A new bill that has more than this share of an earlier bill's lines is a corrected version of it. */
const MIN_REPLACED_LINE_SHARE = 0.5;

export interface BillContext extends ImportContext {
  /** Runs inside the bill's transaction, for example to write an audit record. */
  alongside?: (manager: EntityManager, bill: BillDetail) => Promise<unknown>;
}

export interface ReconcileOptions extends BillContext, Pick<BillFileOptions, 'dateOrder' | 'sheet' | 'columns'> {
  payee: PayeeReference;
  dryRun?: boolean;
}

/** The fields of a bill that a check does not change. */
type BillSource = Pick<
  BillRow,
  'id' | 'sequence' | 'fileName' | 'fileHash' | 'uploadedAt' | 'uploadedBy' | 'lines' | 'fileWarnings'
>;

type Contract = Awaited<ReturnType<typeof loadContract>>;

async function loadContract(dataSource: DataSource, site: Site, payee: PayeeReference) {
  if (payee.kind === 'vendor') {
    const vendor = findPayee(site.settings.vendors, payee);
    const vendors = listCompanyVendors(site, vendor);
    return { kind: 'vendor' as const, payee: vendor, payeeIds: vendors.map(({ id }) => id), vendors };
  }
  const agency: Agency = findPayee(await new AgencyRepository(dataSource).list(site.id), payee);
  const roster: Interpreter[] = await new RosterRepository(dataSource).list(site.id);
  return { kind: 'agency' as const, payee: agency, payeeIds: [agency.id], roster };
}

function getDateRange(lines: BillLine[]): DateRange {
  const dates = lines.map(({ date }) => date).sort();
  return { from: dates[0], to: dates[dates.length - 1] };
}

const isOfPayee = (bill: BillRow, { kind, payeeIds }: Contract) =>
  bill.payeeKind === kind && payeeIds.includes(bill.payeeId);

/** Checks `source` against the contract and the records, and stores it. `previous` are the bills that it replaces. */
async function checkAndSaveBill(
  manager: EntityManager,
  site: Site,
  contract: Contract,
  source: BillSource,
  previous: BillRow[],
  context: ImportContext,
): Promise<BillRow> {
  const { lines } = source;
  const range = getDateRange(lines);
  const where = createBillRangeFilter(site.id, { from: addDays(range.from, -DUPLICATE_LOOKBACK_DAYS), to: range.to });
  const earlierLines = (await manager.find(BillRow, { where, order: { sequence: 'ASC' } }))
    .filter((bill) => isOfPayee(bill, contract) && bill.sequence < source.sequence)
    .flatMap((bill) => bill.lines.map((line) => ({ ...line, billName: bill.fileName })))
    .filter(({ date, reference }) => reference !== null || isInDateRange(range, date));
  const input = { lines, earlierLines, range };
  const today = toLocalDate(context.now, site.timeZone);
  const {
    checks: contractChecks,
    clockOffsetMinutes,
    warnings,
  } = contract.kind === 'vendor'
    ? await checkVendorLines(manager, site, contract.vendors, input)
    : await checkAgencyLines(manager, site, { agency: contract.payee, roster: contract.roster, today }, input);
  const adjustments = (await listAdjustments(manager, site.id, range)).filter(
    ({ payee, payeeId }) => payee === contract.kind && contract.payeeIds.includes(payeeId),
  );
  const checks = acceptAdjustedLines(lines, contractChecks, adjustments);

  const { id, fileName, fileHash } = source;
  const rows = lines
    .filter((_, index) => checks[index].isCall)
    .map((line) => toImportRow(line, site.timeZone, clockOffsetMinutes));
  if (rows.length > 0)
    await saveBillImport(manager, site, { id, vendor: contract.payee.name, fileName, fileHash, rows }, context);
  else await removeImport(manager, site, id, context);
  const bill: BillRow = {
    ...source,
    ...{ siteId: site.id, payeeKind: contract.kind, payeeId: contract.payee.id, payeeName: contract.payee.name },
    ...{ importId: rows.length > 0 ? id : null, firstDate: range.from, lastDate: range.to },
    ...{ checkedAt: context.now, checkWarnings: warnings, lineCount: lines.length },
    matchedCount: checks.filter(({ isMatched }) => isMatched).length,
    billed: roundToCents(sum(lines.map(({ amount }) => amount))),
    expected: roundToCents(sum(checks.map(({ expected }) => expected))),
    findings: buildFindings(
      lines,
      checks,
      previous.flatMap(({ findings }) => findings),
    ),
    amounts: sumOtherAmounts(contract.kind, contract.payee.id, lines, checks),
  };
  await manager.upsert(BillRow, bill, ['id']);
  return bill;
}

/** Returns the stored bills that are the same file, or an earlier version of it, oldest first. */
async function findReplacedBills(
  manager: EntityManager,
  site: Site,
  contract: Contract,
  { lines, fileHash }: Pick<BillSource, 'lines' | 'fileHash'>,
): Promise<BillRow[]> {
  const where = [createBillRangeFilter(site.id, getDateRange(lines)), { siteId: site.id, fileHash }];
  const keys = new Set(lines.filter(({ amount }) => amount >= 0).map(getLineKey));
  const isEarlierVersion = (bill: BillRow) =>
    isOfPayee(bill, contract) &&
    bill.lines.filter((line) => line.amount >= 0 && keys.has(getLineKey(line))).length >
      MIN_REPLACED_LINE_SHARE * bill.lineCount;
  const bills = await manager.find(BillRow, { where, order: { sequence: 'ASC' } });
  return bills.filter((bill) => bill.fileHash === fileHash || isEarlierVersion(bill));
}

/** Reads, checks and stores a bill, all or nothing. A dry run does the same and rolls it back. */
export async function reconcileBill(
  dataSource: DataSource,
  site: Site,
  bytes: Buffer,
  fileName: string,
  options: ReconcileOptions,
): Promise<BillDetail> {
  const contract = await loadContract(dataSource, site, options.payee);
  const file = await parseUpload('bill', bytes, fileName, {
    ...{ dateOrder: options.dateOrder, sheet: options.sheet, columns: options.columns },
    ...{ timeZone: site.timeZone, isCallBill: contract.kind === 'vendor' },
    rememberedColumns: await loadColumnChoices(dataSource.manager, site.id, 'bill'),
  });
  const defaultMode = contract.kind === 'vendor' ? contract.payee.mode : null;
  // A vendor bills only remote sessions, so a word such as "live" in its mode column does not mean in person.
  const lines = file.lines.map((line) => ({
    ...line,
    mode: (defaultMode && (line.mode === 'in-person' ? null : line.mode)) || defaultMode,
  }));
  const fileHash = calculateHash(bytes, options.sheet ?? '');
  return dataSource.transaction(async (manager) => {
    await lockForecastState(manager, site.id);
    await manager.query('SAVEPOINT before_bill');
    const replaced = await findReplacedBills(manager, site, contract, { lines, fileHash });
    for (const { id } of replaced.slice(1)) {
      await removeImport(manager, site, id, options);
      await manager.delete(BillRow, { id });
    }
    const lastSequence = (await manager.maximum(BillRow, 'sequence', { siteId: site.id })) ?? 0;
    const { id, sequence } = replaced.at(0) ?? { id: randomUUID(), sequence: lastSequence + 1 };
    const replacementNotes = replaced
      .filter((bill) => bill.fileHash !== fileHash || !isOfPayee(bill, contract))
      .map(
        (bill) => `This bill replaces ${bill.fileName} of ${bill.payeeName}, ${bill.firstDate} to ${bill.lastDate}.`,
      );
    const source = {
      ...{ id, sequence, fileName, fileHash, lines, uploadedAt: options.now, uploadedBy: options.actor },
      fileWarnings: [...replacementNotes, ...file.warnings],
    };
    const bill = toBillDetail(await checkAndSaveBill(manager, site, contract, source, replaced, options));
    await saveColumnChoices(manager, site.id, 'bill', file.columns);
    if (options.dryRun) await manager.query('ROLLBACK TO SAVEPOINT before_bill');
    else await options.alongside?.(manager, bill);
    return bill;
  });
}

/** Checks a stored bill against the current contract and records. Returns null if `id` is not the site's. */
export async function recheckBill(
  dataSource: DataSource,
  site: Site,
  id: string,
  context: BillContext,
): Promise<BillDetail | null> {
  const where = { siteId: site.id, id };
  const header = await dataSource.manager.findOneBy(BillRow, where);
  if (!header) return null;
  const contract = await loadContract(dataSource, site, { kind: header.payeeKind, id: header.payeeId });
  return dataSource.transaction(async (manager) => {
    await lockForecastState(manager, site.id);
    const stored = await manager.findOneBy(BillRow, where);
    if (!stored) return null;
    const bill = toBillDetail(await checkAndSaveBill(manager, site, contract, stored, [stored], context));
    await context.alongside?.(manager, bill);
    return bill;
  });
}
