import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import {
  buildInvoices,
  buildLedgers,
  type Ledger,
  type SessionRecord,
  summarizeCost,
  summarizeSpending,
} from '#billing';
import { Clock } from '#platform';
import { AgencyRepository, type Site } from '#reference';
import { addDays, type DateRange, toLocalDate } from '#time';
import { getAgencyName } from '../evening/order.reader.js';
import { readBillingRecords, readPayRecords } from './billing-records.js';
import { getSortKey, readSessionRecords } from './session-records.js';

type AccessRecord = SessionRecord & { status: Exclude<SessionRecord['status'], 'cancelled'> };

const FIRST_WINDOW_DAYS = 2;
const BATCH_DAYS = 2;
const LEDGER_BATCH_DAYS = 7;

function* splitDateRange(range: DateRange, dayCount: number): Generator<DateRange> {
  for (let from = range.from; from <= range.to; from = addDays(from, dayCount)) {
    const to = addDays(from, dayCount - 1);
    yield { from, to: to < range.to ? to : range.to };
  }
}

/** Reads `range` in batches of `dayCount` days. The database works on the next batch while the caller uses the last. */
async function* readBatches<Batch>(range: DateRange, dayCount: number, read: (range: DateRange) => Promise<Batch>) {
  let pending: Promise<Batch> | undefined;
  for (const batchRange of splitDateRange(range, dayCount)) {
    const previous = pending;
    pending = read(batchRange);
    // Its failure is raised when it is awaited, unless the caller has stopped by then.
    pending.catch(() => undefined);
    if (previous) yield await previous;
  }
  if (pending) yield await pending;
}

@Injectable()
export class ReportReader {
  constructor(
    private readonly dataSource: DataSource,
    private readonly clock: Clock,
    private readonly agencies: AgencyRepository,
  ) {}

  async readInvoices(site: Site, range: DateRange) {
    const { invoices, ...perDiemPay } = buildInvoices(
      await this.mapLedgers(site, range, ({ charges, adjustments }) => ({ charges, adjustments }), readPayRecords),
    );
    const agencies = await this.agencies.list(site.id);
    const items = invoices.map((invoice) => ({ ...invoice, agencyName: getAgencyName(agencies, invoice.agencyId) }));
    return { items, ...perDiemPay };
  }

  readCosts(site: Site, range: DateRange) {
    return this.mapLedgers(site, range, summarizeCost);
  }

  readSpending(site: Site, range: DateRange) {
    return this.mapLedgers(site, range, summarizeSpending);
  }

  /** Reads the language-access log, oldest first, without the cancelled rows of imported logs. */
  private async readAccessLog(site: Site, range: DateRange): Promise<AccessRecord[]> {
    const records = await readSessionRecords(this.dataSource.manager, site, range);
    return records.filter((record): record is AccessRecord => record.status !== 'cancelled');
  }

  /** Yields the language-access log a few days at a time, so that memory does not grow with the range. */
  readAccessLogBatches(site: Site, range: DateRange): AsyncGenerator<AccessRecord[]> {
    return readBatches(range, BATCH_DAYS, (batch) => this.readAccessLog(site, batch));
  }

  /** Reads up to `limit` rows that precede `cursor`, newest first, in date windows that double until there are enough. */
  async readAccessLogPage(site: Site, { from, to, cursor, limit }: DateRange & { cursor?: string; limit: number }) {
    const cursorDate = cursor?.split('_')[0];
    let rows: AccessRecord[] = [];
    let last = cursorDate && cursorDate < to ? cursorDate : to;
    for (let dayCount = FIRST_WINDOW_DAYS; last >= from && rows.length < limit; dayCount *= 2) {
      const windowStart = addDays(last, 1 - dayCount);
      const records = await this.readAccessLog(site, { from: windowStart < from ? from : windowStart, to: last });
      rows = rows.concat(records.filter((record) => !cursor || getSortKey(record) < cursor).reverse());
      last = addDays(windowStart, -1);
    }
    return rows.slice(0, limit);
  }

  /** Holds only two batches of ledgers at a time, so that a year's report neither fills memory nor blocks other requests. */
  private async mapLedgers<Summary>(
    site: Site,
    range: DateRange,
    summarize: (ledger: Ledger) => Summary,
    readRecords = readBillingRecords,
  ): Promise<Summary[]> {
    const today = toLocalDate(this.clock.now(), site.timeZone);
    const summaries: Summary[] = [];
    const readBatch = (batch: DateRange) => readRecords(this.dataSource.manager, site, batch, today);
    for await (const records of readBatches(range, LEDGER_BATCH_DAYS, readBatch))
      summaries.push(...buildLedgers(records, today).map(summarize));
    return summaries;
  }
}
