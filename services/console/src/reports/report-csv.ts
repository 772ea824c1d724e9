import { type Cost, type DayCost, describeEvidence, type Invoice, type InvoiceLine } from '#api';
import type { Adjustment, SessionRecord } from '#billing';
import { getLanguageName } from '#languages';
import { toLocalHours } from '#staffing';
import { type CsvValue, writeCsv } from '#tabular';
import { createLocalTimeFormatter } from './local-time-formatter.js';

type InvoiceContent = Pick<Invoice, 'agencyName' | 'lines'> & { adjustments: Adjustment[] };
/** An invoice line, or an adjustment with its `reason`. */
type InvoiceRow = Partial<InvoiceLine> & { agencyName: string; reason?: string };

const COST_PARTS: [keyof Cost, string][] = [
  ['fixed', 'fixed'],
  ['extraTime', 'extra time'],
  ['overtime', 'overtime'],
  ['remote', 'phone and video'],
  ['total', 'total'],
];

function formatCsv<Row>(rows: Row[], columns: Record<string, (row: Row) => CsvValue>): string {
  return writeCsv(
    Object.keys(columns),
    rows.map((row) => Object.values(columns).map((getCell) => getCell(row))),
  );
}

export function formatCostsCsv(days: DayCost[]): string {
  const buildCostColumns = (side: 'planned' | 'actual') =>
    Object.fromEntries(COST_PARTS.map(([part, title]) => [`${side} ${title}`, (day: DayCost) => day[side]?.[part]]));
  return formatCsv(days, {
    date: (day) => day.date,
    hires: (day) => day.hires,
    served: (day) => day.served,
    unserved: (day) => day.unserved,
    unconfirmed: (day) => day.unconfirmed,
    billed: (day) => day.cash.billed,
    owed: (day) => day.cash.owed,
    estimated: (day) => day.cash.estimated,
    'cash total': (day) => day.cash.total,
    'logged sessions without a charge': (day) => day.unpriced,
    ...buildCostColumns('planned'),
    ...buildCostColumns('actual'),
    'planned waiting penalty (not paid)': (day) => day.planned?.waiting,
    'waiting penalty (not paid)': (day) => day.penalties.waiting,
    'phone and video penalty (not paid)': (day) => day.penalties.remote,
  });
}

export function formatInvoicesCsv(invoices: InvoiceContent[], zone: string): string {
  const lines = invoices.flatMap(({ agencyName, lines, adjustments }): InvoiceRow[] => [
    ...lines.map((line) => ({ agencyName, ...line })),
    ...adjustments.map(({ date, payee, payeeId, payeeName, amount, reason }) => ({
      agencyName,
      date,
      total: amount,
      reason,
      ...(payee === 'per-diem' && { interpreterId: payeeId, interpreterName: payeeName }),
    })),
  ]);
  const formatHours = ({ shifts = [] }: InvoiceRow) =>
    shifts.map((shift) => Object.values(toLocalHours(shift, zone)).join('-'));
  const hourlyColumns: Record<string, (line: InvoiceRow) => CsvValue> = {
    hours: (line) => formatHours(line).join(', '),
    'per hour': (line) => line.perHour,
    'call-out cost': (line) => line.callOutCost,
    'cancellation fee': (line) => line.cancellationFee,
  };
  const isHourly = lines.some((line) => line.perHour != null || line.callOutCost || line.cancellationFee);
  const createOptionalColumn = (title: string, key: 'premiumCost' | 'travelFee' | 'reason') =>
    lines.some((line) => line[key]) ? { [title]: (line: InvoiceRow) => line[key] } : {};
  return formatCsv(lines, {
    agency: (line) => line.agencyName,
    date: (line) => line.date,
    order: (line) => line.orderReference,
    'interpreter id': (line) => line.interpreterId,
    interpreter: (line) => line.interpreterName,
    'worked minutes': (line) => line.workedMinutes,
    'included minutes': (line) => line.includedMinutes,
    'minimum minutes': (line) => line.minimumMinutes,
    'billing increment minutes': (line) => line.billingIncrementMinutes,
    'extra minutes': (line) => line.extraMinutes,
    'extra per hour': (line) => line.extraPerHour,
    'fixed cost': (line) => line.fixedCost,
    'short-notice surcharge': (line) => line.surcharge,
    'extra cost': (line) => line.extraCost,
    total: (line) => line.total,
    ...(isHourly && hourlyColumns),
    ...createOptionalColumn('premiums in fixed cost', 'premiumCost'),
    ...createOptionalColumn('travel in fixed cost', 'travelFee'),
    ...createOptionalColumn('adjustment reason', 'reason'),
  });
}

/** Yields the header, and then the text of each batch. */
export async function* streamAccessLogCsv(batches: AsyncIterable<SessionRecord[]>, zone: string) {
  const columns = buildAccessLogColumns(zone);
  const cellGetters = Object.values(columns);
  yield writeCsv(Object.keys(columns), []);
  for await (const records of batches)
    yield writeCsv(
      null,
      records.map((record) => cellGetters.map((getCell) => getCell(record))),
    );
}

function buildAccessLogColumns(zone: string): Record<string, (visit: SessionRecord) => CsvValue> {
  const formatLocalTime = createLocalTimeFormatter(zone);
  return {
    due: (visit) => (visit.hasTime ? formatLocalTime(visit.dueAt) : visit.date),
    class: (visit) => visit.class,
    'language code': (visit) => visit.language,
    language: (visit) => getLanguageName(visit.language),
    location: (visit) => visit.location,
    outcome: (visit) => visit.status,
    'wait minutes': ({ waitMinutes }) => waitMinutes && Math.round(waitMinutes),
    mode: (visit) => visit.mode,
    'interpreter id': (visit) => visit.interpreterId,
    interpreter: (visit) => visit.interpreterName,
    started: (visit) => formatLocalTime(visit.startedAt),
    ended: (visit) => formatLocalTime(visit.endedAt),
    confirmed: (visit) => visit.confirmed,
    request: (visit) => visit.requestId,
    waiver: (visit) => visit.waiver,
    source: (visit) => visit.source,
    evidence: (visit) =>
      visit.evidence.map((entry) => `${describeEvidence(entry)}, ${formatLocalTime(new Date(entry.at))}`).join('; '),
    log: (visit) => visit.logName,
    'interpreter number': (visit) => visit.seat,
    unit: (visit) => visit.unit,
    minutes: (visit) => visit.minutes,
    vendor: (visit) => visit.vendorName,
    charge: (visit) => visit.charge,
    'charge basis': (visit) => visit.chargeBasis,
  };
}
